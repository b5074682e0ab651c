"""Laying out text for the terminal."""

import textwrap
from collections.abc import Iterable, Iterator, Mapping

from pumpcheck.render.wording.phrases import counted
from pumpcheck.support.plaintext import Line, one_line

WIDTH = 100
STYLES = {
    "pass": "green",
    "fail": "bold red",
    "invalid": "bold red",
    "warning": "yellow",
    "marginal": "yellow",
    "undetermined": "magenta",
    "incomplete": "magenta",
    "waived": "cyan",
    "not_applicable": "dim",
}


def paragraph(text: str, indent: int = 0, style: str = "", label: str = "") -> Iterator[Line]:
    """Wrapped, with further lines hanging under the first."""
    margin = " " * (indent + len(label))
    pieces = textwrap.wrap(
        one_line(text), WIDTH - len(margin), break_long_words=False, break_on_hyphens=False
    )
    for position, piece in enumerate(pieces):
        yield [(margin if position else " " * indent + label, "bold"), (piece, style)]


def not_shown(counts: Mapping[str, int]) -> Iterator[Line]:
    """One line in the place of all that only `--verbose` lists."""
    if parts := [counted(count, noun) for noun, count in counts.items() if count]:
        yield from paragraph(", ".join(parts), 2, "dim", "More with --verbose: ")


def table(rows: Iterable[Line], indent: int = 2) -> list[Line]:
    """Rows of cells, padded into columns."""
    rows = [[(one_line(text), style) for text, style in row] for row in rows]
    widths = [max(len(text) for text, _ in column) for column in zip(*rows, strict=True)]
    lines: list[Line] = []
    for row in rows:
        cells = [(text.ljust(widths[i] + 2), style) for i, (text, style) in enumerate(row)]
        lines.append([(" " * indent, ""), *cells])
    return lines
