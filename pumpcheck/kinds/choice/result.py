"""What choosing adds to a result. Each candidate is a case of the run, the best first."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from pumpcheck.inputs.case import Case
from pumpcheck.kinds.choice.names import ChoiceNames as Names
from pumpcheck.render.check_data import check_data
from pumpcheck.review.model import Amount, CaseResult, CheckResult, Details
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
class Candidate(Details):
    """A candidate's case in the result is that of its worst scenario."""

    stated: Case = field(repr=False)  # as it was written, with `model = "?"`
    label: str  # tells it from the others, such as "NM 50-200, 186 mm"
    model: str  # empty where the file names none
    diameter: Amount | None
    speed: Amount | None
    scenarios: Mapping[str, CaseResult] = field(repr=False)  # the case itself is "", and first
    worst: CaseResult = field(repr=False)  # of those
    figures: Figures
    miss: Rejection | None  # None for one that passes
    find_trim: Callable[[], Trim | None] = field(repr=False)
    rank: int = 0  # from 1, once all are reviewed

    def json_fields(self) -> dict[str, Any]:
        trim, rulebook = self.trim, self.stated.rulebook
        names = Names.of(rulebook)

        def in_own_unit(amount: Amount | None, name: str) -> float | None:
            unit = rulebook.quantities[name].unit
            return None if amount is None else float(unit.from_si(amount.value))

        return {
            "candidate": True,
            "rank": self.rank,
            "label": self.label,
            "model": self.model or None,
            "curve_diameter": in_own_unit(self.diameter, Names.curve_diameter),
            "curve_speed": in_own_unit(self.speed, Names.curve_speed),
            "shaft_energy": in_own_unit(self.figures.shaft_energy, names.shaft_energy),
            "trim_diameter": in_own_unit(trim.diameter if trim else None, Names.curve_diameter),
            "miss": _rejection_data(self.miss) if self.miss else None,
            "scenarios": [
                {
                    "name": name,
                    "verdict": it.verdict,
                    "checks": [*map(check_data, it.checks.values())],
                }
                for name, it in self.scenarios.items()
                if len(self.scenarios) > 1
            ],
        }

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
        return list(filter(None, map(candidate_of, self.results)))


def candidate_of(case: CaseResult) -> Candidate | None:
    """None for a case that is no candidate of a choice."""
    return case.candidate if isinstance(case.candidate, Candidate) else None


def _rejection_data(miss: Rejection) -> dict[str, Any]:
    plain = {key: getattr(miss, key) for key in ("cause", "reason", "share", "scenario")}
    return plain | {"check": miss.check.id if miss.check else None}
