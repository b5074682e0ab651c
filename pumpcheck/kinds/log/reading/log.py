"""A log as one series of readings for each pump.

Instruments fail and drift, so a bad cell is an unknown reading and no error.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import polars as pl
from numpy.typing import NDArray

from pumpcheck.compat.legacy_columns import with_legacy_columns
from pumpcheck.inputs.case import Case
from pumpcheck.inputs.case_file import CaseFile
from pumpcheck.inputs.tables.cells import (
    ASKED,
    GIVEN,
    Cells,
    read_cells,
    with_decimal_points,
    without_marks,
)
from pumpcheck.inputs.tables.columns import Layout, find_layout
from pumpcheck.inputs.tables.grid import LINE, SPILL, Grid
from pumpcheck.inputs.tables.header import Column, open_grids
from pumpcheck.inputs.times.columns import TimeColumns, find_time_columns, role_and_unit
from pumpcheck.inputs.unread_columns import not_left_out, unread_columns
from pumpcheck.kinds.fleet.reading import Fleet, in_scenarios, offering_a_draft, read_columns
from pumpcheck.kinds.log.names import LogNames as Names
from pumpcheck.kinds.log.reading.long_format import with_a_column_for_each_tag
from pumpcheck.kinds.log.reading.patterns import (
    MAX_PUMPS,
    Pump,
    find_log_header,
    pumps_in,
    undecided_for,
)
from pumpcheck.kinds.log.reading.quality import BAD, quality_columns, with_qualities
from pumpcheck.kinds.log.reading.timeline import Timeline, profile_of, timeline_of
from pumpcheck.kinds.log.reading.unread import may_hold
from pumpcheck.rulebook.names import normalise
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.support.errors import InputError, Problem, UnreadableError, listed, quoted, refuse
from pumpcheck.units.registry import DIMENSIONLESS

NOT_AT_REST = r"^\s*(?:[-−+]?0*[1-9]|\+?0?[.,]0*[1-9])"
# How far from zero an instrument at rest may read, as a share of its high readings.
DRIFT = 0.05
ZERO_WITH_UNIT = r"^[-+−]?0+(?:\.0*)?\s*[^\d\s.,]"
ON = r"(?i)^(on|true|yes|run|running|start|started|active|ein|an|marche|marcha)$"
OFF = r"(?i)^(off|false|no|stop|stopped|standby|idle|inactive|tripped|aus|arr[eê]t|paro)$"
SPILLED = "Rows with more cells than the header, whose readings count as unknown"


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
    is_on_change: bool = False
    untimed: int = 0  # rows of readings without a usable time
    shared_meters: frozenset[str] = frozenset()  # readings that are not this pump's alone
    unread: tuple[tuple[str, str], ...] = ()  # headers that it needs, and what they may hold
    is_in_doubt: bool = False  # its signals disagree on whether the pump runs
    original: "Log | None" = None  # as it was read, if readings were changed since

    @property
    def incomplete(self) -> Mask:
        """A reading is bad, missing, or a zero that no running pump has."""
        return np.asarray(np.any([it.codes < GIVEN for it in self.fleet.cells], axis=0))

    def with_readings(self, changed: Mapping[str, Array], note: str = "") -> "Log":
        """NaN makes a reading unknown."""
        cells = [_changed(it, changed.get(it.column.quantity.name)) for it in self.fleet.cells]
        fleet = replace(self.fleet, cells=cells, notes=(*self.fleet.notes, *filter(None, [note])))
        readings = {**self.readings, **changed}
        return replace(self, fleet=fleet, readings=readings, original=self.original or self)


def _changed(cells: Cells, numbers: Array | None) -> Cells:
    if numbers is None:
        return cells
    column = cells.column
    unit = column.unit or column.quantity.shown_in
    typed = pl.Series(np.round(unit.from_si(numbers), 6))
    codes = np.where(column.quantity.range.holds(numbers), cells.codes, np.int8(ASKED))
    return Cells(replace(column, unit=unit), typed, codes, numbers, is_plain=True)


def read_logs(file: CaseFile) -> list[Log]:
    """One for each pump and scenario. Raises InputError for a fault of the whole file."""
    assert file.log is not None
    grids = list(map(with_a_column_for_each_tag, open_grids(file.log, file.sheet, file.encoding)))
    with offering_a_draft(file.log, "--log"):
        grid, header_row = find_log_header(grids, file.base.rulebook, file.columns)
        grid = replace(grid, body=cache(grid.body))
        pumps = pumps_in(grid, header_row, _with_the_time(file, grid, header_row))
        headers = [cell.strip() for cell in grid.head[header_row]]
        meanings = {key: it for pump in pumps for key, it in (pump.columns or {}).items()}
        below = grid.rows(header_row + 1, len(headers), "log")
        qualities = list(quality_columns(headers, below, meanings))
        tables = [_table_of(file, grid, header_row, pump, qualities) for pump in pumps]
    start = max(layout.start for _, layout in tables)
    rows = grid.rows(start, len(headers), "log")
    used = Counter(
        it.position for _, layout in tables for it in (*layout.columns, *layout.candidates)
    )
    rows = with_qualities(rows, headers, qualities, sorted(used))
    logs = []
    for pump, (clock, layout) in zip(pumps, tables, strict=True):
        for part, own_rows in _by_name(pump, clock, layout, rows):
            log = _read_log(file, part, clock, replace(layout, start=start), own_rows)
            shared = (it.quantity.name for it in log.fleet.layout.columns if used[it.position] > 1)
            log = replace(log, shared_meters=frozenset(shared))
            logs += [replace(log, fleet=it) for it in in_scenarios(log.fleet, file)]
    return logs


def _with_the_time(file: CaseFile, grid: Grid, header_row: int) -> Mapping[str, str] | None:
    """[columns] need not name a column that is plainly the time."""
    book = file.base.rulebook
    if not file.columns:
        return file.columns
    if any(role_and_unit(meaning, book)[0] for meaning in file.columns.values()):
        return file.columns
    return {it: it for it in grid.head[header_row] if role_and_unit(it, book)[0]} | {**file.columns}


def _table_of(
    file: CaseFile, grid: Grid, header_row: int, pump: Pump, qualities: list[int]
) -> tuple[TimeColumns, Layout]:
    """The clock's columns are no quantities, so the reader of tables is not shown them."""
    book = file.base.rulebook
    clock = find_time_columns(grid, header_row, book, pump.columns)
    headers = [cell.strip() for cell in grid.head[header_row]]
    head, taken = list(grid.head), {*clock.columns, *clock.passed_over, *qualities}
    head[header_row] = ["" if i in taken else it for i, it in enumerate(headers)]
    hidden = {normalise(headers[position]) for position in taken}
    columns = None
    if pump.columns:
        columns = {key: it for key, it in pump.columns.items() if normalise(key) not in hidden}
        if not columns:
            raise refuse('[columns] names no reading, such as "flow [m3/h]".', file.base.file)
    layout = find_layout([replace(grid, head=head)], book, columns)
    read_apart = frozenset({*clock.columns, *qualities})
    return clock, replace(layout, grid=grid, headers=headers, clock=read_apart)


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
    rows = _with_statuses_as_numbers(timeline.rows, layout, file.base)
    known = rows.with_columns(
        without_marks(rows[str(position)], file.missing)
        for position in range(len(layout.headers))
        if position not in clock.columns
    )
    with offering_a_draft(file.log, "--log"):
        layout = with_legacy_columns(layout, _while_running(layout, known), file.base.rulebook)
        cells, on_readings = _read_readings(file.base, layout, known)
    on_columns = _on_columns(file, pump, clock, layout)
    notes = (*layout.grid.notes, *on_columns, *timeline.notes, *on_readings)
    readings = {it.column.quantity.name: it.numbers for it in cells if it.numbers is not None}
    shared = _at_full_speed(replace(file.base, name=pump.name or file.base.name), readings)
    undecided = list(undecided_for(pump, file.undecided, layout.headers))
    file = replace(file, undecided=undecided)
    unread = tuple(unread_columns(file, layout, known))
    needed = [
        (layout.headers[it], meaning)
        for it in not_left_out(file, layout)
        if (meaning := may_hold(layout.headers[it], known[str(it)], shared.rulebook))
    ]
    return Log(
        fleet=Fleet(shared, layout, rows, cells, {}, None, notes, file.missing, unread),
        times=timeline.times,
        durations=timeline.durations,
        unknown=timeline.unknown,
        readings=readings,
        is_on_change=file.is_on_change,
        untimed=timeline.untimed,
        unread=tuple(needed),
    )


