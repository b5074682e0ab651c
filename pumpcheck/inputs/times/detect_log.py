"""Telling a log from a table of pumps, which may have dates too."""

import numpy as np
import polars as pl

from pumpcheck.inputs.tables.grid import MAX_COLUMNS, Grid
from pumpcheck.inputs.times.columns import DURATION, role_and_unit
from pumpcheck.inputs.times.dates import DAY_FIRST, MONTH_FIRST
from pumpcheck.inputs.times.stamps import Stamps, read_stamps
from pumpcheck.rulebook.model import Rulebook
from pumpcheck.rulebook.series import Array
from pumpcheck.support.errors import UnreadableError

ROWS_TRIED = 50
FEWEST_ROWS = 4


def holds_times(cells: pl.Series) -> bool:
    """Dates or times of day. Bare numbers may be anything."""
    text = cells.head(ROWS_TRIED).cast(pl.String)
    is_spelt = text.str.contains(r"\d:\d\d|\d[-/.]\w+[-/.]\d").sum()
    stamps = _stamps([text]) if 2 * is_spelt > len(text) else None
    return stamps is not None and bool(2 * np.isfinite(stamps.time_of_day).sum() > len(text))


def is_plainly_a_log(grid: Grid, book: Rulebook) -> bool:
    """Its first rows have a column headed as the time, and that goes in even steps."""
    for row, headers in enumerate(grid.head):
        roles = {
            i: role_and_unit(header, book)[0] for i, header in enumerate(headers[:MAX_COLUMNS])
        }
        timed = [position for position, role in roles.items() if role not in (None, DURATION)][:2]
        below = [cells for cells in grid.head[row + 1 :] if len(cells) > max(timed, default=0)]
        if timed and len(below) >= FEWEST_ROWS:
            stamps = _stamps([pl.Series([cells[i] for cells in below]) for i in timed])
            if stamps is not None and _goes_evenly(stamps.shown):
                return True
    return False


def _stamps(columns: list[pl.Series]) -> Stamps | None:
    for order in (DAY_FIRST, MONTH_FIRST):
        try:
            return read_stamps(columns, order)
        except UnreadableError:
            continue
    return None


def _goes_evenly(seconds: Array) -> bool:
    steps = np.diff(np.unique(seconds[np.isfinite(seconds)]))
    if len(steps) + 1 < FEWEST_ROWS:
        return False
    return bool(np.mean(np.isclose(steps, np.median(steps), rtol=0.1)) > 0.7)
