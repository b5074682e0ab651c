"""OpenDocument spreadsheets. Calamine would hide their per cents and their failed formulas."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import IO, Any
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from pumpcheck.inputs.tables.grid import UNCALCULATED
from pumpcheck.inputs.tables.sheet import Merged, SheetPicker, WorkbookSheet, as_per_cent

OFFICE, STYLE, TABLE, TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
CELLS = (f"{TABLE}table-cell", f"{TABLE}covered-table-cell")


@dataclass
class _Table:
    """Its values as the file has them: each once, with the rows and columns that it fills."""

    is_visible: bool
    blocks: list[tuple[range, range, Any]] = field(default_factory=list)
    merged: list[Merged] = field(default_factory=list)
    next_row: int = 0

    def add(self, row: Element) -> None:
        rows = range(self.next_row, self.next_row + _count(row, "rows-repeated"))
        self.next_row, left = rows.stop, 0
        for cell in (it for it in row if it.tag in CELLS):
            columns = range(left, left + _count(cell, "columns-repeated"))
            if (value := _value(cell)) != "":
                self.blocks.append((rows, columns, value))
                if (span := _count(cell, "rows-spanned")) > 1:
                    self.merged.append((rows.start, rows.start + span - 1, left))
            left = columns.stop

    def sheet(self, name: str, picker: SheetPicker) -> WorkbookSheet:
        height = max((rows.stop for rows, _, _ in self.blocks), default=0)
        width = max((columns.stop for _, columns, _ in self.blocks), default=0)
        picker.take(name, height, width, len(self.blocks))
        cells: list[list[Any]] = [[""] * width for _ in range(height)]
        for rows, columns, value in self.blocks:
            for row in rows:
                cells[row][columns.start : columns.stop] = [value] * len(columns)
        return WorkbookSheet(name, cells, self.merged)


def ods_sheets(archive: ZipFile, picker: SheetPicker) -> list[WorkbookSheet]:
    with archive.open("content.xml") as content:
        tables = _tables(content)
    names = picker.names((name, it.is_visible) for name, it in tables.items())
    return [tables[name].sheet(name, picker) for name in names]


def _tables(content: IO[bytes]) -> dict[str, _Table]:
    tables: dict[str, _Table] = {}
    hidden_styles, table = set(), _Table(is_visible=False)
    for event, element in iterparse(content, events=("start", "end")):
        if event == "start":
            if element.tag == f"{TABLE}table":
                table = _Table(element.get(f"{TABLE}style-name", "") not in hidden_styles)
                tables[element.get(f"{TABLE}name", f"Sheet{len(tables) + 1}")] = table
        elif element.tag == f"{TABLE}table-row":
            table.add(element)
            element.clear()
        elif element.tag == f"{STYLE}style" and _hides_its_table(element):
            hidden_styles.add(element.get(f"{STYLE}name"))
    return tables


def _hides_its_table(style: Element) -> bool:
    return any(properties.get(f"{TABLE}display") == "false" for properties in style)


def _count(element: Element, of: str) -> int:
    return max(1, int(element.get(f"{TABLE}number-{of}", "1")))


def _value(cell: Element) -> Any:
    kind, number = cell.get(f"{OFFICE}value-type"), cell.get(f"{OFFICE}value")
    paragraphs = cell.findall(f"{TEXT}p")
    text = "\n".join(map(_text, paragraphs))
    if f"{TABLE}formula" in cell.attrib:
        # OpenOffice saves 0 beside an error's text, and ### is only a column that is too narrow.
        if cell.get(CALC_TYPE) == "error" or (text.startswith(("#", "Err:")) and text.strip("#")):
            return text or "#VALUE!"
        # A spreadsheet saves what it shows, even if that is nothing.
        if not paragraphs and not float(number or 0) and kind not in ("boolean", "date"):
            return cell.get(f"{OFFICE}string-value", UNCALCULATED)
    if number and kind in ("float", "currency", "percentage"):
        return as_per_cent(float(number)) if kind == "percentage" else float(number)
    if kind == "boolean":
        return cell.get(f"{OFFICE}boolean-value", "").lower() == "true"
    if kind == "date":
        return _moment(cell.get(f"{OFFICE}date-value", "")) or text
    return cell.get(f"{OFFICE}string-value") or text


def _moment(text: str) -> date | None:
    try:
        return datetime.fromisoformat(text) if "T" in text else date.fromisoformat(text)
    except ValueError:
        return None


def _text(element: Element) -> str:
    if element.tag in (f"{TEXT}s", f"{TEXT}tab", f"{TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_text(it) + (it.tail or "") for it in element)
