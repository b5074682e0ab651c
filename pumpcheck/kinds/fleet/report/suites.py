"""A fleet's outcomes for CI, a pump at a time. Those of a large fleet come from its columns."""

import math
from collections.abc import Iterator
from dataclasses import replace

from pumpcheck.kinds.fleet.result import ABSENT, FleetResult
from pumpcheck.render.outcomes import Outcome, Suite, outcome_of, suite_of, unchecked_outcome
from pumpcheck.render.wording import phrases
from pumpcheck.render.wording.answer_units import system_for
from pumpcheck.review.model import STATUSES, CheckResult
from pumpcheck.review.verdicts import VERDICTS
from pumpcheck.support.errors import Place, listed
from pumpcheck.support.plaintext import one_line
from pumpcheck.units.showing import System, in_system, show

# Finding a row's remedies takes a hundred times as long as judging it.
LARGE_FLEET = 1000
WORST_IN_FULL = 200


def fleet_suites(result: FleetResult, asked: System | None) -> Iterator[Suite]:
    if result.fleet.size <= LARGE_FLEET:
        yield from (suite_of(case, result.policy.strict, asked) for case in result.cases())
        return
    # The worst rows are given in full, and so are those whose fault is in no check's column.
    fleet, notes = result.fleet, list(result.row_notes)
    rows = {*result.worst_first(WORST_IN_FULL).tolist(), *fleet.faults}
    rows |= {row for row, code in enumerate(result.note_codes.tolist()) if notes[code].conflict}
    in_full, columns = result.cases(sorted(rows)), _Columns(result, system_for(result, asked))
    for row, name in enumerate(fleet.names):
        if row in rows:
            yield suite_of(next(in_full), result.policy.strict, asked)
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
        message = f"{name}: {id}: {phrases.LABELS[phrases.standing(check)]}."
        if id in self.units and math.isfinite(margin):
            message += f" The margin is {show(margin, self.units[id], 3)}."
        elif (status, severity) == ("undetermined", "error"):
            message += self._needs(row)
        return outcome_of(check, rule, self.result.policy.strict, message, place)

    def _needs(self, row: int) -> str:
        needs = self.notes[self.result.note_codes[row]].needs
        return f" The pump needs {listed(needs)}." if needs else ""
