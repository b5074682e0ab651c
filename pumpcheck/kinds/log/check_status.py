"""From a check's status in each running row to its status over the log."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pumpcheck.kinds.log.rows import CheckRows
from pumpcheck.review.findings import Status
from pumpcheck.rulebook.series import ROUNDING, Array, Mask


@dataclass(frozen=True)
class RunningTime:
    """The time that the checks have to answer for."""

    durations: Array
    running: Mask
    is_partial: Mask
    unreadable: float  # seconds in rows in which the pump may have run

    @cached_property
    def running_time(self) -> float:
        return self.time(self.running)

    def time(self, rows: Mask) -> float:
        return float(self.durations.sum(where=rows))

    def share(self, rows: Mask) -> float:
        return self.time(rows) / self.running_time if self.running_time else 0.0

    def share_of_possible(self, rows: Mask) -> float:
        possible = self.running_time + self.unreadable
        return self.time(rows) / possible if possible else 0.0


@dataclass(frozen=True)
class LogCheckStatus:
    """How one check stands over a whole log, and the row of its worst moment."""

    status: int
    row: int  # the worst moment
    failing_share: float = 0.0
    judged_share: float = 1.0
    marginal: bool = False


def status_over_log(
    rows: CheckRows, clock: RunningTime, may_fail: float, least_judged: float
) -> LogCheckStatus:
    """A failure that was seen counts, however little else could be judged."""
    status = rows.status
    applies = status != Status.NOT_APPLICABLE
    if not applies.any():
        return LogCheckStatus(Status.NOT_APPLICABLE, int(np.argmax(clock.running)))
    fails, is_open = status == Status.FAIL, status == Status.UNDETERMINED
    failing = fails | (status == Status.WAIVED)
    # Without one of its readings, a check may only seem not to apply.
    judged = clock.running & ~is_open & (applies | ~clock.is_partial)
    share, judged_share = clock.share(failing), clock.share_of_possible(judged)

    def is_too_often(where: Mask) -> bool:
        return clock.share(where) > may_fail + ROUNDING if may_fail else bool(where.any())

    def at_worst(status: int, among: Mask, marginal: bool = False) -> LogCheckStatus:
        # A row without a margin comes after every row that has one.
        row = np.argmin(np.where(among, np.fmin(rows.slack, np.finfo(float).max), np.inf))
        return LogCheckStatus(status, int(row), share, judged_share, marginal)

    if is_too_often(fails):
        return at_worst(Status.FAIL, fails)
    decided = applies & ~is_open
    if not decided.any():
        judged_share = 0.0  # to tell of the rows in which it does not apply would mislead
    if judged_share < least_judged - ROUNDING or not decided.any():
        return at_worst(Status.UNDETERMINED, is_open if is_open.any() else applies)
    if is_too_often(failing):
        return at_worst(Status.WAIVED, failing)
    if failing.any():
        return at_worst(Status.PASS, failing, marginal=True)
    return at_worst(Status.PASS, decided, marginal=bool(rows.marginal.any()))
