"""A table's cells, before anything is known of what they mean."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import polars as pl

from pumpcheck.support.errors import Place, refuse

# The header is looked for this far down.
HEAD_ROWS = 60
MAX_COLUMNS = 1000
MAX_MB = 500
MAX_CELLS = 50_000_000

LINE = "line"  # a row's line in its file, or its number in its sheet
SPILL = "spill"  # what stood beyond the last column
NO_SPILL = pl.lit(None, pl.String).alias(SPILL)
UNCALCULATED = "#UNCALCULATED"  # stands for a formula with no saved value


@dataclass(frozen=True)
class Grid:
    file: str
    head: list[list[str]]  # the first rows, as text
    # The rows from one of `head` on, of so many columns, named "0", "1", …, with LINE and SPILL.
    body: Callable[[int, int], pl.DataFrame]
    sheet: str | None = None
    notes: tuple[str, ...] = ()  # on how the file was read
    may_have_commas: bool = True  # within cells
    has_one_reading_a_row: bool = False

    @property
    def margin(self) -> int:
        """How many columns on the left are empty."""
        return min((i for row in self.head for i, it in enumerate(row) if it.strip()), default=0)

    def rows(self, start: int, width: int, called: str) -> pl.DataFrame:
        """The body, which must not be empty. A message calls it a table, or a log."""
        rows = self.body(start, width)
        if not rows.height:
            raise refuse(f"the {called} has a header, but no rows.", self.file)
        return rows

    def place(self, line: int, position: int | None = None, header: str = "") -> Place:
        if position is None:
            cell = f"row {line}"
        elif self.sheet is None:
            cell = f'row {line}, column "{header}"'
        else:
            cell = f'row {line}, column "{header}" (cell {column_letters(position)}{line})'
        return Place(self.file, line, cell)


def column_letters(position: int) -> str:
    before, letter = divmod(position, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + letter)


def without_empty_rows(rows: pl.DataFrame) -> pl.DataFrame:
    # Most rows show in their first cell that they are not empty, and need no further look.
    empty = rows
    for name, kind in rows.drop(LINE).schema.items():
        cell = pl.col(name)
        empty = empty.filter(
            cell.str.strip_chars().fill_null("") == "" if kind == pl.String else cell.is_null()
        )
    return rows.filter(~pl.col(LINE).is_in(empty[LINE].implode())) if empty.height else rows


def polars_frame(frame: Any) -> pl.DataFrame:
    if isinstance(frame, pl.DataFrame):
        return frame
    if not hasattr(frame, "isna"):
        return pl.DataFrame(frame)
    # Polars' own way from pandas needs pyarrow.
    columns = {}
    for name, column in frame.items():
        cells = [None if is_gap else it for it, is_gap in zip(column, column.isna(), strict=True)]
        columns[str(name)] = pl.Series(cells, strict=False)
    return pl.DataFrame(columns)


def frame_grid(frame: pl.DataFrame, file: str) -> Grid:
    """A data frame has its header apart, and every one of its rows counts, even an empty one."""

    def body(start: int, width: int) -> pl.DataFrame:
        rows = frame.rename({name: str(position) for position, name in enumerate(frame.columns)})
        return rows.with_row_index(LINE, offset=1).with_columns(NO_SPILL).slice(start - 1)

    first_rows = [["" if it is None else str(it) for it in row] for row in frame.head(1).rows()]
    return Grid(file, [frame.columns, *first_rows], body)