def _with_statuses_as_numbers(rows: pl.DataFrame, layout: Layout, shared: Case) -> pl.DataFrame:
    running = Names.of(shared.rulebook).running
    for column in (*layout.columns, *layout.candidates):
        if column.quantity.name == running:
            words = rows[str(column.position)].cast(pl.String).str.strip_chars()
            states = words.str.replace(ON, "1").str.replace(OFF, "0")
            others = states.filter(states.cast(pl.Float64, strict=False).is_null() & (states != ""))
            if 2 * len(others) > len(states) and not others.str.contains(BAD).all():
                said = f"{quoted(others.mode().sort()[0])} does not say whether the pump runs"
                message = f"column {quoted(column.header)}: {said}. Write 1 and 0, or on and off."
                raise refuse(message, layout.grid.file)
            rows = rows.with_columns(states)
    return rows


def _at_full_speed(shared: Case, readings: Mapping[str, Array]) -> Case:
    """Beside a speed in per cent, the speed that the case states is 100 %."""
    names, inputs = Names.of(shared.rulebook), dict(shared.inputs)
    if names.frequency_ratio in readings and names.speed in shared.numbers:
        inputs.setdefault(names.motor_rated_speed, inputs.pop(names.speed))
    return replace(shared, inputs=inputs)


def _while_running(layout: Layout, rows: pl.DataFrame) -> pl.DataFrame:
    """Zeros and failed readings may be most of a column, and tell nothing of what it holds."""
    cells = (pl.col(str(it.position)) for it in layout.candidates if it.quantity.type == "number")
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


