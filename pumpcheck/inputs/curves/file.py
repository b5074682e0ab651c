"""A maker's curve from a table file."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import polars as pl

from pumpcheck.errors import InputError, Problem, UnreadableError, listed, quoted, refuse
from pumpcheck.inputs.curves.columns import LABELS, MAX_POINTS, CurveColumns
from pumpcheck.inputs.tables.cells import GIVEN, RANGE, decimal_marks, read_cells
from pumpcheck.inputs.tables.grid import LINE, SPILL, Grid
from pumpcheck.inputs.tables.header import (
    Column,
    find_header,
    is_unit,
    name_and_unit,
    near_names,
    open_grids,
    units_row,
)
from pumpcheck.rulebook.names import is_known
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.units.numbers import split_value
from pumpcheck.units.showing import show

# The speeds of one works test differ this much from reading to reading.
SAME_CURVE = 0.01
IN_ORDER = 'Name the columns in order with columns = ["flow [m3/h]", "head [m]", ""].'


def read_curve_file(
    path: Path,
    sheet: str | None,
    headers: Sequence[str] | None,
    allowed: CurveColumns,
    chosen: Mapping[str, float],
    encoding: str | None = None,
) -> dict[str, Array]:
    """`chosen` is the speed or diameter of the curve that is wanted from a file of several."""
    grids = open_grids(path, sheet, encoding)
    if headers is None:
        grid, start, columns, width = _by_own_header(grids, allowed, path)
    else:
        grid, start, columns, width = _by_position(grids, headers, allowed, path)
    rows = _without_footnotes(grid.body(start, width), columns)
    if rows.height > MAX_POINTS:
        raise refuse(f"the curve has more than the limit of {MAX_POINTS} points.", path)
    if not rows.height:
        raise refuse("the curve has a header, but no points.", path)
    points = _read_columns(grid, rows, columns)
    keep = _one_curve(points, columns, chosen, path)
    _require_one_model(rows.filter(keep), columns, path)
    return {name: values[keep] for name, values in points.items()}


def _by_own_header(
    grids: list[Grid], allowed: CurveColumns, path: Path
) -> tuple[Grid, int, list[Column], int]:
    book = allowed.rulebook
    found = find_header(grids, lambda cell: allowed.is_plotted(name_and_unit(cell, book)[0]), 2)
    if found is None:
        raise refuse(f"no row names a flow and a head. {IN_ORDER}", path)
    grid, row = found
    names = [name_and_unit(cell, book) for cell in grid.head[row]]
    numeric = [position for position, (name, _) in enumerate(names) if is_known(book, name)]
    units, start = units_row(grid, row, numeric)
    columns, faults = [], []
    for position, (name, unit) in enumerate(names):
        try:
            if allowed.has(name):
                quantity, its_unit = allowed.resolve(name, unit or units.get(position))
                columns.append(Column(position, grid.head[row][position], quantity, its_unit))
            elif near := next(near_names(name, allowed.spellings), None):
                raise UnreadableError(f"{quoted(name)} looks like {near}, misspelt.")
        except UnreadableError as error:
            faults.append(f"{error} {IN_ORDER}")
    if faults:
        raise InputError(*(Problem(fault, grid.place(row + 1)) for fault in faults))
    return grid, start, columns, len(names)


def _by_position(
    grids: list[Grid], headers: Sequence[str], allowed: CurveColumns, path: Path
) -> tuple[Grid, int, list[Column], int]:
    named = allowed.named(headers)
    found = []
    for grid in grids:
        filled = [
            position for row in grid.head for position, cell in enumerate(row) if cell.strip()
        ]
        margin = min(filled, default=0)
        for start, row in enumerate(grid.head):
            cells = row[margin:]
            if sum(i < len(cells) and _is_number(cells[i]) for i in named) >= 2:
                width = max(
                    margin + len(headers), *map(len, grid.head[max(0, start - 1) : start + 1])
                )
                columns = [Column(margin + i, headers[i], *named[i]) for i in named]
                found.append((grid, start, columns, width))
                break
    sheets = [quoted(grid.sheet) for grid, *_ in found if grid.sheet]
    if len(sheets) > 1:
        raise refuse(f'the sheets {listed(sheets)} each hold numbers. Choose: sheet = "…".', path)
    if not found:
        raise refuse("no row has numbers in the columns that `columns` names.", path)
    # Of the separators, tab and semicolon come first: a comma beside them is a decimal mark.
    return found[0]


def _is_number(cell: str) -> bool:
    try:
        _, rest = split_value(cell)
    except UnreadableError:
        return False
    return not rest or is_unit(rest)


def _without_footnotes(rows: pl.DataFrame, columns: list[Column]) -> pl.DataFrame:
    cells = rows.select(str(column.position) for column in columns)
    end = rows.height
    while end and not any(_is_number(str(cell)) for cell in cells.row(end - 1)):
        end -= 1
    return rows.head(end)


def _read_columns(grid: Grid, rows: pl.DataFrame, columns: list[Column]) -> dict[str, Array]:
    lines = rows[LINE].to_list()
    problems = [
        Problem("the row has more cells than the header.", grid.place(line))
        for line, spill in zip(lines, rows[SPILL], strict=True)
        if spill
    ]
    marks = decimal_marks(rows[str(column.position)] for column in columns)
    points: dict[str, Array] = {}
    for column in columns:
        name, typed = column.quantity.name, rows[str(column.position)]
        if name in points:
            raise refuse(f"it has several columns of {name}. {IN_ORDER}", grid.file)
        if typed.dtype == pl.String:
            typed = typed.replace(["nan", "NaN"], ["", ""])
        try:
            cells = read_cells(column, typed, marks)
        except UnreadableError as error:
            raise refuse(f"column {quoted(column.header)}: {error}", grid.file) from None
        assert cells.numbers is not None
        points[name] = np.where(cells.codes == GIVEN, cells.numbers, np.nan)
        ranges = np.flatnonzero(cells.codes == RANGE).tolist()
        faults = dict.fromkeys(ranges, "a point of a curve is one value, and not a range.")
        for row, fault in (faults | dict(cells.faults)).items():
            problems.append(Problem(fault, grid.place(lines[row], column.position, column.header)))
    if problems:
        raise InputError(*problems[:20])
    return points


def _one_curve(
    points: dict[str, Array], columns: list[Column], chosen: Mapping[str, float], path: Path
) -> Mask:
    keep = np.ones(max(map(len, points.values()), default=0), dtype=bool)
    labels = [column.quantity for column in columns if column.quantity.name in LABELS]
    for label in labels:
        # A label that is written once holds for the rows below it.
        points[label.name] = pl.Series(points[label.name]).fill_nan(None).forward_fill().to_numpy()
        if label.name in chosen:
            keep &= np.isclose(points[label.name], chosen[label.name], rtol=SAME_CURVE, atol=0)
    spans = [points[label.name][keep] for label in labels]
    if labels and (not keep.any() or any(np.ptp(it) > SAME_CURVE * np.max(it) for it in spans)):
        curves = zip(*(points[label.name] for label in labels), strict=True)
        described = [" at ".join(map(show, it, [x.shown_in for x in labels])) for it in curves]
        keys = listed(f'{LABELS[label.name]} = "…"' for label in labels)
        count = "several curves" if keep.any() else "no such curve"
        raise refuse(
            f"the file holds {count}. It has {listed(list(dict.fromkeys(described))[:12])}. "
            f"Choose one with {keys} under [curve].",
            path,
        )
    return keep


def _require_one_model(rows: pl.DataFrame, columns: list[Column], path: Path) -> None:
    used = {LINE, SPILL, *(str(column.position) for column in columns)}
    for other in (rows[name] for name in rows.columns if name not in used):
        counts = other.drop_nulls().value_counts()
        is_label = other.dtype == pl.String and "" not in other and counts.height > 1
        if is_label and (counts["count"] >= 3).all():
            names = listed(map(quoted, sorted(counts[:, 0])[:6]))
            raise refuse(
                f"the file holds several curves: {names}. Save one in a file of its own.", path
            )
