"""The pumps of a fleet, worst first, each with its reasons."""

import math
from collections.abc import Callable
from dataclasses import replace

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

ROWS_ON_A_PAGE = 50


class PumpLine:
    def __init__(
        self, result: FleetResult, row: int, system: System, by_title: bool = False
    ) -> None:
        fleet, verdict = result.fleet, VERDICTS[result.verdicts[row]]
        rulebook, is_strict = fleet.shared.rulebook, result.policy.strict

        def named(names: tuple[str, ...]) -> str:
            return listed([in_sentence(rulebook.title_of(it)) if by_title else it for it in names])

        row_notes = list(result.row_notes)[result.note_codes[row]]
        self.findings = [problem.message for problem in fleet.faults.get(row, ())]
        self.findings += (
            [f"{named(row_notes.conflict)} are in conflict"] if row_notes.conflict else []
        )
        for id, column in result.checks.items():
            check = f"“{rulebook.checks[id].title}”" if by_title else id
            if column.status[row] == Status.FAIL and (column.severity == "error" or is_strict):
                failure = f"{check} fails" if by_title else check
                self.findings.append(failure + _by_how_much(column, row, system))
            elif column.marginal[row] and is_strict:
                self.findings.append(f"{check} is marginal")
        self.findings += row_notes.out_of_scope
        self.findings += [f"needs {named(row_notes.needs)}"] if row_notes.needs else []
        self.name = fleet.names[row]
        self.line = fleet.place(row).line or 0
        self.verdict = verdict
        self.mark = phrases.MARKS[verdict]


def pump_table(pumps: list[PumpLine], link: Callable[[int], str] | None = None) -> s.Table:
    """`link` gives the address of a pump's own page from its row."""
    rows: list[list[Content]] = [
        [
            Span(it.name, attributes={"href": link(it.line)} if link else {}),
            *(str(it.line), s.status(it.verdict), "; ".join(it.findings)),
        ]
        for it in pumps
    ]
    columns = [Column("Pump"), Column("Row", "count roomy"), Column("Verdict")]
    return s.Table(rows, "pumps list", [*columns, Column("Why", "why")])


def _by_how_much(column: CheckColumn, row: int, system: System) -> str:
    margin = float(column.margin[row])
    if column.unit is None or not np.isfinite(margin):
        return ""
    return f" by {Amount(abs(margin), replace(column.unit, offset=0.0)).show(system, 3)}"


class RowsPage:
    def __init__(
        self,
        result: FleetResult,
        system: System,
        verdict: str = "",
        search: str = "",
        number: int = 1,
    ) -> None:
        """Of the rows with this verdict, and with `search` in their name."""
        names = result.fleet.names.str.to_lowercase()
        is_wanted = names.str.contains(search.strip().lower(), literal=True).to_numpy()
        if verdict:
            is_wanted = is_wanted & (np.array(VERDICTS) == verdict)[result.verdicts]
        rows = result.worst_first(result.fleet.size)
        rows = rows[is_wanted[rows]]
        self.matching, self.pages = len(rows), max(1, math.ceil(len(rows) / ROWS_ON_A_PAGE))
        self.number = min(max(number, 1), self.pages)
        shown = rows[(self.number - 1) * ROWS_ON_A_PAGE : self.number * ROWS_ON_A_PAGE].tolist()
        self.pumps = [PumpLine(result, row, system, by_title=True) for row in shown]

    def table(self, address: str) -> s.Table:
        """Each pump links to `address` with its row added."""
        return pump_table(self.pumps, lambda line: f"{address}&line={line}")
