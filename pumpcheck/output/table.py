"""The results of a whole run, as one table."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from pumpcheck.kinds.protocol import ReviewedFile
from pumpcheck.output.stacking import stacked
from pumpcheck.render.columns import ResultTable, free_name
from pumpcheck.support.plaintext import printable
from pumpcheck.units.showing import System

LAST_COLUMNS = ("marginal", "needs", "conflict", "assumed", "unchecked", "errors")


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
    columns = {name: stacked(parts, heights) for name, parts in own.items()}
    source = pl.Series([printable(it.source) for it in tables], dtype=pl.String)
    columns[free_name("source", [*own, *ours])] = source.gather(
        np.repeat(np.arange(len(tables)), heights)
    )
    own_columns = list(columns)
    first = [name for name in ours if name not in LAST_COLUMNS]
    for name in (*first, *(name for name in LAST_COLUMNS if name in ours)):
        columns[free_name(name, columns)] = stacked(ours[name], heights)
    numeric = [
        name
        for name, parts in own.items()
        if all(name in tables[position].numeric_columns for position in parts)
    ]
    moments = {it for table in tables for it in table.moments if columns[it].dtype == pl.Datetime}
    return ResultTable("", pl.DataFrame(columns), own_columns, numeric, moments=moments)
