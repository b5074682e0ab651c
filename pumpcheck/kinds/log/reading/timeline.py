"""The order of a log's rows, and how long each lasts."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import polars as pl
from numpy.typing import NDArray

from pumpcheck.inputs.case_file import CaseFile
from pumpcheck.inputs.tables.cells import GIVEN, decimal_marks, filled, read_cells
from pumpcheck.inputs.tables.columns import Layout
from pumpcheck.inputs.tables.grid import LINE
from pumpcheck.inputs.tables.header import Column, is_unit
from pumpcheck.inputs.tables.totals import LABEL
from pumpcheck.inputs.times.columns import DURATION, TimeColumns
from pumpcheck.inputs.times.stamps import DAY, HOUR, plain_numbers, read_stamps
from pumpcheck.inputs.times.zones import even_time
from pumpcheck.kinds.log.names import LogNames as Names
from pumpcheck.kinds.log.reading.alignment import aligned, is_staggered
from pumpcheck.kinds.log.reading.steps import Sampling, lasting_of
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.rulebook.values import read_unit
from pumpcheck.solver.residuals import Rows
from pumpcheck.support.errors import InputError, Problem, UnreadableError, quoted
from pumpcheck.units.registry import parse_unit

HOURS_OF_A_LEAP_YEAR = 8784
FIRST_OF_2000 = 10957 * DAY
NUMBER = r"^\s*[-+−]?[.,]?\d"
FEWEST_SILENCES = 3  # fewer gaps than this are outages, and no habit of the historian
ALIGNED = "The signals have times of their own. Each reading holds until that signal's next one."
MAY_BE_ON_CHANGE = (
    "The rows come at uneven times. If the historian writes only when a value changes, write "
    'sampling = "on change" in the case, and each value then holds until the next.'
)
NO_DATES = "The log has no dates, so its times are shown from 1 January 2000."
HOW_TO_WRITE = 'Write times like 2026-03-02 14:30, or head elapsed time like "time [min]".'


@dataclass(frozen=True)
class Timeline:
    """The rows in order of time, and how many seconds each of them lasts."""

    rows: pl.DataFrame  # those that count
    times: NDArray[np.datetime64] | None
    durations: Array
    unknown: float = 0.0
    notes: tuple[str, ...] = ()
    untimed: int = 0  # rows of readings without a usable time


def timeline_of(file: CaseFile, clock: TimeColumns, layout: Layout, rows: pl.DataFrame) -> Timeline:
    """Raises UnreadableError for a fault of the whole column."""
    seconds, notes = _seconds(file, clock, layout, rows)
    untimed = rows.filter(~np.isfinite(seconds))
    sampling, signals = _sampling_of(file), _readings(layout, rows).columns
    is_sparse = sampling.is_on_change or layout.grid.has_one_reading_a_row
    if is_sparse or is_staggered(rows, signals):
        rows, seconds = aligned(rows, seconds, signals, sampling)
        notes += [] if sampling.is_on_change else [ALIGNED]
    timed = np.flatnonzero(np.isfinite(seconds))
    order = timed[_in_order(seconds[timed], _readings(layout, rows)[timed])]
    moments, copies = np.unique(seconds[order], return_counts=True)
    if len(moments) < 2:
        raise UnreadableError("a log needs at least two different times.")
    steps, lasting = np.diff(moments), lasting_of(moments, sampling)
    silences = steps - lasting[:-1]
    in_gaps = float(silences.sum())
    if count := untimed.height:
        notes += [
            f"Rows left out for want of a usable time: {count:,}, from row {untimed[LINE][0]}."
        ]
    if gaps := int(np.count_nonzero(silences)):
        notes += [f"Gaps in the log: {gaps:,}, with {in_gaps / HOUR:,.4g} h that count as unknown."]
    if not sampling.is_on_change and _looks_written_on_change(steps, gaps):
        notes += [MAY_BE_ON_CHANGE]
    if count := len(order) - len(moments):
        notes += [f"Rows that repeat a time: {count:,}. Rows of one time share its step equally."]
    lost = _count_of_readings(untimed, clock, layout)
    return Timeline(
        rows[order],
        np.round(seconds[order] * 1000).astype(np.int64).astype("datetime64[ms]"),
        np.repeat(lasting / copies, copies),
        # A row without a time may well be one of those that a gap lacks.
        max(in_gaps, lost * float(np.median(steps))),
        tuple(notes),
        lost,
    )


def _sampling_of(file: CaseFile) -> Sampling:
    book = file.base.rulebook
    name = Names.of(book).limit_gap_ratio
    return Sampling(file.is_on_change, file.base.numbers.get(name, book.constant(name)))


def _looks_written_on_change(steps: Array, gaps: int) -> bool:
    is_like_the_last = np.isclose(steps[1:], steps[:-1], rtol=0.2)
    return gaps >= FEWEST_SILENCES or (len(steps) > 10 and is_like_the_last.mean() < 0.5)


def _count_of_readings(rows: pl.DataFrame, clock: TimeColumns, layout: Layout) -> int:
    """A footer, a line of totals or a repeated header stands for no time at all."""
    text = pl.all().cast(pl.String).fill_null("")
    times = rows.select(map(str, clock.columns))
    is_total = times.select(pl.any_horizontal(text.str.contains(LABEL))).to_series()
    has_number = _readings(layout, rows).select(pl.any_horizontal(text.str.contains(NUMBER)))
    return int((has_number.to_series() & ~is_total).sum())


def _seconds(
    file: CaseFile, clock: TimeColumns, layout: Layout, rows: pl.DataFrame
) -> tuple[Array, list[str]]:
    columns = [rows[str(position)] for position in clock.columns]
    if (elapsed := _elapsed(columns, _unit_of(clock, layout))) is not None:
        return FIRST_OF_2000 + elapsed, [NO_DATES]
    stamps = read_stamps(columns, file.date_order)
    shown, notes = stamps.shown, []
    if not stamps.has_dates and _is_one_day(stamps.time_of_day):
        shown, notes = FIRST_OF_2000 + stamps.time_of_day, [NO_DATES]
    # A spreadsheet's 00:15 may be a millisecond short.
    whole = np.round(shown)
    shown = np.where(np.abs(shown - whole) < 0.0055, whole, shown)
    is_read = np.isfinite(shown)
    if not is_read.any() or 2 * is_read.sum() < filled(columns[0]).sum():
        row = int(np.argmin(is_read))
        typed = " ".join(str(cells[row] or "") for cells in columns)
        where = f"{quoted(typed)} in row {rows[LINE][row]}"
        raise UnreadableError(f"{where} is no date with a time. {HOW_TO_WRITE}")
    later_copies = partial(_later_copies, shown[is_read], _readings(layout, rows).filter(is_read))
    seconds = np.full(len(shown), np.nan)
    seconds[is_read], on_zones = even_time(
        shown[is_read], stamps.offsets[is_read], file.time_zone, later_copies
    )
    return seconds, notes + on_zones


def _unit_of(clock: TimeColumns, layout: Layout) -> str | None:
    if clock.unit or layout.start == layout.header_row + 1:
        return clock.unit
    below = dict(enumerate(layout.grid.head[layout.start - 1]))
    return below.get(clock.columns[-1], "").strip("[]() ") or None


def _elapsed(columns: list[pl.Series], unit_text: str | None) -> Array | None:
    if len(columns) > 1 or not unit_text or not is_unit(unit_text):
        return None
    (cells,), unit = columns, parse_unit(unit_text)
    if unit.dimension != parse_unit("s").dimension or cells.dtype.is_temporal():
        return None
    seconds = plain_numbers(cells) * unit.factor
    # Beyond ten years, it counts from an epoch and is a date.
    is_read = np.abs(seconds) < 3650 * DAY
    return np.where(is_read, seconds, np.nan) if 2 * is_read.sum() > len(seconds) else None


def _is_one_day(times: Array) -> bool:
    known = times[np.isfinite(times)]
    return len(np.unique(known)) == len(known)


def _readings(layout: Layout, rows: pl.DataFrame) -> pl.DataFrame:
    return rows.select(str(it.position) for it in (*layout.columns, *layout.candidates))


def _in_order(seconds: Array, readings: pl.DataFrame) -> Rows:
    """Rows of one time go by their readings, so that their order in the file does not matter."""
    if (np.diff(seconds) > 0).all():
        return np.arange(len(seconds))
    keys = readings.select(pl.Series("time", seconds), pl.all())
    return keys.select(pl.arg_sort_by(keys.columns)).to_series().to_numpy().astype(np.intp)


def _later_copies(shown: Array, readings: pl.DataFrame) -> Mask:
    """In the hour that a clock repeats, only the order of the file tells the two apart."""
    steps = np.diff(shown)
    if (steps > -2 * HOUR).all() and np.mean(steps >= 0) > 0.75:
        order = np.arange(len(shown))
    elif (steps < 2 * HOUR).all() and np.mean(steps <= 0) > 0.75:
        order = np.arange(len(shown))[::-1]
    else:
        order = _in_order(shown, readings)
    is_later = np.empty(len(shown), dtype=bool)
    is_later[order] = ~pl.Series(shown[order]).is_first_distinct().to_numpy()
    return is_later


def profile_of(file: CaseFile, clock: TimeColumns, layout: Layout, rows: pl.DataFrame) -> Timeline:
    """A row of unknown length could outweigh all the others, so it is an error."""
    book, (position,) = file.base.rulebook, clock.columns
    quantity = replace(book.quantities[Names.operating_hours], name=DURATION)
    unit_text, header = _unit_of(clock, layout), layout.headers[position]
    unit = read_unit(quantity, unit_text) if unit_text else None
    typed = rows[str(position)]
    marks = decimal_marks(rows[str(it)] for it in (position, *(c.position for c in layout.columns)))
    cells = read_cells(Column(position, header, quantity, unit), typed, marks)
    assert cells.numbers is not None
    for row in np.flatnonzero(cells.codes != GIVEN)[:1].tolist():
        message = cells.faults.get(row, "each row of a duty profile needs one duration.")
        raise InputError(Problem(message, layout.grid.place(rows[LINE][row], position, header)))
    durations = cells.numbers
    if not durations.any():
        raise UnreadableError("every duration is zero.")
    is_labelled = pl.Series(list(map(str, rows.row(-1)))).str.contains(LABEL).any()
    if is_labelled and np.isclose(durations[-1], durations[:-1].sum(), rtol=1e-3):
        note = f"Row {rows[LINE][-1]} was skipped: it is the total of the durations above."
        return _of_one_year(Timeline(rows[:-1], None, durations[:-1], notes=(note,)))
    return _of_one_year(Timeline(rows, None, durations))


def _of_one_year(profile: Timeline) -> Timeline:
    hours = profile.durations.sum() / HOUR
    if hours > HOURS_OF_A_LEAP_YEAR * (1 + 1e-6):
        raise UnreadableError(
            f"the durations add up to {hours:,.0f} h, and a year has at most "
            f"{HOURS_OF_A_LEAP_YEAR:,} h. A duty profile is that of one pump in one year."
        )
    return profile
