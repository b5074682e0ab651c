"""One column from the columns of that name in several tables, with no cell changed in meaning."""

from collections.abc import Mapping, Sequence

import polars as pl

LARGEST_EXACT_FLOAT = 2**53


def stacked(parts: Mapping[int, pl.Series], heights: Sequence[int]) -> pl.Series:
    """`parts` is by the position of the table. A table that has none gives empty cells."""
    filled = {position: it for position, it in parts.items() if it.null_count() < len(it)}
    kind = _common_type(list((filled or parts).values()))
    pieces = []
    for position, height in enumerate(heights):
        if position not in filled:
            pieces.append(pl.Series(dtype=kind).extend_constant(None, height))
        else:
            series = filled[position]
            pieces.append(as_text(series) if kind == pl.String else series.cast(kind))
    return pl.concat(pieces)


def _common_type(columns: Sequence[pl.Series]) -> pl.DataType:
    """Polars' own choice would turn a date beside a number into a count of days."""
    if all(it.dtype == columns[0].dtype for it in columns):
        return columns[0].dtype
    if not all(it.dtype.is_float() or _is_modest_integer(it) for it in columns):
        return pl.String()
    return pl.Float64() if any(it.dtype.is_float() for it in columns) else pl.Int64()


def _is_modest_integer(series: pl.Series) -> bool:
    return series.dtype.is_integer() and (series.cast(pl.Float64).abs() < LARGEST_EXACT_FLOAT).all()


def fits_no_cell(series: pl.Series) -> bool:
    return series.dtype.is_nested() or series.dtype in (pl.Binary, pl.Duration)


def as_text(series: pl.Series) -> pl.Series:
    if fits_no_cell(series):
        texts = [cell if cell is None else str(cell) for cell in series.to_list()]
        return pl.Series(texts, dtype=pl.String)
    return series.cast(pl.String)
