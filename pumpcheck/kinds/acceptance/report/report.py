"""How a test is reported: as a test sheet, which the witnesses sign below the readings."""

from dataclasses import dataclass, replace
from functools import cached_property

from pumpcheck.kinds.acceptance.report.chart import acceptance_chart
from pumpcheck.kinds.acceptance.report.view import SheetView, behind_the_sheet, sheet_view
from pumpcheck.kinds.acceptance.result import AcceptanceSheet, sheet_of
from pumpcheck.kinds.case.report import sections
from pumpcheck.kinds.case.report.case_report import CaseReport
from pumpcheck.kinds.case.report.view import CaseView
from pumpcheck.render import sections as s
from pumpcheck.render.sections import ByFormat, Column, Content, Span
from pumpcheck.render.terminal import terminal
from pumpcheck.render.wording.layout import paragraph
from pumpcheck.review.model import CaseResult
from pumpcheck.support.plaintext import Line
from pumpcheck.units.showing import System

# A terminal and the page have less room: there, the limits stand in for a missing tolerance.
GUARANTEE = (
    Column(ByFormat("Figure", terminal="")),
    *s.columns("Guaranteed", "Tested", style="amount"),
    Column(ByFormat("Deviation", terminal=""), "amount"),
    Column("Tolerance", "amount"),
    Column(ByFormat("Must be", terminal=None, page=None), "amount roomy"),
    Column(ByFormat("Result", terminal="")),
)


def case_report(case: CaseResult, asked: System | None) -> CaseReport:
    """A case with only a grade, or whose test could not be read, has no sheet."""
    sheet = sheet_of(case)
    return SheetReport(case, asked, sheet) if sheet else CaseReport(case, asked)


@dataclass
class SheetReport(CaseReport):
    sheet: AcceptanceSheet

    kicker = "Pump test sheet"
    on_page = (acceptance_chart, *CaseReport.on_page)

    @cached_property
    def test(self) -> SheetView:
        return sheet_view(self.case, self.sheet, self.system)

    @cached_property
    def view(self) -> CaseView:
        view = replace(super().view, test=self.test)
        if behind := behind_the_sheet(self.case):
            steps = [it for it in view.other_steps if it.name in behind]
            assumed = [it for it in view.other_assumptions if it.name in behind]
            return replace(view, other_steps=steps, other_assumptions=assumed)
        return view

    @property
    def is_empty(self) -> bool:
        return False

    def first_lines(self, verbose: bool) -> list[Line]:
        lines = list(terminal([self.guarantee(verbose), s.Terms(self.test.terms[:1])]))
        for it in self.test.readings if verbose else ():
            lines += [[], *paragraph(it.remark, 2, "dim", f"{it.title}. "), *terminal(it.table)]
        return [*lines, []]

    def guarantee(self, in_full: bool = True) -> s.Table:
        """In full, it also has the figures that were tested but not guaranteed."""
        rows: list[list[Content]] = [
            [
                [it.title, ByFormat(Span(it.remark, "line soft"), terminal=None)],
                it.guaranteed,
                Span(it.tested or "–", "strong"),
                it.deviation,
                it.tolerance or ByFormat(terminal=it.limits, page=it.limits),
                it.limits,
                s.status(it.standing, it.label),
            ]
            for it in self.test.figures
            if in_full or it.guaranteed or it.limits
        ]
        return s.Table(rows, "guarantee", GUARANTEE)

    def figures_section(self) -> Content:
        terms = s.Terms([(heading, s.Prose(it)) for heading, it in self.test.terms], "scope terms")
        chart = ByFormat(html=s.Group(lambda: self.test.chart, "test-curves"), page=None)
        return [s.Heading("Guaranteed and tested"), self.guarantee(), terms, chart]

    guarantee_section = figures_section

    def readings_section(self) -> Content:
        return [
            s.Group(s.titled(it.title, s.Paragraph(it.remark, "soft"), it.table), "readings")
            for it in self.test.readings
        ]

    def notes_section(self) -> Content:
        """The notes stand below the guarantee."""
        return None

    def record_section(self) -> Content:
        parties = ("Witness for the maker", "Witness for the buyer")
        return sections.record(self.view, [sections.room_to_sign(it, "Company") for it in parties])

    def body_section(self) -> Content:
        signed = [self.readings_section(), self.record_section()]
        return [signed, self.checks_section(), self.exhibits, self.appendix()]
