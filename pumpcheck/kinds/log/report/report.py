"""How a log is reported: each pump over time, and a station's pumps side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from pumpcheck.kinds.case.report.case_report import CaseReport, checks
from pumpcheck.kinds.case.report.file_report import FileReport
from pumpcheck.kinds.case.report.summary import Summary
from pumpcheck.kinds.case.report.view import CaseView
from pumpcheck.kinds.log.report.operating_scatter import (
    hours_by_flow,
    on_pump_chart,
    operating_points,
)
from pumpcheck.kinds.log.report.timeline_chart import timeline
from pumpcheck.kinds.log.report.view import Station, brief_pumps, period_lines, stations, totals
from pumpcheck.kinds.log.result import History, history_of
from pumpcheck.render import sections as s
from pumpcheck.render.sections import ByFormat, Content, Group
from pumpcheck.render.terminal import terminal
from pumpcheck.review.model import CaseResult
from pumpcheck.support.plaintext import Line
from pumpcheck.units.showing import System

ONE_ROW = (
    "Readings, and what follows from them, are those of one row of the log. The totals are of all."
)


@dataclass
class LoggedPump(CaseReport):
    history: History
    is_brief: bool  # as another pump of its station shows the working

    in_report = on_page = (timeline, on_pump_chart, operating_points, hours_by_flow)

    @cached_property
    def summary(self) -> Summary:
        summary = super().summary
        summary.period, summary.duty = self.period, totals(self.case, self.system)
        return summary

    @cached_property
    def view(self) -> CaseView:
        view = super().view
        view.is_brief = self.is_brief
        return view

    @cached_property
    def period(self) -> list[str]:
        return period_lines(self.case, self.history, self.system)

    @property
    def title(self) -> str:
        return self.case.name

    @property
    def family(self) -> object:
        """Its place is that of one of its rows, and its file may have several pumps."""
        return self.case.file, self.history.log.fleet.shared.name

    @property
    def is_empty(self) -> bool:
        return False

    def page_exhibits(self, governs: bool) -> Content:
        """Each pump of a station has a story of its own."""
        return super().page_exhibits(governs or not self.case.calculation.case.scenario)

    def first_lines(self, verbose: bool) -> list[Line]:
        return [*terminal(self.figures_section()), []]

    def period_section(self) -> Content:
        together = s.Paragraph(s.Prose(" ".join(self.period)), "period")
        return ByFormat([s.Paragraph(s.Prose(line)) for line in self.period], html=together)

    def figures_section(self) -> Content:
        heading = ByFormat(s.Heading("Totals"), terminal=None, page=None)
        figures = s.Figures(totals(self.case, self.system), "totals")
        return [heading, self.period_section(), figures]

    def checks_section(self) -> Content:
        return checks(self.view) if self.is_brief else super().checks_section()

    def body_section(self) -> Content:
        rest: Content = [self.checks_section(), self.record_section(), self.appendix(ONE_ROW)]
        if self.is_brief:
            folded = Group(rest, fold=f"Checks, record and inputs of {self.case.name}")
            rest = [self.notes_section(), ByFormat(rest, html=folded)]
        return [Group(self.exhibits, "log"), rest]


class LogReport(FileReport):
    def __init__(self, results: Sequence[CaseResult], asked: System | None) -> None:
        self.results_of_pumps, brief = results, brief_pumps(results)
        self.cases = [
            LoggedPump(it, asked, history, position in brief)
            if (history := history_of(it))
            else CaseReport(it, asked)
            for position, it in enumerate(results)
        ]
        if brief:
            self.members = "Its pumps"

    @cached_property
    def stations(self) -> list[Station]:
        return stations(self.results_of_pumps, self.cases[0].asked, self.first)

    def comparisons(self) -> Content:
        return [station.section for station in self.stations]

    def compared(self) -> int:
        return sum(len(station.pumps) for station in self.stations)

    def template_fields(self) -> Mapping[str, Sequence[object]]:
        return {**super().template_fields(), "stations": self.stations}
