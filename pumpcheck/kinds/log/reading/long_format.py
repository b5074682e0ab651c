"""A log with one reading a row (time, tag, value), as a table with a column for each tag."""

import re
from dataclasses import replace

import polars as pl

from pumpcheck.inputs.tables.grid import LINE, MAX_CELLS, MAX_COLUMNS, SPILL, Grid
from pumpcheck.kinds.log.reading.quality import QUALITY_HEADER, marked_as_bad
from pumpcheck.rulebook.names import normalise
from pumpcheck.support.errors import refuse

ROLES = {
    "tag": r"name|(tag|point|signal|item|sensor|channel|variable|parameter|measurement)"
    r"(_?(name|id))?",
    "value": r"(tag_?|point_?)?(value|val|reading)",
    "unit": r"(eng(ineering)?_?)?units?|uom|eu",
    "quality": rf"{QUALITY_HEADER}|status",
}


def with_a_column_for_each_tag(grid: Grid) -> Grid:
    """Any other grid stays as it is. Each row keeps its own time, and has one cell filled."""
    for row, headers in enumerate(grid.head):
        found = _roles_of(headers)
        if "tag" in found and "value" in found and len(headers) > 2:
            return _spread_out(grid, row, found)
    return grid


def _roles_of(headers: list[str]) -> dict[str, str]:
    """For each role, the name of its column in the grid's body."""
    found: dict[str, str] = {}
    for position, header in enumerate(headers[:MAX_COLUMNS]):
        for role, words in ROLES.items():
            if re.fullmatch(words, normalise(header[:100])):
                found.setdefault(role, str(position))
    return found


def _spread_out(grid: Grid, header_row: int, found: dict[str, str]) -> Grid:
    headers = grid.head[header_row]
    rows = grid.rows(header_row + 1, len(headers), "log")
    tags = rows[found["tag"]].cast(pl.String).str.strip_chars()
    names = [it for it in tags.drop_nulls().unique(maintain_order=True) if it]
    if len(names) > MAX_COLUMNS or len(names) * rows.height > 4 * MAX_CELLS:
        words = f"{len(names):,} tags in {rows.height:,} rows are more than can be read at once."
        raise refuse(f"{words} Export only the tags of these pumps.", grid.file)
    values = rows[found["value"]].cast(pl.String)
    if "quality" in found:
        values = marked_as_bad(values, rows[found["quality"]])
    units = dict.fromkeys(names, "")
    if "unit" in found:
        values, units = _with_units(values, tags, rows[found["unit"]].cast(pl.String), names)
    others = [str(it) for it in range(len(headers)) if str(it) not in found.values()]
    columns = [*(pl.col(it) for it in others), *(pl.when(tags == it).then(values) for it in names)]
    body = rows.select(*(it.alias(str(at)) for at, it in enumerate(columns)), LINE, SPILL)
    head = [[*(headers[int(it)] for it in others), *names]]
    if any(units.values()):
        head.append([*("" for _ in others), *units.values()])
    first_rows = body.drop(LINE, SPILL).head(len(grid.head)).rows()
    head += [["" if cell is None else str(cell) for cell in row] for row in first_rows]
    return replace(grid, head=head, body=lambda _start, _width: body, has_one_reading_a_row=True)


def _with_units(
    values: pl.Series, tags: pl.Series, units: pl.Series, names: list[str]
) -> tuple[pl.Series, dict[str, str]]:
    """Each tag's first unit heads its column. A reading in another unit carries its own."""
    units = units.str.strip_chars().fill_null("")
    stated = pl.DataFrame({"tag": tags, "unit": units}).filter(pl.col("unit") != "")
    first = dict.fromkeys(names, "") | dict(stated.unique("tag", keep="first").rows())
    usual = tags.replace_strict(first, default="", return_dtype=pl.String)
    differs = (units != usual) & (units != "")
    own = pl.select(pl.when(differs).then(values + " " + units).otherwise(values)).to_series()
    return own, {name: first[name] for name in names}
