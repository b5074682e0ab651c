"""XLSX and XLS, through calamine."""

import io
import re
import zipfile
from collections.abc import Sequence
from datetime import date, datetime
from pathlib import Path
from typing import Any

import polars as pl
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from pumpcheck.errors import InputError, listed, quoted, refuse
from pumpcheck.files import MEGABYTE, read_bytes
from pumpcheck.inputs.tables.grid import (
    HEAD_ROWS,
    LINE,
    MAX_CELLS,
    MAX_MB,
    SPILL,
    Grid,
    without_empty_rows,
)

# Calamine gives an error cell, or a formula that was never calculated, as an empty one, and a
# default would then take its place.
ERROR_CELL = re.compile(rb'(<(?:\w+:)?c\b[^>]*\bt=)"e"')
UNCALCULATED = re.compile(
    rb'<c\b[^>]*?\b(r="\w+")(?![^>]*t="str")[^>]*><f\b[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>'
)
FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,7})"[^>]*(?<!/)>')
LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def workbook_grids(path: Path, sheet: str | None) -> list[Grid]:
    """The sheet of that name, or else every visible one."""
    data = read_bytes(path, MAX_MB)
    try:
        if zipfile.is_zipfile(io.BytesIO(data)) and data.startswith(b"PK"):
            data = _with_faults_as_text(data, path)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = _chosen_sheets(workbook, sheet, path)
        return [_grid(workbook.get_sheet_by_name(name), str(path)) for name in names]
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        advice = "Save it again as XLSX, without a password."
        raise refuse(f"this cannot be read as a spreadsheet ({error}). {advice}", path) from None


def _chosen_sheets(workbook: CalamineWorkbook, sheet: str | None, path: Path) -> list[str]:
    if sheet is None:
        return [
            it.name for it in workbook.sheets_metadata if it.visible == SheetVisibleEnum.Visible
        ]
    names = [name for name in workbook.sheet_names if name.strip().lower() == sheet.strip().lower()]
    if not names:
        known = listed(map(quoted, workbook.sheet_names))
        raise refuse(f"there is no sheet {quoted(sheet)}. The sheets are {known}.", path)
    return names[:1]


def _with_faults_as_text(data: bytes, path: Path) -> bytes:
    source, copy = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    if sum(member.file_size for member in source.infolist()) > MAX_MB * MEGABYTE:
        raise refuse(f"unpacked, the file is larger than the limit of {MAX_MB} MB.", path)
    with zipfile.ZipFile(copy, "w") as target:
        for name in dict.fromkeys(source.namelist()):
            content = source.read(name)
            if "worksheets/" in name and name.endswith(".xml"):
                _require_bounded(content, path)
                if b't="e"' in content:
                    content = ERROR_CELL.sub(rb'\1"str"', content)
                if b"<f" in content:
                    content = UNCALCULATED.sub(rb'<c \1 t="str"><v>#UNCALCULATED</v></c>', content)
            target.writestr(name, content)
    return copy.getvalue()


def _require_bounded(sheet: bytes, path: Path) -> None:
    """One stray value in a far corner would make calamine fill in all the cells before it."""
    rows, letters = 0, b""
    for match in FILLED_CELL.finditer(sheet):
        rows = max(rows, int(match[2]))
        letters = max(letters, match[1], key=lambda it: (len(it), it))
    columns = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
    if rows * columns > MAX_CELLS:
        corner = f"{letters.decode()}{rows}"
        raise refuse(f"a sheet reaches to {corner}, past the limit of {MAX_CELLS:,} cells.", path)


def _grid(sheet: Any, file: str) -> Grid:
    rows = sheet.to_python(skip_empty_area=False) if sheet.height else []
    head = [list(map(_as_text, row)) for row in rows[:HEAD_ROWS]]

    def body(start: int, width: int) -> pl.DataFrame:
        # A cell that is merged downwards holds for each of its rows.
        for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
            for row in rows[top + 1 : bottom + 1] if top >= start and left < width else ():
                row[left] = rows[top][left]
        columns = list(zip(*rows[start:], strict=True))[:width] or [()] * width
        frame = pl.DataFrame({str(i): _typed(cells) for i, cells in enumerate(columns)})
        frame = frame.with_row_index(LINE, offset=start + 1)
        return without_empty_rows(frame.with_columns(pl.lit(None, pl.String).alias(SPILL)))

    return Grid(file, head, body, sheet.name)


def _typed(cells: Sequence[Any]) -> pl.Series:
    values = [None if cell == "" else cell for cell in cells]
    kinds = {type(value) for value in values if value is not None}
    if kinds and kinds <= {int, float}:
        numbers = pl.Series(values, dtype=pl.Float64, strict=False)
        is_whole = ((numbers % 1 == 0) & (numbers.abs() < 2**53)).all()
        return numbers.cast(pl.Int64) if is_whole else numbers
    if kinds in ({date}, {datetime}, {bool}):
        return pl.Series(values)
    return pl.Series(
        [None if value is None else _as_text(value) for value in values], dtype=pl.String
    )


def _as_text(cell: object) -> str:
    if not isinstance(cell, float):
        return str(cell)
    text = repr(cell).removesuffix(".0")
    # Among typed text such as "2,5", a true 1.125 must not be taken for 1125.
    return f"{text}0" if LIKE_THOUSANDS.fullmatch(text) else text
