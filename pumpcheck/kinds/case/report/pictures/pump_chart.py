"""The pump chart: head, efficiency, power and NPSH over one flow axis."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from markupsafe import Markup

from pumpcheck.kinds.case.names import CaseNames as Names
from pumpcheck.kinds.case.report.pictures.sweep import sweep
from pumpcheck.render.svg import Axis, Drawing, Picture, draw_grid
from pumpcheck.render.wording.basis import origin_of
from pumpcheck.render.wording.phrases import value_of
from pumpcheck.review.model import CaseResult
from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.series import Array
from pumpcheck.solver.numeric import evaluate
from pumpcheck.units.showing import System, in_system

WIDTH, LEFT, RIGHT, TOP, GAP = 600.0, 46.0, 584.0, 64.0, 30.0


@dataclass(frozen=True)
class ChartPanel:
    title: str
    on_curve: str
    at_duty: str
    height: float
    logged: str  # what a log's dots show


PANELS = (
    ChartPanel("Head", Names.curve_head, Names.head, 170, Names.head),
    ChartPanel("Efficiency", Names.curve_efficiency, Names.efficiency, 60, Names.efficiency),
    ChartPanel("Shaft power", Names.curve_shaft_power, Names.shaft_power, 60, Names.shaft_power),
    ChartPanel("NPSH", Names.curve_npsh_required, Names.npsh_required, 60, Names.npsh_available),
)


class Cloud(Protocol):
    """Many operating points, to draw in the place of the one duty."""

    def extent(self, name: str) -> list[float]: ...

    def draw(self, drawing: Drawing, name: str, x: Axis, y: Axis) -> dict[str, str]:
        """Returns its part of the legend."""


def chart_svg(case: CaseResult, system: System, cloud: Cloud | None = None) -> Markup | None:
    if "curve.head" not in case.calculation.values:
        return None
    chart = _PumpChart(case, system, cloud)
    return chart.draw() if chart.panels else None


def pump_chart(case: CaseResult, system: System) -> Picture | None:
    if (svg := chart_svg(case, system)) is None:
        return None
    book = case.calculation.case.rulebook
    names = (Names.flow, *(panel.at_duty for panel in PANELS), Names.npsh_available)
    known = [name for name in names if name in case.quantities]
    rows = tuple(
        (book.title_of(it), value_of(case, it, system), origin_of(case, it)) for it in known
    )
    caption = (
        "The maker's points (dots), at the pump's speed, diameter and liquid, joined by monotone "
        "cubic interpolation (PCHIP). Nothing is extrapolated."
    )
    return Picture("Pump and system curves", svg, caption, ("Duty", "Value", "Origin"), rows)


class _PumpChart:
    def __init__(self, case: CaseResult, system: System, cloud: Cloud | None) -> None:
        self.case, self.cloud = case, cloud
        self.values = case.calculation.values
        self.system = system
        self.swept, self.is_point = sweep(case)
        self.panels = [panel for panel in PANELS if np.isfinite(self.swept[panel.on_curve]).any()]
        self.legend: dict[str, str] = {}
        height = TOP + sum(panel.height + GAP for panel in self.panels) + 12
        self.drawing = Drawing(WIDTH, height, "Pump and system curves")
        flows = [
            *self.swept[Names.flow],
            *self.swept[Names.station_flow],
            self.values.get(Names.flow, 0.0),
        ]
        flows += self.cloud.extent(Names.flow) if self.cloud else []
        self.x = self.axis(Names.flow, flows, LEFT, RIGHT, ticks=8)

    def axis(self, name: str, values: list[float], start: float, end: float, ticks: int) -> Axis:
        unit = self.case.calculation.case.rulebook.quantities[name].shown_in
        return Axis(values, in_system(unit, self.system), start, end, ticks)

    def draw(self) -> Markup:
        top = TOP
        for panel in self.panels:
            self.draw_panel(panel, top, is_last=panel is self.panels[-1])
            top += panel.height + GAP
        for position, (label, style) in enumerate(self.legend.items()):
            row, column = divmod(position, 4)
            self.drawing.key((LEFT - 30 + 145 * column, 10.0 + 20 * row), label, style)
        return self.drawing.finish()

    def draw_panel(self, panel: ChartPanel, top: float, is_last: bool) -> None:
        swept, values = self.swept, self.values
        extent = [*swept[panel.on_curve], values.get(panel.at_duty, 0.0)]
        if panel.at_duty == Names.head:
            extent += [*swept[Names.station_head], 1.05 * swept[Names.system_head][0]]
        if panel.at_duty == Names.npsh_required:
            extent += [min(values.get(Names.npsh_available, 0.0), 3 * np.nanmax(extent))]
        if self.cloud:
            extent += [min(it, 3 * np.nanmax(extent)) for it in self.cloud.extent(panel.logged)]
        y = self.axis(
            panel.at_duty, extent, top + panel.height, top, 5 if panel.height > 100 else 3
        )
        self.draw_region(y)
        title = panel.title
        if self.cloud and panel.logged != panel.at_duty:
            title = "NPSH required (line) and available (dots)"
        draw_grid(self.drawing, self.x, y, title, "Flow" if is_last else None)
        self.plot(swept[Names.flow], swept[panel.on_curve], y, "main", "Pump")
        for flow, value in zip(
            swept[Names.flow][self.is_point], swept[panel.on_curve][self.is_point], strict=True
        ):
            if np.isfinite(value) and self.is_point.sum() <= 20 and not self.cloud:
                self.drawing.circle((self.x(flow), y(value)), 2.2, "point")
        if panel.at_duty == Names.head:
            if values.get(Names.arrangement) != "single":
                self.plot(
                    swept[Names.station_flow],
                    swept[Names.station_head],
                    y,
                    "main dashed",
                    "All pumps",
                )
                if not self.cloud:
                    self.mark(Names.station_flow, Names.station_head, y, "required", "Duty point")
            self.plot(swept[Names.station_flow], swept[Names.system_head], y, "second", "System")
        if self.cloud:
            self.legend |= self.cloud.draw(self.drawing, panel.logged, self.x, y)
            return
        if panel.at_duty == Names.npsh_required:
            self.plot(
                swept[Names.flow], swept[Names.npsh_available], y, "second dashed", "NPSH available"
            )
            has_line = "NPSH available" in self.legend
            self.mark(
                Names.flow, Names.npsh_available, y, "loss", "" if has_line else "NPSH available"
            )
        self.draw_duty(panel, y)

    def draw_duty(self, panel: ChartPanel, y: Axis) -> None:
        if Names.flow in self.values:
            x = self.x(self.values[Names.flow])
            self.drawing.line([(x, y.start), (x, y.end)], "thin dashed")
        self.mark(Names.flow, panel.on_curve, y, "required", "Duty point")
        plan = self.case.calculation.plan
        if plan and not any(name.startswith("curve.") for name in plan.rests_on([panel.at_duty])):
            self.mark(Names.flow, panel.at_duty, y, "measured", "Measured or given")

    def draw_region(self, y: Axis) -> None:
        """The preferred region, with the very limits of its check."""
        if Names.bep_flow not in self.values:
            return
        require = self.case.calculation.case.rulebook.checks[Names.operating_region_check].require
        shares = [
            evaluate(part.args[1], self.case.calculation.values)
            for part in nodes.comparisons_in(require)
        ]
        left, right = (min(self.x(share * self.values[Names.bep_flow]), RIGHT) for share in shares)
        self.drawing.box((left, y.start), (right, y.end), "region")
        self.legend["Preferred region"] = "region"

    def plot(self, flows: Array, values: Array, y: Axis, style: str, label: str) -> None:
        points = [(self.x(flow), y(value)) for flow, value in zip(flows, values, strict=True)]
        visible = [
            (px, py) for px, py in points if y.end - 1 <= py <= y.start + 1 and px <= RIGHT + 1
        ]
        if len(visible) > 1:
            self.drawing.line(visible, style)
            self.legend[label] = style

    def mark(self, flow: str, name: str, y: Axis, style: str, label: str) -> None:
        if flow in self.values and name in self.values and y.end <= y(self.values[name]) <= y.start:
            self.drawing.circle((self.x(self.values[flow]), y(self.values[name])), 4.5, style)
            self.legend |= {label: style} if label else {}
