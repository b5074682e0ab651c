"""XLSX, through calamine.

Calamine knows no number formats, and gives an error cell or a formula that was never calculated
as empty, so that a default would take its place. Such cells are first rewritten as text.
"""

import io
import re
from collections.abc import Collection
from functools import partial
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from pumpcheck.inputs.tables.grid import UNCALCULATED
from pumpcheck.inputs.tables.sheet import SheetPicker, WorkbookSheet, as_per_cent, shows_per_cent

CELL = re.compile(rb"<((?:\w+:)?)c(\s[^<>]*)?(?<!/)>(.*?)(?:</\1c>|\Z)", re.DOTALL)
FILLED_CELL = re.compile(
    rb"""<(?:\w+:)?c(?=[\s>])(?:[^<>]*?\sr\s*=\s*["']([A-Za-z]+)(\d+))?[^<>]*+(?<!/)>"""
)
ROW = re.compile(rb"""<(?:\w+:)?row\b(?:[^<>]*?\sr\s*=\s*["'](\d+))?""")
ANY_CELL = re.compile(rb"<(?:\w+:)?c[\s/>]")
ATTRIBUTE = re.compile(rb"""\s([rst])\s*=\s*["'](\w*)""")
VALUE = re.compile(rb"<(?:\w+:)?v\b[^<>]*>([^<]*)")
FORMULA = re.compile(rb"<(?:\w+:)?f[\s/>]")
BUILT_IN_PER_CENT = {"9": "0%", "10": "0.00%"}


def xlsx_sheets(archive: ZipFile, picker: SheetPicker) -> list[WorkbookSheet]:
    book = _part(archive, "workbook.xml")
    # A library that writes formulas without working them out asks for this, and saves 0 for each.
    awaits_calculation = any(
        it.get("fullCalcOnLoad") in ("1", "true") for it in book.iterfind("{*}calcPr")
    )
    per_cent = _per_cent_styles(_part(archive, "styles.xml"))
    sheet_in = _sheet_names_by_file(archive, book)
    extents, copy = {}, io.BytesIO()
    with ZipFile(copy, "w") as target:
        for member in dict.fromkeys(archive.namelist()):
            content = archive.read(member)
            if (name := sheet_in.get(_file_name(member))) is not None:
                extents[name] = _extent(content)
                content = _with_odd_cells_as_text(content, per_cent, awaits_calculation)
            target.writestr(member, content)

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(copy.getvalue()))
    known = [(it.name, it.visible == SheetVisibleEnum.Visible) for it in workbook.sheets_metadata]
    names = picker.names(known)
    for name in names:
        picker.take(name, *extents.get(name, (0, 0, 0)))
    return [_sheet(workbook, name) for name in names]


def _sheet(workbook: CalamineWorkbook, name: str) -> WorkbookSheet:
    sheet = workbook.get_sheet_by_name(name)
    rows = sheet.to_python(skip_empty_area=False) if sheet.height else []
    merged = [(top, bottom, left) for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()]
    return WorkbookSheet(name, rows, merged)


def _file_name(member: str) -> str:
    """With its folder: a chart sheet and a worksheet may both be sheet1.xml."""
    return member.replace("\\", "/").lower().lstrip("/").removeprefix("xl/")


def _part(archive: ZipFile, name: str) -> ElementTree.Element:
    member = next((it for it in archive.namelist() if _file_name(it) == name), None)
    return ElementTree.fromstring(archive.read(member) if member else "<none/>")


def _sheet_names_by_file(archive: ZipFile, book: ElementTree.Element) -> dict[str, str]:
    links = _part(archive, "_rels/workbook.xml.rels")
    files = {link.get("Id"): _file_name(link.get("Target", "")) for link in links}
    return {
        files[id]: sheet.get("name", "")
        for sheet in book.iterfind("{*}sheets/{*}sheet")
        for key, id in sheet.items()
        if key.endswith("}id") and id in files
    }


def _per_cent_styles(styles: ElementTree.Element) -> set[bytes]:
    own = styles.iterfind("{*}numFmts/*")
    formats = BUILT_IN_PER_CENT | {it.get("numFmtId", ""): it.get("formatCode", "") for it in own}
    return {
        b"%d" % number
        for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if shows_per_cent(formats.get(style.get("numFmtId", ""), ""))
    }


def _extent(sheet: bytes) -> tuple[int, int, int]:
    """How many rows and columns the values reach over, and how many values there are."""
    rows, written, has_unplaced, seen = 0, 0, False, set()
    for match in FILLED_CELL.finditer(sheet):
        written += 1
        if match[1]:
            rows = max(rows, int(match[2]))
            seen.add(match[1])
        else:
            has_unplaced = True
    columns = max(map(_column_number, seen), default=0)
    if has_unplaced:  # a cell without an address follows the one before it
        parts, row = ROW.split(sheet), 0
        for number in parts[1::2]:
            row = int(number) if number else row + 1
            rows = max(rows, row)
        columns += max(len(ANY_CELL.findall(cells)) for cells in parts[0::2])
    return rows, columns, written


def _column_number(letters: bytes) -> int:
    places = enumerate(reversed(letters[:7].upper()))
    return int(sum((letter - 64) * 26**power for power, letter in places))


def _with_odd_cells_as_text(sheet: bytes, per_cent: Collection[bytes], is_stale: bool) -> bytes:
    if not (per_cent or b'"e"' in sheet or b"'e'" in sheet or FORMULA.search(sheet)):
        return sheet
    return CELL.sub(partial(_rewritten, per_cent=per_cent, is_stale=is_stale), sheet)


def _rewritten(cell: re.Match[bytes], per_cent: Collection[bytes], is_stale: bool) -> bytes:
    prefix, attributes, content = cell[1], dict(ATTRIBUTE.findall(cell[2] or b"")), cell[3]
    kind, saved = attributes.get(b"t", b"n"), VALUE.search(content)
    value = saved[1].strip() if saved else b""
    is_empty_text = kind == b"str" and saved is not None and not is_stale
    is_stand_in = not value or (is_stale and value in (b"0", b"0.0"))
    has_result = kind == b"inlineStr" or is_empty_text or not is_stand_in
    if kind == b"e":
        text = value or b"#VALUE!"
    elif not has_result and FORMULA.search(content):
        text = UNCALCULATED.encode()
    elif kind == b"n" and value and attributes.get(b"s", b"0") in per_cent:
        text = as_per_cent(float(value)).encode()
    else:
        return cell[0]
    address = b' r="%s"' % attributes[b"r"] if b"r" in attributes else b""
    return b'<%sc%s t="str"><%sv>%s</%sv></%sc>' % (prefix, address, prefix, text, prefix, prefix)
