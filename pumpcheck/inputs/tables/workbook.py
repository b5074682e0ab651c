"""A workbook's sheets as grids: XLSX, XLS or ODS, by what the file holds."""

import io
import zipfile
from pathlib import Path

from pumpcheck.inputs.tables.grid import MAX_MB, Grid
from pumpcheck.inputs.tables.ods import ods_sheets
from pumpcheck.inputs.tables.sheet import SheetPicker, WorkbookSheet
from pumpcheck.inputs.tables.xls import xls_sheets
from pumpcheck.inputs.tables.xlsx import xlsx_sheets
from pumpcheck.support.errors import InputError, refuse
from pumpcheck.support.files import MEGABYTE, read_bytes


def workbook_grids(path: Path, sheet: str | None) -> list[Grid]:
    """The sheet of that name, or else every visible one."""
    data = read_bytes(path, MAX_MB)
    try:
        return [it.grid(str(path)) for it in _sheets(data, SheetPicker(path, sheet))]
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        advice = "Save it again as XLSX, without a password."
        raise refuse(f"this cannot be read as a spreadsheet ({error}). {advice}", path) from None


def _sheets(data: bytes, picker: SheetPicker) -> list[WorkbookSheet]:
    if not data.startswith(b"PK"):
        return xls_sheets(data, picker)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > MAX_MB * MEGABYTE:
        raise refuse(f"unpacked, the file is larger than the limit of {MAX_MB} MB.", picker.path)
    read = ods_sheets if "content.xml" in archive.namelist() else xlsx_sheets
    return read(archive, picker)
