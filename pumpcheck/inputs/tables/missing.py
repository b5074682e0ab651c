"""An owner's own marks for "unknown", such as 0 or `tbd`."""

from collections.abc import Sequence
from contextlib import suppress

import polars as pl

from pumpcheck.inputs.tables.cells import EMPTY

Marks = Sequence[float | str]


def without_marks(cells: pl.Series, marks: Marks) -> pl.Series:
    """The column with each mark made an empty cell. The mark 0 covers `0.0` and `0,00` too."""
    if not marks or not (cells.dtype == pl.String or cells.dtype.is_numeric()):
        return cells
    numbers = []
    for mark in marks:
        with suppress(ValueError):
            numbers.append(float(mark))
    text = cells.cast(pl.String).str.strip_chars().str.to_lowercase()
    # Only zeros may follow the comma: `1,000` may be a thousand, and is never the mark 1.
    plain = text.str.replace(r"^(-?0),0+$|,0{1,2}$", "${1}").cast(pl.Float64, strict=False)
    is_marked = text.is_in([str(mark).strip().lower() for mark in marks]) | plain.is_in(numbers)
    return cells.set(is_marked.fill_null(False), None)


def filled(cells: pl.Series) -> pl.Series:
    """Which cells say anything at all."""
    if cells.dtype.is_nested() or cells.dtype in (pl.Binary, pl.Object, pl.Duration):
        return cells.is_not_null()
    text = cells.cast(pl.String).str.strip_chars().str.to_lowercase()
    return ~text.fill_null("").is_in([*EMPTY, "?"])


def samples(cells: pl.Series, count: int) -> list[str]:
    """The first few different values."""
    values = cells.filter(filled(cells)).head(100 * count)
    return list(dict.fromkeys(str(value).strip() for value in values))[:count]
