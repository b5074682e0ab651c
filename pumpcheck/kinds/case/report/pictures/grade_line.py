"""The grade line over the profile of the discharge line, between its limits."""

import math
from itertools import accumulate

from pumpcheck.kinds.case.names import CaseNames as Names
from pumpcheck.kinds.case.report.parts import LINES, entries_in
from pumpcheck.render.svg import Axis, Drawing, Picture, Plot, Point
from pumpcheck.review.model import CaseResult
from pumpcheck.solver.numeric import Values
from pumpcheck.units.showing import System, in_system

TITLE = "Pressure along the discharge line"
CAPTION = (
    "The grade line is the level to which the liquid would rise in a standpipe, at the duty. "
    "It must stay above the marks at which the liquid boils, and below the rating. "
    "The pipe is drawn straight between its stated heights."
)
WIDTH, LEFT, RIGHT, TOP, HEIGHT = 600.0, 46.0, 584.0, 62.0, 190.0


def grade_line(case: CaseResult, system: System) -> Picture | None:
    values, book = case.calculation.values, case.calculation.case.rulebook
    names, entries = Names.of(book), entries_in(case, LINES[-1])
    ends = list(accumulate(values.get(book.name_in(it, "pipe_length"), 0.0) for it in entries))
    if not entries or not ends[-1] or book.name_in(entries[-1], "grade") not in values:
        return None

    def along(key: str) -> list[Point]:
        found = zip(ends, (book.name_in(it, key) for it in entries), strict=True)
        return [(end, values[name]) for end, name in found if name in values]

    profile = [(0.0, 0.0), *along("end_height")]
    if profile[-1][0] < ends[-1] and names.discharge_height in values:
        profile.append((ends[-1], values[names.discharge_height]))
    grade = _with_valve([(0.0, values[names.discharge_line_head]), *along("grade")], values, names)
    boiling, ratings = (
        along("boiling_grade"),
        _ratings([book.name_in(it, "rated_grade") for it in entries], ends, values),
    )
    heights = [height for _, height in (*profile, *grade, *boiling, *ratings)]
    unit = in_system(book.quantities[names.head].shown_in, system)
    drawing = Drawing(WIDTH, TOP + HEIGHT + 42, TITLE)
    plot = Plot(drawing, Axis(ends, unit, LEFT, RIGHT, 8), Axis(heights, unit, TOP + HEIGHT, TOP))
    plot.grid("Above the pump", "Distance from the pump")
    _draw(plot, profile, "third", "Pipe")
    _draw(plot, grade, "main", "Grade line")
    for start, end in zip(ratings[::2], ratings[1::2], strict=True):
        _draw(plot, [start, end], "second dashed", "Rating")
    for distance, height in boiling:
        plot.dot(distance, height, 4.5, "measured", "It boils below")
    drawing.draw_legend((16, 14), 4, (145, 19), size=24, gap=6)
    return Picture(TITLE, drawing.finish(), CAPTION)


def _draw(plot: Plot, points: list[Point], style: str, label: str) -> None:
    plot.curve([it[0] for it in points], [it[1] for it in points], style, label)


def _with_valve(grade: list[Point], values: Values, names: Names) -> list[Point]:
    """The line drops at a control valve."""
    if names.control_valve_head not in values:
        return grade
    after = int(values.get(names.control_valve_after, 0))
    distance, height = grade[after]
    dropped = (distance, height - values[names.control_valve_head])
    return [*grade[: after + 1], dropped, *grade[after + 1 :]]


def _ratings(names: list[str], ends: list[float], values: Values) -> list[Point]:
    """Two points for each part that has a rating."""
    spans = zip(names, [0.0, *ends], ends, strict=False)
    levels = ((values.get(it, math.nan), *span) for it, *span in spans)
    return [(at, level) for level, *span in levels if math.isfinite(level) for at in span]
