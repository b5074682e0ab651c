"""How far an assumption holds: the nearest value of it at which a check fails."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from pumpcheck.review.findings import Status
from pumpcheck.review.model import BreakEven, CaseResult
from pumpcheck.review.rows.batch import Batch
from pumpcheck.review.rows.limits import Search, can_fail_the_case, narrowed
from pumpcheck.review.verdicts import Policy
from pumpcheck.rulebook.model import Quantity
from pumpcheck.solver.residuals import Rows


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
        return narrowed(self.batch, searches, defaults, self._stops)

    def _stops(self, check: str) -> tuple[int, ...]:
        """The cases of a batch share their packs, severities and waivers."""
        working = next(iter(self.results.values())).calculation
        counts = working.plan and can_fail_the_case(check, working.plan, working.case, self.policy)
        return (Status.FAIL,) if counts else ()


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
