"""The pump chart: head, efficiency, power and NPSH over one flow axis.

The case is solved again all along its curve, so that the chart shows what the solver sees.
"""

from dataclasses import dataclass, replace
from itertools import product
from math import nan
from typing import Protocol

import numpy as np
from markupsafe import Markup

from pumpcheck.kinds.case.names import CaseNames as Names
from pumpcheck.render.svg import Axis, Drawing, Picture, Plot
from pumpcheck.render.wording.basis import origin_of
from pumpcheck.render.wording.phrases import value_of
from pumpcheck.review.model import CaseResult
from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.solver.evaluate import solve
from pumpcheck.solver.facts import Setup
from pumpcheck.solver.numeric import evaluate
from pumpcheck.units.showing import System, in_system

SAMPLES = 80
SWEPT = (
    *(Names.flow, Names.curve_head, Names.curve_efficiency, Names.curve_shaft_power),
    *(Names.curve_npsh_required, Names.station_flow, Names.station_head, Names.system_head),
    Names.npsh_available,
)
# What holds at every flow. Anything else that was given belongs to one operating point.
FIXED = (
    *(Names.gravity, Names.atmospheric_pressure, Names.temperature, Names.speed, Names.stages),
    *(Names.suction_eyes, Names.pump_count, Names.bep_flow, Names.bep_head, Names.curve_density),
    *(Names.curve_speed_ratio, Names.curve_diameter_ratio, Names.suction_lift, Names.static_head),
    *(Names.suction_tank_gauge_pressure, Names.discharge_tank_gauge_pressure),
    *(Names.system_known_loss, Names.system_known_flow),
)
PIPE = (
    *("pipe_diameter", "pipe_length", "pipe_roughness", "hazen_williams_c", "scobey_ks"),
    *("equipment_loss", "equipment_flow", "known_loss", "known_flow"),
    *("darcy_factor", "fanning_factor", "loss_coefficient", "equivalent_length"),
)
EQUIPMENT = ("equipment_loss", "equipment_flow")
LIQUID = (
    *(Names.density, Names.specific_gravity, Names.vapour_pressure),
    *(Names.viscosity, Names.kinematic_viscosity),
)
LOSSES = (Names.suction_loss, Names.discharge_loss, Names.system_loss)
WIDTH, LEFT, RIGHT, TOP, GAP = 600.0, 46.0, 584.0, 64.0, 30.0


def sweep(case: CaseResult) -> tuple[dict[str, Array], Mask]:
    """Each quantity along the curve, NaN where unknown; and which samples are its points."""
    values = case.calculation.values
    points = values["curve.head"].keys
    along = np.union1d(np.linspace(points[-1] * 1e-4, points[-1], SAMPLES), points)
    numbers = _fixed_numbers(case)
    swept = _solved(case, numbers, along)
    values = case.calculation.values
    if np.isnan(swept[Names.system_head]).all() and Names.system_resistance in values:
        # A loss that is known at one flow only goes with the square of the flow.
        numbers[Names.system_resistance] = values[Names.system_resistance]
        swept = _solved(case, numbers, along)
    return swept, np.isin(along, points)


def _fixed_numbers(case: CaseResult) -> dict[str, float]:
    values, given = case.calculation.values, case.calculation.case.numbers
    names = Names.of(case.calculation.case.rulebook)
    constant = (*FIXED, names.system_static_head, names.second_pump_speed_ratio)
    # A loss that is given without a flow is one that the solver, too, holds constant.
    as_given = (*LIQUID, *(() if Names.flow in given else LOSSES))
    fixed = {name: values[name] for name in constant if name in values}
    fixed |= {name: values[name] for name in as_given if name in given}
    for side, part in product(("suction", "discharge"), PIPE):
        name = names.composed(f"{side}_{part}")
        may_be_derived = part.endswith(("diameter", "roughness", *EQUIPMENT))
        if name in (values if may_be_derived else given):
            fixed[name] = values[name]
    return fixed


