"""The leading candidates of a choice, on the one system curve."""

from collections.abc import Sequence

import numpy as np

from pumpcheck.kinds.case.report.pictures.sweep import sweep
from pumpcheck.kinds.choice.names import ChoiceNames as Names
from pumpcheck.kinds.choice.result import Candidate
from pumpcheck.render.svg import Axis, Drawing, Picture, Point, draw_grid
from pumpcheck.rulebook.series import Array
from pumpcheck.support.plaintext import clipped, one_line
from pumpcheck.units.showing import System, in_system

TITLE = "The leaders on the system curve"
WIDTH, LEFT, RIGHT, HEIGHT = 600.0, 46.0, 574.0, 230.0
LEGEND_ROW, LONGEST_LABEL = 19.0, 32


def shortlist_chart(leaders: Sequence[Candidate], system: System) -> Picture | None:
    drawn = [it for it in leaders if "curve.head" in it.base.calculation.values]
    swept = {it: sweep(it.base)[0] for it in drawn}
    swept = {
        it: along for it, along in swept.items() if np.isfinite(along[Names.station_head]).any()
    }
    if not swept:
        return None
    chart = _ShortListChart(swept, system)
    caption = "Each curve is numbered by its rank, and a dot is its duty point."
    if any(len(it.scenarios) > 1 for it in swept):
        caption += " The system is that of the base case."
    if any(it.stated.highs for it in swept):
        caption += " Of each range, the point that governs the first candidate is drawn."
    return Picture(TITLE, chart.draw().finish(), caption)


class _ShortListChart:
    def __init__(self, swept: dict[Candidate, dict[str, Array]], system: System) -> None:
        self.swept = swept
        self.first = next(iter(swept)).base.calculation
        self.required = self.first.values.get(Names.required_flow)
        self.system_curve = self._system_curve()
        flows = [flow for along in swept.values() for flow in along[Names.station_flow]]
        heads = [head for along in swept.values() for head in along[Names.station_head]]
        # The system is in view as far as the flow that is asked for.
        reach = max(self.required or 0.0, self.system_curve[0][0] if self.system_curve else 0.0)
        heads += [1.05 * head for flow, head in self.system_curve if flow <= reach]
        top = LEGEND_ROW * ((len(swept) + 3) // 2) + 30
        quantities = self.first.case.rulebook.quantities
        flow_unit, head_unit = (
            in_system(quantities[it].shown_in, system) for it in (Names.flow, Names.head)
        )
        self.x = Axis([*flows, reach], flow_unit, LEFT, RIGHT, 8)
        self.y = Axis(heads, head_unit, top + HEIGHT, top)
        self.drawing = Drawing(WIDTH, top + HEIGHT + 42, TITLE)
        self.legend: list[tuple[str, str]] = []

    def _system_curve(self) -> list[Point]:
        """The first candidate's, carried on by those of the others that reach further."""
        points: list[Point] = []
        for along in self.swept.values():
            if points and self.first.case.highs:
                break  # another may be governed by another level
            end = points[-1][0] if points else -np.inf
            points += [it for it in _known(along, Names.system_head) if it[0] > end]
        return points

    def draw(self) -> Drawing:
        draw_grid(self.drawing, self.x, self.y, "Head", "Flow")
        for candidate, along in self.swept.items():
            label = clipped(one_line(f"{candidate.rank}  {candidate.label}"), LONGEST_LABEL)
            if line := self.plot(
                _known(along, Names.station_head), f"rank-{candidate.rank}", label
            ):
                x, y = line[-1]
                self.drawing.text((x + 5, y + 8), str(candidate.rank), style="label strong halo")
        self.plot(self.system_curve, "third", "System")
        if self.required:
            x = self.x(self.required)
            self.drawing.line([(x, self.y.start), (x, self.y.end)], "thin dashed")
            self.legend.append(("Required flow", "thin dashed"))
        for candidate in reversed(self.swept):
            self.mark_duty(candidate)
        for position, (label, style) in enumerate(self.legend):
            x, y = 16 + 290.0 * (position % 2), 10 + LEGEND_ROW * (position // 2)
            self.drawing.key((x, y), label, style, size=24, gap=6)
        return self.drawing

    def plot(self, points: list[Point], style: str, label: str) -> list[Point]:
        line = [(self.x(flow), self.y(head)) for flow, head in points]
        line = [(x, y) for x, y in line if self.y.end - 1 <= y <= self.y.start + 1]
        if len(line) > 1:
            self.drawing.line(line, style)
            self.legend.append((label, style))
        return line

    def mark_duty(self, candidate: Candidate) -> None:
        values = candidate.base.calculation.values
        if Names.station_flow in values and Names.station_head in values:
            x, y = self.x(values[Names.station_flow]), self.y(values[Names.station_head])
            if x <= RIGHT and self.y.end <= y <= self.y.start:
                self.drawing.circle((x, y), 4, f"rank-{candidate.rank}")


def _known(along: dict[str, Array], name: str) -> list[Point]:
    points = np.column_stack([along[Names.station_flow], along[name]])
    return [(flow, head) for flow, head in points[np.isfinite(points).all(axis=1)].tolist()]
