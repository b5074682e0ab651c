"""Trial values for many questions, solved in one go. Each question has a line of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pumpcheck.review.findings import Status
from pumpcheck.review.rows.batch import Batch
from pumpcheck.review.rows.outcomes import Outcomes
from pumpcheck.review.rows.ranges import Points, outcomes_of
from pumpcheck.rulebook.model import Quantity
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.solver.residuals import Rows
from pumpcheck.units.registry import Unit


@dataclass(frozen=True)
class RemedyQuestion:
    """Which value of this lever would make this check pass, in this row?"""

    row: int
    check: str
    lever: Quantity
    unit: Unit
    present: float  # the lever's value, at the point where the check is worst
    # The points of the ranges at which a value is tried: at first only that one.
    points: tuple[tuple[float, ...], ...] = field(default=(), compare=False)


def by_lever(questions: Sequence[RemedyQuestion]) -> dict[Quantity, list[int]]:
    """The positions of the questions, grouped by the input that each would change."""
    positions: dict[Quantity, list[int]] = {}
    for position, question in enumerate(questions):
        positions.setdefault(question.lever, []).append(position)
    return positions


class RemedyTrials:
    """A line of `values` that is shorter than the others ends in NaN."""

    def __init__(self, batch: Batch, questions: Sequence[RemedyQuestion], values: Array) -> None:
        self.questions, self.values = questions, values
        self.is_tried = ~np.isnan(values)
        self.counts = self.is_tried.sum(axis=1)
        first_alike = _first_alike(questions, values)
        is_solved = self.is_tried & (first_alike == np.arange(len(questions)))[:, None]
        # For each value, its row of the outcomes.
        self.rows = np.cumsum(is_solved).reshape(values.shape)[first_alike] - 1
        lines = np.nonzero(is_solved)[0]
        self.outcomes: dict[str, Outcomes] = {}
        if len(lines):
            self.outcomes = outcomes_of(
                with_levers_at(batch, questions, lines, values[is_solved]),
                _points_of(questions).of_copies(lines),
            )

    @cached_property
    def passes(self) -> Mask:
        passes = np.zeros(self.values.shape, dtype=bool)
        for lines, outcomes in self._by_check():
            passes[lines] = outcomes.trusted_status[self.rows[lines]] == Status.PASS
        return passes & self.is_tried

    @property
    def margins(self) -> Array:
        margins = np.full(self.values.shape, np.nan)
        for lines, outcomes in self._by_check():
            margins[lines] = outcomes.margin[self.rows[lines]]
        return np.where(self.is_tried, margins, np.nan)

    def value_at(self, positions: Rows) -> Array:
        """One value of each line. A position past an end is that end."""
        lines = np.arange(len(positions))
        return np.asarray(self.values[lines, np.clip(positions, 0, self.counts - 1)])

    def _by_check(self) -> Iterator[tuple[Mask, Outcomes]]:
        checks = [question.check for question in self.questions]
        for check in dict.fromkeys(checks) if self.is_tried.any() else ():
            yield np.array([it == check for it in checks]), self.outcomes[check]


def _points_of(questions: Sequence[RemedyQuestion]) -> Points:
    owners = np.repeat(np.arange(len(questions)), [len(it.points) for it in questions])
    return Points(owners, np.array([point for it in questions for point in it.points]))


def _first_alike(questions: Sequence[RemedyQuestion], values: Array) -> Rows:
    """Questions that try the same values share their rows."""
    first: dict[object, int] = {}
    keys = (
        (question.row, question.lever.name, question.points, line.tobytes())
        for question, line in zip(questions, values, strict=True)
    )
    return np.array([first.setdefault(key, line) for line, key in enumerate(keys)], dtype=np.intp)


def with_levers_at(
    batch: Batch, questions: Sequence[RemedyQuestion], lines: Rows, values: Array
) -> Batch:
    """A row for each value, which is for the lever of the question of its line."""
    copies = np.array([question.row for question in questions])[lines]
    present = np.array([question.present for question in questions])
    numbers, highs = {}, {}
    for lever, asked in by_lever(questions).items():
        name, is_varied = lever.name, np.isin(np.arange(len(questions)), asked)[lines]
        low = batch.numbers[name][copies]
        if name in batch.highs:
            high = batch.highs[name][copies]
            new_low, new_high = _cut_short(low, high, values, present[lines])
            numbers[name] = np.where(is_varied, new_low, low)
            highs[name] = np.where(is_varied, new_high, high)
        else:
            numbers[name] = np.where(is_varied, values, low)
    return batch.varied(copies, numbers, highs)


def _cut_short(low: Array, high: Array, values: Array, present: Array) -> tuple[Array, Array]:
    """A lever's range, ending at each value so as to leave out its worst point."""
    lows = np.where(values > present, values, np.minimum(low, values))
    highs = np.where(values < present, values, np.maximum(high, values))
    return lows, highs
