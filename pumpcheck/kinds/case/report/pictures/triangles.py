"""The velocity triangles at the impeller's inlet and outlet, to one scale."""

from dataclasses import dataclass

from pumpcheck.render.svg import Drawing, Picture
from pumpcheck.render.wording.phrases import value_of
from pumpcheck.review.model import CaseResult
from pumpcheck.units.showing import System

WIDTH, MARGIN, TALLEST, GAP = 560.0, 46.0, 200.0, 72.0
# Each row of the table: its title, and the quantities at the inlet and at the outlet.
ROWS = (
    ("Blade speed u", "inlet_blade_speed", "outlet_blade_speed"),
    ("Absolute velocity V", "inlet_flow_velocity", "outlet_absolute_velocity"),
    ("Relative velocity Vr", "inlet_relative_velocity", "outlet_relative_velocity"),
    ("Velocity of flow Vf", "inlet_flow_velocity", "outlet_flow_velocity"),
    ("Whirl velocity Vw", "", "outlet_whirl_velocity"),
    ("Blade angle β", "impeller_inlet_blade_angle", "impeller_outlet_blade_angle"),
)


@dataclass(frozen=True)
class Triangle:
    title: str
    index: str
    blade: float
    whirl: float
    flow: float


def velocity_triangles(case: CaseResult, system: System) -> Picture | None:
    values = case.calculation.values
    triangles = []
    for edge, index in (("inlet", "1"), ("outlet", "2")):
        whirl = values.get("outlet_whirl_velocity") if edge == "outlet" else 0.0
        blade, flow = values.get(f"{edge}_blade_speed"), values.get(f"{edge}_flow_velocity")
        if blade is not None and whirl is not None and flow is not None:
            triangles.append(Triangle(edge.capitalize(), index, blade, whirl, flow))
    if not triangles:
        return None
    longest = max(max(it.blade, it.whirl) for it in triangles)
    tallest = max(it.flow for it in triangles) or longest
    scale = min((WIDTH - 2 * MARGIN) / longest, TALLEST / tallest)
    drawing = Drawing(WIDTH, sum(it.flow * scale + GAP for it in triangles), "Velocity triangles")
    top = 0.0
    for triangle in triangles:
        _draw(drawing, triangle, top, scale)
        top += triangle.flow * scale + GAP
    rows = tuple(
        (title, *(value_of(case, name, system) if name in values else "–" for name in names))
        for title, *names in ROWS
    )
    caption = "Both to one scale. The liquid enters without whirl."
    return Picture("Velocity triangles", drawing.finish(), caption, ("", "Inlet", "Outlet"), rows)


def _draw(drawing: Drawing, triangle: Triangle, top: float, scale: float) -> None:
    base = top + 36 + triangle.flow * scale
    origin, tip = (MARGIN, base), (MARGIN + triangle.blade * scale, base)
    apex = (MARGIN + triangle.whirl * scale, top + 36)
    index, middle = triangle.index, (apex[1] + base) / 2
    drawing.text((0, top + 14), triangle.title, style="label strong")
    drawing.line([apex, (apex[0], base), origin], "thin dashed")
    drawing.arrow(origin, tip, "third")
    drawing.arrow(origin, apex, "main")
    drawing.arrow(tip, apex, "second")
    drawing.text(((origin[0] + tip[0]) / 2, base + 18), f"u{index}", "middle")
    drawing.text(((origin[0] + apex[0]) / 2 - 8, middle - 4), f"V{index}", "end", "label halo")
    drawing.text(((tip[0] + apex[0]) / 2 + 8, middle - 6), f"Vr{index}", "start", "label halo")
