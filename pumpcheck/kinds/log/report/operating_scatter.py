"""Where a logged pump ran, and for how long. Rows on one spot are drawn once, to bound the size."""

from itertools import pairwise

import numpy as np

from pumpcheck.kinds.case.report.pictures.pump_chart import chart_svg
from pumpcheck.kinds.log.names import LogNames as Names
from pumpcheck.kinds.log.result import History, history_of
from pumpcheck.render.svg import Axis, Drawing, Picture, Plot
from pumpcheck.render.wording.basis import read_from_curve
from pumpcheck.render.wording.phrases import standing
from pumpcheck.render.wording.times import moment, per_cent, time_span
from pumpcheck.review.model import CaseResult
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.units.registry import parse_unit
from pumpcheck.units.showing import System, in_system, show_number

SPOT = 4  # pixels
BULK = 0.8  # of the running time
LABELS = {
    "spot rare": "Now and then",
    "spot usual": "Most of the time",
    "spot warned": "With a warning",
    "spot failed": "A check fails",
}
CAPTION = (
    f"Each dot is a state in which the pump ran. The dark blue ones hold {100 * BULK:.0f} % of the "
    "time without a finding. A value far beyond the scale is drawn on its edge."
)
POWERS = (Names.input_power, Names.shaft_power, Names.current)
AGAINST_FLOW = (Names.head, *POWERS, Names.npsh_available)
BARS_A_TICK = 4


class OperatingScatter:
    def __init__(self, case: CaseResult, history: History) -> None:
        self.history = history
        failing = {it: np.zeros_like(history.running) for it in ("error", "warning")}
        for id in history.statuses.keys() & case.checks.keys():
            if standing(case.checks[id]) != "waived":
                failing[case.checks[id].severity] |= history.failing(id)
        self.failed, self.warned = failing["error"], failing["warning"] & ~failing["error"]

    def rows_with(self, name: str) -> Mask:
        values = self.history.values
        if name not in values or Names.flow not in values:
            return np.zeros_like(self.history.running)
        return self.history.running & np.isfinite(values[name] + values[Names.flow])

    def extent(self, name: str) -> list[float]:
        rows = self.rows_with(name)
        return without_spikes(self.history.values[name][rows]) if rows.any() else []

    def draw(self, plot: Plot, name: str) -> None:
        drawing, x, y = plot.drawing, plot.x, plot.y
        rows, values = self.rows_with(name), self.history.values
        if not rows.any():
            return
        across = np.clip(x.positions(values[Names.flow][rows]), x.start, x.end)
        up = np.clip(y.positions(values[name][rows]), y.end, y.start)
        height = round(drawing.height / SPOT) + 1
        spots = (np.round(across / SPOT) * height + np.round(up / SPOT)).astype(np.intp)
        failed, warned = self.failed[rows], self.warned[rows]
        sound = ~failed & ~warned
        seconds = np.bincount(spots[sound], self.history.durations[rows][sound])
        visited = np.flatnonzero(seconds)
        longest_first = visited[np.argsort(-seconds[visited], kind="stable")]
        usual = np.searchsorted(np.cumsum(seconds[longest_first]), BULK * seconds.sum()) + 1
        layers = (
            longest_first[usual:],
            longest_first[:usual],
            np.flatnonzero(np.bincount(spots[warned])),
            np.flatnonzero(np.bincount(spots[failed])),
        )
        for (style, label), layer in zip(LABELS.items(), layers, strict=True):
            if len(layer):
                dots = (f"M{it // height * SPOT} {it % height * SPOT}h0" for it in layer.tolist())
                drawing.add("path", style, d="".join(dots))
                drawing.legend[label] = style


def without_spikes(values: Array) -> list[float]:
    """The ends of a scale, which one wild reading must not stretch."""
    low, high = np.percentile(values, [0.5, 99.5], method="nearest")
    room = 0.5 * max(abs(low), abs(high)) or np.inf
    return [float(max(values.min(), low - room)), float(min(values.max(), high + room))]


def on_pump_chart(case: CaseResult, system: System) -> Picture | None:
    history = history_of(case)
    if history is None or not (svg := chart_svg(case, system, OperatingScatter(case, history))):
        return None
    row, times = history.shown_row, history.times
    when = "one row" if row is None or times is None else moment(times[row])
    caption = f"{CAPTION} The curves are drawn for the speed, levels and liquid of {when}."
    if Names.head in read_from_curve(case):
        caption += " No head is logged, so that of the dots is read from the curve."
    return Picture("Operating points on the pump's chart", svg, caption)


def operating_points(case: CaseResult, system: System) -> Picture | None:
    """For a pump that has no chart to draw them on."""
    history = history_of(case)
    if history is None or "curve.head" in case.calculation.values:
        return None
    cloud = OperatingScatter(case, history)
    name = next((it for it in AGAINST_FLOW if cloud.rows_with(it).any()), None)
    if name is None:
        return None
    book = case.calculation.case.rulebook
    flow_unit, unit = (in_system(book.quantities[it].shown_in, system) for it in (Names.flow, name))
    drawing = Drawing(600, 232, f"{book.title_of(name)} against flow")
    x = Axis(cloud.extent(Names.flow), flow_unit, 46, 584, ticks=8)
    y = Axis(cloud.extent(name), unit, 190, 44, ticks=5)
    plot = Plot(drawing, x, y)
    plot.grid(book.title_of(name), "Flow")
    cloud.draw(plot, name)
    drawing.draw_legend((16, 10), 4, (145, 0), gap=0)
    return Picture("Operating points", drawing.finish(), CAPTION)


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
    Plot(drawing, x, y).grid("Running time", "Flow")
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
