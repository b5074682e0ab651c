"""How far an assumption holds: the nearest value of it at which a check fails."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from pumpcheck.review.findings import Status
from pumpcheck.review.model import BreakEven, CaseResult
from pumpcheck.review.rows.batch import Batch
from pumpcheck.review.rows.outcomes import Outcomes
from pumpcheck.review.rows.ranges import outcomes_of
from pumpcheck.review.verdicts import Policy, severity_of, waiver_for
from pumpcheck.rulebook.model import Quantity
from pumpcheck.rulebook.series import Array
from pumpcheck.solver.residuals import Rows

SHARES = np.linspace(0, 1, 25)
ROUNDS = 3


@dataclass(frozen=True)
class Search:
    """One assumption of one row, in one direction."""

    row: int
    quantity: Quantity
    holds_at: float
    fails_at: float  # at first only the end of the search
    check: str = ""

    @property
    def trials(self) -> Array:
        return np.asarray(self.holds_at + (self.fails_at - self.holds_at) * SHARES)


@dataclass(eq=False)
class BreakEvens:
    """Those of a batch's cases. All are found together, when the first is asked for."""

    batch: Batch  # with ranges, a row for each point at which some check is worst
    owners: Rows  # the case of each row
    policy: Policy
    results: dict[int, CaseResult] = field(default_factory=dict)

    def of(self, case: int) -> tuple[BreakEven, ...]:
        furthest_first = sorted(self._found.get(case, ()), key=_distance, reverse=True)
        nearest = {(it.quantity, it.fails_at > it.holds_at): it for it in furthest_first}
        by_quantity: dict[str, BreakEven] = {}
        for search in sorted(nearest.values(), key=_distance, reverse=True):
            name, unit = search.quantity.name, search.quantity.unit
            value = float(unit.from_si(search.holds_at))
            by_quantity[name] = BreakEven(
                name, value, unit.text, search.check, by_quantity.get(name)
            )
        order = self.results[case].quantities
        return tuple(by_quantity[name] for name in order if name in by_quantity)

    @cached_property
    def _found(self) -> dict[int, list[Search]]:
        groups: dict[tuple[Quantity, ...], list[int]] = {}
        for row, case in enumerate(self.owners.tolist()):
            result = self.results[case]
            # No assumption can turn a verdict that has failed already.
            if result.verdict != "fail" and (assumed := tuple(_assumed(result))):
                groups.setdefault(assumed, []).append(row)
        found: dict[int, list[Search]] = {}
        for assumed, rows in groups.items():
            for search in self._narrowed(assumed, rows):
                found.setdefault(int(self.owners[search.row]), []).append(search)
        return found

    def _narrowed(self, assumed: tuple[Quantity, ...], rows: list[int]) -> list[Search]:
        defaults = {it.name: _default(it) for it in assumed}
        searches = [
            Search(row, it, _default(it), end)
            for row in rows
            for it in assumed
            if it.break_even_within
            for end in (it.break_even_within.low, it.break_even_within.high)
        ]
        for _ in range(ROUNDS):
            if searches:
                searches = list(self._one_round(searches, defaults))
        return searches

    def _one_round(self, searches: list[Search], defaults: Mapping[str, float]) -> Iterator[Search]:
        copies = np.repeat([it.row for it in searches], len(SHARES))
        shape = (len(searches), len(SHARES))
        numbers = {name: np.full(shape, value) for name, value in defaults.items()}
        for position, search in enumerate(searches):
            numbers[search.quantity.name][position] = search.trials
        setup = replace(self.batch.setup, given=self.batch.setup.given.union(defaults))
        columns = {name: values.ravel() for name, values in numbers.items()}
        outcomes = outcomes_of(replace(self.batch, setup=setup).varied(copies, columns))
        checks = [check for check in outcomes if self._can_turn_the_verdict(check)]
        if not checks:
            return
        fails = np.array([_newly_fails(outcomes[check], shape) for check in checks])
        for position in np.flatnonzero(fails.any(axis=(0, 2))).tolist():
            search, first = searches[position], np.argmax(fails[:, position].any(axis=0))
            holds_at, fails_at = search.trials[first - 1 : first + 1].tolist()
            check = checks[np.argmax(fails[:, position, first])]
            yield replace(search, holds_at=holds_at, fails_at=fails_at, check=check)

    def _can_turn_the_verdict(self, check: str) -> bool:
        """The cases of a batch share their packs, severities and waivers."""
        working = next(iter(self.results.values())).calculation
        if working.plan is None or waiver_for(check, working.case, self.policy):
            return False
        return self.policy.strict or severity_of(check, working.plan, working.case) == "error"


def _newly_fails(outcomes: Outcomes, shape: tuple[int, int]) -> Array:
    fails = (outcomes.trusted_status == Status.FAIL).reshape(shape)
    return np.asarray(fails & ~fails[:, :1])


def _assumed(result: CaseResult) -> Iterator[Quantity]:
    """Those that the rules mark, where a check rests on their plain default."""
    plan = result.calculation.plan
    if plan is None:
        return
    for name in plan.assumptions(name for item in plan.checklist.checks for name in item.names):
        quantity = plan.setup.rulebook.quantities[name]
        if quantity.break_even_within and result.calculation.values[name] == quantity.default:
            yield quantity


def _default(quantity: Quantity) -> float:
    assert isinstance(quantity.default, float)
    return quantity.default


def _distance(search: Search) -> float:
    return abs(search.holds_at - _default(search.quantity))
