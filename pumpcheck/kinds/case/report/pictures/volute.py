"""The volute in plan, and its eight sections, to scale.

Cho's area formula is that of a section whose walls open at 45°. An arc about the point where the
walls would meet closes it, with the layout radius, and the tangent circle rounds its corners.
"""

import math

import numpy as np

from pumpcheck.kinds.case.names import CaseNames as Names
from pumpcheck.render.svg import Axis, Drawing, Picture, Point
from pumpcheck.render.wording.phrases import value_of
from pumpcheck.review.model import CaseResult
from pumpcheck.solver.numeric import Values
from pumpcheck.units.registry import parse_unit
from pumpcheck.units.showing import System, in_system, show_unit

SECTIONS = range(1, 9)
HALF_OPENING = math.radians(22.5)
WIDTH, HEIGHT = 600.0, 400.0
PLAN_CENTRE, PLAN_RADIUS = (185.0, 185.0), 160.0
SECTIONS_FOOT, SECTIONS_SIZE = (490.0, 290.0), 170.0
COLUMNS = {"Area": "area", "Layout radius": "radius", "Tangent circle": "tangent_radius"}


def volute(case: CaseResult, system: System) -> Picture | None:
    values = case.calculation.values
    names = Names.of(case.calculation.case.rulebook)
    sizes = [[names.composed(f"volute_{it}_{i}") for it in COLUMNS.values()] for i in SECTIONS]
    if not all(name in values for section in sizes for name in (*section, Names.volute_width)):
        return None
    depth = values[Names.volute_width] / 2 / math.tan(HALF_OPENING)
    radii = [(float(values[radius]), float(values[corner])) for _, radius, corner in sizes]
    heights = [float(radius - depth) for radius, _ in radii]
    drawing = Drawing(WIDTH, HEIGHT, "The volute and its eight sections")
    if Names.volute_base_diameter in values:
        _draw_plan(drawing, values, heights, system)
    outlines = [_outline(radius, corner, depth) for radius, corner in radii]
    _draw_sections(drawing, values, outlines, system)
    rows = tuple(
        (str(i), f"{45 * i}°", *(value_of(case, name, system) for name in section))
        for i, section in enumerate(sizes, 1)
    )
    caption = (
        "The sections are 45° apart, from the cut-water to the throat. Each view has its scale."
    )
    return Picture("Volute", drawing.finish(), caption, ("Section", "Angle", *COLUMNS), rows)


def _draw_plan(drawing: Drawing, values: Values, heights: list[float], system: System) -> None:
    base = float(values[Names.volute_base_diameter]) / 2
    scale = PLAN_RADIUS / (base + heights[-1])

    def at(section: float, radius: float) -> Point:
        angle = section * math.pi / 4
        x, y = PLAN_CENTRE
        return x + scale * radius * math.cos(angle), y - scale * radius * math.sin(angle)

    turns = np.linspace(0, 8, 129)
    walls = base + np.interp(turns, range(9), [0, *heights])
    drawing.line(map(at, turns, walls), "main")
    drawing.circle(PLAN_CENTRE, base * scale, "thin dashed")
    for name in (Names.impeller_outlet_diameter, Names.impeller_inlet_diameter):
        if name in values:
            drawing.circle(PLAN_CENTRE, float(values[name]) / 2 * scale, "thin")
    for section, height in zip(SECTIONS, heights, strict=True):
        drawing.line([at(section, base), at(section, base + height)], "second")
        x, y = at(section, base + height + 12 / scale)
        drawing.text((x, y + 4), str(section), "middle", "label strong")
    _draw_scale(drawing, PLAN_CENTRE[0], scale, system)


def _draw_sections(
    drawing: Drawing, values: Values, outlines: list[list[Point]], system: System
) -> None:
    scale = SECTIONS_SIZE / max(max(2 * abs(x), y) for x, y in outlines[-1])
    foot_x, foot_y = SECTIONS_FOOT
    for section, outline in zip(SECTIONS, outlines, strict=True):
        drawing.line([(foot_x + x * scale, foot_y - y * scale) for x, y in outline], "thin")
        top = foot_y - max(y for _, y in outline) * scale
        drawing.text((foot_x, top + 4), str(section), "middle", "tick strong halo")
    half = float(values[Names.volute_width]) / 2 * scale
    drawing.line([(foot_x - half, foot_y), (foot_x + half, foot_y)], "second")
    drawing.text((foot_x, foot_y + 18), "Volute width", "middle", "tick")
    _draw_scale(drawing, foot_x, scale, system)


def _outline(radius: float, corner: float, depth: float) -> list[Point]:
    """A section's outline, from one end of its base to the other. The base is at height 0."""
    bearing = HALF_OPENING - math.asin(corner / (radius - corner))
    centre = ((radius - corner) * math.sin(bearing), (radius - corner) * math.cos(bearing))
    half = [(radius * math.sin(a), radius * math.cos(a)) for a in np.linspace(0, bearing, 8)]
    for angle in np.linspace(bearing, HALF_OPENING + math.pi / 2, 12):
        half.append((centre[0] + corner * math.sin(angle), centre[1] + corner * math.cos(angle)))
    half = [(x, y - depth) for x, y in half if y > depth]
    half.append((depth * math.tan(HALF_OPENING), 0.0))
    return [(-x, y) for x, y in reversed(half)] + half


def _draw_scale(drawing: Drawing, centre: float, scale: float, system: System) -> None:
    unit = in_system(parse_unit("mm"), system)
    step = Axis([60 / scale], unit, 0, 1, ticks=1).step
    half, y = unit.to_si(step) * scale / 2, HEIGHT - 24
    left, right = centre - half, centre + half
    drawing.line([(left, y - 4), (left, y), (right, y), (right, y - 4)], "thin")
    drawing.text((centre, y + 16), f"{step:g} {show_unit(unit.text)}", "middle", "tick")
