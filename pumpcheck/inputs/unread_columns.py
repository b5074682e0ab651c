"""Columns that are not read, and that may hold something which is assumed in their place."""

from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl

from pumpcheck.inputs.case_file import CaseFile
from pumpcheck.inputs.tables.cells import filled
from pumpcheck.inputs.tables.columns import Layout
from pumpcheck.inputs.tables.draft import unit_shown
from pumpcheck.inputs.tables.header_words import hinted_quantities
from pumpcheck.rulebook.names import normalise
from pumpcheck.rulebook.series import Mask
from pumpcheck.support.errors import quoted, refuse, suggest


@dataclass(frozen=True)
class UnreadColumn:
    header: str
    may_hold: tuple[str, ...]
    is_filled: Mask  # by row


def unread_columns(file: CaseFile, layout: Layout, rows: pl.DataFrame) -> Iterator[UnreadColumn]:
    book = file.base.rulebook
    for position in not_left_out(file, layout):
        header, cells = layout.headers[position], rows[str(position)]
        below = layout.grid.head[layout.header_row + 1 : layout.start]
        in_units_row = [row[position] for row in below if position < len(row)]
        unit = unit_shown(header, in_units_row, cells.head(1000))
        if names := tuple(it.name for it in hinted_quantities(header, unit, book)):
            label = header or f"column {position + 1}"
            yield UnreadColumn(label, names, filled(cells).to_numpy())


def not_left_out(file: CaseFile, layout: Layout) -> list[int]:
    """Whoever writes [columns] has chosen to leave out the rest, but for the undecided."""
    headers = [normalise(header) for header in layout.headers]
    for header in file.undecided:
        if normalise(header) not in headers:
            lacking = f"undecided names {quoted(header)}, which the table lacks."
            raise refuse(lacking + suggest(header, layout.headers), file.base.file)
    undecided = set(map(normalise, file.undecided))
    return [it for it in layout.unused_positions if not file.columns or headers[it] in undecided]
