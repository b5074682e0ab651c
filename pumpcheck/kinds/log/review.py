"""Reviewing a log: its rows as a fleet, its worst moments in full, and its totals as a case."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from pumpcheck.kinds.log import notes
from pumpcheck.kinds.log.checks import (
    Allowance,
    LogCheckStatus,
    RunningTime,
    forecasts_of,
    located,
    over_time,
    status_over_log,
)
from pumpcheck.kinds.log.names import LogNames as Names
from pumpcheck.kinds.log.reading.log import Log
from pumpcheck.kinds.log.result import History
from pumpcheck.kinds.log.rows import JudgedRows, case_at, judge_rows
from pumpcheck.kinds.log.totals import Totals
from pumpcheck.kinds.log.totals_case import (
    checks_of_totals,
    notes_over_time,
    review_totals,
    total_names,
    values_of,
)
from pumpcheck.kinds.protocol import Progress
from pumpcheck.review.cases import review_cases, waiver_notes
from pumpcheck.review.findings import Status
from pumpcheck.review.messages import message
from pumpcheck.review.model import CaseResult, CheckResult, Message, Value, check_grounds
from pumpcheck.review.verdicts import VERDICTS, Grounds, Policy, verdict_of
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.support.errors import InputError


class LogReview:
    """Making one does the work, and `result` puts it together."""

    def __init__(self, log: Log, policy: Policy, progress: Progress | None) -> None:
        self.totals = totals = Totals(log)
        self.log, self.policy, self.shared = log, policy, totals.shared
        self.book, self.names = totals.book, totals.names
        self.columns = columns = judge_rows(totals, policy, progress)
        totals.solved = columns.solved
        unreadable = float(log.durations[totals.unknown].sum())
        self.unknown_time = log.unknown + unreadable
        self.unknown_share = self.unknown_time / (float(log.durations.sum()) + log.unknown)
        self.may_be_unknown = totals.setting(self.names.limit_unknown_share)
        steady = totals.running & ~totals.starting & ~totals.without_flow
        self.clock = RunningTime(log, steady, columns.is_partial, totals.unknown)
        totals.read |= {self.names.limit_gap_ratio, self.names.limit_frozen_time}
        self.conflicting_share = self.clock.share(columns.conflicting)
        self.may_conflict = totals.setting(self.names.limit_conflicting_share)
        self.least_judged = totals.setting(self.names.limit_judged_share)
        self.check_statuses = dict(self._check_statuses())

        numbers = {name: found.value for name, found in totals.known().items()}
        numbers[self.names.unknown_time] = self.unknown_time
        self.whole = review_totals(self.shared, numbers, policy)
        if self.whole.errors:
            raise InputError(*self.whole.calculation.case.problems)
        self.shown_row = self._shown_row()
        self.conflict_row = _middle_row(columns.conflicting, log.durations)
        rows = [it.row for it in self.check_statuses.values() if it.status != Status.NOT_APPLICABLE]
        self.moments = self._review_rows([*rows, self.shown_row, self.conflict_row])

    def _check_statuses(self) -> Iterator[tuple[str, LogCheckStatus]]:
        may_fail = self.totals.setting(self.names.limit_failing_share)
        longest = self.totals.setting(self.names.limit_failing_spell)
        for id, rows in self.columns.checks.items():
            if id not in checks_of_totals(self.book):
                share = 0.0 if self.book.checks[id].at_all_times else may_fail
                spell = longest if self.columns.severities[id] == "error" else math.inf
                yield (
                    id,
                    status_over_log(rows, self.clock, Allowance(share, spell, self.least_judged)),
                )

    def _shown_row(self) -> int | None:
        """A usual moment: of the rows that are most complete, the one with the median flow."""
        columns, running = self.columns, self.totals.running
        is_usual = columns.conflicting == (self.conflicting_share > 0.5)
        usual = self.clock.running & is_usual
        choices = (usual & ~columns.is_partial, usual, running)
        rows = next((it for it in choices if it.any()), running)
        readings = self.log.readings
        key = readings.get(Names.flow, next(iter(readings.values()), self.log.durations))
        return _middle_row(rows, self.log.durations, key)

    def _review_rows(self, rows: Iterable[int | None]) -> dict[int, CaseResult]:
        distinct = sorted({row for row in rows if row is not None})
        cases = [replace(case_at(self.totals, it), name=self.log.fleet.title) for it in distinct]
        results = dict(zip(distinct, review_cases(cases, self.policy), strict=True))
        for result in results.values():
            if result.errors:
                raise InputError(*result.calculation.case.problems)
        return results

    def result(self) -> CaseResult:
        shown = None if self.shown_row is None else self.moments[self.shown_row]
        checks, at_worst = self._checks_of_rows(shown)
        statuses = {id: self.columns.checks[id].status for id in checks}
        for id, check in self.whole.checks.items():
            if id in checks_of_totals(self.book):
                checks[id], statuses[id] = located(check, self.whole, self.totals)
                at_worst[id] = self.whole

        base = shown or self.whole
        history = History(
            log=self.log,
            shared=self.shared,
            running=self.totals.running,
            unknown=self.totals.unknown,
            conflicting=self.columns.conflicting,
            values=_values_by_row(self.columns, self.totals),
            statuses=statuses,
            totals=self.whole,
            shown_row=self.shown_row,
            forecasts=dict(forecasts_of(self.totals, base.calculation.values)),
        )
        calculation = replace(
            base.calculation, at_worst=at_worst, find_break_even=tuple, details=history
        )
        if shown is None:
            case = self.shared.overridden_by(calculation.case.inputs)
            calculation = replace(calculation, case=case)
        conflicts = shown.conflicts if shown and self.conflicting_share > 0.5 else ()
        packs = [check.pack for check in checks.values()]
        of_checks, has_gap = check_grounds(checks.values()), self._has_gap(checks, shown)
        grounds = Grounds(of_checks, has_conflict=bool(conflicts), has_gap=has_gap)
        return CaseResult(
            name=self.log.fleet.title,
            file=self.shared.file,
            verdict=verdict_of(grounds, self.policy.strict),
            calculation=calculation,
            quantities=self._quantities(shown),
            checks=checks,
            conflicts=conflicts,
            notes=tuple(dict.fromkeys(self._notes(shown, checks, history))),
            packs=tuple(dict.fromkeys([*(shown.packs if shown else ()), *packs])),
            unchecked=self._unchecked(shown),
        )

    def _checks_of_rows(
        self, shown: CaseResult | None
    ) -> tuple[dict[str, CheckResult], dict[str, CaseResult]]:
        checks, at_worst = {}, {}
        for id, over_log in self.check_statuses.items():
            if shown is None and over_log.status == Status.NOT_APPLICABLE:
                continue
            applies = over_log.status != Status.NOT_APPLICABLE
            there = self.moments[over_log.row] if applies or shown is None else shown
            checks[id] = over_time(id, over_log, there, notes.moment_of(self.log, over_log.row))
            if applies and id in there.checks:
                at_worst[id] = there.calculation.at_worst.get(id, there)
        return checks, at_worst

    def _quantities(self, shown: CaseResult | None) -> dict[str, Value]:
        whole = total_names(self.book)
        at_moment = shown.quantities.items() if shown else ()
        identity = {name: self.whole.quantities[name] for name in self.shared.identity}
        own = values_of(self.whole, self.shared, self.totals.estimated)
        return {name: it for name, it in at_moment if name not in whole} | identity | own

    def _unchecked(self, shown: CaseResult | None) -> tuple[str, ...]:
        """What neither a check nor a total has used."""
        stated = {*self.shared.inputs, *self.log.readings}
        unread = [it for it in (shown.unchecked if shown else sorted(stated)) if it in stated]
        used = {*values_of(self.whole, self.shared, set()), *self.book.totals, *self.totals.read}
        return tuple(name for name in unread if name not in used)

    def _has_gap(self, checks: Mapping[str, CheckResult], shown: CaseResult | None) -> bool:
        """Whether too little of the log was judged, in ways that no single check shows."""
        if self.conflicting_share > self.may_conflict or self.log.unread or self.log.is_in_doubt:
            return True
        if self.unknown_share > self.may_be_unknown:
            return True
        if shown and not self.check_statuses:  # only checks of the totals were asked for
            is_decided = any(it.status in ("pass", "waived", "fail") for it in checks.values())
            return not (is_decided and self.shared.packs)
        # Rows also know of what no check shows: an unjudged rating, or nothing decided at all.
        verdicts = self.columns.verdicts
        is_settled = np.isin(verdicts, (VERDICTS.index("pass"), VERDICTS.index("fail")))
        if self.clock.share_of_possible(is_settled & self.clock.running) < self.least_judged:
            return True
        is_doubted = shown is not None and shown.verdict == "incomplete"
        return is_doubted and bool(is_settled[self.shown_row])

    def _notes(
        self, shown: CaseResult | None, checks: Mapping[str, CheckResult], history: History
    ) -> Iterator[Message]:
        log = self.log
        partial = float(log.durations[self.columns.is_partial].sum())
        yield from notes.time_notes(self.totals, self.unknown_time, partial)
        if self.unknown_share > self.may_be_unknown:
            yield message(
                f"A log of which over {notes.per_cent(self.may_be_unknown)} is unknown cannot pass."
            )
        if self.conflict_row is not None:
            conflicts = self.moments[self.conflict_row].conflicts
            moment = notes.moment_of(log, self.conflict_row)
            account = conflicts[0].message if conflicts else None
            yield notes.conflict_note(self.conflicting_share, moment, account)
        for check, day in history.forecasts.items():
            title = self.book.checks[check].title
            yield message(f"{title}: if the trend goes on, the limit is reached about {day}.")
        starts = checks.get(self.names.starts_per_hour_check)
        if starts and starts.status == "pass" and starts.limit and shown:
            yield from notes.coarseness_note(log, starts.limit)
        if self.shown_row is not None:
            moment = notes.moment_of(log, self.shown_row)
            yield message(f"But for the totals, the values are those of a usual moment: {moment}.")
        yield from map(message, log.fleet.notes)
        of_moment = set(waiver_notes(self.shared, shown.checks, self.policy)) if shown else set()
        yield from (it for it in notes_over_time(shown, self.whole) if it not in of_moment)
        yield from waiver_notes(self.shared, checks, self.policy)


def _middle_row(rows: Mask, durations: Array, key: Array | None = None) -> int | None:
    """The row at half of these rows' time, in the order of `key` or else of time."""
    order = np.flatnonzero(rows)
    if not len(order):
        return None
    if key is not None:
        order = order[np.argsort(key[order])]
    passed = np.cumsum(durations[order])
    return int(order[np.searchsorted(passed, passed[-1] / 2)])


def _values_by_row(columns: JudgedRows, totals: Totals) -> dict[str, Array]:
    values = dict(totals.readings)
    wanted = totals.book.headlines | totals.wanted
    wanted -= {*values, *total_names(totals.book)}
    for part in columns.solved:
        plan = part.solution.plan
        for name in sorted(wanted & plan.facts.known):
            if totals.book.quantities.get(name) and not part.lacking & plan.rests_on([name]):
                if name not in values:
                    values[name] = np.full(len(totals.running), np.nan)
                values[name][part.rows] = part.solution.values[name]
    return values
