"""Finding a table's header, and the quantity and unit of each column."""

import difflib
import io
import re
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from pumpcheck.inputs.tables.delimited import delimited_grids
from pumpcheck.inputs.tables.grid import MAX_CELLS, MAX_COLUMNS, MAX_MB, Grid, frame_grid
from pumpcheck.inputs.tables.header_words import is_symbol_of, loose_reading
from pumpcheck.rulebook.hints import fitting
from pumpcheck.rulebook.key_units import unit_in_name
from pumpcheck.rulebook.model import Quantity, Rulebook
from pumpcheck.rulebook.money import is_price_unit
from pumpcheck.rulebook.names import is_known, normalise, quantities_meant, split_header
from pumpcheck.support.boundary import require_allowed
from pumpcheck.support.errors import UnreadableError, listed, quoted, refuse
from pumpcheck.support.files import read_bytes
from pumpcheck.units.registry import Unit, parse_unit

NEARLY = 0.8
WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
TRAILING_WORD = re.compile(r"(.+?)(?:\s*,\s*|\s+in\s+|\s+/\s+|\s+|_)([^\s_]+)")

Recogniser = Callable[[str], bool]


@dataclass(frozen=True)
class Column:
    position: int
    header: str
    quantity: Quantity
    unit: Unit | None


def open_grids(path: Path, sheet: str | None, encoding: str | None = None) -> list[Grid]:
    """By what the file is, not by its name: exports are often CSV named .xls, and the reverse."""
    require_allowed(path)
    start = b""
    with suppress(OSError, ValueError), path.open("rb") as stream:
        start = stream.read(4)
    if start in WORKBOOK_MARKS:
        from pumpcheck.inputs.tables.workbook import workbook_grids

        return workbook_grids(path, sheet)
    return [_parquet_grid(path)] if start == b"PAR1" else delimited_grids(path, encoding)


def _parquet_grid(path: Path) -> Grid:
    try:
        frame = pl.scan_parquet(io.BytesIO(read_bytes(path, MAX_MB)))
        if frame.select(pl.len()).collect().item() * len(frame.collect_schema()) > MAX_CELLS:
            raise refuse(f"the table is larger than the limit of {MAX_CELLS:,} cells.", path)
        return frame_grid(frame.collect(), str(path))
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        raise refuse(f"this cannot be read as Parquet ({error}).", path) from None


def find_header(grids: list[Grid], recognises: Recogniser, least: int) -> tuple[Grid, int] | None:
    """The grid and row with the most known names, if any has `least` of them."""
    candidates = []
    for grid in grids:
        scores = [sum(map(recognises, row[:MAX_COLUMNS])) for row in grid.head]
        if scores and max(scores) >= least:
            candidates.append((max(scores), grid, scores.index(max(scores))))
    if not candidates:
        return None
    best, grid, row = max(candidates, key=lambda candidate: candidate[0])
    sheets = [quoted(it.sheet) for score, it, _ in candidates if it.sheet and score >= min(best, 2)]
    if len(sheets) > 1:
        raise refuse(
            f'the sheets {listed(sheets)} each hold a table. Choose: sheet = "…".', grid.file
        )
    if len(grid.head[row]) > MAX_COLUMNS:
        raise refuse(f"the table is wider than the limit of {MAX_COLUMNS} columns.", grid.file)
    return grid, row


def name_and_unit(header: str, rulebook: Rulebook) -> tuple[str, str | None]:
    name, unit = plain_name_and_unit(header, rulebook)
    is_symbol = unit is not None and is_symbol_of(name, unit, rulebook)
    if is_symbol and not fitting(quantities_meant(rulebook, name), unit):
        return name, None  # as in `Head H`, where H is no hour
    if unit is None and not is_known(rulebook, name):
        name, unit = unit_in_name(rulebook, name)
    if is_known(rulebook, name):
        return name, unit
    return loose_reading(name, unit, rulebook) or (name, unit)


def plain_name_and_unit(header: str, rulebook: Rulebook) -> tuple[str, str | None]:
    """`flow [m3/h]`, and also `Flow, m3/h` or `temperature_C` where the name is a known one."""
    name, unit = split_header(header.lstrip("#\ufeff "))
    if unit is None and len(name) > 2 and is_known(rulebook, name) and is_unit(name):
        return name, name  # as in a column headed RPM
    if unit is not None or is_known(rulebook, name):
        return name, unit
    match = TRAILING_WORD.fullmatch(name[:200])
    if match and is_known(rulebook, match[1]) and is_unit(match[2]):
        return match[1], match[2]
    return name, unit


def is_unit(text: str) -> bool:
    try:
        parse_unit(text)
    except UnreadableError:
        return text.strip().lower() == "hz" or is_price_unit(text)
    return True


def units_row(grid: Grid, header_row: int, numeric: Collection[int]) -> tuple[dict[int, str], int]:
    """The units under the header, if it has a row of them, and the row where the data start."""
    below = next((i for i in range(header_row + 1, len(grid.head)) if any(grid.head[i])), None)
    if below is None:
        return {}, header_row + 1
    cells = {i: _unbracketed(cell) for i, cell in enumerate(grid.head[below]) if i in numeric}
    cells = {position: cell for position, cell in cells.items() if cell.strip("-–— ")}
    has_number = any(re.match(r"[-+−.,\s]*\d", it) and not is_unit(it) for it in cells.values())
    if has_number or not any(map(is_unit, cells.values())):
        return {}, header_row + 1
    return cells, below + 1


def _unbracketed(cell: str) -> str:
    text = cell.strip()
    return text[1:-1].strip() if text[:1] + text[-1:] in ("[]", "()") else text


def near_names(name: str, known: Collection[str]) -> Iterator[str]:
    """The known names that this one may be a misspelling of."""
    key = normalise(name)[:100]
    if len(key) <= 3:
        return
    yield from difflib.get_close_matches(key, sorted(known), n=1, cutoff=NEARLY)
    # Two letters swapped in a short name, as in "haed", count for too much in that ratio.
    swapped = {key[:i] + key[i + 1] + key[i] + key[i + 2 :] for i in range(len(key) - 1)}
    yield from sorted(it for it in swapped - {key} if it in known)
