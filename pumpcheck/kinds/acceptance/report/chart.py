"""A test's readings and fits over one flow axis, and beside them the tolerance cross, enlarged."""

import numpy as np
from markupsafe import Markup

from pumpcheck.kinds.acceptance.names import AcceptanceNames as Names
from pumpcheck.kinds.acceptance.result import AcceptanceSheet, Cross, sheet_of
from pumpcheck.render.svg import Axis, Drawing, Picture, Plot, Point
from pumpcheck.review.model import CaseResult
from pumpcheck.units.showing import System, in_system

WIDTH, LEFT, RIGHT, TOP, GAP = 660.0, 46.0, 392.0, 24.0, 30.0
INSET_LEFT, INSET_RIGHT, INSET_HEIGHT = 452.0, 642.0, 170.0
PANELS = (Names.head, Names.efficiency, Names.shaft_power, Names.npsh_required)
HEIGHTS = (130.0, 56.0, 56.0, 45.0)
LEAST_REACH = 0.04  # of the inset, as a share of the guarantee, where a bar has no length
FIT_STEPS = 80
CAP = 5.0
CAPTION = "The readings as corrected. Each fit ends at the first and the last of them."


def acceptance_chart(case: CaseResult, system: System) -> Picture | None:
    sheet = sheet_of(case)
    if sheet is None or Names.flow not in sheet.corrected:
        return None
    chart = _TestChart(case, sheet, system)
    return Picture("Test curves", chart.draw(), CAPTION) if chart.columns else None


class _TestChart:
    def __init__(self, case: CaseResult, sheet: AcceptanceSheet, system: System) -> None:
        self.case, self.sheet, self.system = case, sheet, system
        self.rulebook = case.calculation.case.rulebook
        self.columns = [it for it in PANELS if np.isfinite(sheet.corrected.get(it, [])).any()]
        self.heights = dict(zip(PANELS, HEIGHTS, strict=True))
        if len(self.columns) == 1:
            self.heights[Names.head] = INSET_HEIGHT + 100
        panels = sum(self.heights[name] + GAP for name in self.columns)
        self.drawing = Drawing(WIDTH, TOP + max(panels, INSET_HEIGHT + 125) + 12, "Test curves")

    def axis(
        self, name: str, values: list[float], span: Point, ticks: int, from_zero: bool = True
    ) -> Axis:
        unit = in_system(self.rulebook.quantities[name].shown_in, self.system)
        return Axis(values, unit, *span, ticks, from_zero)

    def guaranteed(self, name: str) -> list[float]:
        numbers = self.case.calculation.case.numbers
        return [numbers[name]] if name in numbers else []

    def draw(self) -> Markup:
        cross = self.sheet.cross
        flows = [*self.sheet.corrected[Names.flow], *(_flows(cross) if cross else [])]
        x, top = self.axis(Names.flow, flows, (LEFT, RIGHT), 8), TOP
        for name in self.columns:
            self.draw_panel(name, x, top)
            top += self.heights[name] + GAP
        if cross and Names.head in self.columns:
            self.draw_inset(cross)
        self.drawing.legend = {"Reading, corrected": "reading", "Fit": "main"}
        self.drawing.legend |= {"Guarantee": "guarantee", "Tolerance": "tolerance"} if cross else {}
        corner = (INSET_LEFT, TOP + INSET_HEIGHT + 62 if cross else TOP)
        self.drawing.draw_legend(corner, 1, (0, 17), gap=7)
        return self.drawing.finish()

    def draw_panel(self, name: str, x: Axis, top: float) -> None:
        cross, height = self.sheet.cross, self.heights[name]
        extent = [*self.sheet.corrected[name], *self.guaranteed(name)]
        extent += _heads(cross) if cross and name == Names.head else []
        y = self.axis(name, extent, (top + height, top), 5 if height > 100 else 3)
        flow = "Flow" if name == self.columns[-1] else None
        self.draw_column(name, x, y, self.rulebook.title_of(name), flow)
        if cross and name == Names.head:
            self.draw_cross(cross, x, y, cap=0)
        elif cross:
            for value in self.guaranteed(name):
                self.drawing.circle((x(cross.flow), y(value)), 3.2, "guarantee")

    def draw_inset(self, cross: Cross) -> None:
        flows = _around(cross.flow, _flows(cross))
        x = self.axis(Names.flow, flows, (INSET_LEFT, INSET_RIGHT), 4, from_zero=False)
        heads = _around(cross.head, _heads(cross))
        # A curve that misses the cross by far is still in view.
        tested = self.case.calculation.values.get(Names.of(self.rulebook).test_head)
        heads += [] if tested is None else [0.99 * tested, 1.01 * tested]
        y = self.axis(Names.head, heads, (TOP + INSET_HEIGHT, TOP), 5, from_zero=False)
        self.draw_column(Names.head, x, y, "Enlarged: head", "Flow")
        self.draw_cross(cross, x, y, CAP)

    def draw_column(self, name: str, x: Axis, y: Axis, y_title: str, x_title: str | None) -> None:
        plot, readings = Plot(self.drawing, x, y), self.sheet.corrected
        plot.grid(y_title, x_title)
        if fit := self.sheet.fits.get(name):
            first, last = fit.series.keys[0], fit.series.keys[-1]
            flows = np.linspace(max(first, x.low), min(last, x.high), FIT_STEPS)
            flows = flows[(first <= flows) & (flows <= last)]
            self.drawing.line(plot.visible(flows, fit.series.at(flows), 0.5), "main")
        for point in plot.visible(readings[Names.flow], readings[name], 0.5):
            self.drawing.circle(point, 2.8, "reading")

    def draw_cross(self, cross: Cross, x: Axis, y: Axis, cap: float) -> None:
        across, up = x(cross.flow), y(cross.head)
        for flow in _flows(cross)[1:]:
            self.drawing.line([(across, up), (x(flow), up)], "tolerance")
            self.drawing.line([(x(flow), up - cap), (x(flow), up + cap)], "tolerance")
        for head in _heads(cross)[1:]:
            self.drawing.line([(across, up), (across, y(head))], "tolerance")
            self.drawing.line([(across - cap, y(head)), (across + cap, y(head))], "tolerance")
        self.drawing.circle((across, up), 3.2 if cap else 2, "guarantee")


def _flows(cross: Cross) -> list[float]:
    return [it for it in (cross.flow, cross.flow_low, cross.flow_high) if it is not None]


def _heads(cross: Cross) -> list[float]:
    return [it for it in (cross.head, cross.head_low, cross.head_high) if it is not None]


def _around(centre: float, ends: list[float]) -> list[float]:
    """A little more than a bar, on both sides."""
    margin = 0.15 * (max(ends) - min(ends))
    reach = LEAST_REACH * centre
    return [min(min(ends) - margin, centre - reach), max(max(ends) + margin, centre + reach)]
