"""How a log is reported: each pump over time, and a station's pumps side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from pumpcheck.kinds.case.report.case_report import CaseReport, checks
from pumpcheck.kinds.case.report.file_report import FileReport
from pumpcheck.kinds.case.report.view import CaseView, Summary
from pumpcheck.kinds.log.names import LogNames as Names
from pumpcheck.kinds.log.report.operating_scatter import (
    hours_by_flow,
    on_pump_chart,
    operating_points,
)
from pumpcheck.kinds.log.report.timeline_chart import timeline
from pumpcheck.kinds.log.result import History, history_of
from pumpcheck.render import sections as s
from pumpcheck.render.sections import ByFormat, Column, Content, Fact, Group, Span
from pumpcheck.render.terminal import terminal
from pumpcheck.render.wording import phrases
from pumpcheck.render.wording.times import moment, per_cent, time_span
from pumpcheck.review.model import CaseResult
from pumpcheck.review.verdicts import MOST_URGENT_FIRST
from pumpcheck.support.errors import listed
from pumpcheck.support.plaintext import Line
from pumpcheck.units.showing import System

THRESHOLDS = ("power", "current", "speed", "frequency", "flow")
ONE_ROW = (
    "Readings, and what follows from them, are those of one row of the log. The totals are of all."
)


class StationPump:
    def __init__(self, case: CaseResult, position: int, names: list[str], system: System) -> None:
        checks, known = case.calculation.case.rulebook.checks, case.quantities
        self.name, self.verdict, self.mark = case.name, case.verdict, phrases.MARKS[case.verdict]
        self.figures = [phrases.value_of(case, it, system) if it in known else "–" for it in names]
        # Warnings are among them.
        self.failed = [checks[id].title for id, it in case.checks.items() if it.status == "fail"]
        self.position = position  # among the cases of the report, from 1


class Station:
    def __init__(self, pumps: dict[int, CaseResult], system: System) -> None:
        first = next(iter(pumps.values()))
        book, history = first.calculation.case.rulebook, history_of(first)
        names = Names.of(book)
        amounts = (names.running_time, names.starts, names.pumped_volume, names.energy_used)
        energy = {
            position: float(case.quantities[names.specific_energy].value)
            for position, case in pumps.items()
            if names.specific_energy in case.quantities
        }
        known = {name for case in pumps.values() for name in case.quantities}
        compared = [name for name in (names.specific_energy, *amounts) if name in known]
        least = min(energy.values(), default=0.0)
        order = sorted(pumps, key=lambda it: energy.get(it, np.inf))
        self.pumps = [StationPump(pumps[it], it, compared, system) for it in order]
        for pump in self.pumps:
            if least and energy.get(pump.position, 0.0) > least:
                pump.figures[0] += f" (+{per_cent(energy[pump.position] / least - 1)})"
        idle = [it.name for it in pumps.values() if not _has_run(it)]
        remark = (
            "The least energy for each cubic metre comes first. Pumps that work against different "
            "heads are not alike in this."
            if energy
            else "Energy for each cubic metre needs the power, or what it follows from."
        )
        scenario = first.calculation.case.scenario
        self.name = (Path(first.file).name or "the log") + (f" / {scenario}" if scenario else "")
        self.period = f"{_period(history)}." if history else ""
        self.columns = [book.title_of(name) for name in compared]
        self.remark = remark + (f" Never ran: {listed(idle)}." if idle else "")

    @property
    def section(self) -> Content:
        rows: list[list[Content]] = []
        for it in self.pumps:
            verdict = ByFormat(s.status(it.verdict), terminal=Span(it.verdict, it.verdict))
            rows.append([s.link_to_case(it.name, it.position), *it.figures, verdict])
        columns = [Column("Pump"), *s.columns(*self.columns, style="amount"), Column("Verdict")]
        failures = [
            s.Paragraph([Span(it.name, "strong"), f" does not meet: {'; '.join(it.failed)}."])
            for it in self.pumps
            if it.failed
        ]
        return [
            s.Heading(f"Pumps of {self.name}"),
            ByFormat(s.Paragraph(self.period), terminal=None, page=None),
            s.Table(rows, "station", columns),
            s.Paragraph(self.remark, "soft"),
            ByFormat(failures, terminal=None, page=None),
        ]


def period_lines(case: CaseResult, history: History, system: System) -> list[str]:
    """What the log covers, how much of that is unknown, and what counts as stopped."""
    known = float(history.durations[~history.unknown].sum())
    unknown = float(history.durations[history.unknown].sum()) + history.log.unknown
    lines = [f"{_period(history)}, in {phrases.counted(len(history.durations), 'row')}."]
    partial = float(history.durations[history.running & history.log.incomplete].sum())
    if unknown:
        share = per_cent(unknown / (known + unknown))
        lines.append(f"Unknown: {time_span(unknown)} ({share}), in gaps and bad readings.")
    if partial:
        share = per_cent(partial / (known + unknown))
        lines.append(
            f"Partly unknown: {time_span(partial)} ({share}), "
            "in which the pump ran with a reading bad or missing."
        )
    if not unknown and not partial:
        lines.append("None of that time is unknown.")
    if not _has_run(case):
        lines.append("The pump is never seen to run.")
    if Names.of(case.calculation.case.rulebook).running in history.log.readings:
        return [*lines, "The run status says when the pump runs."]
    for sign in THRESHOLDS:
        name = Names.of(case.calculation.case.rulebook).composed(f"stopped_{sign}")
        if name in case.quantities:
            own = "" if case.quantities[name].origin == "given" else " (assumed)"
            value = phrases.value_of(case, name, system)
            return [*lines, f"The pump counts as stopped at a {sign} of {value} or less{own}."]
    return lines


def _period(history: History) -> str:
    if history.times is None or not len(history.times):
        return f"A duty profile of {time_span(history.durations.sum())}"
    first, last = history.times[0], history.times[-1]
    end = last + np.timedelta64(round(history.durations[history.times == last].sum()), "s")
    span = time_span((end - first) / np.timedelta64(1, "s"), in_days=True)
    return f"From {moment(first)} to {moment(end)}: {span}"


def totals(case: CaseResult, system: System) -> list[Fact]:
    book = case.calculation.case.rulebook
    names = Names.of(book)
    # These are shown known or not, so that the reader sees a gap.
    always = (names.running_time, names.pumped_volume, names.energy_used, names.specific_energy)
    if_known = (
        *(names.starts, names.max_starts_per_hour, names.annual_energy, names.annual_cost),
        *(names.preferred_region_share, names.head_deficit_trend, names.vsd_mean_speed_ratio),
        *(names.vsd_annual_saving, names.life_cycle_cost),
    )
    return [
        Fact(name, book.title_of(name), phrases.value_of(case, name, system), remark_on(name, case))
        if name in case.quantities
        else Fact(name, book.title_of(name), "", "not known")
        for name in (*always, *(it for it in if_known if it in case.quantities))
    ]


def remark_on(total: str, case: CaseResult) -> str:
    history, rule = history_of(case), case.calculation.case.rulebook.totals.get(total)
    if history and rule and (day := history.forecasts.get(rule.until or "")):
        return f"at its limit about {day}"
    return "estimated" if case.quantities[total].origin == "estimated" else ""


def pumps_by_station(cases: Sequence[CaseResult]) -> list[list[int]]:
    """The positions of the cases that come from one log of several pumps, in one scenario."""
    groups: dict[str | None, list[int]] = {}
    for position, case in enumerate(cases):
        if history_of(case):
            groups.setdefault(case.calculation.case.scenario, []).append(position)
    return [group for group in groups.values() if len(group) > 1]


def brief_pumps(cases: Sequence[CaseResult]) -> set[int]:
    """All but one of each station: the worst of those that ran shows the working for all."""

    def rank(position: int) -> tuple[bool, int]:
        return not _has_run(cases[position]), MOST_URGENT_FIRST.index(cases[position].verdict)

    return {it for group in pumps_by_station(cases) for it in sorted(group, key=rank)[1:]}


def _has_run(case: CaseResult) -> bool:
    return (history := history_of(case)) is not None and bool(history.running.any())


@dataclass
class LoggedPump(CaseReport):
    history: History
    is_brief: bool  # as another pump of its station shows the working

    has_sketch = False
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
        brief = brief_pumps(results)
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
        results = [it.case for it in self.cases]
        return [
            Station({self.first + it: results[it] for it in group}, self.cases[group[0]].system)
            for group in pumps_by_station(results)
        ]

    def comparisons(self) -> Content:
        return [station.section for station in self.stations]

    def compared(self) -> int:
        return sum(len(station.pumps) for station in self.stations)

    def template_fields(self) -> Mapping[str, Sequence[object]]:
        return {**super().template_fields(), "stations": self.stations}
