"""A whole run as one table, in CSV, XLSX or Parquet. No text in it can become a formula."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any, BinaryIO, Literal

import numpy as np
import polars as pl

from pumpcheck.kinds.protocol import ReviewedFile
from pumpcheck.render.columns import ResultTable, free_name
from pumpcheck.support.errors import refuse
from pumpcheck.support.plaintext import printable
from pumpcheck.units.showing import System

LAST_COLUMNS = ("marginal", "needs", "conflict", "assumed", "unchecked", "errors")
LARGEST_EXACT_FLOAT = 2**53
ROWS_AT_ONCE = 50_000
SHEET_ROWS = 1_048_575
FORMULA_START = r"^\s*[=+\-@]|^[\t\r]"
# A negative number is no formula, and neither is a dash that stands for "empty".
HARMLESS = r"^\s*(?:[-+]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][-+]?\d+)?|-+)\s*$"
PLAIN_NUMBER = re.compile(r"-?\d{1,15}(?:\.\d+)?")
# The same input gives the same bytes, so the workbook does not say when it was made.
NO_DATE = datetime(2000, 1, 1)
FILLS = {
    "pass": "#DDF0E3",
    "fail": "#F8D7D4",
    "invalid": "#F8D7D4",
    "incomplete": "#E6DFF6",
    "undetermined": "#E6DFF6",
    "waived": "#D8EEF0",
}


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
            name = table.renamed.get(series.name, series.name)
            side.setdefault(name, {})[position] = series.alias("")
    columns = {name: _stacked(parts, heights) for name, parts in own.items()}
    source = pl.Series([printable(it.source) for it in tables], dtype=pl.String)
    table_of_row = np.repeat(np.arange(len(tables)), heights)
    columns[free_name("source", [*own, *ours])] = source.gather(table_of_row)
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
            pieces.append(_as_text(series) if kind == pl.String else series.cast(kind))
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


def _fits_no_cell(series: pl.Series) -> bool:
    return series.dtype.is_nested() or series.dtype in (pl.Binary, pl.Duration)


def _as_text(series: pl.Series) -> pl.Series:
    if _fits_no_cell(series):
        texts = [cell if cell is None else str(cell) for cell in series.to_list()]
        return pl.Series(texts, dtype=pl.String)
    return series.cast(pl.String)


def _defused(text: pl.Series) -> pl.Series:
    """CSV has no types, so a leading apostrophe is the only way to say "this is text"."""
    suspects = text.str.contains(FORMULA_START).arg_true()
    risky = suspects.filter(~text.gather(suspects).str.contains(HARMLESS))
    return text.clone().scatter(risky, "'" + text.gather(risky)) if len(risky) else text


def _needs_quotes(cells: pl.Series) -> bool:
    texts = cells.dtype.categories if isinstance(cells.dtype, pl.Enum) else cells.cast(pl.String)
    return texts.str.contains(r'[,"\r\n]').any()


def _flat(table: ResultTable) -> pl.DataFrame:
    """The owner's columns as plain text, wherever a cell could not hold them as they are.

    Columns are named by their position: to Polars, a header such as `*` is a pattern.
    """
    columns = {}
    for position, series in enumerate(table.frame.get_columns()):
        is_label = series.name in table.own_columns and series.dtype in (pl.Categorical, pl.Enum)
        column = series.alias(str(position))
        columns[column.name] = _as_text(column) if is_label or _fits_no_cell(column) else column
    return pl.DataFrame(columns)


def _as_clock_time(moments: pl.Series) -> pl.Series:
    """As a spreadsheet program reads it, which is not with a T in the middle."""
    return moments.dt.to_string("%Y-%m-%d %H:%M:%S%.f")


def _as_csv(table: ResultTable) -> tuple[bytes, pl.LazyFrame, Literal["never", "necessary"]]:
    """The header line, the rows, and when their cells are quoted."""
    frame = _flat(table)
    header_of = dict(zip(frame.columns, table.frame.columns, strict=True))
    own = [name for name, header in header_of.items() if header in table.own_columns]
    texts = [name for name in own if frame[name].dtype == pl.String]
    free_texts = [name for name in texts if header_of[name] not in table.plain_columns]
    figures = [it for it, kind in frame.schema.items() if kind == pl.Float64 and it not in own]
    our_texts = [name for name in frame.columns if name not in (*own, *figures)]
    frame = frame.with_columns(
        *(_as_clock_time(frame[name]) for name, it in header_of.items() if it in table.moments),
        *(_defused(frame[name]) for name in free_texts),
    )
    header = pl.DataFrame(schema=_defused(pl.Series(table.frame.columns)).to_list()).write_csv()
    # Single precision gives seven digits, which are plenty, and is quick to print.
    rows = frame.lazy().cast(dict.fromkeys(figures, pl.Float32))
    # Polars would look for a reason to quote in every cell, which is a fifth of the work.
    if not any(_needs_quotes(frame[name]) for name in (*free_texts, *our_texts)):
        return header.encode(), rows, "never"
    # It would write an empty text as "".
    rows = rows.with_columns(pl.when(pl.col(name) != "").then(name) for name in texts)
    return header.encode(), rows, "necessary"


def csv_pieces(table: ResultTable) -> Iterator[bytes]:
    header, rows, quoting = _as_csv(table)
    yield header
    for start in range(0, table.frame.height, ROWS_AT_ONCE):
        part = rows.slice(start, ROWS_AT_ONCE).collect()
        yield part.write_csv(include_header=False, quote_style=quoting).encode()


def write_csv(table: ResultTable, stream: BinaryIO) -> None:
    """The same bytes as `csv_pieces`. Not passing them through Python saves a third of the time."""
    header, rows, quoting = _as_csv(table)
    stream.write(header)
    rows.sink_csv(stream, include_header=False, quote_style=quoting)


def write_xlsx(table: ResultTable, stream: BinaryIO, about: list[str]) -> None:
    import xlsxwriter

    frame = _flat(table)
    if frame.height > SHEET_ROWS:
        raise refuse(f"a sheet holds at most {SHEET_ROWS:,} rows. Write CSV or Parquet.")
    # Text is written as text, whatever it starts with.
    options = {"strings_to_formulas": False, "strings_to_urls": False, "constant_memory": True}
    options |= {"nan_inf_to_errors": True, "remove_timezone": True}
    book = xlsxwriter.Workbook(stream, options | {"default_date_format": "yyyy-mm-dd"})
    book.set_properties({"created": NO_DATE})
    _fill_results(book, table, frame)
    sheet = book.add_worksheet("About")
    sheet.set_column(0, 0, 120)
    sheet.write_column(0, 0, about)
    book.close()


def _fill_results(book: Any, table: ResultTable, frame: pl.DataFrame) -> None:
    sheet = book.add_worksheet("Results")
    decimals = book.add_format({"num_format": "0.000"})
    headers = table.frame.columns
    for position, name in enumerate(headers):
        is_ours, series = name not in table.own_columns, frame.to_series(position)
        longest = max((len(str(cell)) for cell in series.head(200)), default=0)
        is_number = series.dtype == pl.Float64
        width = 13 if is_number else min(max(longest + 2, 13), 45)
        sheet.set_column(position, position, width, decimals if is_ours and is_number else None)
        if name in table.moments:
            sheet.set_column(position, position, 20)
        if is_ours and (name.endswith(" status") or name.startswith("verdict")):
            for word, fill in FILLS.items():
                rule = {"type": "cell", "criteria": "==", "value": f'"{word}"'}
                rule["format"] = book.add_format({"bg_color": fill})
                sheet.conditional_format(1, position, frame.height, position, rule)
    heading = book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bottom": 1})
    sheet.set_row(0, 48)
    for position, name in enumerate(headers):
        sheet.write_string(0, position, name, heading)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, frame.height, frame.width - 1)
    is_numeric = [name in table.numeric_columns for name in headers]
    clock = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
    formats = [clock if name in table.moments else None for name in headers]
    for row, cells in enumerate(frame.iter_rows(), start=1):
        for position, cell in enumerate(cells):
            if isinstance(cell, str) and is_numeric[position] and PLAIN_NUMBER.fullmatch(cell):
                sheet.write_number(row, position, float(cell))
            elif isinstance(cell, str):
                sheet.write_string(row, position, cell)
            elif cell is not None:
                sheet.write(row, position, cell, formats[position])
