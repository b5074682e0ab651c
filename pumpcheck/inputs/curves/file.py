"""The points in a curve's files: the rows of a table, or series that were traced from a chart."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import polars as pl

from pumpcheck.inputs.curves.building import Points, stacked
from pumpcheck.inputs.curves.columns import MAX_POINTS, CurveColumns, CurveSettings
from pumpcheck.inputs.curves.where import as_labels, header_of, rows_where
from pumpcheck.inputs.tables.cells import GIVEN, RANGE, decimal_marks, formula_fault, read_cells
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
from pumpcheck.rulebook.series import Array
from pumpcheck.support.errors import InputError, Problem, UnreadableError, listed, quoted, refuse
from pumpcheck.units.numbers import split_value
from pumpcheck.units.registry import Unit

MAX_ROWS = 200_000
# A point traced this far below zero, as a share of the greatest, was meant to be on the axis.
OFF_THE_AXIS = 0.02
IN_ORDER = 'Name the columns in order with columns = ["flow [m3/h]", "head [m]", ""].'


@dataclass(frozen=True)
class CurveRows:
    file: str
    points: Points
    faults: Mapping[int, list[Problem]]  # by row
    models: list[str] | None  # by row, if the file has a column of them
    unread: dict[str, pl.Series]  # the other columns, by their headers
    units: Mapping[str, Unit | None]


def read_curve_file(path: Path, stated: CurveSettings, allowed: CurveColumns) -> CurveRows:
    grids = open_grids(path, stated.sheet, stated.encoding)
    headers, where = stated.columns, stated.where
    if headers is None:
        grid, start, columns, width = _by_own_header(grids, allowed, path, where)
    else:
        grid, start, columns, width = _by_position(grids, headers, allowed, path)
    numeric = [column for column in columns if column.quantity is not allowed.model]
    rows = _body_of(grid, start, width, numeric)
    # A label that is written once holds for the rows below it.
    labels = [it for it in columns if not allowed.is_plotted(it.quantity.name)]
    rows = rows.with_columns(_filled_down(rows[str(it.position)]) for it in labels)
    rows = rows_where(rows, where, grid, start)
    if len(series := _series_in(numeric, allowed)) > 1 and not labels:
        return _read_side_by_side(grid, rows, series, allowed)
    points, faults = _read_points(grid, rows, numeric, [allowed.spec.along])
    models = [as_labels(rows[str(it.position)]).to_list() for it in columns if it not in numeric]
    others = sorted(set(range(width)) - {column.position for column in columns})
    unread = {header_of(grid, start, position): rows[str(position)] for position in others}
    units = {column.quantity.name: column.unit for column in numeric}
    return CurveRows(str(path), points, faults, models[0] if models else None, unread, units)


def _series_in(columns: list[Column], allowed: CurveColumns) -> list[list[Column]]:
    """A column of flows begins a series, if every one of them has values to its right."""
    starts = [at for at, it in enumerate(columns) if it.quantity.name == allowed.spec.along]
    series = [columns[start:end] for start, end in pairwise([*starts, len(columns)])]
    is_side_by_side = starts[:1] == [0] and all(len(it) > 1 for it in series)
    return series if is_side_by_side and not allowed.spec.readings else [columns]


def _read_side_by_side(
    grid: Grid, rows: pl.DataFrame, series: list[list[Column]], allowed: CurveColumns
) -> CurveRows:
    parts, along = [], allowed.spec.along
    for columns in series:
        points, faults = _read_points(grid, rows, columns, [along])
        if faults:
            raise InputError(*[problem for row in sorted(faults) for problem in faults[row]][:20])
        is_point = ~np.isnan(list(points.values())).all(axis=0)
        parts.append({name: values[is_point] for name, values in points.items()})
    units = {column.quantity.name: column.unit for columns in series for column in columns}
    return CurveRows(grid.file, stacked(parts, allowed), {}, None, {}, units)


def draft_offer(path: Path) -> str:
    return f'To draft that, run: pumpcheck init NEW.toml --curve "{path}"'


def _filled_down(cells: pl.Series) -> pl.Series:
    if cells.dtype == pl.String:
        cells = cells.str.strip_chars().replace("", None)
    return cells.forward_fill()


def _by_own_header(
    grids: list[Grid], allowed: CurveColumns, path: Path, where: Collection[str]
) -> tuple[Grid, int, list[Column], int]:
    book, advice = allowed.rulebook, f"{IN_ORDER} {draft_offer(path)}"
    found = find_header(grids, lambda cell: allowed.is_plotted(name_and_unit(cell, book)[0]), 2)
    if found is None and any(row[:2] == ["X", "Y"] for grid in grids for row in grid.head):
        advice = f"Name those of one curve under [curve.series]. {draft_offer(path)}"
        raise refuse(f"the file holds traced data sets. {advice}", path)
    if found is None:
        raise refuse(f"no row names a flow and a head. {advice}", path)
    grid, row = found
    names = [name_and_unit(cell, book) for cell in grid.head[row]]
    numeric = [position for position, (name, _) in enumerate(names) if is_known(book, name)]
    units, start = units_row(grid, row, numeric)
    columns, faults = [], []
    for position, (name, unit) in enumerate(names):
        try:
            if allowed.has(name) or allowed.is_model(name):
                quantity, its_unit = allowed.resolve(name, unit or units.get(position))
                columns.append(Column(position, grid.head[row][position], quantity, its_unit))
            elif name not in where and (near := next(near_names(name, allowed.spellings), None)):
                raise UnreadableError(f"{quoted(name)} looks like {near}, misspelt.")
        except UnreadableError as error:
            faults.append(f"{error} {advice}")
    if faults:
        raise InputError(*(Problem(fault, grid.place(row + 1)) for fault in faults))
    return grid, start, columns, len(names)


def _by_position(
    grids: list[Grid], headers: Sequence[str], allowed: CurveColumns, path: Path
) -> tuple[Grid, int, list[Column], int]:
    named = allowed.named(headers)
    if len(named) < 2:
        raise UnreadableError(f"`columns` must name {allowed.spec.along}, and what goes with it.")
    found = []
    for grid in grids:
        margin = grid.margin
        for start, row in enumerate(grid.head):
            cells = row[margin:]
            if sum(i < len(cells) and is_number(cells[i]) for i in named) >= 2:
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


def is_number(cell: str) -> bool:
    try:
        _, rest = split_value(cell)
    except UnreadableError:
        return False
    return not rest or is_unit(rest)


def _is_figure(cell: str) -> bool:
    return is_number(cell) or formula_fault(cell.strip()) is not None


def _body_of(grid: Grid, start: int, width: int, columns: list[Column]) -> pl.DataFrame:
    """The rows of points, without the footnotes below them."""
    rows = grid.body(start, width)
    if rows.height > MAX_ROWS:
        raise refuse(f"the file has more than the limit of {MAX_ROWS:,} points.", grid.file)
    cells = rows.select(str(column.position) for column in columns)
    end = rows.height
    while end and not any(_is_figure(str(cell)) for cell in cells.row(end - 1)):
        end -= 1
    if not end:
        raise refuse("the curve has a header, but no points.", grid.file)
    return rows.head(end)


def _read_points(
    grid: Grid, rows: pl.DataFrame, columns: list[Column], traced: Collection[str]
) -> tuple[Points, dict[int, list[Problem]]]:
    """The columns in SI, and the faults of each row. Those in `traced` may stray below zero."""
    lines = rows[LINE].to_list()
    problems = {
        row: [Problem("the row has more cells than the header.", grid.place(lines[row]))]
        for row, spill in enumerate(rows[SPILL])
        if spill
    }
    marks = decimal_marks(rows[str(column.position)] for column in columns)
    advice = f"{IN_ORDER} {draft_offer(Path(grid.file))}"
    points: Points = {}
    for column in columns:
        name, typed = column.quantity.name, rows[str(column.position)]
        if name in points:
            raise refuse(f"it has several columns of {name}. {advice}", grid.file)
        try:
            points[name], faults = _read_column(column, typed, marks, name in traced)
        except UnreadableError as error:
            raise refuse(f"column {quoted(column.header)}: {error} {advice}", grid.file) from None
        for row, fault in faults.items():
            place = grid.place(lines[row], column.position, column.header)
            problems.setdefault(row, []).append(Problem(fault, place))
    return points, problems


def _read_column(
    column: Column, typed: pl.Series, marks: frozenset[str], is_traced: bool
) -> tuple[Array, dict[int, str]]:
    if typed.dtype == pl.String:
        typed = typed.replace(["nan", "NaN"], ["", ""])
    cells = read_cells(column, typed, marks)
    assert cells.numbers is not None
    values = np.where(cells.codes == GIVEN, cells.numbers, np.nan)
    ranges = np.flatnonzero(cells.codes == RANGE).tolist()
    faults = dict.fromkeys(ranges, "a point of a curve is one value, and not a range.")
    faults |= cells.faults
    if is_traced and faults and column.quantity.range.low == 0:
        quantity = replace(column.quantity, range=replace(column.quantity.range, low=-math.inf))
        signed = read_cells(replace(column, quantity=quantity), typed, marks)
        assert signed.numbers is not None
        lowest = -OFF_THE_AXIS * np.nan_to_num(values).max()
        is_zero = (signed.codes == GIVEN) & (signed.numbers < 0) & (signed.numbers >= lowest)
        values[is_zero] = 0
        faults = {row: fault for row, fault in faults.items() if not is_zero[row]}
    return values, faults


@dataclass(frozen=True)
class Export:
    """A row of names, and below each name a pair of columns headed X and Y."""

    grid: Grid
    start: int
    data_sets: list[tuple[str, int]]  # each name, with the position of its X


def find_export(grids: list[Grid]) -> Export | None:
    for grid in grids:
        for row, (names, axes) in enumerate(zip(grid.head, grid.head[1:], strict=False)):
            letters = [cell.strip().upper() for cell in axes]
            data_sets = [
                (name.strip(), position)
                for position, name in enumerate(names)
                if name.strip() and letters[position : position + 2] == ["X", "Y"]
            ]
            if data_sets:
                return Export(grid, row + 2, data_sets)
    return None


def read_series(
    stated: CurveSettings, folder: Path, allowed: CurveColumns
) -> tuple[list[Points], bool]:
    """The points of each series, and whether the curve's `file` is an export of data sets."""
    file, encoding = stated.file, stated.encoding
    grids = [] if file is None else open_grids(folder / file, stated.sheet, encoding)
    export = find_export(grids)
    names = [name for name, _ in export.data_sets] if export else []
    parts = []
    for name, headers in stated.series.items():
        quantities = [quantity for quantity, _ in allowed.named(headers).values()]
        along = allowed.spec.along
        if along not in [it.name for it in quantities] or len(quantities) < 2:
            example = '["flow [m3/h]", "head [m]"]'
            raise UnreadableError(f"the series {quoted(name)} needs two columns, as in {example}.")
        if allowed.model in quantities:
            raise UnreadableError(
                f"the series {quoted(name)} is of one model, so it has no such column."
            )
        if export and name.strip() in names:
            parts.append(_data_set(export, name.strip(), headers, allowed))
        elif export and not Path(name).suffix[1:].isalpha():
            has = listed(map(quoted, names[:40]))
            raise refuse(f"there is no data set {quoted(name)}. It has {has}.", export.grid.file)
        else:
            grids = open_grids(folder / name, None, encoding)
            parts.append(_traced(*_by_position(grids, headers, allowed, folder / name), along))
    return parts, export is not None


