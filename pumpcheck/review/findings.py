"""The status of one check, for all the rows of a solution at once."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.dimensions import dimension_of
from pumpcheck.rulebook.model import Check, Rulebook
from pumpcheck.rulebook.nodes import FALSE, Measure, Node, operator
from pumpcheck.rulebook.parse import Scope
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.solver.checklist import PlannedCheck
from pumpcheck.solver.conflicts import Dispute
from pumpcheck.solver.evaluate import Solution
from pumpcheck.solver.needs import needs, presumed_by
from pumpcheck.solver.numeric import Values, difference, evaluate, solutions_key
from pumpcheck.solver.plan import Plan
from pumpcheck.units.registry import Unit
from pumpcheck.units.showing import coherent_unit


class Status:
    """Plain integers, as NumPy compares an array with an enum several times more slowly."""

    PASS = 0
    FAIL = 1
    UNDETERMINED = 2
    NOT_APPLICABLE = 3
    WAIVED = 4


WORST_FIRST = (Status.FAIL, Status.UNDETERMINED, Status.PASS, Status.NOT_APPLICABLE)
RANK_OF_STATUS = np.argsort(WORST_FIRST)

Needs = tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class ComparisonSite:
    """One comparison, and where it was made."""

    comparison: Node
    check: Check
    solution: Solution | None = None  # at another operating point than the duty


@dataclass(frozen=True)
class Sensitivity:
    """One check, over every row of a batch."""

    marginal: Mask
    worst_margin: Array
    most_important: NDArray[np.object_]  # the input that moves the margin most, or ""


@dataclass(frozen=True)
class Finding:
    """One check. Each field is an array over the rows, or one value for all of them."""

    item: PlannedCheck
    status: Any  # by the values alone
    sites: tuple[ComparisonSite, ...] = ()
    disputed: Any = np.False_  # it rests on an input that is in conflict
    complete: Any = np.True_  # every comparison in it could be made
    part: Any = 0  # which of its sites is nearest to failing
    value: Any = np.nan
    limit: Any = np.nan
    margin: Any = np.nan
    position: Any = None  # where its site has a solution: the row of that
    needs_elsewhere: Callable[[], Needs] = tuple  # what another operating point lacks

    @property
    def is_decided(self) -> Any:
        status = self.trusted_status
        return (status == Status.PASS) | (status == Status.FAIL)

    def needs(self, plan: Plan) -> Needs:
        return missing_for(plan, self.item) or self.needs_elsewhere()

    @property
    def trusted_status(self) -> Any:
        if self.disputed is np.False_:
            return np.asarray(self.status)
        return np.where(
            self.disputed & (self.status == Status.PASS), Status.UNDETERMINED, self.status
        )


@lru_cache(maxsize=4096)
def circular_names(plan: Plan, item: PlannedCheck) -> frozenset[str]:
    """Values that cannot decide this check, because they were chosen so as to meet it."""
    if not item.at_duty:
        return frozenset()
    circular = presumed_by(plan, item.check.id) & item.names
    subjects = _subjects(item.require)
    is_known = subjects <= plan.facts.known
    is_only_assumed = is_known and plan.rests_on(subjects).isdisjoint(plan.setup.given)
    return circular | subjects if is_only_assumed else circular


def missing_for(plan: Plan, item: PlannedCheck, excluded: frozenset[str] = frozenset()) -> Needs:
    """The sets of inputs of which any one would decide the check."""
    return needs(plan, item.names, item.check.id, circular_names(plan, item), excluded)


@lru_cache(maxsize=1024)
def _subjects(require: Node) -> frozenset[str]:
    sides = [part.args[0] for part in nodes.comparisons_in(require) if part.args]
    return frozenset(name for side in sides for name in nodes.names_in(side))


def finding_of(item: PlannedCheck, solution: Solution, disputes: list[Dispute]) -> Finding:
    """One check, judged in every row of a solution."""
    if item.applies is FALSE:
        return Finding(item, Status.NOT_APPLICABLE)
    plan, values = solution.plan, solution.values
    if circular := circular_names(plan, item):
        hidden = circular | set(map(solutions_key, circular))
        values = {name: value for name, value in values.items() if name not in hidden}
    status = _status(evaluate(item.applies, values), evaluate(item.require, values))
    disputed = disputed_rows(item, plan, disputes)
    sites = sites_of(item)
    parts = [_measure(site.comparison, values) for site in sites]
    if len(parts) == 1:
        return Finding(item, status, sites, disputed, np.True_, 0, *parts[0])
    return Finding(item, status, sites, disputed, *_nearest_to_failing(parts))


def _status(applies: Any, holds: Any) -> Any:
    """By sums of bytes, which take a fraction of the time of choosing row by row."""
    unknown = np.int8(Status.UNDETERMINED)
    status = unknown + (holds == 1) * (Status.PASS - unknown)
    status += (holds == 0) * (Status.FAIL - unknown)
    if np.ndim(applies) == 0 and applies == 1:
        return np.asarray(status)
    otherwise = np.where(applies == 0, np.int8(Status.NOT_APPLICABLE), unknown)
    return np.where(applies == 1, status, otherwise)


def disputed_rows(item: PlannedCheck, plan: Plan, disputes: list[Dispute]) -> Any:
    """The rows in which the check rests on an input that is in conflict."""
    disputed = np.False_
    for dispute in disputes:
        if plan.rests_on(item.names) & dispute.rests_on & plan.setup.given:
            disputed = disputed | dispute.rows
    return disputed


@lru_cache(maxsize=4096)
def sites_of(item: PlannedCheck) -> tuple[ComparisonSite, ...]:
    """The comparisons that a check's requirement is made of."""
    return tuple(ComparisonSite(part, item.check) for part in nodes.comparisons_in(item.require))


