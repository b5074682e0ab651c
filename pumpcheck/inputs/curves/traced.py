"""Series traced from a chart: the data sets of a WebPlotDigitizer export, or a file each."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pumpcheck.inputs.curves.building import Points
from pumpcheck.inputs.curves.columns import MAX_POINTS, CurveColumns, CurveSettings
from pumpcheck.inputs.curves.file import body_of, by_position, read_points
from pumpcheck.inputs.tables.grid import Grid
from pumpcheck.inputs.tables.header import Column, open_grids
from pumpcheck.support.errors import InputError, UnreadableError, listed, quoted, refuse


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
    export = (
        None if file is None else find_export(open_grids(folder / file, stated.sheet, encoding))
    )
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
            parts.append(_traced(*by_position(grids, headers, allowed, folder / name), along))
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
    rows = body_of(grid, start, width, columns)
    if rows.height > MAX_POINTS:
        raise refuse(f"the series has more than the limit of {MAX_POINTS} points.", grid.file)
    points, faults = read_points(grid, rows, columns, [it.quantity.name for it in columns])
    if faults:
        raise InputError(*[problem for row in sorted(faults) for problem in faults[row]][:20])
    # A rising series has another value at each of the points that were moved onto the axis.
    on_axis = np.flatnonzero(points[along] == 0)
    return {name: np.delete(values, on_axis[:-1]) for name, values in points.items()}
