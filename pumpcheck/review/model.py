"""The result of checking one case. Every format renders this, and computes nothing."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, Literal, get_args

from pumpcheck.inputs.case import Case, Waiver
from pumpcheck.review.verdicts import VERDICTS, CheckGround, Grounds, Verdict, verdict_of
from pumpcheck.rulebook.money import money_unit
from pumpcheck.rulebook.schema import Severity
from pumpcheck.solver.plan import Plan
from pumpcheck.solver.steps import Origin
from pumpcheck.support.errors import Place
from pumpcheck.units.registry import Unit
from pumpcheck.units.showing import System, in_system, show

CheckStatus = Literal["pass", "fail", "undetermined", "not_applicable", "waived"]
STATUSES: tuple[CheckStatus, ...] = get_args(CheckStatus)


@dataclass(frozen=True)
class Amount:
    """A value in SI, and the unit in which to show it."""

    value: float  # in SI
    unit: Unit
    money: str = ""  # as its quantity has it, such as "currency/kWh"
    currency: str = ""

    def show(self, system: System, digits: int = 4) -> str:
        shown = show(self.value, in_system(self.unit, system), digits)
        return f"{shown} {money_unit(self.money, self.currency)}".rstrip()

    def in_currency_of(self, case: Case) -> "Amount":
        return replace(self, currency=next(iter(case.currencies), "")) if self.money else self


@dataclass(frozen=True)
class Message:
    """Words with amounts among them, which each report shows in its own units."""

    parts: tuple[str | Amount, ...]

    def show(self, system: System) -> str:
        return "".join(part if isinstance(part, str) else part.show(system) for part in self.parts)

    def in_currency_of(self, case: Case) -> "Message":
        parts = (it if isinstance(it, str) else it.in_currency_of(case) for it in self.parts)
        return Message(tuple(parts))

    def __str__(self) -> str:
        return self.show("si")


@dataclass(frozen=True)
class Value:
    """A quantity's value, unrounded, in the quantity's own unit."""

    value: float | str
    unit: str
    origin: Origin
    relation: str | None
    inputs: tuple[str, ...]


@dataclass(frozen=True)
class Remedy:
    """The value of one input at which a failed check is just met, all else unchanged."""

    quantity: str
    value: float
    unit: str
    rounded: str  # to the safe side, in the unit that the input was typed in, and verified
    is_increase: bool
    breaks: tuple[str, ...]


@dataclass(frozen=True)
class Change:
    """One input at another value. Of a range, that is its new worst end."""

    quantity: str
    value: float
    unit: str
    rounded: str  # in the unit that the input was typed in
    is_increase: bool
    scenarios: tuple[str, ...] = ()  # those that give the input themselves, and change too


@dataclass(frozen=True)
class Fix:
    """Changes with which a case passes, in all its scenarios and operating states."""

    changes: tuple[Change, ...]


@dataclass(frozen=True)
class Window:
    """How far one operating condition may move before a check stops it. None is an open end."""

    quantity: str
    low: float | None
    high: float | None
    unit: str
    low_check: str | None
    high_check: str | None


@dataclass(frozen=True)
class BreakEven:
    """The nearest value of an assumed quantity at which an error check fails."""

    quantity: str
    value: float
    unit: str
    check: str
    other_side: "BreakEven | None" = None  # where it fails in the other direction too


@dataclass(frozen=True)
class Comparison:
    """A check's value beside its limit."""

    value: Amount
    sign: str
    limit: Amount
    margin: Amount
    is_count_of_solutions: bool = False  # so the check asks yes or no, and has no amount
    true_limit: Amount | None = None  # where the limit is this one less a tolerance

    def turned_round(self) -> "Comparison":
        sign = self.sign.translate(str.maketrans("<>≤≥", "><≥≤"))
        return replace(self, value=self.limit, sign=sign, limit=self.value)


@dataclass(frozen=True)
class CheckResult:
    id: str
    pack: str
    status: CheckStatus
    severity: Severity
    value: float | None = None
    limit: float | None = None
    margin: float | None = None
    unit: str = ""
    marginal: bool = False
    assumes: tuple[str, ...] = ()
    needs: tuple[tuple[str, ...], ...] = ()
    waiver: Waiver | None = None
    reason: str = ""  # why it is undetermined, where that is not a missing input
    main_input: str | None = None  # the key input, unless a remedy names a better one
    advice: tuple[Message, ...] = ()
    comparison: Comparison | None = None
    worst_margin: Amount | None = None
    where: Message | None = None  # the point of the ranges, and any operating point but the duty
    failing_share: float | None = None  # of a log's running time
    # For each input that a person could change, its remedy if it has one.
    find_remedies: Callable[[], Mapping[str, Remedy | None]] = field(
        default=dict, repr=False, compare=False
    )

    @property
    def remedies(self) -> tuple[Remedy, ...]:
        """The most practical first. They are searched for when first asked for."""
        return tuple(filter(None, self.find_remedies().values()))

    @property
    def no_remedy(self) -> tuple[str, ...]:
        """The inputs of which no value in range would help."""
        return tuple(name for name, remedy in self.find_remedies().items() if remedy is None)

    @property
    def key_input(self) -> str | None:
        """The input to look at first."""
        return self.remedies[0].quantity if not self.marginal and self.remedies else self.main_input


