"""What a report template, or the terminal, sees of a fleet. It stays small for any size."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pumpcheck.kinds.fleet.report import summary as words
from pumpcheck.kinds.fleet.report.npsh_scatter import npsh_scatter
from pumpcheck.kinds.fleet.report.summary import FleetSummary, PumpLine, pump_table, verdict_counts
from pumpcheck.kinds.fleet.result import FleetResult
from pumpcheck.render import sections as s
from pumpcheck.render.sections import ByFormat, Column, Content, Span, titled
from pumpcheck.render.svg import Picture
from pumpcheck.render.wording import phrases
from pumpcheck.review.findings import Status
from pumpcheck.review.gaps import unread_note
from pumpcheck.units.showing import System
from pumpcheck.version import __version__

TOTAL = re.compile(r"(?:grand |sub)?(?:totals?|sum|average|mean):?", re.IGNORECASE)
TO_SEE_MORE = (
    "`-o FILE.xlsx` writes them all. `--row NAME` gives one pump's full report, "
    "with its remedies and how far its assumptions hold."
)
LISTED_PUMPS = 50
LISTED_ERRORS = 20
COUNTED = (Status.FAIL, Status.UNDETERMINED, Status.WAIVED, Status.PASS, Status.NOT_APPLICABLE)


@dataclass(frozen=True)
class CheckCount:
    id: str
    title: str
    severity: str
    counts: list[int]  # failed, undetermined, waived, passed, not applicable
    marginal: int  # of those that passed


class FleetView:
    def __init__(self, result: FleetResult, system: System, pumps: int = LISTED_PUMPS) -> None:
        fleet, rulebook = result.fleet, result.fleet.shared.rulebook
        self._result, self._system = result, system
        verdicts = verdict_counts(result)
        troubled = fleet.size - verdicts["pass"]
        errors = result.errors
        worst = result.worst_first(min(pumps, troubled)).tolist()
        self.name = fleet.title
        self.file = fleet.layout.grid.file
        self.description = fleet.shared.notes
        self.size = fleet.size
        self.verdict = result.verdict
        self.verdict_phrase = result.verdict
        self.mark = phrases.MARKS[result.verdict]
        self.tally = f"{phrases.counted(fleet.size, 'pump')}: {phrases.tally(verdicts)}"
        self.packs = [
            f"{pack}. {it}" if (it := rulebook.packs[pack].leaves_out) else pack
            for pack in result.packs
        ]
        self.packs_not_run = [pack for pack in rulebook.packs if pack not in result.packs]
        self.shared = words.shared_settings(result)
        self.assumptions = [
            name
            + words.default_of(result, name, system)
            + ("" if count == fleet.size else f" ({count:,})")
            for name, count in sorted(result.assumed.items())
        ]
        self.unchecked = [
            name + ("" if rows.all() else f" ({np.count_nonzero(rows):,})")
            for name, rows in sorted(result.unchecked.items())
        ]
        self.unused_columns = fleet.layout.unused
        unread = [unread_note(*it) for it in result.unread.items()]
        self.notes = [*unread, *fleet.notes, *_notes(result)]
        self.checks = list(_check_counts(result))
        self.measurements = words.measurements(result)
        self.pumps = [PumpLine(result, row, system) for row in worst]
        self.pumps_left_out = max(0, troubled - pumps)
        self.errors = errors[:LISTED_ERRORS]
        self.errors_left_out = max(0, len(errors) - LISTED_ERRORS)
        self.summary = FleetSummary(result, system, worst)

    @cached_property
    def advice(self) -> list[str]:
        return list(_advice(self._result))

    @cached_property
    def picture(self) -> Picture | None:
        return npsh_scatter(self._result, self._system)

    @property
    def section(self) -> Content:
        summary = self.summary
        more = [f"{self.errors_left_out} more are left out."] if self.errors_left_out else []
        return [
            s.Group(self._answer(), "fleet-answer"),
            s.Group(titled("Pumps counted by check", self._counts()), "record"),
            [s.Paragraph(s.Prose(advice), "soft") for advice in self.advice],
            ByFormat(html=s.Group(self.picture, "fleet-plot")),
            titled("Appendix: the next pumps to visit", pump_table(summary.next_pumps)),
            titled("Appendix: rows that could not be read", s.Bullets(self.errors + more)),
            s.Group(self._basis(), "record"),
        ]

    def _answer(self) -> Content:
        summary = self.summary
        found = [*summary.findings.items(), ("For all rows", summary.shared)]
        found += [("Note", [note]) for note in self.notes]
        columns = ", ".join(self.unused_columns)
        unused = [f"Columns not used: {columns}."] if columns else []
        later = len(summary.next_pumps)
        return [
            s.title("Fleet audit", self.name),
            s.Paragraph(self.file and f"From {self.file}", "soft"),
            s.Paragraph(self.description, "description"),
            s.Verdict(summary.sentence, self.verdict),
            s.terms((heading, "; ".join(lines)) for heading, lines in found),
            titled("Pumps to visit first", pump_table(summary.first_pumps)),
            s.Paragraph(f"The appendix has the next {later}." if later else "", "soft"),
            titled("What to measure next", s.Bullets([f"{it}." for it in summary.measurements])),
            titled("Assumptions that matter", s.Bullets(summary.assumptions)),
            titled("Not checked", s.Bullets(summary.not_checked + unused)),
        ]

    def _counts(self) -> s.Table:
        rows: list[list[Content]] = []
        for it in self.checks:
            failed, *others = (f"{count:,}" if count else "–" for count in it.counts)
            is_error = it.severity == "error"
            tone, role = ("fail", "requirement") if is_error else ("warning", it.severity)
            name: Content = [it.title, " ", Span(Span(it.id, "code"), "soft roomy")]
            failures = Span(failed, f"status {tone}" if it.counts[0] else "")
            rows.append([name, role, failures, *others])
        titles = ("Fail", "Undetermined", "Waived", "Pass", "Not applicable")
        counts = s.columns(*titles, style="count")
        return s.Table(rows, columns=[Column("Check"), Column("Counts as", "soft"), *counts])

    def _basis(self) -> Content:
        summary = self.summary
        more = f"{self.pumps_left_out:,} more pumps that do not pass, and every"
        left_out: Content = [
            f"{more if self.pumps_left_out else 'Every'} pump that passes. ",
            s.Prose(TO_SEE_MORE),
            ByFormat(markdown=" The plot of NPSH is in the HTML report."),
        ]
        assumed = "Also assumed" if summary.assumptions else "Assumed"
        basis: dict[str, Content] = {
            "Packs run": "; ".join(summary.packs) or "None",
            "Not run": Span("; ".join(summary.packs_not_run), "soft"),
            assumed: "; ".join(summary.other_assumptions),
            "Left out": left_out,
        }
        version = s.Paragraph(f"Checked with pumpcheck {__version__}.", "soft")
        return titled("Appendix: basis", s.terms(basis.items()), version)


def _check_counts(result: FleetResult) -> Iterator[CheckCount]:
    """Of the checks that apply to any pump."""
    for id, column in result.checks.items():
        counts = {status: int(np.count_nonzero(column.status == status)) for status in COUNTED}
        if sum(counts.values()) > counts[Status.NOT_APPLICABLE]:
            title = result.fleet.shared.rulebook.checks[id].title
            marginal = int(np.count_nonzero(column.marginal & (column.status == Status.PASS)))
            yield CheckCount(id, title, column.severity, list(counts.values()), marginal)


def _notes(result: FleetResult) -> Iterator[str]:
    """On a row of totals that was kept as it does not add up, and on packs that may suit better."""
    if TOTAL.fullmatch(last := result.fleet.names[-1]):
        yield f'The last row, "{last}", was checked as a pump. If it is none, take it out.'
    errors = {id: it for id, it in result.checks.items() if it.severity == "error"}
    failing = {id: column.status == Status.FAIL for id, column in errors.items()}
    for pack in result.fleet.shared.rulebook.packs.values():
        if pack.offered_for and pack.id not in result.packs:
            its = np.any([failing[id] for id in failing.keys() & pack.offered_for], axis=0)
            others = np.any([failing[id] for id in failing.keys() - pack.offered_for], axis=0)
            if count := int(np.count_nonzero(its & ~others)):
                yield f"For {phrases.counted(count, 'pump')}: {pack.note}"


def _advice(result: FleetResult) -> Iterator[str]:
    """What the rules advise on a failed check, as far as it holds no one pump's figures."""
    for id, column in result.checks.items():
        failed = np.flatnonzero(column.status == Status.FAIL)
        if len(failed) and result.fleet.shared.rulebook.checks[id].advice:
            mildest = int(failed[np.argmax(np.nan_to_num(column.margin[failed], nan=-np.inf))])
            (case,) = result.cases([mildest])
            offered = case.checks[id].advice if id in case.checks else ()
            general = (it for it in offered if len(it.parts) == 1)
            title = result.fleet.shared.rulebook.checks[id].title
            yield from (f"On “{title}”, as for {case.name}: {advice}" for advice in general)
