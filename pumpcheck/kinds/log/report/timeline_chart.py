"""A log from its first row to its last: the flow, the stops, the gaps and the failing spells."""

import numpy as np
from numpy.typing import NDArray

from pumpcheck.kinds.log.names import LogNames as Names
from pumpcheck.kinds.log.report.operating_scatter import without_spikes
from pumpcheck.kinds.log.result import History, history_of
from pumpcheck.render.svg import Axis, Drawing, Picture, draw_levels
from pumpcheck.render.wording import phrases
from pumpcheck.render.wording.times import moment, time_span, time_ticks
from pumpcheck.review.model import CaseResult
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.support.plaintext import clipped
from pumpcheck.units.showing import System, in_system

WIDTH, LEFT, RIGHT, TOP = 600, 46, 584, 22
TRACE, LANE, BAR = 72, 27, 10  # heights
COLUMNS = RIGHT - LEFT
COLUMN_TITLES = ("State", "Spells", "In all", "Longest", "Which began")
CAPTION = "However short a spell is, it has a mark. A pale mark stands for only part of its time."


def timeline(case: CaseResult, system: System) -> Picture | None:
    history = history_of(case)
    if history is None or history.times is None or not history.durations.any():
        return None
    return _Timeline(case, history, history.times).picture(system)


class _Timeline:
    def __init__(self, case: CaseResult, history: History, times: NDArray[np.datetime64]) -> None:
        self.case, self.history, self.times = case, history, times
        self.starts: Array = (times - times[0]) / np.timedelta64(1, "s")
        # Rows of one moment share its time, one after the other.
        before = np.cumsum(history.durations) - history.durations
        self.starts += before - before[np.searchsorted(times, times)]
        self.ends = self.starts + history.durations
        self.edges = np.linspace(0, self.ends[-1], COLUMNS + 1)
        self.drawing = Drawing(WIDTH, 0, "Timeline")
        self.table: list[tuple[str, ...]] = []
        self.bottom = 0.0

    def picture(self, system: System) -> Picture:
        history, book = self.history, self.case.calculation.case.rulebook
        self.draw_trace(system)
        self.draw_lane("Stopped", "stopped", *self.spells(~history.running & ~history.unknown))
        self.draw_lane("Unknown", "unknown", *self.between(*self.spells(~history.unknown)))
        partial = history.running & history.log.incomplete
        self.draw_lane("Running with a reading missing", "unknown", *self.spells(partial))
        for check in phrases.by_urgency(self.case):
            if check.id in history.statuses:
                style = "failed" if check.severity == "error" else "warned"
                verb = "Fails" if check.severity == "error" else "Warning"
                title = f"{verb}: {book.checks[check.id].title}"
                self.draw_lane(title, style, *self.spells(history.failing(check.id)))
        self.draw_lane("Readings conflict", "unknown", *self.spells(history.conflicting))
        self.draw_ticks()
        self.drawing.height = self.bottom + 24
        svg = self.drawing.finish()
        return Picture("Timeline", svg, CAPTION, COLUMN_TITLES, tuple(self.table), True)

    def spells(self, holds: Mask) -> tuple[Array, Array]:
        """When each begins and ends, in seconds from the first row."""
        starts, ends = self.starts[holds], self.ends[holds]
        if not len(starts):
            return starts, ends
        is_break = starts[1:] > ends[:-1] + 1e-3
        return starts[np.append(True, is_break)], ends[np.append(is_break, True)]

    def between(self, starts: Array, ends: Array) -> tuple[Array, Array]:
        starts, ends = np.append(0.0, ends), np.append(starts, self.ends[-1])
        return starts[ends > starts + 1e-3], ends[ends > starts + 1e-3]

    def draw_trace(self, system: System) -> None:
        """A stroke in each column, from its lowest reading to its highest."""
        values, book = self.history.values, self.case.calculation.case.rulebook
        names = Names.of(book)
        drive = (names.input_power, names.shaft_power, names.current, names.speed, names.frequency)
        traced = (names.flow, *drive)
        name = next((it for it in traced if it in values and np.isfinite(values[it]).any()), None)
        if name is None:
            return
        known = np.isfinite(values[name])
        unit = in_system(book.quantities[name].shown_in, system)
        self.bottom = TOP + TRACE
        y = Axis(without_spikes(values[name][known]), unit, self.bottom, TOP, ticks=3)
        draw_levels(self.drawing, y, LEFT, RIGHT)
        self.drawing.text((LEFT, TOP - 7), y.label(book.title_of(name)), style="label strong")
        heights = np.round(np.clip(y.positions(values[name][known]), y.end, y.start))
        firsts = np.searchsorted(self.ends[known], self.edges[:-1], "right")
        lasts = np.searchsorted(self.starts[known], self.edges[1:], "left")
        strokes, last_drawn = [], -2
        for column in np.flatnonzero(lasts > firsts).tolist():
            # The row before joins this stroke to the last, unless there is a gap.
            joins = last_drawn == column - 1 and firsts[column] == lasts[column - 1]
            within = heights[firsts[column] - joins : lasts[column]]
            strokes.append(f"M{LEFT + column} {within.min():.0f}V{within.max():.0f}")
            last_drawn = column
        self.drawing.add("path", "trace", d="".join(strokes))
        self.bottom += 6

    def draw_lane(self, title: str, style: str, starts: Array, ends: Array) -> None:
        lengths = ends - starts
        if not lengths.any():
            return
        count, whole = len(lengths), time_span(lengths.sum())
        longest = int(lengths.argmax())
        began = self.times[0] + np.timedelta64(round(starts[longest]), "s")
        shown = time_span(lengths[longest]), moment(began)
        self.table.append((title, f"{count:,}", whole, *shown))

        self.bottom += LANE
        top = self.bottom - BAR
        self.drawing.text((LEFT, top - 3), clipped(title, 56), style="tick")
        spells = phrases.counted(count, "spell")
        self.drawing.text((RIGHT, top - 3), f"{whole} in {spells}", "end", "tick")
        self.drawing.box((LEFT, top), (RIGHT, self.bottom), "lane")
        elapsed = np.cumsum(lengths)
        knots, held = np.ravel([starts, ends], "F"), np.ravel([elapsed - lengths, elapsed], "F")
        shares = np.diff(np.interp(self.edges, knots, held)) / self.edges[1]
        for columns, shade in ((shares > 1e-9, " partly"), (shares >= 0.5, "")):
            turns = np.flatnonzero(np.diff(columns, prepend=False, append=False)).reshape(-1, 2)
            marks = [f"M{LEFT + a} {top:.0f}H{LEFT + b}v{BAR}H{LEFT + a}z" for a, b in turns]
            if marks:
                self.drawing.add("path", f"lane {style}{shade}", d="".join(marks))

    def draw_ticks(self) -> None:
        for seconds, label in time_ticks(self.times[0], self.ends[-1]):
            x = LEFT + COLUMNS * seconds / self.ends[-1]
            self.drawing.line([(x, self.bottom), (x, self.bottom + 5)], "thin")
            self.drawing.text((min(x, WIDTH - 44), self.bottom + 17), label, "middle", "tick")
