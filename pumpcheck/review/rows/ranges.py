"""The search of a batch's ranges for the worst point of each check.

A grid over all ranges together holds their ends. From each check's worst point on it, the search
goes along each range, in ever shorter steps. A point is a share of each range, 0 to 1.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from pumpcheck.review.findings import RANK_OF_STATUS, Status
from pumpcheck.review.rows.batch import Batch
from pumpcheck.review.rows.outcomes import Outcomes, lowest_of_each, score, tabulate
from pumpcheck.rulebook.nodes import FALSE
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.solver.residuals import Rows
from pumpcheck.support.errors import listed, refuse

# The values of each range on the grid, by the number of ranges.
GRID_LEVELS = {1: 65, 2: 13, 3: 5, 4: 4, 5: 3, 6: 3}
MAX_RANGES = max(GRID_LEVELS)
WHOLE_RANGE = np.linspace(0, 1, 17)
STEPS = np.array([-1, -0.75, -0.5, -0.25, 0.25, 0.5, 0.75, 1])
REACHES = 0.25 ** np.arange(2, 8)
ROWS_AT_ONCE = 100_000
# Of more rows than this, as in a log, only a sample is searched. It shows where to try the rest.
MANY_ROWS = 2000
SAMPLE_SIZE = 64
MOST_POINTS_FROM_SAMPLE = 6


class Points(NamedTuple):
    """Points of the ranges, each of one row of a batch."""

    owners: Rows  # in order
    shares: Array

    @classmethod
    def for_each(cls, rows: Rows, shares: Array) -> "Points":
        return cls(np.repeat(rows, len(shares)), np.tile(shares, (len(rows), 1)))

    def of_copies(self, copies: Rows) -> "Points":
        """The points for a batch whose rows are these copies of the present ones."""
        firsts = np.searchsorted(self.owners, copies)
        counts = np.searchsorted(self.owners, copies, side="right") - firsts
        owners = np.repeat(np.arange(len(copies)), counts)
        within = np.arange(len(owners)) - np.repeat(counts.cumsum() - counts, counts)
        return Points(owners, self.shares[firsts[owners] + within])


def outcomes_of(batch: Batch, points: Points | None = None) -> dict[str, Outcomes]:
    """Each check's status and margin in each row: the worst over its ranges and operating points.

    With `points`, only those of the ranges are tried. Impossible values leave a check undetermined.
    """
    if not batch.highs:
        return tabulate(batch.judged(only_possible=True), batch.size)
    worst = RangeSearch(batch, only_possible=True, points=points).worst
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

    def least_favourable(self, row: int) -> tuple[float, ...]:
        """Where it fails, or else where it is undecided."""
        has_failed = self.outcomes.status[row] == Status.FAIL or not self.outcomes.has_gap[row]
        return tuple((self.point if has_failed else self.gap)[row].tolist())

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

    def __init__(
        self, batch: Batch, only_possible: bool = False, points: Points | None = None
    ) -> None:
        self.batch, self.only_possible = batch, only_possible
        self.names = sorted(batch.highs)
        self.worst: dict[str, WorstPoint] = {}
        self.conflict = np.full((batch.size, len(self.names)), np.nan)  # a point with one
        rows = np.arange(batch.size)
        if points is not None:
            self._try_in_parts(points)
        elif batch.size > MANY_ROWS:
            self._try_in_parts(Points.for_each(rows, self._points_from_a_sample()))
        else:
            self._try_in_parts(Points.for_each(rows, grid_for(batch)))
            for closer in self._closer_points():
                self._try_in_parts(closer)

    def _points_from_a_sample(self) -> Array:
        """The corners, the middle, and the points between that are most often the worst."""
        sample = np.linspace(0, self.batch.size - 1, SAMPLE_SIZE).astype(np.intp)
        found = RangeSearch(self.batch.varied(sample), self.only_possible)
        shares = np.vstack([it.point for it in found.worst.values()] + [corners_of(self.batch)])
        inside, counts = np.unique(
            shares[_is_inside(shares).any(axis=1)].round(2), axis=0, return_counts=True
        )
        usual = inside[np.argsort(-counts)[:MOST_POINTS_FROM_SAMPLE]]
        return np.vstack([ends_and_middle(self.batch), usual])

    def _try_in_parts(self, points: Points) -> None:
        for start in range(0, len(points.owners), ROWS_AT_ONCE):
            part = slice(start, start + ROWS_AT_ONCE)
            self._try(points.owners[part], points.shares[part])

    def _try(self, owners: Rows, points: Array) -> None:
        judgements = at_points(self.batch, owners, points).judged(self.only_possible)
        tried = tabulate(judgements, len(owners))
        applying = {
            id
            for it in judgements
            for id, found in it.findings.items()
            if found.item.applies is not FALSE
        }
        for check in tried.keys() - self.worst.keys():
            self.worst[check] = WorstPoint.untried(self.batch.size, len(self.names))
        is_whole = sum(len(it.solution.rows) for it in judgements) == len(owners)
        for check, worst in self.worst.items():
            if check in applying or not is_whole:
                worst.take_in(tried[check], owners, points)
        for judgement in (it for it in judgements if it.disputes and self.names):
            rows = judgement.solution.rows
            rows = rows[np.broadcast_to(judgement.in_conflict, rows.shape)]
            # The furthest from the middle is an end, if any end is in conflict.
            rows = rows[lowest_of_each(-np.abs(points[rows] - 0.5).sum(axis=1), owners[rows])]
            rows = rows[np.isnan(self.conflict[owners[rows], 0])]
            self.conflict[owners[rows]] = points[rows]

    def _closer_points(self) -> Iterator[Points]:
        """Lines through the worst points. Each is drawn when the one before has been tried."""
        axes = range(len(self.names))
        if not axes:
            return
        centres = self._centres()
        near = [_line(centres, axis, REACHES[0]) for axis in axes]
        across = [_line(centres, axis, None) for axis in axes if len(axes) > 1]
        yield distinct_points([np.column_stack(line) for line in (*near, *across)])
        # A worst point that is still at the end of a range is left there.
        for reach, axis in product(REACHES, axes):
            owners, shares = self._centres()
            is_inside = _is_inside(shares[:, axis])
            yield _line(Points(owners[is_inside], shares[is_inside]), axis, reach)

    def _centres(self) -> Points:
        found = [np.empty((0, 1 + len(self.names)))]
        for worst in self.worst.values():
            moving = np.flatnonzero(worst.varies)
            found.append(np.column_stack([moving, worst.point[moving]]))
        return distinct_points(found)


def _is_inside(shares: Array) -> Mask:
    return (shares > 0) & (shares < 1)


def _line(centres: Points, axis: int, reach: float | None) -> Points:
    """Points beside each centre along one range, or with no reach along the whole of it."""
    if reach is None:
        line = np.tile(WHOLE_RANGE, (len(centres.owners), 1))
    else:
        line = np.clip(centres.shares[:, [axis]] + reach * STEPS, 0, 1)
    shares = np.repeat(centres.shares, line.shape[1], axis=0)
    shares[:, axis] = line.ravel()
    return Points(np.repeat(centres.owners, line.shape[1]), shares)


def distinct_points(found: list[Array]) -> Points:
    """From tables whose first column is the owner. NaN is no point."""
    table = np.vstack(found)
    table = table[~np.isnan(table).any(axis=1)]
    table = table[np.lexsort(table.T[::-1])]
    table = table[np.diff(table, axis=0, prepend=np.nan).any(axis=1)]
    return Points(table[:, 0].astype(np.intp), table[:, 1:])


def corners_of(batch: Batch) -> Array:
    """Every combination of the ends of the ranges."""
    return np.array(list(product((0.0, 1.0), repeat=len(batch.highs))))


def ends_and_middle(batch: Batch) -> Array:
    middle = [np.full(len(batch.highs), 0.5)] if batch.highs else []
    return np.vstack([corners_of(batch), *middle])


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
    levels = np.linspace(0, 1, GRID_LEVELS.get(len(names), 1))
    grid = np.array(list(product(levels, repeat=len(names))))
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
