"""The search of a batch's ranges for the worst point of each check.

A grid over all ranges together holds their ends. From each check's worst point on it, the search
goes along one range at a time, in ever shorter steps. A point is a share of each range, 0 to 1.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from pumpcheck.review.findings import RANK_OF_STATUS, Status
from pumpcheck.review.rows.batch import Batch
from pumpcheck.review.rows.outcomes import Outcomes, lowest_of_each, score, tabulate
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.solver.residuals import Rows
from pumpcheck.support.errors import listed, refuse

# The values of each range on the grid, by the number of ranges.
GRID_LEVELS = {1: 65, 2: 13, 3: 7, 4: 5, 5: 3, 6: 3}
MAX_RANGES = max(GRID_LEVELS)
WHOLE_RANGE = np.linspace(0, 1, 33)
STEPS = np.array([-1, -0.75, -0.5, -0.25, 0.25, 0.5, 0.75, 1])
REACHES = 0.25 ** np.arange(2, 8)
# With a shorter reach than this, a worst point that is still at an end is left there.
REACH_AT_ENDS = 0.01
ROWS_AT_ONCE = 100_000


def outcomes_of(batch: Batch) -> dict[str, Outcomes]:
    """Each check's status and margin in each row: the worst over its ranges and operating points.

    A check is undetermined where the values are impossible.
    """
    if not batch.highs:
        return tabulate(batch.judged(only_possible=True), batch.size)
    worst = RangeSearch(batch, only_possible=True).worst
    found = {check: it.outcomes for check, it in worst.items()}
    return defaultdict(lambda: Outcomes.undetermined(batch.size), found)


@dataclass(frozen=True)
class WorstPoint:
    """One check in each row of a batch, over the points tried so far."""

    outcomes: Outcomes
    score: Array  # of the decided point with the least margin
    point: Array
    gap: Array  # a point at which it has a gap, or NaN
    varies: Mask

    @classmethod
    def untried(cls, size: int, ranges: int) -> "WorstPoint":
        outcomes = Outcomes.undetermined(size)
        outcomes.status[:] = outcomes.trusted_status[:] = Status.NOT_APPLICABLE
        outcomes.has_gap[:] = False
        point, gap = np.zeros((size, ranges)), np.full((size, ranges), np.nan)
        return cls(outcomes, np.full(size, np.inf), point, gap, np.zeros(size, dtype=bool))

    def take_in(self, tried: Outcomes, owners: Rows, points: Array) -> None:
        mine = self.outcomes
        for old, new in ((mine.status, tried.status), (mine.trusted_status, tried.trusted_status)):
            rows = lowest_of_each(RANK_OF_STATUS[new].astype(float), owners)
            rows = rows[RANK_OF_STATUS[new[rows]] < RANK_OF_STATUS[old[owners[rows]]]]
            old[owners[rows]] = new[rows]
        rows = lowest_of_each(np.where(tried.has_gap, 0.0, 1.0), owners)
        rows = rows[tried.has_gap[rows] & ~mine.has_gap[owners[rows]]]
        mine.has_gap[owners[rows]], self.gap[owners[rows]] = True, points[rows]

        # A gap must not draw the search away from a margin that may yet turn into a failure.
        is_open = tried.status == Status.UNDETERMINED
        rank = np.where(is_open, len(RANK_OF_STATUS), RANK_OF_STATUS[tried.status])
        is_decided = (tried.status == Status.PASS) | (tried.status == Status.FAIL)
        scores = score(rank, np.where(is_decided, tried.slack, np.nan))
        rows = lowest_of_each(scores, owners)
        rows = rows[scores[rows] < self.score[owners[rows]]]
        taken = owners[rows]
        self.varies[taken] |= np.isfinite(self.score[taken])
        self.score[taken], self.point[taken] = scores[rows], points[rows]
        mine.margin[taken], mine.slack[taken] = tried.margin[rows], tried.slack[rows]
        self.varies[owners[scores != self.score[owners]]] = True


class RangeSearch:
    """Searches when it is made. `worst` and `conflict` then hold what it found."""

    def __init__(self, batch: Batch, only_possible: bool = False) -> None:
        self.batch, self.only_possible = batch, only_possible
        self.names = sorted(batch.highs)
        self.worst: dict[str, WorstPoint] = {}
        self.conflict = np.full((batch.size, len(self.names)), np.nan)  # a point with one
        grid = grid_for(batch)
        step = max(1, ROWS_AT_ONCE // len(grid))
        for start in range(0, batch.size, step):
            rows = np.arange(start, min(start + step, batch.size))
            self._try(np.repeat(rows, len(grid)), np.tile(grid, (len(rows), 1)))
            for owners, points in self._closer_points(rows):
                self._try(owners, points)

    def _try(self, owners: Rows, points: Array) -> None:
        judgements = at_points(self.batch, owners, points).judged(self.only_possible)
        tried = tabulate(judgements, len(owners))
        for check in tried.keys() - self.worst.keys():
            self.worst[check] = WorstPoint.untried(self.batch.size, len(self.names))
        for check, worst in self.worst.items():
            worst.take_in(tried[check], owners, points)
        for judgement in judgements:
            rows = judgement.solution.rows
            rows = rows[np.broadcast_to(judgement.in_conflict, rows.shape)]
            # The furthest from the middle is an end, if any end is in conflict.
            rows = rows[lowest_of_each(-np.abs(points[rows] - 0.5).sum(axis=1), owners[rows])]
            rows = rows[np.isnan(self.conflict[owners[rows], 0])]
            self.conflict[owners[rows]] = points[rows]

    def _closer_points(self, rows: Rows) -> Iterator[tuple[Rows, Array]]:
        """Lines through the worst points. Each is drawn when the one before has been tried."""
        axes = range(len(self.names))
        whole_lines = [None] if len(axes) > 1 else []
        for reach, axis in product([*whole_lines, *REACHES], axes):
            owners, centres = self._centres(rows)
            if reach is not None and reach < REACH_AT_ENDS:
                is_inside = (centres[:, axis] > 0) & (centres[:, axis] < 1)
                owners, centres = owners[is_inside], centres[is_inside]
            if not len(owners):
                continue
            if reach is None:
                line = np.tile(WHOLE_RANGE, (len(owners), 1))
            else:
                line = np.clip(centres[:, [axis]] + reach * STEPS, 0, 1)
            points = np.repeat(centres, line.shape[1], axis=0)
            points[:, axis] = line.ravel()
            yield np.repeat(owners, line.shape[1]), points

    def _centres(self, rows: Rows) -> tuple[Rows, Array]:
        found = [np.empty((0, 1 + len(self.names)))]
        for worst in self.worst.values():
            moving = rows[worst.varies[rows]]
            found.append(np.column_stack([moving, worst.point[moving]]))
        return distinct_points(found)


def distinct_points(found: list[Array]) -> tuple[Rows, Array]:
    """Owners and points, from tables whose first column is the owner. NaN is no point."""
    table = np.vstack(found)
    table = np.unique(table[~np.isnan(table).any(axis=1)], axis=0)
    return table[:, 0].astype(np.intp), table[:, 1:]


def too_many_ranges(names: Collection[str]) -> str | None:
    """The error message, or None where the number of ranges is within the limit."""
    if len(names) <= MAX_RANGES:
        return None
    return (
        f"{len(names)} inputs are ranges, and the limit is {MAX_RANGES}: {listed(sorted(names))}. "
        "Give one value for some, or move them to scenarios."
    )


def grid_for(batch: Batch) -> Array:
    """Points over all ranges together, the corners first."""
    names = sorted(batch.highs)
    if fault := too_many_ranges(names):
        raise refuse(fault)
    grid = np.array(list(product(np.linspace(0, 1, GRID_LEVELS[len(names)]), repeat=len(names))))
    return grid[np.argsort((grid % 1 > 0).sum(axis=1), kind="stable")]


def at_points(batch: Batch, owners: Rows, points: Array) -> Batch:
    """A row for each point, with one value for each range of its owner."""
    numbers = {}
    for name, share in zip(sorted(batch.highs), points.T, strict=True):
        low, high = batch.numbers[name][owners], batch.highs[name][owners]
        values = np.clip(low * (1 - share) + high * share, low, high)
        is_whole = batch.setup.rulebook.quantities[name].type == "whole"
        numbers[name] = np.round(values) if is_whole else values
    return batch.varied(owners, numbers)
