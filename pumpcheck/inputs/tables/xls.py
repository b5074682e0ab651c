"""The old XLS format, through xlrd, which tells error cells and number formats."""

import io
from datetime import time
from typing import Any

from pumpcheck.inputs.tables.grid import UNCALCULATED
from pumpcheck.inputs.tables.sheet import SheetPicker, WorkbookSheet, as_per_cent, shows_per_cent

# xlwt signs a file so, and saves empty text for every formula. Nothing else tells it from ="".
XLWT_SIGNATURE = b"\x5c\x00\x70\x00None "


def xls_sheets(data: bytes, picker: SheetPicker) -> list[WorkbookSheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    per_cent = {
        number
        for number, style in enumerate(book.xf_list)
        if style.format_key in book.format_map
        and shows_per_cent(book.format_map[style.format_key].format_str or "")
    }

    empty_text = UNCALCULATED if XLWT_SIGNATURE in data else ""

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
        if cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in per_cent:
            return as_per_cent(cell.value)
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_900_000:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.date() if moment.time() == time() else moment
        if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value:
            return empty_text
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    sheets = []
    for name in picker.names((it.name, not it.visibility) for it in book.sheets()):
        sheet = book.sheet_by_name(name)
        rows = [_trimmed(list(map(value, row))) for row in sheet.get_rows()]
        height = max((number for number, row in enumerate(rows, start=1) if row), default=0)
        width = max(map(len, rows), default=0)
        picker.take(name, height, width, sum(len(row) - row.count("") for row in rows))
        merged = [(top, below - 1, left) for top, below, left, _ in sheet.merged_cells]
        padded = [it + [""] * (width - len(it)) for it in rows[:height]]
        sheets.append(WorkbookSheet(name, padded, merged))
    return sheets


def _trimmed(row: list[Any]) -> list[Any]:
    while row and row[-1] == "":
        row.pop()
    return row
