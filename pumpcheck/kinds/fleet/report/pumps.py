"""The pumps of a fleet that do not pass, worst first, each with its reasons."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from pumpcheck.kinds.fleet.result import CheckColumn, FleetResult
from pumpcheck.render import sections as s
from pumpcheck.render.sections import Column, Content, Span
from pumpcheck.render.wording import phrases
from pumpcheck.render.wording.titles import in_sentence
from pumpcheck.review.findings import Status
from pumpcheck.review.model import Amount
from pumpcheck.review.verdicts import VERDICTS
from pumpcheck.support.errors import listed
from pumpcheck.units.showing import System


@dataclass(frozen=True)
class PumpLine:
    name: str
    line: int
    verdict: str
    mark: str
    findings: list[str]


def pump_table(pumps: list[PumpLine], link: Callable[[int], str] | None = None) -> s.Table:
    """`link` gives the address of a pump's own page from its row."""
    rows: list[list[Content]] = [
        [
            Span(it.name, attributes={"href": link(it.line)} if link else {}),
            *(str(it.line), s.status(it.verdict), "; ".join(it.findings)),
        ]
        for it in pumps
    ]
    columns = [
        Column("Pump"),
        Column("Row", "count roomy"),
        Column("Verdict"),
        Column("Why", "why"),
    ]
    return s.Table(rows, "pumps list", columns)


def pump_line(result: FleetResult, row: int, system: System, by_title: bool = False) -> PumpLine:
    fleet, verdict = result.fleet, VERDICTS[result.verdicts[row]]
    rulebook, is_strict = fleet.shared.rulebook, result.policy.strict

    def named(names: tuple[str, ...]) -> str:
        return listed([in_sentence(rulebook.title_of(it)) if by_title else it for it in names])

    row_notes = list(result.row_notes)[result.note_codes[row]]
    findings = [problem.message for problem in fleet.faults.get(row, ())]
    findings += [f"{named(row_notes.conflict)} are in conflict"] if row_notes.conflict else []
    for id, column in result.checks.items():
        check = f"“{rulebook.checks[id].title}”" if by_title else id
        if column.status[row] == Status.FAIL and (column.severity == "error" or is_strict):
            failure = f"{check} fails" if by_title else check
            findings.append(failure + _by_how_much(column, row, system))
        elif column.marginal[row] and is_strict:
            findings.append(f"{check} is marginal")
    findings += row_notes.out_of_scope
    findings += [f"needs {named(row_notes.needs)}"] if row_notes.needs else []
    return PumpLine(
        fleet.names[row], fleet.place(row).line or 0, verdict, phrases.MARKS[verdict], findings
    )


def _by_how_much(column: CheckColumn, row: int, system: System) -> str:
    margin = float(column.margin[row])
    if column.unit is None or not np.isfinite(margin):
        return ""
    return f" by {Amount(abs(margin), replace(column.unit, offset=0.0)).show(system, 3)}"
