"""A log as one series of readings for each pump."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import polars as pl
from numpy.typing import NDArray

from pumpcheck.compat.legacy_columns import with_legacy_columns
from pumpcheck.inputs.case_file import CaseFile
from pumpcheck.inputs.tables.cells import GIVEN, without_marks
from pumpcheck.inputs.tables.columns import Layout, find_layout
from pumpcheck.inputs.tables.grid import Grid
from pumpcheck.inputs.tables.header import open_grids
from pumpcheck.inputs.times.columns import TimeColumns, find_time_columns
from pumpcheck.inputs.unread_columns import unread_columns
from pumpcheck.kinds.fleet.reading import Fleet, in_scenarios, offering_a_draft
from pumpcheck.kinds.log.reading.patterns import (
    MAX_PUMPS,
    Pump,
    find_log_header,
    pumps_in,
    undecided_for,
)
from pumpcheck.kinds.log.reading.readings import read_readings
from pumpcheck.kinds.log.reading.timeline import Timeline, profile_of, timeline_of
from pumpcheck.rulebook.names import normalise
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.support.errors import InputError, Problem, UnreadableError, listed, quoted, refuse

NOT_AT_REST = r"^\s*(?:[-−+]?0*[1-9]|\+?0?[.,]0*[1-9])"


@dataclass(frozen=True, eq=False)
class Log:
    """Every array has one item for each row of the fleet."""

    # In time order, and without faults. A reading that the solver cannot take is "?" in it.
    fleet: Fleet
    # Never falling, even where clocks changed. None for a duty profile.
    times: NDArray[np.datetime64] | None
    durations: Array  # seconds
    unknown: float  # seconds in gaps, and in rows without a usable time
    # By quantity, in SI: NaN if bad or missing, and 0 at rest, even for a power or a speed.
    readings: Mapping[str, Array]
    incomplete: Mask  # a reading is bad, missing, or a zero that no running pump has


def read_logs(file: CaseFile) -> list[Log]:
    """One for each pump and scenario. Raises InputError for a fault of the whole file."""
    assert file.log is not None
    grids = open_grids(file.log, file.sheet, file.encoding)
    with offering_a_draft(file.log, "--log"):
        grid, header_row = find_log_header(grids, file.base.rulebook, file.columns)
        grid = replace(grid, body=cache(grid.body))
        pumps = pumps_in(grid, header_row, file.columns)
        tables = [_table_of(file, grid, header_row, pump) for pump in pumps]
    start = max(layout.start for _, layout in tables)
    rows = grid.rows(start, len(grid.head[header_row]), "log")
    logs: list[Log] = []
    for pump, (clock, layout) in zip(pumps, tables, strict=True):
        for part, own_rows in _by_name(pump, clock, layout, rows):
            log = _read_log(file, part, clock, replace(layout, start=start), own_rows)
            logs += [replace(log, fleet=it) for it in in_scenarios(log.fleet, file)]
    return logs


def _table_of(
    file: CaseFile, grid: Grid, header_row: int, pump: Pump
) -> tuple[TimeColumns, Layout]:
    """The clock's columns are no quantities, so the reader of tables is not shown them."""
    book = file.base.rulebook
    clock = find_time_columns(grid, header_row, book, pump.columns)
    headers = [cell.strip() for cell in grid.head[header_row]]
    head, taken = list(grid.head), {*clock.columns, *clock.passed_over}
    head[header_row] = ["" if i in taken else it for i, it in enumerate(headers)]
    hidden = {normalise(headers[position]) for position in taken}
    columns = None
    if pump.columns:
        columns = {key: it for key, it in pump.columns.items() if normalise(key) not in hidden}
        if not columns:
            raise refuse('[columns] names no reading, such as "flow [m3/h]".', file.base.file)
    layout = find_layout([replace(grid, head=head)], book, columns)
    return clock, replace(layout, grid=grid, headers=headers, clock=frozenset(clock.columns))


def _by_name(
    pump: Pump, clock: TimeColumns, layout: Layout, rows: pl.DataFrame
) -> list[tuple[Pump, pl.DataFrame]]:
    """Some exports stack their pumps, and say in a column which one each row is of."""
    if layout.name_position is None:
        return [(pump, rows)]
    names = rows[str(layout.name_position)].cast(pl.String).str.strip_chars().fill_null("")
    count, header = names.n_unique(), layout.headers[layout.name_position]
    labels_duties = clock.is_profile and normalise(header) == "name"
    if count in (1, rows.height) or labels_duties:
        return [(pump, rows)]
    if count > MAX_PUMPS:
        message = f"column {quoted(header)} names more than the limit of {MAX_PUMPS} pumps."
        raise refuse(f"{message} If it names none, leave it out of [columns].", layout.grid.file)
    return [
        (replace(pump, name=f"{pump.name} {name or 'unnamed'}".strip()), rows.filter(names == name))
        for name in names.unique().sort()
    ]


def _read_log(
    file: CaseFile, pump: Pump, clock: TimeColumns, layout: Layout, rows: pl.DataFrame
) -> Log:
    timeline = _timeline(file, clock, layout, rows)
    rows = rows[timeline.order]
    known = rows.with_columns(
        without_marks(rows[str(position)], file.missing)
        for position in range(len(layout.headers))
        if position not in clock.columns
    )
    with offering_a_draft(file.log, "--log"):
        layout = with_legacy_columns(layout, _while_running(layout, known))
        cells, on_readings = read_readings(file.base, layout, known)
    on_columns = _on_columns(file, pump, clock, layout)
    notes = (*layout.grid.notes, *on_columns, *timeline.notes, *on_readings)
    shared = replace(file.base, name=pump.name or file.base.name)
    undecided = list(undecided_for(pump, file.undecided, layout.headers))
    unread = tuple(unread_columns(replace(file, undecided=undecided), layout, known))
    fleet = Fleet(shared, layout, rows, cells, {}, None, notes, file.missing, unread)
    readings = {it.column.quantity.name: it.numbers for it in cells if it.numbers is not None}
    incomplete = np.any([it.codes < GIVEN for it in cells], axis=0)
    return Log(fleet, timeline.times, timeline.durations, timeline.unknown, readings, incomplete)


def _while_running(layout: Layout, rows: pl.DataFrame) -> pl.DataFrame:
    """Zeros and failed readings may be most of a column, and tell nothing of what it holds."""
    cells = (pl.col(str(it.position)) for it in layout.candidates if it.quantity.is_numeric)
    return rows.with_columns(
        pl.when(it.cast(pl.String).str.contains(NOT_AT_REST)).then(it) for it in cells
    )


def _timeline(file: CaseFile, clock: TimeColumns, layout: Layout, rows: pl.DataFrame) -> Timeline:
    try:
        return (profile_of if clock.is_profile else timeline_of)(file, clock, layout, rows)
    except UnreadableError as error:
        header = quoted(layout.headers[min(clock.columns)])
        place = layout.grid.place(layout.header_row + 1)
        raise InputError(Problem(f"column {header}: {error}", place)) from None


def _on_columns(file: CaseFile, pump: Pump, clock: TimeColumns, layout: Layout) -> Iterator[str]:
    # Whoever writes [columns] has chosen to leave out the rest.
    unread = [layout.headers[it] for it in clock.passed_over] if file.columns else layout.unused
    if unread:
        yield f"Columns not used: {', '.join(unread)}."
    if pump.lacks:
        headers = listed(map(quoted, pump.lacks), "or")
        yield f"The log has no column {headers}, so this pump is checked without."
