"""The checks of a log: from the status in each row to that over the log, at its worst moment."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pumpcheck.kinds.log.notes import length_of, moment_of, per_cent
from pumpcheck.kinds.log.reading.log import Log
from pumpcheck.kinds.log.result import spells_of
from pumpcheck.kinds.log.rows import CheckRows
from pumpcheck.kinds.log.totals import Totals
from pumpcheck.review.findings import Status
from pumpcheck.review.messages import message
from pumpcheck.review.model import STATUSES, CaseResult, CheckResult
from pumpcheck.review.verdicts import severity_of
from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.series import ROUNDING, Mask
from pumpcheck.solver.facts import partially_evaluate
from pumpcheck.solver.numeric import evaluate


@dataclass(frozen=True)
class RunningTime:
    """The time that the checks have to answer for."""

    log: Log
    running: Mask  # and past its start-up, and delivering
    is_partial: Mask
    unknown: Mask  # the pump may have run

    @property
    def unreadable(self) -> float:
        return self.time(self.unknown)

    @cached_property
    def running_time(self) -> float:
        return self.time(self.running)

    def time(self, rows: Mask) -> float:
        return float(self.log.durations.sum(where=rows))

    def share(self, rows: Mask) -> float:
        in_all = self.time(rows | self.running) if rows.any() else 0.0
        return self.time(rows) / in_all if in_all else 0.0

    def longest_spell(self, rows: Mask, unjudged: Mask) -> float:
        """Rows that could not be judged do not end a spell, and do not add to it.

        One row alone is no spell, unless its value is known to hold until the next.
        """
        log = self.log
        if log.times is None or not rows.any():
            return 0.0
        is_judged = rows | ~(unjudged | self.unknown)
        last_judged = np.maximum.accumulate(np.where(is_judged, np.arange(len(rows)), 0))
        firsts, _, _ = spells_of(rows[last_judged], log.times, log.durations)
        seconds = np.add.reduceat(log.durations * rows, firsts)
        counts = np.add.reduceat(rows.astype(int), firsts)
        return float((seconds * ((counts > 1) | log.is_on_change)).max())

    def share_of_possible(self, rows: Mask) -> float:
        possible = self.running_time + self.unreadable
        return self.time(rows) / possible if possible else 0.0


class Allowance(NamedTuple):
    """How much of a log may fail a check, and how much must have been judged."""

    failing_share: float
    failing_spell: float  # seconds
    judged_share: float


@dataclass(frozen=True)
class LogCheckStatus:
    """How one check stands over a whole log, and the row of its worst moment."""

    status: int
    row: int  # the worst moment
    failing_share: float = 0.0
    judged_share: float = 1.0
    marginal: bool = False
    longest_spell: float = 0.0  # seconds


def status_over_log(rows: CheckRows, clock: RunningTime, allowed: Allowance) -> LogCheckStatus:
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
        if not allowed.failing_share:
            return bool(where.any())
        is_too_long = clock.longest_spell(where, is_open) > allowed.failing_spell + 0.01
        return is_too_long or clock.share(where) > allowed.failing_share + ROUNDING

    def at_worst(status: int, among: Mask, marginal: bool = False) -> LogCheckStatus:
        # A row without a margin comes after every row that has one.
        row = np.argmin(np.where(among, np.fmin(rows.slack, np.finfo(float).max), np.inf))
        return LogCheckStatus(
            status, int(row), share, judged_share, marginal, clock.longest_spell(failing, is_open)
        )

    if is_too_often(fails):
        return at_worst(Status.FAIL, fails)
    decided = applies & ~is_open
    if not decided.any():
        judged_share = 0.0  # to tell of the rows in which it does not apply would mislead
    if judged_share < allowed.judged_share - ROUNDING or not decided.any():
        return at_worst(Status.UNDETERMINED, is_open if is_open.any() else applies)
    if is_too_often(failing):
        return at_worst(Status.WAIVED, failing)
    if failing.any():
        return at_worst(Status.PASS, failing, marginal=True)
    return at_worst(Status.PASS, decided, marginal=bool(rows.marginal.any()))


def over_time(id: str, over_log: LogCheckStatus, there: CaseResult, moment: str) -> CheckResult:
    """`there` is the row of the check's worst moment, as a case of its own."""
    case, plan = there.calculation.case, there.calculation.plan
    assert plan is not None
    status = STATUSES[over_log.status]
    severity = severity_of(id, plan, case, is_undetermined=status == "undetermined")
    bare = CheckResult(id, case.rulebook.default_pack_by_check[id].id, status, severity)
    check = there.checks.get(id, bare)
    if status == "not_applicable":
        return replace(bare, pack=check.pack)
    if status == "undetermined":
        reason = check.reason if check.status == status else ""
        if check.status != status or over_log.judged_share or not (check.needs or reason):
            reason = f"it could be judged for {per_cent(over_log.judged_share)} of the running time"
        kept = check if check.status == status else replace(bare, pack=check.pack)
        return replace(kept, reason=reason, failing_share=over_log.failing_share)

    said = [f"Worst at {moment}."]
    if over_log.failing_share:
        said.append(f"It fails for {per_cent(over_log.failing_share)} of the running time.")
    if over_log.longest_spell and status != "pass":
        said.append(f"The longest spell lasts {length_of(over_log.longest_spell)}.")
    if over_log.judged_share < 0.9995:
        whole = "it" if over_log.failing_share else "the running time"
        said.append(f"It could be judged for {per_cent(over_log.judged_share)} of {whole}.")
    where = check.where.parts if check.where else ()
    if status == "pass":
        check = replace(check, find_remedies=dict, advice=(), waiver=None)
    return replace(
        check,
        status=status,
        severity=severity,
        marginal=over_log.marginal or (status == "fail" and check.marginal),
        where=message(" ".join(said), *((" ", *where) if where else ())),
        failing_share=over_log.failing_share,
    )


def located(
    check: CheckResult, whole: CaseResult, totals: Totals
) -> tuple[CheckResult, NDArray[np.int8]]:
    """A check of the totals, with its worst moment if it has one, and its status in each row."""
    statuses = np.full(len(totals.running), Status.NOT_APPLICABLE, dtype=np.int8)
    plan = whole.calculation.plan
    assert plan is not None
    require = partially_evaluate(totals.book.checks[check.id].require, plan.facts).node
    found = totals.known()
    names = [name for name in nodes.names_in(require) if name in found]
    by_row = {name: rows for name in names if (rows := found[name].by_row) is not None}
    if check.status in ("not_applicable", "undetermined") or not by_row:
        return check, statuses
    failing = evaluate(require, {**whole.calculation.values, **by_row}) == 0
    statuses[totals.running] = Status.PASS
    statuses[failing] = Status.WAIVED if check.status == "waived" else Status.FAIL
    durations = totals.log.durations
    in_use = durations[totals.running | failing].sum()
    check = replace(check, failing_share=float(durations[failing].sum() / (in_use or 1)))
    highest = next(iter(by_row.values()))
    if highest.any():
        moment = moment_of(totals.log, int(np.argmax(highest)))
        check = replace(check, where=message(f"Worst from {moment}."))
    return check, statuses


def forecasts_of(totals: Totals, values: Mapping[str, object]) -> Iterator[tuple[str, date]]:
    """When each trend would reach the limit of the check that it leads towards."""
    for name, found in totals.known().items():
        check = totals.book.totals[name].until
        if check and found.trend:
            comparison = nodes.comparisons_in(totals.book.checks[check].require)[0]
            if day := found.trend.reaches(float(evaluate(comparison.args[1], values))):
                yield check, day
