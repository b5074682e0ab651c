"""The results of a whole run, as one table."""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from pumpcheck.kinds.protocol import ReviewedFile
from pumpcheck.render.columns import ResultTable, free_name
from pumpcheck.support.plaintext import printable
from pumpcheck.units.showing import System

LAST_COLUMNS = ("marginal", "needs", "conflict", "assumed", "unchecked", "errors")
LARGEST_EXACT_FLOAT = 2**53


def result_table(files: Sequence[ReviewedFile], system: System) -> ResultTable:
    tables = [table for file in files for table in file.tables(system)]
    return tables[0] if len(tables) == 1 else _joined(tables)


def _joined(tables: Sequence[ResultTable]) -> ResultTable:
    """Each of our columns is one column throughout, and never shares it with an owner's."""
    heights = [table.frame.height for table in tables]
    own: dict[str, dict[int, pl.Series]] = {}
    ours: dict[str, dict[int, pl.Series]] = {}
    for position, table in enumerate(tables):
        for series in table.with_plain_labels().get_columns():
            side = own if series.name in table.own_columns else ours
            side.setdefault(table.renamed.get(series.name, series.name), {})[position] = (
                series.alias("")
            )
    columns = {name: _stacked(parts, heights) for name, parts in own.items()}
    source = pl.Series([printable(it.source) for it in tables], dtype=pl.String)
    columns[free_name("source", [*own, *ours])] = source.gather(
        np.repeat(np.arange(len(tables)), heights)
    )
    own_columns = list(columns)
    first = [name for name in ours if name not in LAST_COLUMNS]
    for name in (*first, *(name for name in LAST_COLUMNS if name in ours)):
        columns[free_name(name, columns)] = _stacked(ours[name], heights)
    numeric = [
        name
        for name, parts in own.items()
        if all(name in tables[position].numeric_columns for position in parts)
    ]
    moments = {it for table in tables for it in table.moments if columns[it].dtype == pl.Datetime}
    return ResultTable("", pl.DataFrame(columns), own_columns, numeric, moments=moments)


def _stacked(parts: Mapping[int, pl.Series], heights: Sequence[int]) -> pl.Series:
    """One column from several tables, by position. A table that has none gives empty cells."""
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
