"""The velocity triangles at the impeller's inlet and outlet, to one scale."""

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


def velocity_triangles(case: CaseResult, system: System) -> Picture | None:
    values = case.calculation.values
    inlet = values.get(Names.inlet_blade_speed), 0.0, values.get(Names.inlet_flow_velocity)
    # The speed of the blade, and the velocities of whirl and of flow.
    edges: dict[str, tuple[Any, ...]] = {"Inlet": inlet, "Outlet": tuple(map(values.get, OUTLET))}
    triangles = {title: speeds for title, speeds in edges.items() if None not in speeds}
    if not triangles:
        return None
    blades, whirls, flows = zip(*triangles.values(), strict=True)
    longest = max(blades + whirls)
    scale = min((WIDTH - 2 * MARGIN) / longest, TALLEST / (max(flows) or longest))
    drawing = Drawing(WIDTH, 0, "Velocity triangles")
    for title, speeds in triangles.items():
        _add_triangle(drawing, title, *(speed * scale for speed in speeds))
    rows = tuple(
        (title, *(value_of(case, name, system) if name in values else "–" for name in names))
        for title, *names in ROWS
    )
    caption = "Both to one scale. The liquid enters without whirl."
    return Picture("Velocity triangles", drawing.finish(), caption, ("", "Inlet", "Outlet"), rows)


def _add_triangle(drawing: Drawing, title: str, blade: float, whirl: float, flow: float) -> None:
    top, base = drawing.height, drawing.height + 36 + flow
    drawing.height += flow + GAP
    origin, tip, apex = (MARGIN, base), (MARGIN + blade, base), (MARGIN + whirl, top + 36)
    index, middle = 1 if title == "Inlet" else 2, (apex[1] + base) / 2
    drawing.text((0, top + 14), title, style="label strong")
    drawing.line([apex, (apex[0], base), origin], "thin dashed")
    drawing.arrow(origin, tip, "third")
    drawing.arrow(origin, apex, "main")
    drawing.arrow(tip, apex, "second")
    drawing.text(((origin[0] + tip[0]) / 2, base + 18), f"u{index}", "middle")
    drawing.text(((origin[0] + apex[0]) / 2 - 8, middle - 4), f"V{index}", "end", "label halo")
    drawing.text(((tip[0] + apex[0]) / 2 + 8, middle - 6), f"Vr{index}", "start", "label halo")