@dataclass(frozen=True)
class Conflict:
    inputs: tuple[str, ...]  # given or assumed
    assumptions: tuple[str, ...]
    rule: str
    message: Message
    values: tuple[float, ...] = ()
    unit: str = ""


@dataclass(frozen=True)
class Signature:
    by: str
    role: str
    at: datetime
    verdict: str
    digest: str
    changes: tuple[str, ...]

    @property
    def valid(self) -> bool:
        return not self.changes


class Details:
    """What a kind of run adds to the result of one case. An ordinary case adds nothing."""

    def json_fields(self) -> dict[str, Any]:
        return {}

    def signed_case(self, case: Case) -> Case:
        """The case whose inputs a signature covers."""
        return case

    def signed_facts(self) -> Mapping[str, object]:
        """What else a signature covers, by label."""
        return {}

    def signed_label(self, result: "CaseResult") -> str:
        """What tells this result from the others of its file, in a signature."""
        return f"scenario {result.calculation.case.scenario}"

    def holder_of(self, name: str, result: "CaseResult") -> "CaseResult":
        """The result that has the working of a value."""
        return result

    def also_assumed(self, result: "CaseResult") -> list[str]:
        """Assumed values that are behind none of the result's own working."""
        return []

    def remedied_in(self, check: str, result: "CaseResult") -> "CaseResult":
        """The result whose inputs a check's remedies change."""
        return result

    def is_reading(self, name: str) -> bool:
        """Whether an input was recorded, and not typed."""
        return False


@dataclass(frozen=True)
class Calculation:
    """How the result came about, for the reports and for `explain`."""

    case: Case
    plan: Plan | None = None
    values: Mapping[str, Any] = field(default_factory=dict)  # in SI
    at_worst: Mapping[str, "CaseResult"] = field(default_factory=dict)  # by check, with ranges
    find_break_even: Callable[[], tuple[BreakEven, ...]] = tuple
    find_fixes: Callable[[], tuple[Fix, ...]] = tuple
    find_window: Callable[[], tuple[Window, ...]] | None = None  # only if it was asked for
    details: Details = field(default_factory=Details)


@dataclass(frozen=True)
class CaseResult:
    name: str
    file: str
    verdict: Verdict
    calculation: Calculation = field(repr=False, compare=False)
    errors: tuple[str, ...] = ()
    quantities: Mapping[str, Value] = field(default_factory=dict)
    checks: Mapping[str, CheckResult] = field(default_factory=dict)
    conflicts: tuple[Conflict, ...] = ()
    notes: tuple[Message, ...] = ()
    packs: tuple[str, ...] = ()
    signatures: tuple[Signature, ...] = ()
    unchecked: tuple[str, ...] = ()  # the given inputs on which no decided check rests
    candidate: Details | None = field(default=None, repr=False, compare=False)

    @property
    def warnings(self) -> int:
        """The number of failed checks that are only warnings."""
        return sum((it.status, it.severity) == ("fail", "warning") for it in self.checks.values())

    @property
    def break_even(self) -> tuple[BreakEven, ...]:
        """How far each assumed site or liquid value holds. It is worked out when first asked."""
        return self.calculation.find_break_even()

    @property
    def fixes(self) -> tuple[Fix, ...]:
        """The best first. They are those of the whole file, and are searched for when asked."""
        return self.calculation.find_fixes()

    @property
    def window(self) -> tuple[Window, ...]:
        """Empty unless `check` was asked for it, and the case passes."""
        return self.calculation.find_window() if self.calculation.find_window else ()

    def place_of(self, name: str | None) -> Place:
        """Where an input was written, or else where the case was."""
        case = self.calculation.case
        given = case.inputs.get(name or "")
        return given.place if given and given.place.line else case.place


def at_worst_for(check: str, result: CaseResult) -> CaseResult:
    """The result with the values at the point of its ranges where this check is worst."""
    there = result.calculation.at_worst.get(check, result)
    return replace(result, calculation=there.calculation, quantities=there.quantities)


def check_grounds(checks: Iterable[CheckResult]) -> list[CheckGround]:
    """What these checks mean for a verdict."""
    return [
        CheckGround(STATUSES.index(it.status), it.severity, it.severity, it.marginal)
        for it in checks
    ]


def with_grounds(result: CaseResult, grounds: Grounds, strict: bool = False) -> CaseResult:
    """The result under further grounds, which can only make its verdict worse."""
    grounds = replace(grounds, so_far=VERDICTS.index(result.verdict))
    return replace(result, verdict=verdict_of(grounds, strict))


def with_gap(result: CaseResult) -> CaseResult:
    """Something that ought to be judged could not be, so the case cannot pass."""
    return with_grounds(result, Grounds(has_gap=True))
