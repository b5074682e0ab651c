"""Columns that are not read, and that may hold something which is assumed in their place."""

from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl

from pumpcheck.inputs.case_file import CaseFile
from pumpcheck.inputs.tables.columns import Layout
from pumpcheck.inputs.tables.header import is_unit
from pumpcheck.inputs.tables.header_words import as_unit, hinted_quantities
from pumpcheck.inputs.tables.missing import filled, samples
from pumpcheck.rulebook.names import normalise, split_header
from pumpcheck.rulebook.series import Mask
from pumpcheck.rulebook.values import unit_typed_in
from pumpcheck.support.errors import quoted, refuse, suggest

SAMPLE_SIZE = 5


@dataclass(frozen=True)
class UnreadColumn:
    header: str
    may_hold: tuple[str, ...]
    is_filled: Mask  # by row


def unread_columns(file: CaseFile, layout: Layout, rows: pl.DataFrame) -> Iterator[UnreadColumn]:
    book = file.base.rulebook
    for position in _not_left_out(file, layout):
        header, cells = layout.headers[position], rows[str(position)]
        below = layout.grid.head[layout.header_row + 1 : layout.start]
        in_units_row = [row[position] for row in below if position < len(row)]
        unit = unit_shown(header, in_units_row, cells.head(1000))
        if names := tuple(it.name for it in hinted_quantities(header, unit, book)):
            label = header or f"column {position + 1}"
            yield UnreadColumn(label, names, filled(cells).to_numpy())


def _not_left_out(file: CaseFile, layout: Layout) -> list[int]:
    """Whoever writes [columns] has chosen to leave out the rest, but for the undecided."""
    headers = [normalise(header) for header in layout.headers]
    for header in file.undecided:
        if normalise(header) not in headers:
            lacking = f"undecided names {quoted(header)}, which the table lacks."
            raise refuse(lacking + suggest(header, layout.headers), file.base.file)
    undecided = set(map(normalise, file.undecided))
    return [it for it in layout.unused_positions if not file.columns or headers[it] in undecided]


def unit_shown(header: str, below: list[str], cells: pl.Series) -> str | None:
    """The unit of a column whose name is unknown: in its header, below that, or in its cells."""
    typed = samples(cells, SAMPLE_SIZE)
    in_cells = {unit_typed_in(cell) for cell in typed}
    last_word = as_unit(header.replace("_", " ").rpartition(" ")[2])
    stated = [split_header(header)[1], *(cell.strip("[]() ") for cell in below)]
    # A letter is a unit only by chance in `Block C`, or in the cells `1C` and `2C`.
    guessed = [last_word, in_cells.pop() if len(in_cells) == 1 else None]
    guessed = [it for it in guessed if it and (not it.isalpha() or it.lower().startswith("deg"))]
    return next((it for it in (*stated, *guessed) if it and is_unit(it)), None)