def _solved(case: CaseResult, numbers: dict[str, float], along: Array) -> dict[str, Array]:
    stated = case.calculation.case
    fixed = {name: np.float64(value) for name, value in numbers.items()}
    columns = fixed | {Names.curve_flow: along}
    setup = Setup.of(stated.rulebook, columns, stated.constants, packs=())
    swept = {name: np.full(len(along), np.nan) for name in SWEPT}
    inputs = {**columns, **stated.constants}
    for solution in solve(replace(setup, wanted=frozenset(SWEPT)), inputs, len(along)):
        for name in swept.keys() & solution.values.keys():
            swept[name][solution.rows] = solution.values[name]
    # Where the curve has no head the system is still drawn, but no pump.
    swept[Names.station_head][np.isnan(swept[Names.curve_head])] = np.nan
    return swept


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

    def draw(self, plot: Plot, name: str) -> None: ...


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
        self.case, self.system, self.cloud = case, system, cloud
        self.values = case.calculation.values
        self.swept, self.is_point = sweep(case)
        self.panels = [panel for panel in PANELS if np.isfinite(self.swept[panel.on_curve]).any()]
        height = TOP + sum(panel.height + GAP for panel in self.panels) + 12
        self.drawing = Drawing(WIDTH, height, "Pump and system curves")
        flows = [*self.swept[Names.flow], *self.swept[Names.station_flow]]
        flows += [self.values.get(Names.flow, 0.0), *(cloud.extent(Names.flow) if cloud else [])]
        self.x = self.axis(Names.flow, flows, LEFT, RIGHT, ticks=8)

    def axis(self, name: str, values: list[float], start: float, end: float, ticks: int) -> Axis:
        unit = self.case.calculation.case.rulebook.quantities[name].shown_in
        return Axis(values, in_system(unit, self.system), start, end, ticks)

    def draw(self) -> Markup:
        top = TOP
        for panel in self.panels:
            self.draw_panel(panel, top, is_last=panel is self.panels[-1])
            top += panel.height + GAP
        self.drawing.draw_legend((16, 10), 4, (145, 20))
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
        ticks = 5 if panel.height > 100 else 3
        y = self.axis(panel.at_duty, extent, top + panel.height, top, ticks)
        plot, title = Plot(self.drawing, self.x, y), panel.title
        self.draw_region(y)
        if self.cloud and panel.logged != panel.at_duty:
            title = "NPSH required (line) and available (dots)"
        plot.grid(title, "Flow" if is_last else None)
        flows, along, together = swept[Names.flow], swept[panel.on_curve], swept[Names.station_flow]
        plot.curve(flows, along, "main", "Pump")
        if self.is_point.sum() <= 20 and not self.cloud:
            for point in plot.visible(flows[self.is_point], along[self.is_point], 1):
                self.drawing.circle(point, 2.2, "point")
        if panel.at_duty == Names.head:
            if values.get(Names.arrangement) != "single":
                plot.curve(together, swept[Names.station_head], "main dashed", "All pumps")
                if not self.cloud:
                    duty = values.get(Names.station_flow, nan), values.get(Names.station_head, nan)
                    plot.dot(*duty, 4.5, "required", "Duty point")
            plot.curve(together, swept[Names.system_head], "second", "System")
        if self.cloud:
            self.cloud.draw(plot, panel.logged)
        else:
            self.draw_duty(plot, panel)

    def draw_duty(self, plot: Plot, panel: ChartPanel) -> None:
        def mark(name: str, style: str, label: str) -> None:
            plot.dot(
                self.values.get(Names.flow, nan), self.values.get(name, nan), 4.5, style, label
            )

        if panel.at_duty == Names.npsh_required:
            name, label = Names.npsh_available, "NPSH available"
            plot.curve(self.swept[Names.flow], self.swept[name], "second dashed", label)
            mark(name, "loss", "" if label in self.drawing.legend else label)
        if Names.flow in self.values:
            plot.upright(self.values[Names.flow])
        mark(panel.on_curve, "required", "Duty point")
        plan = self.case.calculation.plan
        if plan and not any(name.startswith("curve.") for name in plan.rests_on([panel.at_duty])):
            mark(panel.at_duty, "measured", "Measured or given")

    def draw_region(self, y: Axis) -> None:
        """The preferred region, with the very limits of its check."""
        if Names.bep_flow not in self.values:
            return
        require = self.case.calculation.case.rulebook.checks[Names.operating_region_check].require
        shares = [evaluate(part.args[1], self.values) for part in nodes.comparisons_in(require)]
        left, right = (min(self.x(share * self.values[Names.bep_flow]), RIGHT) for share in shares)
        self.drawing.box((left, y.start), (right, y.end), "region")
        self.drawing.legend["Preferred region"] = "region"
