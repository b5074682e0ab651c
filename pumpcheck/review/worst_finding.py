"""The worst of the findings that one check has at several operating points."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from pumpcheck.review.findings import (
    RANK_OF_STATUS,
    ComparisonSite,
    Finding,
    Needs,
    Status,
    relative_margin,
)
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.solver.checklist import PlannedCheck
from pumpcheck.solver.numeric import Values
from pumpcheck.solver.points import PointChange
from pumpcheck.solver.residuals import Rows

# Another point replaces the duty's figures only if it is worse by more than rounding.
SAME = 1e-9


@dataclass(frozen=True)
class PartialFinding:
    """One check at one point, for some rows of the duty. They are in order, and may repeat."""

    rows: Rows
    finding: Finding
    rests_on: frozenset[str] = frozenset()  # values at the duty
    move: PointChange | None = None
    values: Values = field(default_factory=dict)  # at that point


def worst_of(item: PlannedCheck, parts: list[PartialFinding], size: int) -> Finding:
    status = np.full(size, Status.NOT_APPLICABLE, dtype=np.int8)
    site, position = np.zeros((2, size), dtype=np.intp)
    numbers, nearness = np.full((3, size), np.nan), np.full(size, np.inf)
    complete = np.ones(size, dtype=bool)
    sites: list[ComparisonSite] = []
    for part in parts:
        found, rows = part.finding, part.rows
        its_numbers = np.empty((3, len(rows)))
        its_numbers[0], its_numbers[1], its_numbers[2] = found.value, found.limit, found.margin
        its_status = np.broadcast_to(found.status, rows.shape)
        relative = _nearness(part, its_status, its_numbers)
        new, old = RANK_OF_STATUS[its_status], RANK_OF_STATUS[status[rows]]
        is_worse = (new < old) | ((new == old) & (relative < nearness[rows] - SAME))
        is_worse &= its_status != Status.NOT_APPLICABLE
        is_worse &= _is_worst_of_its_row(rows, new, relative)
        if is_worse.any():
            taken = rows[is_worse]
            status[taken], nearness[taken] = its_status[is_worse], relative[is_worse]
            site[taken] = len(sites) + np.broadcast_to(found.part, rows.shape)[is_worse]
            position[taken] = 0 if found.position is None else found.position[is_worse]
            numbers[:, taken] = its_numbers[:, is_worse]
        is_made = found.complete | (its_status == Status.NOT_APPLICABLE)
        complete[rows[~is_made | (its_status == Status.UNDETERMINED)]] = False
        sites += found.sites
    value, limit, margin = numbers
    fields = (np.False_, complete, site, value, limit, margin, position)
    return Finding(item, status, tuple(sites), *fields, partial(_needs, parts))


def _nearness(part: PartialFinding, status: Rows, numbers: Array) -> Array:
    """The lower, the nearer to failing."""
    relative = relative_margin(*numbers)
    if part.move and part.move.point.shown_only_if_worse:
        return np.where(status == Status.PASS, np.inf, relative)
    # A count that is just met has no margin to speak of, so any measured pass tells more.
    return np.where((status == Status.PASS) & (relative == 0), 1.0, relative)


def _is_worst_of_its_row(rows: Rows, rank: Rows, nearness: Array) -> Mask | np.bool_:
    if (rows[1:] > rows[:-1]).all():
        return np.True_
    order = np.lexsort((nearness, rank, rows))
    is_worst = np.zeros(len(rows), dtype=bool)
    is_worst[order[np.unique(rows[order], return_index=True)[1]]] = True
    return is_worst


def _needs(parts: list[PartialFinding]) -> Needs:
    undecided = (it.finding for it in parts if np.any(it.finding.status == Status.UNDETERMINED))
    return next(filter(None, (finding.needs_elsewhere() for finding in undecided)), ())
