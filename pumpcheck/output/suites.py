"""The outcomes of a whole run, a pump at a time. A large fleet's come from its columns."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from pumpcheck.kinds.choice.result import Candidate
from pumpcheck.kinds.fleet.result import ABSENT, FleetResult
from pumpcheck.kinds.run import Run
from pumpcheck.render.outcomes import Outcome, blocks, help_of, outcomes_of, unchecked_outcome
from pumpcheck.render.wording import phrases
from pumpcheck.render.wording.answer_units import system_for
from pumpcheck.review.model import STATUSES, CaseResult, CheckResult, CheckStatus
from pumpcheck.review.verdicts import VERDICTS, Verdict
from pumpcheck.support.errors import Place, listed
from pumpcheck.support.plaintext import one_line
from pumpcheck.units.showing import System, in_system, show

# Finding a row's remedies takes a hundred times as long as judging it.
LARGE_FLEET = 1000
WORST_IN_FULL = 200


@dataclass(frozen=True)
class Suite:
    name: str
    place: Place
    verdict: Verdict
    outcomes: list[Outcome]


def suites_of(run: Run, asked: System | None) -> Iterator[Suite]:
    for entry in run.entries:
        if isinstance(entry, CaseResult) and entry.candidate:
            yield from _of_candidate(entry, entry.candidate, run.policy.strict, asked)
        elif isinstance(entry, CaseResult):
            yield _in_full(entry, run.policy.strict, asked)
        elif entry.fleet.size <= LARGE_FLEET:
            yield from (_in_full(case, run.policy.strict, asked) for case in entry.cases())
        else:
            yield from _of_large_fleet(entry, asked)


def _in_full(case: CaseResult, strict: bool, asked: System | None) -> Suite:
    return Suite(case.name, case.place_of(None), case.verdict, outcomes_of(case, strict, asked))


def _of_candidate(
    case: CaseResult, candidate: Candidate, strict: bool, asked: System | None
) -> Iterator[Suite]:
    """The best is judged like any case. Another is one line, which fails no build."""
    if candidate.rank == 1:
        yield from (_in_full(it, strict, asked) for it in candidate.scenarios.values())
        return
    miss, place = candidate.miss, case.place_of(None)
    why = f"Fell out ({case.verdict}): {miss.reason}. {miss.detail}" if miss else "It passes too."
    message = one_line(f"{case.name}: candidate {candidate.rank}. {why}").strip()
    state: CheckStatus = "not_applicable" if miss else "pass"
    outcome = Outcome("candidate", "Candidate", state, False, message, place)
    yield Suite(case.name, place, "pass", [outcome])


def _of_large_fleet(result: FleetResult, asked: System | None) -> Iterator[Suite]:
    """The worst rows are given in full, and so are those whose fault is in no check's column."""
    fleet, notes = result.fleet, list(result.row_notes)
    rows = {*result.worst_first(WORST_IN_FULL).tolist(), *fleet.faults}
    rows |= {row for row, code in enumerate(result.note_codes.tolist()) if notes[code].conflict}
    in_full, columns = result.cases(sorted(rows)), _Columns(result, system_for(result, asked))
    for row, name in enumerate(fleet.names):
        if row in rows:
            yield _in_full(next(in_full), result.policy.strict, asked)
        else:
            scenario = f" / {fleet.scenario[0]}" if fleet.scenario else ""
            yield columns.suite(row, name + scenario)


class _Columns:
    def __init__(self, result: FleetResult, system: System) -> None:
        self.result, self.notes = result, list(result.row_notes)
        self.units = {
            id: replace(in_system(column.unit, system), offset=0.0)
            for id, column in result.checks.items()
            if column.unit
        }

    def suite(self, row: int, name: str) -> Suite:
        result, shown = self.result, one_line(name)
        place, verdict = result.fleet.place(row), VERDICTS[result.verdicts[row]]
        outcomes = [
            self._outcome(id, row, shown, place)
            for id, column in result.checks.items()
            if column.status[row] != ABSENT
        ]
        if unchecked := [it for it, rows in result.unchecked.items() if rows[row]]:
            outcomes.append(unchecked_outcome(name, verdict, unchecked, place))
        if verdict != "pass" and not any(outcome.blocks for outcome in outcomes):
            why = self.notes[result.note_codes[row]].out_of_scope
            message = " ".join([f"{shown}: {verdict}.{self._needs(row)}", *why])
            outcomes.append(Outcome("verdict", "Verdict", "undetermined", True, message, place))
        return Suite(name, place, verdict, outcomes)

    def _outcome(self, id: str, row: int, name: str, place: Place) -> Outcome:
        column, rule = self.result.checks[id], self.result.fleet.shared.rulebook.checks[id]
        status, margin = STATUSES[column.status[row]], float(column.margin[row])
        severity = column.if_undetermined if status == "undetermined" else column.severity
        check = CheckResult(id, "", status, severity, marginal=bool(column.marginal[row]))
        standing = phrases.standing(check)
        message = f"{name}: {id}: {phrases.LABELS[standing]}."
        if id in self.units and math.isfinite(margin):
            message += f" The margin is {show(margin, self.units[id], 3)}."
        elif (status, severity) == ("undetermined", "error"):
            message += self._needs(row)
        is_blocking = blocks(check, self.result.policy.strict)
        help = help_of(rule)
        return Outcome(
            id, rule.title, status, is_blocking, message, place, help, standing == "marginal"
        )

    def _needs(self, row: int) -> str:
        needs = self.notes[self.result.note_codes[row]].needs
        return f" The pump needs {listed(needs)}." if needs else ""
