"""One sheet of a workbook, whatever its format, and how its odd cells are spelt."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import Any

import polars as pl

from pumpcheck.inputs.tables.grid import (
    HEAD_ROWS,
    LINE,
    MAX_CELLS,
    NO_SPILL,
    Grid,
    column_letters,
    without_empty_rows,
)
from pumpcheck.support.errors import listed, quoted, refuse

# Cells that a file does not write out still take memory. So many are allowed beyond its own.
MAX_UNWRITTEN = 10_000_000
LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
# The parts of a number format that are only shown: quoted, escaped, a spacer or a colour.
LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*]')

Merged = tuple[int, int, int]  # the first row, the last row and the column, from 0


@dataclass(frozen=True)
class WorkbookSheet:
    name: str
    rows: list[list[Any]]  # all of one length, with "" for an empty cell
    merged: Sequence[Merged] = ()

    def grid(self, file: str) -> Grid:
        head = [list(map(_as_text, row)) for row in self.rows[:HEAD_ROWS]]
        return Grid(file, head, self._body, self.name)

    def _body(self, start: int, width: int) -> pl.DataFrame:
        rows = self.rows
        # A cell that is merged downwards holds for each of its rows.
        for top, bottom, left in self.merged:
            for row in rows[top + 1 : bottom + 1] if top >= start and left < width else ():
                row[left] = rows[top][left]
        filled = [i for i in range(start, len(rows)) if rows[i].count("") < len(rows[i])]
        columns = list(zip(*(rows[i] for i in filled), strict=True))[:width]
        columns += [("",) * len(filled)] * (width - len(columns))
        lines = pl.Series(LINE, filled, dtype=pl.UInt32) + 1
        frame = pl.DataFrame({LINE: lines} | {str(i): _typed(it) for i, it in enumerate(columns)})
        return without_empty_rows(frame.with_columns(NO_SPILL))


@dataclass
class SheetPicker:
    """Which sheets of one workbook are read, and whether there is room for them."""

    path: Path
    wanted: str | None
    unwritten: int = 0

    def names(self, sheets: Iterable[tuple[str, bool]]) -> list[str]:
        """Of names, each with whether it is visible: the wanted one, or else every visible one."""
        visible, wanted = dict(sheets), self.wanted
        if wanted is None:
            return [name for name in visible if visible[name]]
        names = [name for name in visible if name.strip().lower() == wanted.strip().lower()]
        if not names:
            known = listed(map(quoted, visible))
            raise refuse(f"there is no sheet {quoted(wanted)}. The sheets are {known}.", self.path)
        return names[:1]

    def take(self, sheet: str, rows: int, columns: int, written: int) -> None:
        """One stray value in a far corner makes a small file stand for millions of empty cells."""
        self.unwritten += max(0, rows * columns - 10 * written)
        if rows * columns > MAX_CELLS:
            limit = f"{MAX_CELLS:,} cells"
        elif self.unwritten > MAX_UNWRITTEN:
            limit = f"{MAX_UNWRITTEN:,} empty cells"
        else:
            return
        corner = f"{column_letters(columns - 1)}{rows}"
        raise refuse(
            f"the sheet {quoted(sheet)} reaches to {corner}, past the limit of {limit}. "
            "Delete any stray cells below and beside the table.",
            self.path,
        )


def shows_per_cent(number_format: str) -> bool:
    return "%" in LITERAL.sub("", number_format)


def as_per_cent(fraction: float) -> str:
    """With a unit of its own, the cell means the same under any header."""
    return f"{_as_text(float(f'{fraction * 100:.15g}'))} %"


def _typed(cells: Sequence[Any]) -> pl.Series:
    values = [None if cell == "" else cell for cell in cells]
    kinds = {type(value) for value in values if value is not None}
    if kinds and kinds <= {int, float}:
        numbers = pl.Series(values, dtype=pl.Float64, strict=False)
        is_whole = ((numbers % 1 == 0) & (numbers.abs() < 2**53)).all()
        return numbers.cast(pl.Int64) if is_whole else numbers
    if kinds in ({date}, {datetime}, {bool}):
        return pl.Series(values)
    return pl.Series([None if it is None else _as_text(it) for it in values], dtype=pl.String)


def _as_text(cell: object) -> str:
    if not isinstance(cell, float):
        return str(cell)
    text = repr(cell).removesuffix(".0")
    # Among typed text such as "2,5", a true 1.125 must not be taken for 1125.
    return f"{text}0" if LIKE_THOUSANDS.fullmatch(text) else text
