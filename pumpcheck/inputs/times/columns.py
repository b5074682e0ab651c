"""Which columns of a log say when a row was, or how long it lasted.

These are no quantities, so a user's own `time` or `duration` stays theirs.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import polars as pl

from pumpcheck.inputs.tables.grid import MAX_COLUMNS, Grid
from pumpcheck.inputs.tables.header import is_unit
from pumpcheck.inputs.times.dates import DAY_FIRST, MONTH_FIRST
from pumpcheck.inputs.times.stamps import Stamps, read_stamps
from pumpcheck.rulebook.model import Rulebook
from pumpcheck.rulebook.names import normalise, split_header
from pumpcheck.rulebook.series import Array
from pumpcheck.support.errors import UnreadableError, listed, quoted, refuse

TIME, DATE, DURATION = "time", "date", "duration"
ROLES = {
    TIME: re.compile(r"(?:local_|utc_)?(?:(?:date[_/&]*(?:and_)?)?time(?:_?stamp)?|hour)(?:_utc)?"),
    DATE: re.compile(r"date"),
    DURATION: re.compile(r"duration"),
}
NO_CLOCK = (
    'a log needs a column "time", or "duration [h]" for a duty profile. '
    'If it is headed otherwise, say so under [columns], as in "Logged at" = "time".'
)
ROWS_TRIED = 50
FEWEST_ROWS = 4


@dataclass(frozen=True)
class TimeColumns:
    columns: tuple[int, ...]  # one, or a date and a time of day
    unit: str | None
    is_profile: bool
    passed_over: tuple[int, ...]  # durations beside times, or dates beside durations


def spelt_for(role: str, book: Rulebook) -> str:
    return f"builtin_{role}" if role in book.own.spellings else role


def role_and_unit(header: str, book: Rulebook) -> tuple[str | None, str | None]:
    name, unit = split_header(header.lstrip("#\ufeff "))
    key = normalise(name)
    if key in book.own.spellings:
        return None, None
    key = key.removeprefix("builtin_")
    start, _, end = key.rpartition("_")
    if unit is None and start.rstrip(",") in (TIME, DURATION) and is_unit(end):
        key, unit = start.rstrip(","), end
    return next((role for role, words in ROLES.items() if words.fullmatch(key)), None), unit


def find_time_columns(
    grid: Grid, header_row: int, book: Rulebook, mapping: Mapping[str, str] | None
) -> TimeColumns:
    headers = [cell.strip() for cell in grid.head[header_row]]
    meanings = {normalise(header): meaning for header, meaning in (mapping or {}).items()}
    found: dict[str | None, dict[int, str | None]] = {TIME: {}, DATE: {}, DURATION: {}, None: {}}
    for position, header in enumerate(headers):
        meaning = meanings.get(normalise(header), "") if mapping else header
        role, unit = role_and_unit(meaning, book)
        found[role][position] = unit or split_header(header)[1]
    timed = found[DATE] | found[TIME]
    # Beside its duration, a date alone only labels a row.
    is_profile = bool(found[DURATION]) and not found[TIME]
    units, others = (found[DURATION], timed) if is_profile else (timed, found[DURATION])
    if not units:
        absent = [it for it in mapping or () if normalise(it) not in map(normalise, headers)]
        lacks = f"[columns] names {quoted(absent[0])}, which the log lacks, and " if absent else ""
        raise refuse(lacks + NO_CLOCK, grid.file, header_row + 1)
    if len(units) > (1 if is_profile else 2):
        rivals = listed(quoted(headers[position]) for position in units)
        message = f"the columns {rivals} each tell the time. Choose under [columns]."
        raise refuse(message, grid.file, header_row + 1)
    return TimeColumns(tuple(units), [*units.values()][-1], is_profile, tuple(others))


def holds_times(cells: pl.Series) -> bool:
    """Dates or times of day. Bare numbers may be anything."""
    text = cells.head(ROWS_TRIED).cast(pl.String)
    is_spelt = text.str.contains(r"\d:\d\d|\d[-/.]\w+[-/.]\d").sum()
    stamps = _stamps([text]) if 2 * is_spelt > len(text) else None
    return stamps is not None and bool(2 * np.isfinite(stamps.time_of_day).sum() > len(text))


def is_plainly_a_log(grid: Grid, book: Rulebook) -> bool:
    """Its first rows have a column headed as the time, and that goes in even steps."""
    for row, headers in enumerate(grid.head):
        roles = (role_and_unit(header, book)[0] for header in headers[:MAX_COLUMNS])
        timed = [i for i, role in enumerate(roles) if role not in (None, DURATION)][:2]
        below = [cells for cells in grid.head[row + 1 :] if len(cells) > max(timed, default=0)]
        if timed and len(below) >= FEWEST_ROWS:
            stamps = _stamps([pl.Series([cells[i] for cells in below]) for i in timed])
            if stamps is not None and _goes_evenly(stamps.shown):
                return True
    return False


def _stamps(columns: list[pl.Series]) -> Stamps | None:
    for order in (DAY_FIRST, MONTH_FIRST):
        with suppress(UnreadableError):
            return read_stamps(columns, order)
    return None


def _goes_evenly(seconds: Array) -> bool:
    steps = np.diff(np.unique(seconds[np.isfinite(seconds)]))
    if len(steps) + 1 < FEWEST_ROWS:
        return False
    return bool(np.mean(np.isclose(steps, np.median(steps), rtol=0.1)) > 0.7)
