"""A column of times as numbers: what the clock showed, and its offset where one is given."""

from collections.abc import Sized
from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl

from pumpcheck.inputs.times.dates import ANY_DATE, read_dates
from pumpcheck.rulebook.series import Array
from pumpcheck.support.errors import UnreadableError

MINUTE, HOUR, DAY = 60.0, 3600.0, 86400.0
EPOCH = date(1970, 1, 1)
SERIAL_OF_EPOCH = 25569
# Numbers that are moments between about 1970 and 2100.
SERIALS, UNIX_SECONDS = (SERIAL_OF_EPOCH, 73051), (3e8, 4.1e9)
UNIX_MILLISECONDS = (3e11, 1.9e12)
# Spreadsheets put a time of day on a date of 1899, 1900 or 1904, and loggers use such for "none".
FIRST_YEAR, LAST_YEAR = 1971, 2200
ISO_FORMATS = ("%Y-%m-%d %H:%M:%S", "%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S")
WEEKDAY = r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*"
TIME_OF_DAY = (
    r"^(?P<hour>[0-9]{1,2})(?:[:.h]?(?P<minute>[0-9]{2})"
    r"(?:[:.]?(?P<second>[0-9]{2})(?:[.,:](?P<fraction>[0-9]+))?)?)?"
    r" ?(?:h|uhr)? ?(?:(?P<half>[ap])\.? ?m\.?)? ?(?P<zone>[a-z]{1,4})? ?"
    r"(?:(?P<sign>[-+−])(?P<hours>[0-9]{1,2}):?(?P<minutes>[0-9]{2})?)?$"
)
# Only differences matter, so it does no harm that some of these name other zones too.
ZONE_HOURS = {
    **dict.fromkeys(("z", "utc", "gmt", "wet"), 0),
    **{"bst": 1, "west": 1, "cet": 1, "cest": 2, "mez": 1, "mesz": 2, "eet": 2, "eest": 3},
    **{"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7},
    **{"aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13},
}


@dataclass(frozen=True)
class Stamps:
    """In seconds, with NaN for what a cell does not say."""

    days: Array  # from 1970 to the day's start
    time_of_day: Array
    offsets: Array

    @property
    def shown(self) -> Array:
        return self.days + self.time_of_day

    @property
    def has_dates(self) -> bool:
        return bool(np.isfinite(self.days).any())


def read_stamps(columns: list[pl.Series], date_order: str | None) -> Stamps:
    """From one column, or from a date and a time of day in either order."""
    read = [_read_column(cells, date_order) for cells in columns]
    dated = [it for it in read if it.has_dates]
    if len(read) == 1 or not dated:
        return read[-1]
    if len(dated) > 1:
        return max(dated, key=lambda it: np.count_nonzero(np.nan_to_num(it.time_of_day)))
    (clock,) = (it for it in read if not it.has_dates)
    return Stamps(dated[0].days, clock.time_of_day, clock.offsets)


def plain_numbers(cells: pl.Series) -> Array:
    if cells.dtype == pl.String:
        cells = cells.str.strip_chars().str.replace(",", ".", literal=True)
    return cells.cast(pl.Float64, strict=False).to_numpy()


def _read_column(cells: pl.Series, date_order: str | None) -> Stamps:
    if cells.dtype == pl.Duration:
        seconds = cells.dt.total_milliseconds().cast(pl.Float64).to_numpy() / 1000
        return Stamps(_nothing(seconds), seconds, _nothing(seconds))
    if cells.dtype.is_nested() or cells.dtype in (pl.Binary, pl.Object):
        raise UnreadableError(f"a column of {cells.dtype} holds no times.")
    if cells.dtype == pl.Datetime and getattr(cells.dtype, "time_zone", None) is None:
        return _from_seconds(seconds_of(cells))
    text = cells.cast(pl.String).str.strip_chars()
    first = text.head(1)
    for format in ISO_FORMATS if first.str.contains("^[0-9]{4}-").all() else ():
        if not first.str.to_datetime(format, strict=False).null_count():
            moments = text.str.to_datetime(format, strict=False, cache=False)
            if not moments.null_count():
                return _from_seconds(seconds_of(moments))
    return _from_numbers(text) or _from_text(text, date_order)


def seconds_of(moments: pl.Series) -> Array:
    return (moments.dt.epoch("ms") / 1000).to_numpy()


def _nothing(like: Sized) -> Array:
    return np.full(len(like), np.nan)


def _from_seconds(seconds: Array, offset: float = np.nan) -> Stamps:
    days = np.floor(seconds / DAY) * DAY
    first, last = ((date(year, 1, 1) - EPOCH).days * DAY for year in (FIRST_YEAR, LAST_YEAR))
    known = np.where((days >= first) & (days < last), days, np.nan)
    return Stamps(known, seconds - days, np.full(len(days), offset))


def _from_numbers(text: pl.Series) -> Stamps | None:
    """A spreadsheet's serial days or parts of a day, or Unix time."""
    numbers = plain_numbers(text)
    known = numbers[np.isfinite(numbers)]
    if 2 * len(known) <= (text != "").sum():
        return None
    middle = np.median(known)
    numbers = np.where(np.isfinite(numbers), numbers, np.nan)
    if SERIALS[0] < middle < SERIALS[1]:
        return _from_seconds(np.round((numbers - SERIAL_OF_EPOCH) * DAY))
    if UNIX_SECONDS[0] < middle < UNIX_SECONDS[1] and not _is_run_together(known):
        return _from_seconds(numbers, offset=0)
    if UNIX_MILLISECONDS[0] < middle < UNIX_MILLISECONDS[1]:
        return _from_seconds(numbers / 1000, offset=0)
    if 0 < middle < 1 and known.max() <= 1:
        return Stamps(_nothing(numbers), np.round(numbers * DAY), _nothing(numbers))
    return None


def _is_run_together(numbers: Array) -> bool:
    """As 2026030214 is."""
    text = pl.Series(numbers).cast(pl.String)
    return text.str.contains(r"^20[0-9]{2}[01][0-9][0-3][0-9][0-2][0-9]\.0$").all()


def _from_text(text: pl.Series, date_order: str | None) -> Stamps:
    text = text.str.to_lowercase().fill_null("")
    spelt = text.str.extract(ANY_DATE, 0)
    dates = read_dates(spelt.drop_nulls().unique().to_list(), date_order)
    starts = {
        spelling: (day - EPOCH).days * DAY
        for spelling, day in dates.items()
        if day and FIRST_YEAR <= day.year < LAST_YEAR
    }
    days = _nothing(text)
    if starts:
        days = spelt.replace_strict(starts, default=None, return_dtype=pl.Float64).to_numpy()
    rest = text.str.replace(ANY_DATE, " ").to_frame("rest")
    clocks = rest.join(_times_of_day(rest.unique()), "rest", "left", maintain_order="left")
    return Stamps(days, clocks["seconds"].to_numpy(), clocks["offset"].to_numpy())


def _times_of_day(rests: pl.DataFrame) -> pl.DataFrame:
    """What is left of each cell without its date. A date alone means its midnight."""
    text = pl.col("rest").str.replace_all(r"\s+", " ").str.strip_chars("' ")
    text = text.str.replace(WEEKDAY, "").str.replace(r"^[-\s,.;_]*(?:t|at )?", "")
    text = text.str.strip_chars(" ,").str.replace("^1 day, 0:00:00$", "24:00")
    is_midnight = (text == "") & (pl.col("rest") != "")
    text = pl.when(is_midnight).then(pl.lit("0")).otherwise(text)
    parts = rests.with_columns(parts=text.str.extract_groups(TIME_OF_DAY)).unnest("parts")

    def number(name: str) -> pl.Expr:
        return pl.col(name).cast(pl.Float64).fill_null(0)

    hour, half = pl.col("hour").cast(pl.Float64), pl.col("half")
    of_24 = pl.when(half.is_null()).then(hour).otherwise(hour % 12 + 12 * (half == "p"))
    fraction = ("0." + pl.col("fraction")).cast(pl.Float64).fill_null(0)
    seconds = of_24 * HOUR + number("minute") * MINUTE + number("second") + fraction
    named = pl.col("zone").replace_strict(ZONE_HOURS, default=None, return_dtype=pl.Float64)
    is_possible = (number("minute") < 60) & (number("second") <= 60) & (seconds <= DAY)
    sign = pl.when(pl.col("sign") == "+").then(1).when(pl.col("sign").is_not_null()).then(-1)
    offset = sign * (number("hours") * HOUR + number("minutes") * MINUTE)
    seconds = pl.when(is_possible).then(seconds)
    return parts.select("rest", seconds=seconds, offset=offset.fill_null(named * HOUR))