def _data_set(export: Export, name: str, headers: Sequence[str], allowed: CurveColumns) -> Points:
    first, *others = [position for it, position in export.data_sets if it == name]
    if others:
        raise refuse(f"several data sets are named {quoted(name)}. Rename them.", export.grid.file)
    if len(headers) != 2:
        raise UnreadableError(f"the data set {quoted(name)} has two columns, X and Y.")
    columns = [
        Column(first + index, f"{name} {'XY'[index]}", *meaning)
        for index, meaning in allowed.named(headers).items()
    ]
    width = len(export.grid.head[export.start - 1])
    return _traced(export.grid, export.start, columns, width, allowed.spec.along)


def _traced(grid: Grid, start: int, columns: list[Column], width: int, along: str) -> Points:
    rows = _body_of(grid, start, width, columns)
    if rows.height > MAX_POINTS:
        raise refuse(f"the series has more than the limit of {MAX_POINTS} points.", grid.file)
    points, faults = _read_points(grid, rows, columns, [it.quantity.name for it in columns])
    if faults:
        raise InputError(*[problem for row in sorted(faults) for problem in faults[row]][:20])
    # A rising series has another value at each of the points that were moved onto the axis.
    on_axis = np.flatnonzero(points[along] == 0)
    return {name: np.delete(values, on_axis[:-1]) for name, values in points.items()}