def _read_readings(
    shared: Case, layout: Layout, rows: pl.DataFrame
) -> tuple[list[Cells], list[str]]:
    """The columns, none of which has a fault, and notes on the readings that are unknown."""
    # In a row that has spilt, every cell may be in the wrong column.
    has_spilt = (rows[SPILL].str.len_bytes().fill_null(0) > 0).to_numpy()

    def read(column: Column, typed: pl.Series, marks: frozenset[str]) -> Cells:
        typed = _without(typed, has_spilt)
        if column.quantity.is_numeric:
            return _read_numbers(column, typed, marks, _known_drift(shared, column))
        return read_cells(column, typed, marks)

    columns = read_columns(layout, rows, read)
    notes = [note for it in columns if (note := _note(it, rows, has_spilt))]
    if has_spilt.any():
        lines = rows[LINE].filter(has_spilt)
        notes.append(f"{SPILLED}: {len(lines):,}, such as row {lines[0]}.")
    return [replace(it, faults={}) for it in columns], notes


def _without(typed: pl.Series, is_dropped: Mask) -> pl.Series:
    if not is_dropped.any():
        return typed
    return pl.select(pl.when(~pl.Series(is_dropped)).then(typed)).to_series()


def _known_drift(shared: Case, column: Column) -> float:
    """A pump that never ran has no high readings, but the case may say what counts as no flow."""
    is_flow = column.quantity.name == Names.flow
    return shared.numbers.get(Names.of(shared.rulebook).stopped_flow, 0.0) if is_flow else 0.0


def _read_numbers(column: Column, typed: pl.Series, marks: frozenset[str], drift: float) -> Cells:
    quantity, unit = column.quantity, column.unit
    if not typed.dtype.is_numeric():
        typed = with_decimal_points(typed.cast(pl.String).str.strip_chars(), marks)
    bare = typed.cast(pl.Float64, strict=False).to_numpy()
    values = np.asarray(unit.to_si(bare) if unit else bare, dtype=float)
    has_scale = unit is not None or quantity.unit.dimension == DIMENSIONLESS
    # Set aside in bulk: half the rows may be at rest, and each would cost an error's wording.
    is_outside = np.isfinite(values) & ~quantity.range.holds(values) & has_scale
    cells = read_cells(column, _without(typed, is_outside), frozenset())
    assert cells.numbers is not None
    is_read = cells.codes >= GIVEN
    numbers = np.where(is_read, cells.numbers, np.nan)
    codes = np.where(is_read, cells.codes, np.int8(ASKED))
    if quantity.range.low >= 0 and not (unit and unit.offset):
        positive = numbers[numbers > 0]
        high = np.quantile(positive, 0.99) if len(positive) and is_outside.any() else 0.0
        is_at_rest = is_outside & (np.abs(values) <= max(DRIFT * high, drift))
        if cells.faults and typed.dtype == pl.String:
            is_at_rest |= typed.str.contains(ZERO_WITH_UNIT).fill_null(False).to_numpy() & ~is_read
        numbers[is_at_rest] = 0.0
        codes[is_at_rest] = GIVEN if quantity.range.holds(0.0) else ASKED
    return replace(cells, typed=typed, codes=codes, numbers=numbers)


def _note(cells: Cells, rows: pl.DataFrame, has_spilt: Mask) -> str | None:
    is_unknown = cells.codes < GIVEN if cells.numbers is None else np.isnan(cells.numbers)
    unknown = np.flatnonzero(is_unknown & ~has_spilt)
    if not len(unknown):
        return None
    typed = cells.typed.gather(unknown).cast(pl.String).fill_null("")
    shown = (typed != "").arg_max() or 0
    example = quoted(typed[shown]) if typed[shown] else "an empty cell"
    return (
        f"Bad or missing readings in {quoted(cells.column.header)}: {len(unknown):,}, "
        f"such as {example} in row {rows[LINE][int(unknown[shown])]}."
    )
