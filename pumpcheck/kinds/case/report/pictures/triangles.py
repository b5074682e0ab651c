"""The velocity triangles at the impeller's inlet and outlet, to one scale."""

from dataclasses import dataclass
from typing import Any

from pumpcheck.kinds.case.names import CaseNames as Names
from pumpcheck.render.svg import Drawing, Picture
from pumpcheck.render.wording.phrases import value_of
from pumpcheck.review.model import CaseResult
from pumpcheck.units.showing import System

WIDTH, MARGIN, TALLEST, GAP = 560.0, 46.0, 200.0, 72.0
OUTLET = (Names.outlet_blade_speed, Names.outlet_whirl_velocity, Names.outlet_flow_velocity)
# Each row of the table: its title, and the quantities at the inlet and at the outlet.
ROWS = (
    ("Blade speed u", Names.inlet_blade_speed, Names.outlet_blade_speed),
    ("Absolute velocity V", Names.inlet_flow_velocity, Names.outlet_absolute_velocity),
    ("Relative velocity Vr", Names.inlet_relative_velocity, Names.outlet_relative_velocity),
    ("Velocity of flow Vf", Names.inlet_flow_velocity, Names.outlet_flow_velocity),
    ("Whirl velocity Vw", "", Names.outlet_whirl_velocity),
    ("Blade angle β", Names.impeller_inlet_blade_angle, Names.impeller_outlet_blade_angle),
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
    edges: tuple[tuple[Any, ...], ...] = (
        (
            "Inlet",
            "1",
            values.get(Names.inlet_blade_speed),
            0.0,
            values.get(Names.inlet_flow_velocity),
        ),
        ("Outlet", "2", *map(values.get, OUTLET)),
    )
    triangles = [Triangle(*edge) for edge in edges if None not in edge]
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
