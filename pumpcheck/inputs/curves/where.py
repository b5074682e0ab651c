"""`where = { voltage = 90 }`: the rows of a curve file that have these values."""

import math
import unicodedata
from collections.abc import Mapping

import polars as pl

from pumpcheck.inputs.tables.grid import Grid
from pumpcheck.inputs.tables.header import is_unit
from pumpcheck.rulebook.names import normalise, split_header
from pumpcheck.support.errors import UnreadableError, listed, quoted, refuse
from pumpcheck.units.numbers import split_value
from pumpcheck.units.registry import parse_unit


def rows_where(
    rows: pl.DataFrame, where: Mapping[str, str], grid: Grid, start: int
) -> pl.DataFrame:
    columns = {key: _column_named(key, grid, start) for key in where}
    labels = {key: as_labels(rows[str(position)]) for key, (position, _) in columns.items()}
    keep = pl.repeat(True, rows.height, eager=True)
    for key, wanted in where.items():
        present = labels[key].filter(keep).unique(maintain_order=True).to_list()
        matching = [it for it in present if _is_same(it, wanted, columns[key][1])]
        if not matching:
            others = listed(map(quoted, present[:12]))
            raise refuse(f"no row has {quoted(wanted)} for {key}. There is {others}.", grid.file)
        keep &= labels[key].is_in(matching)
    return rows.filter(keep)


def as_labels(cells: pl.Series) -> pl.Series:
    """Cells as text. A label that is written once holds for the rows below it."""
    text = cells.cast(pl.String).str.strip_chars()
    if cells.dtype.is_float():
        text = text.str.strip_suffix(".0")
    return text.replace("", None).forward_fill().fill_null("")


def plain_label(text: str) -> str:
    """Letter case and spaces make no difference to a label. A hyphen may: CR 1-10 is not CR 110."""
    return "".join(unicodedata.normalize("NFKC", text).casefold().split())


def header_of(grid: Grid, start: int, position: int) -> str:
    """The nearest cell above a column that is not only its unit."""
    above = [row[position].strip() for row in reversed(grid.head[:start]) if position < len(row)]
    names = [cell for cell in above if cell and not is_unit(cell.strip("[]()"))]
    return next(filter(None, [*names, *above]), "")


def _column_named(key: str, grid: Grid, start: int) -> tuple[int, str | None]:
    """Its position, and the unit that its header or the row below states."""
    for row in reversed(grid.head[:start]):
        for position, cell in enumerate(row):
            name, unit = split_header(cell)
            if cell.strip() and normalise(key) in (normalise(cell), normalise(name)):
                below = "".join(grid.head[start - 1][position : position + 1]).strip("[]() ")
                return position, unit or (below if below != name and is_unit(below) else None)
    widest = max(map(len, grid.head[:start]), default=0)
    headers = [quoted(it) for i in range(min(widest, 20)) if (it := header_of(grid, start, i))]
    has = f"It has {listed(headers)}." if headers else "It has no header."
    raise refuse(f"`where` names the column {quoted(key)}, which the file lacks. {has}", grid.file)


def _is_same(label: str, wanted: str, column_unit: str | None) -> bool:
    if plain_label(label) == plain_label(wanted):
        return True
    try:
        (numbers, unit), (wanted_numbers, wanted_unit) = split_value(label), split_value(wanted)
        if len(numbers) > 1 or len(wanted_numbers) > 1:
            return False
        if not wanted_unit:
            return (not unit or is_unit(unit)) and math.isclose(numbers[0], wanted_numbers[0])
        if not (unit or column_unit):
            return False
        own, other = parse_unit(unit or column_unit or ""), parse_unit(wanted_unit)
    except UnreadableError:
        return False
    is_equal = math.isclose(own.to_si(numbers[0]), other.to_si(wanted_numbers[0]))
    return is_equal and own.dimension == other.dimension
