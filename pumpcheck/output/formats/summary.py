"""A run in short Markdown, for the page of a CI job. It stays small for any size of run."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pumpcheck.kinds.choice.report.view import ShortList, detailed_entries, short_list
from pumpcheck.kinds.fleet.report.summary import verdict_counts
from pumpcheck.kinds.fleet.report.view import fleet_view, tally
from pumpcheck.kinds.fleet.result import FleetResult
from pumpcheck.kinds.run import Run
from pumpcheck.render.templates import escape_markdown
from pumpcheck.render.wording import basis, phrases
from pumpcheck.render.wording.answer_units import system_for
from pumpcheck.review.findings import Status
from pumpcheck.review.model import CaseResult
from pumpcheck.review.verdicts import MOST_URGENT_FIRST
from pumpcheck.support.plaintext import clipped, one_line
from pumpcheck.units.showing import System

LISTED = 50
CELL_LENGTH = 300
SECTION_BYTES = 18_000  # five sections and the short lists, and under 100 kB in all
CHOICE_BYTES = 8_000
COUNTED = ("fail", "warning", "undetermined", "waived", "marginal")


@dataclass(frozen=True)
class _SummaryRow:
    verdict: str
    name: str
    file: str
    findings: Sequence[str]

    @property
    def cells(self) -> list[str]:
        verdict = f"{phrases.MARKS[self.verdict]} {self.verdict}"
        return [verdict, self.name, self.file, "; ".join(self.findings)]


def summary(run: Run, system: System | None) -> str:
    cases = [entry for entry in detailed_entries(run.entries) if isinstance(entry, CaseResult)]
    fleets = [entry for entry in run.entries if isinstance(entry, FleetResult)]
    verdicts = sum(map(verdict_counts, fleets), Counter[str](case.verdict for case in cases))
    rows = [_case_row(case, system_for(case, system)) for case in cases]
    rows = [row for row in rows if row.verdict != "pass" or row.findings]
    noteworthy = len(rows) + sum(it.fleet.size - verdict_counts(it)["pass"] for it in fleets)
    notes = []
    for fleet in fleets:
        view = fleet_view(fleet, system_for(fleet, system), LISTED, in_full=False)
        rows += (_SummaryRow(it.verdict, it.name, view.file, it.findings) for it in view.pumps)
        notes += [[view.name, note] for note in view.notes]
        if view.unused_columns:
            notes.append([view.name, f"Columns not used: {', '.join(view.unused_columns)}"])
    rows.sort(key=lambda row: MOST_URGENT_FIRST.index(row.verdict))
    skipped = [[str(path), reason] for path, reason in run.skipped.items()]
    lines = [
        f"## pumpcheck: {phrases.MARKS[run.verdict]} {run.verdict}",
        "",
        f"{phrases.counted(verdicts.total(), 'case')}: {tally(verdicts)}.",
        *_table(("Verdict", "Case", "File", "Findings"), [it.cells for it in rows], noteworthy),
        *_short_lists(run, system),
        *_table(("Check", *map(str.capitalize, COUNTED)), _check_counts(cases, fleets)),
        *_table(("Inputs", "Names, with the number of cases"), _basis(cases, fleets)),
        *_table(("Table", "Note"), notes),
        *_table(("Skipped", "Why"), skipped),
    ]
    return "\n".join(lines) + "\n"


def _short_lists(run: Run, system: System | None) -> Iterator[str]:
    size = 0
    for shown, choice in enumerate(run.choices):
        lines = list(_short_list(short_list(choice, system)))
        size += len("\n".join(lines).encode())
        if size > CHOICE_BYTES:
            left_out = phrases.counted(len(run.choices) - shown, "short list")
            yield from ("", f"The report has {left_out} that would not fit here.")
            return
        yield from lines


def _short_list(view: ShortList) -> Iterator[str]:
    yield from ("", _cell(f"{view.name}: {view.sentence}"))
    columns = [", ".join(filter(None, (it.title, it.unit))) for it in view.columns]
    leaders = [
        [f"{it.mark} {it.rank}", it.label, *it.figures, " ".join(it.remarks)] for it in view.leaders
    ]
    yield from _table(("Rank", view.heading, *columns, "Remarks"), leaders)
    yield from ("", escape_markdown(view.legend)) if view.legend else ()
    for heading, groups in (("Fell out", view.fell_out), ("Invalid curves", view.invalid)):
        yield from _table((heading, "Why"), [[f"{len(it.labels):,}", it.reason] for it in groups])


def _case_row(case: CaseResult, system: System) -> _SummaryRow:
    findings = [*case.errors, *(conflict.message.show(system) for conflict in case.conflicts)]
    for check in phrases.by_urgency(case):
        standing = phrases.standing(check)
        if standing in COUNTED and not phrases.is_minor(check):
            findings.append(f"{check.id} ({standing}): {phrases.finding(check, system)}")
    findings += [f"the signature of {it.by} is stale" for it in case.signatures if not it.valid]
    if case.verdict != "pass" and not findings:
        findings = [phrases.verdict_reason(case), *(note.show(system) for note in case.notes)]
    return _SummaryRow(case.verdict, case.name, case.file, findings)


def _check_counts(cases: list[CaseResult], fleets: list[FleetResult]) -> list[list[str]]:
    counts = Counter((it.id, phrases.standing(it)) for case in cases for it in case.checks.values())
    for fleet in fleets:
        for id, column in fleet.checks.items():
            rows_by_standing = {
                "fail" if column.severity == "error" else "warning": column.status == Status.FAIL,
                "undetermined": column.status == Status.UNDETERMINED,
                "waived": column.status == Status.WAIVED,
                "marginal": (column.status == Status.PASS) & column.marginal,
            }
            for standing, rows in rows_by_standing.items():
                counts[id, standing] += int(np.count_nonzero(rows))
    by_check = {id: [counts[id, standing] for standing in COUNTED] for id, _ in counts}
    worst_first = sorted(by_check.items(), key=lambda item: item[1], reverse=True)
    return [[id, *(f"{count:,}" for count in row)] for id, row in worst_first if any(row)]


def _basis(cases: list[CaseResult], fleets: list[FleetResult]) -> list[list[str]]:
    assumed = Counter(name for case in cases for name in basis.assumptions(case)[0])
    unchecked = Counter(name for case in cases for name in case.unchecked)
    for fleet in fleets:
        assumed += fleet.assumed
        unchecked += Counter({name: int(rows.sum()) for name, rows in fleet.unchecked.items()})
    return [
        [label, ", ".join(f"{name} ({count:,})" for name, count in names.most_common())]
        for label, names in (("Assumed", assumed), ("Not checked", unchecked))
        if names
    ]


def _table(headings: Sequence[str], rows: list[list[str]], total: int = 0) -> Iterator[str]:
    """As many of the first rows as fit, and the number of the others."""
    if not rows:
        return
    yield from ("", _line(headings), "|---" * len(headings) + "|")
    shown, size = 0, 0
    for line in map(_line, rows[:LISTED]):
        size += len(line.encode())
        if size > SECTION_BYTES:
            break
        shown += 1
        yield line
    if left_out := max(total, len(rows)) - shown:
        yield from ("", f"And {left_out:,} more.")


def _line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(map(_cell, cells))} |"


def _cell(text: str) -> str:
    return escape_markdown(clipped(one_line(text), CELL_LENGTH))
