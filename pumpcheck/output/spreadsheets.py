"""Writing a table of results as CSV, XLSX or Parquet. No text in it can become a formula."""

import io
import re
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

import polars as pl

from pumpcheck.errors import refuse
from pumpcheck.output.fleet_table import ResultTable

ROWS_AT_ONCE = 100_000
SHEET_ROWS = 1_048_575
DIGITS = 6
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


def _defused(text: pl.Expr) -> pl.Expr:
    """CSV has no types, so a leading apostrophe is the only way to say "this is text"."""
    is_risky = text.str.contains(FORMULA_START) & ~text.str.contains(HARMLESS)
    return pl.when(is_risky).then(pl.lit("'") + text).otherwise(text)


def _without_lists(frame: pl.DataFrame) -> pl.DataFrame:
    nested = [
        name
        for name, kind in frame.schema.items()
        if kind.is_nested() or kind in (pl.Binary, pl.Duration)
    ]
    as_text = [
        pl.Series(it, [x if x is None else str(x) for x in frame[it].to_list()], pl.String)
        for it in nested
    ]
    return frame.with_columns(as_text).with_columns(pl.col(pl.Categorical, pl.Enum).cast(pl.String))


def csv_pieces(table: ResultTable) -> Iterator[bytes]:
    frame = _without_lists(table.frame)
    headers = (
        pl.DataFrame({"it": frame.columns}).select(_defused(pl.col("it"))).to_series().to_list()
    )
    columns = []
    for position, (name, kind) in enumerate(frame.schema.items()):
        column = pl.nth(position)
        if kind == pl.String and (name in table.own_columns or not name.endswith(" status")):
            column = _defused(column).replace("", None)
        elif kind == pl.Float64 and name not in table.own_columns:
            column = column.round_sig_figs(DIGITS)
        columns.append(column.alias(headers[position]))
    for start in range(0, frame.height, ROWS_AT_ONCE):
        buffer = io.BytesIO()
        frame.slice(start, ROWS_AT_ONCE).select(columns).write_csv(buffer, include_header=not start)
        yield buffer.getvalue()


def write_parquet(table: ResultTable, path: Path) -> None:
    table.frame.write_parquet(path)


def write_xlsx(table: ResultTable, path: Path, about: list[str]) -> None:
    import xlsxwriter

    frame = _without_lists(table.frame)
    if frame.height > SHEET_ROWS:
        raise refuse(f"a sheet holds at most {SHEET_ROWS:,} rows. Write CSV or Parquet.")
    # Text is written as text, whatever it starts with.
    options = {"strings_to_formulas": False, "strings_to_urls": False, "constant_memory": True}
    options |= {"nan_inf_to_errors": True, "remove_timezone": True}
    with path.open("wb") as stream:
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
    for position, name in enumerate(frame.columns):
        is_ours = name not in table.own_columns
        longest = max((len(str(cell)) for cell in frame[name].head(200)), default=0)
        is_number = frame[name].dtype == pl.Float64
        width = 13 if is_number else min(max(longest + 2, 13), 45)
        sheet.set_column(position, position, width, decimals if is_ours and is_number else None)
        if is_ours and (name.endswith(" status") or name.startswith("verdict")):
            for word, fill in FILLS.items():
                rule = {"type": "cell", "criteria": "==", "value": f'"{word}"'}
                rule["format"] = book.add_format({"bg_color": fill})
                sheet.conditional_format(1, position, frame.height, position, rule)
    heading = book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bottom": 1})
    sheet.set_row(0, 48)
    for position, name in enumerate(frame.columns):
        sheet.write_string(0, position, name, heading)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, frame.height, frame.width - 1)
    is_numeric = [name in table.numeric_columns for name in frame.columns]
    for row, cells in enumerate(frame.iter_rows(), start=1):
        for position, cell in enumerate(cells):
            if isinstance(cell, str) and is_numeric[position] and PLAIN_NUMBER.fullmatch(cell):
                sheet.write_number(row, position, float(cell))
            elif isinstance(cell, str):
                sheet.write_string(row, position, cell)
            elif cell is not None:
                sheet.write(row, position, cell)
