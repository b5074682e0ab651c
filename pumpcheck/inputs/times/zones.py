"""From what a clock showed to time that runs evenly, through offsets and clock changes."""

from collections.abc import Callable

import numpy as np
import polars as pl

from pumpcheck.inputs.times.stamps import DAY, HOUR, seconds_of
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.support.errors import UnreadableError, quoted

# One for each common rule of when clocks change.
USUAL_ZONES = (
    "Europe/Berlin",
    "Europe/London",
    "Europe/Helsinki",
    "America/New_York",
    "Australia/Sydney",
    "Pacific/Auckland",
)
FIRST_SUNDAY = 3 * DAY
CLOCK_CHANGE = (
    "An hour that is skipped or repeated was read as a clock change. "
    'If it is none, set time_zone = "UTC".'
)
KEEPS_ONE_CLOCK = "All times are shown by the clock of the first reading."


def even_time(
    shown: Array, offsets: Array, zone: str | None, later_copies: Callable[[], Mask]
) -> tuple[Array, list[str]]:
    """Seconds by the clock of the first reading, and notes. NaN for a time that never was.

    `later_copies` tells which rows are the second to show their time.
    """
    has_offset = np.isfinite(offsets)
    notes = []
    if zone:
        offsets = np.where(has_offset, offsets, _offsets_in(zone, shown, later_copies()))
        if has_offset.all():
            return _in_zone(shown - offsets, zone)
    elif has_offset.any():
        offsets = _with_nearest_offsets(shown, offsets, has_offset)
    elif (fitting := _offsets_that_fit(shown, later_copies)) is not None:
        offsets = fitting
        notes = [CLOCK_CHANGE]
    else:
        return shown, []
    return _by_first_clock(shown - offsets, offsets, notes)


def _by_first_clock(universal: Array, offsets: Array, notes: list[str]) -> tuple[Array, list[str]]:
    if np.isnan(universal).all():
        return universal, notes
    changes = np.nanmin(offsets) != np.nanmax(offsets)
    first = offsets[np.nanargmin(universal)]
    return universal + first, [*notes, KEEPS_ONE_CLOCK] if changes else notes


def _in_zone(universal: Array, zone: str) -> tuple[Array, list[str]]:
    local = _moments(universal).dt.replace_time_zone("UTC").dt.convert_time_zone(zone)
    offsets = (local.dt.base_utc_offset() + local.dt.dst_offset()).dt.total_seconds()
    return _by_first_clock(universal, offsets.cast(pl.Float64).to_numpy(), [])


def _moments(seconds: Array) -> pl.Series:
    return pl.Series(np.round(seconds * 1000).astype(np.int64)).cast(pl.Datetime("ms"))


def _offsets_in(zone: str, shown: Array, is_later: Mask) -> Array:
    moments = _moments(shown)
    which = pl.Series(["earliest", "latest"]).gather(is_later.astype(np.uint32))
    try:
        placed = moments.dt.replace_time_zone(zone, ambiguous=which, non_existent="null")
    except pl.exceptions.PolarsError:
        raise UnreadableError(
            f'there is no time_zone {quoted(zone)}. Name one like "Europe/Helsinki" or "UTC".'
        ) from None
    return seconds_of(moments) - seconds_of(placed)


def _with_nearest_offsets(shown: Array, offsets: Array, has_offset: Mask) -> Array:
    order = np.lexsort((offsets[has_offset], shown[has_offset]))
    nearest = np.searchsorted(shown[has_offset][order], shown).clip(max=len(order) - 1)
    return np.where(has_offset, offsets, offsets[has_offset][order][nearest])


def _offsets_that_fit(shown: Array, later_copies: Callable[[], Mask]) -> Array | None:
    """Those of a zone whose clock changes make the steps more even than they are."""
    ordered = np.sort(shown)
    steps = np.diff(ordered)
    if not steps.any():
        return None
    usual = float(np.median(steps[steps > 0]))
    is_odd = (steps == 0) | np.isclose(steps, usual + HOUR, rtol=0, atol=usual / 2)
    if usual > HOUR or not (is_odd & _is_sunday_night(ordered[1:])).any():
        return None

    def uneven(times: Array) -> int:
        return int(np.count_nonzero(np.abs(np.diff(np.sort(times)) - usual) > usual / 2))

    is_later, is_tried = later_copies(), _is_sunday_night(shown)
    nights = shown[is_tried]
    best, fewest = None, uneven(nights)
    for zone in USUAL_ZONES:
        offsets = _offsets_in(zone, nights, is_later[is_tried])
        if np.isfinite(offsets).all() and (count := uneven(nights - offsets)) < fewest:
            best, fewest = zone, count
    return _offsets_in(best, shown, is_later) if best else None


def _is_sunday_night(shown: Array) -> Mask:
    """The hours in which these zones change their clocks, with one more on either side."""
    return (shown - FIRST_SUNDAY + HOUR) % (7 * DAY) < 7 * HOUR
