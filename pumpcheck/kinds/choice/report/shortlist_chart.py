"""The leading candidates of a choice, on the one system curve."""

from collections.abc import Iterable, Sequence

import numpy as np

from pumpcheck.kinds.case.report.pictures.pump_chart import sweep
from pumpcheck.kinds.choice.names import ChoiceNames as Names
from pumpcheck.kinds.choice.result import Candidate
from pumpcheck.render.svg import Axis, Drawing, Picture, Plot, Point
from pumpcheck.rulebook.series import Array
from pumpcheck.support.plaintext import clipped, one_line
from pumpcheck.units.showing import System, in_system

TITLE = "The leaders on the system curve"
WIDTH, LEFT, RIGHT, HEIGHT = 600.0, 46.0, 574.0, 230.0
LEGEND_ROW, LONGEST_LABEL = 19.0, 32


def shortlist_chart(leaders: Sequence[Candidate], system: System) -> Picture | None:
    with_curve = (it for it in leaders if "curve.head" in it.base.calculation.values)
    sweeps = ((it, sweep(it.base)[0]) for it in with_curve)
    swept = {it: along for it, along in sweeps if np.isfinite(along[Names.station_head]).any()}
    if not swept:
        return None
    caption = "Each curve is numbered by its rank, and a dot is its duty point."
    if any(len(it.scenarios) > 1 for it in swept):
        caption += " The system is that of the base case."
    if any(it.stated.highs for it in swept):
        caption += " Of each range, the point that governs the first candidate is drawn."
    return Picture(TITLE, _draw(swept, system).finish(), caption)


def _draw(swept: dict[Candidate, dict[str, Array]], system: System) -> Drawing:
    first = next(iter(swept)).base.calculation
    required = first.values.get(Names.required_flow)
    # With ranges, another candidate may be governed by another level.
    system_curve = _system_curve(swept.values(), only_first=bool(first.case.highs))
    flows = [flow for along in swept.values() for flow in along[Names.station_flow]]
    heads = [head for along in swept.values() for head in along[Names.station_head]]
    # The system is in view as far as the flow that is asked for.
    reach = max(required or 0.0, system_curve[0][0] if system_curve else 0.0)
    heads += [1.05 * head for flow, head in system_curve if flow <= reach]
    top, quantities = LEGEND_ROW * ((len(swept) + 3) // 2) + 30, first.case.rulebook.quantities
    x = Axis([*flows, reach], in_system(quantities[Names.flow].shown_in, system), LEFT, RIGHT, 8)
    y = Axis(heads, in_system(quantities[Names.head].shown_in, system), top + HEIGHT, top)
    drawing = Drawing(WIDTH, top + HEIGHT + 42, TITLE)
    plot = Plot(drawing, x, y)
    plot.grid("Head", "Flow")
    for it, along in swept.items():
        style, label = f"rank-{it.rank}", clipped(one_line(f"{it.rank}  {it.label}"), LONGEST_LABEL)
        if line := plot.curve(along[Names.station_flow], along[Names.station_head], style, label):
            across, up = line[-1]
            drawing.text((across + 5, up + 8), str(it.rank), style="label strong halo")
    plot.curve([it[0] for it in system_curve], [it[1] for it in system_curve], "third", "System")
    if required:
        plot.upright(required)
        drawing.legend["Required flow"] = "thin dashed"
    for it in reversed(swept):
        values = it.base.calculation.values
        if Names.station_flow in values and Names.station_head in values:
            plot.dot(values[Names.station_flow], values[Names.station_head], 4, f"rank-{it.rank}")
    drawing.draw_legend((16, 10), 2, (290, LEGEND_ROW), size=24, gap=6)
    return drawing


def _system_curve(sweeps: Iterable[dict[str, Array]], only_first: bool) -> list[Point]:
    """The first candidate's, carried on by those of the others that reach further."""
    points: list[Point] = []
    for along in sweeps:
        if points and only_first:
            break
        end = points[-1][0] if points else -np.inf
        pairs = zip(along[Names.station_flow], along[Names.system_head], strict=True)
        points += [(flow, head) for flow, head in pairs if flow > end and np.isfinite(head)]
    return points
