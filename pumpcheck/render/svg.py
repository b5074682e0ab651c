"""Just enough SVG for the report's pictures. Colours and fonts come from the report's CSS."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from markupsafe import Markup, escape

from pumpcheck.units.registry import Unit
from pumpcheck.units.showing import show_number, show_unit

Point = tuple[float, float]
DOT_RADII = {"required": 4.5, "measured": 4.5, "loss": 4.5, "reading": 3.0, "guarantee": 3.0}


@dataclass(frozen=True)
class Picture:
    title: str
    svg: Markup
    caption: str
    columns: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    rows_are_drawn: bool = False  # so that only Markdown, which has no pictures, needs the table


@dataclass
class Drawing:
    width: float
    height: float
    description: str
    elements: list[str] = field(default_factory=list)
    legend: dict[str, str] = field(default_factory=dict)  # the style of each label

    def add(self, tag: str, style: str, content: str = "", **attributes: float | str) -> None:
        written = ""
        for name, value in attributes.items():
            text = escape(value) if isinstance(value, str) else f"{value:.1f}"
            written += f' {name.replace("_", "-")}="{text}"'
        self.elements.append(f'<{tag} class="{style}"{written}>{escape(content)}</{tag}>')

    @contextmanager
    def showing(self, quantity: str) -> Iterator[None]:
        """What is drawn within stands for this quantity, so that a page can point at it."""
        self.elements.append(f'<g data-quantity="{escape(quantity)}">')
        yield
        self.elements.append("</g>")

    def line(self, points: Iterable[Point], style: str) -> None:
        self.add("polyline", style, points=" ".join(f"{x:.1f},{y:.1f}" for x, y in points))

    def box(self, corner: Point, opposite: Point, style: str) -> None:
        (left, right), (top, bottom) = map(sorted, zip(corner, opposite, strict=True))
        self.add("rect", style, x=left, y=top, width=right - left, height=bottom - top)

    def circle(self, centre: Point, radius: float, style: str) -> None:
        self.add("circle", style, cx=centre[0], cy=centre[1], r=radius)

    def text(self, at: Point, text: str, anchor: str = "start", style: str = "label") -> None:
        self.add("text", style, text, x=at[0], y=at[1], text_anchor=anchor)

    def arrow(self, start: Point, end: Point, style: str) -> None:
        heading = math.atan2(end[1] - start[1], end[0] - start[0])
        left, right = (
            (end[0] - 9 * math.cos(heading + turn), end[1] - 9 * math.sin(heading + turn))
            for turn in (0.35, -0.35)
        )
        self.line([start, end], style)
        self.line([left, end, right], style)

    def draw_legend(
        self, corner: Point, per_row: int, step: Point, size: float = 20, gap: float = 5
    ) -> None:
        """Each sample has the shape in which its style is drawn."""
        for position, (label, style) in enumerate(self.legend.items()):
            row, column = divmod(position, per_row)
            x, y = corner[0] + step[0] * column, corner[1] + step[1] * row
            if style == "region":
                self.box((x, y - 6), (x + size, y + 6), style)
            elif style.startswith("spot"):
                self.add("path", style, d=f"M{x + size / 2:.0f} {y:.0f}h0")
            elif style in DOT_RADII:
                self.circle((x + size / 2, y), DOT_RADII[style], style)
            else:
                self.line([(x, y), (x + size, y)], style)
            self.text((x + size + gap, y + 4), label, style="tick")

    def finish(self) -> Markup:
        return Markup(
            f'<svg viewBox="0 0 {self.width:.0f} {self.height:.0f}" role="img" '
            f'width="{self.width * 1.1:.0f}" aria-label="{escape(self.description)}">'
            f"{''.join(self.elements)}</svg>"
        )


class Axis:
    """Maps values in SI to positions, with round ticks in the unit that is shown."""

    def __init__(
        self,
        values: Iterable[float],
        unit: Unit,
        start: float,
        end: float,
        ticks: int = 6,
        from_zero: bool = True,
    ):
        shown = [unit.from_si(value) for value in values if math.isfinite(value)]
        shown += [0.0] if from_zero or not shown else []
        low, high = min(shown), max(shown)
        rough = ((high - low) or 1.0) / ticks
        decade = 10.0 ** math.floor(math.log10(rough))
        self.step = next(
            decade * size for size in (1, 2, 2.5, 5, 10) if decade * size >= rough * 0.999
        )
        self.first = math.floor(low / self.step)
        self.last = max(math.ceil(high / self.step), self.first + 1)
        self.unit, self.start, self.end = unit, start, end
        self.low, self.high = (unit.to_si(it * self.step) for it in (self.first, self.last))

    def __call__(self, value: float) -> float:
        return float(self.positions(value))

    def positions(self, values: Any) -> Any:
        share = (self.unit.from_si(values) / self.step - self.first) / (self.last - self.first)
        return self.start + share * (self.end - self.start)

    def ticks(self) -> list[tuple[float, str]]:
        values = [count * self.step for count in range(self.first, self.last + 1)]
        return [(self(self.unit.to_si(value)), show_number(value)) for value in values]

    def label(self, title: str) -> str:
        return f"{title}, {show_unit(self.unit.text)}"


def draw_levels(drawing: Drawing, y: Axis, left: float, right: float) -> None:
    for position, label in y.ticks():
        drawing.line([(left, position), (right, position)], "grid")
        drawing.text((left - 6, position + 4), label, "end", "tick")


@dataclass(frozen=True)
class Plot:
    """Two axes on a drawing. It takes values in SI, and leaves out what lies beyond the axes."""

    drawing: Drawing
    x: Axis
    y: Axis

    def grid(self, y_title: str, x_title: str | None) -> None:
        drawing, x, y = self.drawing, self.x, self.y
        draw_levels(drawing, y, x.start, x.end)
        for position, label in x.ticks():
            drawing.line([(position, y.start), (position, y.end)], "grid")
            if x_title:
                drawing.text((position, y.start + 16), label, "middle", "tick")
        drawing.text((x.start, y.end - 7), y.label(y_title), style="label strong")
        if x_title:
            below = ((x.start + x.end) / 2, y.start + 34)
            drawing.text(below, x.label(x_title), "middle", "label strong")

    def visible(self, across: Iterable[float], up: Iterable[float], slack: float) -> list[Point]:
        """The positions that lie within the axes, give or take `slack` pixels."""
        x, y = self.x, self.y
        points = zip(map(x, across), map(y, up), strict=True)
        points_across = (it for it in points if x.start - slack <= it[0] <= x.end + slack)
        return [it for it in points_across if y.end - slack <= it[1] <= y.start + slack]

    def curve(
        self, across: Iterable[float], up: Iterable[float], style: str, label: str
    ) -> list[Point]:
        if len(line := self.visible(across, up, 1)) > 1:
            self.drawing.line(line, style)
            self.drawing.legend[label] = style
        return line

    def dot(self, across: float, up: float, radius: float, style: str, label: str = "") -> None:
        for point in self.visible([across], [up], 0):
            self.drawing.circle(point, radius, style)
            self.drawing.legend |= {label: style} if label else {}

    def upright(self, across: float) -> None:
        x = self.x(across)
        self.drawing.line([(x, self.y.start), (x, self.y.end)], "thin dashed")