def relative_margin(value: Any, limit: Any, margin: Any) -> Array:
    """What lets margins of different units be compared. An unknown one is infinite."""
    with np.errstate(all="ignore"):
        relative = margin / np.maximum(np.abs(value), np.abs(limit))
    return np.where(margin == 0, 0.0, np.nan_to_num(relative, nan=np.inf))


def _measure(comparison: Node, values: Values) -> tuple[Any, Any, Any]:
    """Value, limit, and the margin, which is positive on the safe side."""
    value, limit = (evaluate(side, values) for side in comparison.args)
    with np.errstate(all="ignore"):
        gap = difference(value, limit)
    name = operator(comparison)
    if name in ("eq", "ne"):
        gap = np.abs(gap)
    return value, limit, 0.0 - gap if name in ("lt", "le", "eq") else gap


def _nearest_to_failing(parts: list[tuple[Any, Any, Any]]) -> tuple[Any, ...]:
    columns = np.broadcast_arrays(*(array for part in parts for array in part))
    value, limit, margin = (np.stack(columns[field::3]) for field in range(3))
    part = np.argmin(relative_margin(value, limit, margin), axis=0)
    chosen = (np.take_along_axis(array, part[None], axis=0)[0] for array in (value, limit, margin))
    return np.isfinite(margin).all(axis=0), part, *chosen


@lru_cache(maxsize=1024)
def units_of(comparison: Node, rulebook: Rulebook) -> tuple[Unit, Unit]:
    """The units for JSON and for people: those of the first quantity of the right dimension."""
    quantities = rulebook.quantities
    dimension = dimension_of(comparison.args[0], Scope(quantities, curves=rulebook.curve_units))
    subject = comparison.args[0]
    # A pure number that is computed on the spot is not a share just because its terms are.
    if any(dimension) or operator(subject) == "Symbol":
        for node in nodes.walk(comparison):
            quantity = quantities.get(getattr(node, "name", ""))
            if quantity and quantity.is_numeric and quantity.unit.dimension == dimension:
                return quantity.unit, quantity.shown_in
    unit = coherent_unit(dimension)
    limit = comparison.args[1]
    return unit, limit.content[1] if isinstance(limit, Measure) else unit
