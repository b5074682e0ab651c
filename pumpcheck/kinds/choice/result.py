"""What choosing adds to a result. Each candidate is a case of the run, the best first."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from pumpcheck.inputs.case import Case
from pumpcheck.review.model import Amount, CaseResult, CheckResult
from pumpcheck.review.verdicts import Verdict

Cause = Literal["invalid", "conflict", "fail", "undetermined"]


@dataclass(frozen=True)
class Rejection:
    """Why a candidate fell out."""

    cause: Cause
    reason: str  # a few words, the same for all that fell out for one reason
    check: CheckResult | None = None  # its `comparison` has the value, the limit and the margin
    share: float | None = None  # how far it misses, as a share of the value or the limit
    scenario: str = ""
    detail: str = ""  # such as what is wrong with an invalid curve
    # Where none passes and it has no duty point: its head at the required flow, with `share`.
    at_demand: CheckResult | None = None


@dataclass(frozen=True)
class Figures:
    """What candidates are compared by: without a scenario, and at the middle of any ranges."""

    flow: Amount | None = None  # of all the pumps that run, as is the head
    head: Amount | None = None
    efficiency: Amount | None = None
    shaft_power: Amount | None = None
    shaft_energy: Amount | None = None  # for each cubic metre
    annual_cost: Amount | None = None
    npsh_margin: Amount | None = None  # the least, over the scenarios and ranges
    motor: Amount | None = None  # the standard size that covers the scenarios and ranges


@dataclass(frozen=True)
class Trim:
    """The smallest impeller that still meets the demand and passes, in every scenario."""

    diameter: Amount
    ratio: float  # to the curve's diameter
    is_limited: bool  # a check or the limit of trimming stops it, before the demand does


@dataclass(frozen=True, eq=False)
class Candidate:
    """A candidate's case in the result is that of its worst scenario."""

    stated: Case = field(repr=False)  # as it was written, with `model = "?"`
    rank: int  # from 1
    label: str  # tells it from the others, such as "NM 50-200, 186 mm"
    model: str  # empty where the file names none
    diameter: Amount | None
    speed: Amount | None
    scenarios: Mapping[str, CaseResult] = field(repr=False)  # the case itself is "", and first
    figures: Figures
    miss: Rejection | None  # None for one that passes
    find_trim: Callable[[], Trim | None] = field(repr=False)

    @property
    def base(self) -> CaseResult:
        """Without a scenario."""
        return next(iter(self.scenarios.values()))

    @cached_property
    def trim(self) -> Trim | None:
        """Worked out when first asked. None where it fell out, or has nothing to spare."""
        return self.find_trim()

    @property
    def warnings(self) -> tuple[str, ...]:
        """The checks that warn, in any scenario."""
        checks = (check for it in self.scenarios.values() for check in it.checks.values())
        warned = (it.id for it in checks if (it.status, it.severity) == ("fail", "warning"))
        return tuple(dict.fromkeys(warned))


@dataclass(frozen=True)
class Choice:
    """The candidates of one case file, in their order."""

    stated: Case
    results: list[CaseResult]

    @property
    def best(self) -> CaseResult:
        return self.results[0]

    @property
    def verdict(self) -> Verdict:
        return self.best.verdict

    @property
    def candidates(self) -> list[Candidate]:
        return [it.candidate for it in self.results if it.candidate]


def choices_among(entries: Iterable[object]) -> list[Choice]:
    choices: list[Choice] = []
    for entry in entries:
        if isinstance(entry, CaseResult) and entry.candidate:
            if entry.candidate.rank == 1:
                choices.append(Choice(entry.candidate.stated, []))
            choices[-1].results.append(entry)
    return choices


def is_passed_over(entry: object) -> bool:
    """Any candidate but the best has no say in the verdict of the run."""
    return isinstance(entry, CaseResult) and bool(entry.candidate and entry.candidate.rank > 1)
