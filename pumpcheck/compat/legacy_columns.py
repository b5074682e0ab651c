"""Columns that are headed like a name which pumpcheck learnt after its first release.

A register may have had its `Frequency` or `Model` for years, and mean something else by it.
So such a column counts as the quantity only if its unit fits, or its cells read as that quantity.
"""

from dataclasses import replace

import polars as pl

from pumpcheck.inputs.tables.cells import BAD, GIVEN, decimal_marks, read_cells
from pumpcheck.inputs.tables.columns import NO_QUANTITY, Layout, misspelling
from pumpcheck.inputs.tables.header import Column
from pumpcheck.rulebook.model import Rulebook
from pumpcheck.support.errors import InputError, Problem, UnreadableError, quoted

SAMPLE_SIZE = 2000


def with_legacy_columns(layout: Layout, rows: pl.DataFrame, book: Rulebook) -> Layout:
    """The layout with those of its candidates that hold their quantity. The rest stay unused."""
    columns, problems = list(layout.columns), []
    for column in layout.candidates:
        is_taken = any(it.quantity is column.quantity for it in layout.columns)
        if is_taken or not _reads_as_its_quantity(column, layout, rows):
            continue
        if column.position in layout.near_misses:
            problems.append(misspelling(column.header, column.quantity.name))
        elif any(it.quantity is column.quantity for it in columns):
            twice = f"{column.quantity.name} is already in another column. Keep one."
            problems.append(f"column {quoted(column.header)}: {twice}")
        else:
            columns.append(column)
    if problems or not columns:
        place = layout.grid.place(layout.header_row + 1)
        raise InputError(*(Problem(problem, place) for problem in problems or [NO_QUANTITY]))
    names = {column.quantity.name for column in columns}
    for position, column in enumerate(columns):
        if (other := column.quantity.alone_means) and other not in names:
            columns[position] = replace(column, quantity=book.quantities[other])
    return replace(layout, columns=sorted(columns, key=lambda column: column.position))


def _reads_as_its_quantity(column: Column, layout: Layout, rows: pl.DataFrame) -> bool:
    """In doubt it does: a bad cell among good ones must make its row invalid, not hide them."""
    if column.unit is not None and column.position not in layout.near_misses:
        return True
    numeric = [it for it in (*layout.columns, column) if it.quantity.is_numeric]
    marks = decimal_marks(rows[str(it.position)] for it in numeric)
    typed = rows[str(column.position)].drop_nulls()
    if typed.dtype == pl.String:
        typed = typed.filter(typed.str.strip_chars() != "")
    try:
        cells = read_cells(column, typed.gather_every(1 + len(typed) // SAMPLE_SIZE), marks)
    except UnreadableError:
        return False
    good = int((cells.codes >= GIVEN).sum())
    has_units = any(column.quantity.unit.dimension)
    return good > 0 and (has_units or good >= int((cells.codes == BAD).sum()))
