"""How long a logged pump ran at each flow."""

from itertools import pairwise

import numpy as np

from pumpcheck.kinds.log.names import LogNames as Names
from pumpcheck.kinds.log.report.operating_scatter import OperatingScatter, without_spikes
from pumpcheck.kinds.log.result import history_of
from pumpcheck.render.svg import Axis, Drawing, Picture, draw_grid
from pumpcheck.render.wording.times import per_cent, time_span
from pumpcheck.review.model import CaseResult
from pumpcheck.units.registry import parse_unit
from pumpcheck.units.showing import System, in_system, show_number

BARS_A_TICK = 4


def hours_by_flow(case: CaseResult, system: System) -> Picture | None:
    history = history_of(case)
    if history is None:
        return None
    cloud = OperatingScatter(case, history)
    rows = cloud.rows_with(Names.flow)
    if not history.durations[rows].any():
        return None
    unit = in_system(case.calculation.case.rulebook.quantities[Names.flow].shown_in, system)
    flows, durations = history.values[Names.flow][rows], history.durations[rows]
    x = Axis(without_spikes(flows), unit, 46, 584, ticks=8)
    edges = np.arange(x.first * BARS_A_TICK, x.last * BARS_A_TICK + 1) * x.step / BARS_A_TICK
    # A round reading must not slip into the bar below by a conversion's last digit.
    shown = np.round(unit.from_si(flows), 9)
    bars = np.clip(np.searchsorted(edges, shown, "right") - 1, 0, len(edges) - 2)
    seconds = np.bincount(bars, durations, len(edges) - 1)
    failing = np.bincount(bars, durations * cloud.failed[rows], len(edges) - 1)

    drawing = Drawing(600, 160, "Hours by flow")
    y = Axis([seconds.max()], parse_unit("h"), 118, 22, ticks=4)
    draw_grid(drawing, x, y, "Running time", "Flow")
    table = []
    for (low, high), whole, failed in zip(pairwise(edges), seconds, failing, strict=True):
        if not whole:
            continue
        left, right = x(unit.to_si(low)) + 0.5, x(unit.to_si(high)) - 0.5
        for part, style in ((whole, "gain"), (failed, "lane failed")):
            if part:
                drawing.box((left, y.start), (right, min(y(part), y.start - 1.5)), style)
        span = f"{show_number(low)} to {show_number(high)}"
        share = per_cent(whole / seconds.sum())
        table.append((span, time_span(whole), share, time_span(failed) if failed else "–"))
    caption = "Red is the time in which a check fails. " if failing.any() else ""
    caption += "Stops are left out."
    if unplaced := history.durations[history.running & ~rows].sum():
        caption += f" So is {time_span(unplaced)} of running without a known flow."
    columns = (x.label("Flow"), "Running time", "Share", "A check fails for")
    return Picture("Hours by flow", drawing.finish(), caption, columns, tuple(table), True)
