"""The ways in which a value in each row becomes one number. NaN is unknown throughout."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property, reduce

import numpy as np
from numpy.typing import NDArray

from pumpcheck.inputs.times.stamps import DAY, HOUR
from pumpcheck.kinds.log.result import spells_of
from pumpcheck.rulebook.series import Array, Mask

YEAR = 8760 * HOUR
SUSTAINED_ROWS = 6
WILD_SHARE = 0.02
FEWEST_DAYS = 5
SHORTEST_SPAN = 14 * DAY
# A date takes a slope of so many standard errors, and is at most so many spans ahead.
SIGNIFICANT = 3.0
FURTHEST = 10.0


@dataclass(frozen=True)
class Trend:
    """A straight line through a value over time."""

    slope: float  # each second
    error: float  # of the slope
    last_day: date
    last_value: float  # on the line
    span: float  # seconds

    def reaches(self, limit: float) -> date | None:
        """The day on which the line rises to a limit, if the data bear that out."""
        if not self.slope > SIGNIFICANT * self.error:
            return None
        ahead = (limit - self.last_value) / self.slope
        if not 0 < ahead <= FURTHEST * self.span:
            return None
        days = round(ahead / DAY)
        return self.last_day + timedelta(days) if days < (date.max - self.last_day).days else None


@dataclass(frozen=True)
class Sample:
    """A formula in each row of a log. A row that does not count lasts no time."""

    values: Array
    durations: Array
    running: Mask
    times: NDArray[np.datetime64] | None
    known_time: float
    is_on_change: bool = False
    weights: Array | float = 1.0
    divisors: Array | None = None

    @cached_property
    def counts(self) -> Mask:
        return np.isfinite(self.values) & (self.durations > 0)

    def integral(self, rows: Mask, values: Array | None = None) -> float:
        values = self.values if values is None else values
        return float(np.sum(values[rows] * self.durations[rows]))


@dataclass(frozen=True)
class Reduced:
    """The value of one total. It is NaN where the log does not give it."""

    value: float = np.nan
    by_row: Array | None = None  # of a highest value: that of each row's spell or hour
    trend: Trend | None = None


def _integral(sample: Sample) -> Reduced:
    if sample.divisors is None:
        return Reduced(sample.integral(sample.counts))
    both = sample.counts & np.isfinite(sample.divisors)
    divisor = sample.integral(both, sample.divisors)
    has_run = divisor > 0 and (both & sample.running).any()
    return Reduced(sample.integral(both) / divisor if has_run else np.nan)


def _yearly(sample: Sample) -> Reduced:
    """Running rows without a value are taken to be like the others."""
    counts, running = sample.counts, sample.running
    total = sample.integral(counts & ~running)
    if covered := sample.durations[counts & running].sum():
        total += sample.integral(counts & running) * sample.durations[running].sum() / covered
    return Reduced(total if sample.times is None else total * YEAR / sample.known_time)


def _mean(sample: Sample) -> Reduced:
    counts = sample.counts
    return Reduced(sample.integral(counts) / sample.durations[counts].sum())


def _median(sample: Sample) -> Reduced:
    counts = sample.counts
    values = sample.values[counts]
    weights = np.fmax(np.broadcast_to(sample.weights, counts.shape)[counts], 0)
    if weights.any():
        # Or else one wild reading could outweigh all the others.
        usual = np.quantile(weights[weights > 0], 1 - WILD_SHARE, method="lower")
        weights = np.minimum(weights, max(usual, _highest_sustained(weights)))
    order = np.argsort(values)
    passed = np.cumsum((weights * sample.durations[counts])[order])
    return Reduced(float(values[order[np.searchsorted(passed, passed[-1] / 2)]]))


def _highest_sustained(weights: Array) -> float:
    """A rare run stays high for some rows and varies. A spike does not stay, nor a code vary."""
    if len(weights) < SUSTAINED_ROWS:
        return 0.0
    windows = [weights[at : len(weights) - SUSTAINED_ROWS + at + 1] for at in range(SUSTAINED_ROWS)]
    lowest, highest = reduce(np.minimum, windows), reduce(np.maximum, windows)
    return float(lowest.max(where=highest > lowest, initial=0.0))


def _trend(sample: Sample) -> Reduced:
    """Fitted to the mean of each day, as readings minutes apart are not independent."""
    if sample.times is None:
        return Reduced()
    counts = sample.counts
    times, values, durations = sample.times[counts], sample.values[counts], sample.durations[counts]
    seconds = (times - times[0]) / np.timedelta64(1, "s")
    days = (seconds // DAY).astype(np.intp)
    weights = np.bincount(days, durations)
    seen = weights > 0
    if seen.sum() < FEWEST_DAYS or seconds[-1] < SHORTEST_SPAN:
        return Reduced()
    x, y = (np.bincount(days, it * durations)[seen] / weights[seen] for it in (seconds, values))
    (slope, start), covariance = np.polyfit(x / DAY, y, 1, cov=True)
    trend = Trend(
        slope=slope / DAY,
        error=float(np.sqrt(covariance[0, 0])) / DAY,
        last_day=times[-1].astype("datetime64[D]").item(),
        last_value=start + slope * seconds[-1] / DAY,
        span=seconds[-1],
    )
    return Reduced(trend.slope * YEAR, trend=trend)


def _longest(sample: Sample) -> Reduced:
    """One row alone is no spell: it may have caught a start, or a stop."""
    holds = sample.counts & (sample.values == 1)
    if sample.times is None:
        # A row of a duty profile is no snapshot, and it has no neighbours.
        by_row = sample.durations * holds
        return Reduced(float(by_row.max()), by_row)
    firsts, lasts, seconds = spells_of(holds, sample.times, sample.durations)
    by_row = np.zeros(len(holds))
    is_spell = (sample.times[lasts] > sample.times[firsts]) | sample.is_on_change
    by_row[holds] = np.repeat(seconds * is_spell, lasts - firsts + 1)
    return Reduced(float(by_row.max()), by_row)


def _onset_rows(sample: Sample) -> NDArray[np.intp]:
    """Unknown rows are stepped over: running before and after them is no start."""
    rows = np.flatnonzero(sample.counts)
    return rows[1:][np.diff(sample.values[rows]) > 0]


def _onsets(sample: Sample) -> Reduced:
    return Reduced() if sample.times is None else Reduced(float(len(_onset_rows(sample))))


def _onsets_per_hour(sample: Sample) -> Reduced:
    """In any 60 minutes, and not only in those of the clock."""
    if sample.times is None:
        return Reduced()
    rows = _onset_rows(sample)
    seconds = (sample.times[rows] - sample.times[0]) / np.timedelta64(1, "s")
    by_row = np.zeros(len(sample.values))
    by_row[rows] = np.searchsorted(seconds, seconds + HOUR) - np.arange(len(rows))
    return Reduced(float(by_row.max()), by_row)


REDUCTIONS: dict[str, Callable[[Sample], Reduced]] = {
    "integral": _integral,
    "yearly": _yearly,
    "mean": _mean,
    "median": _median,
    "trend": _trend,
    "time": _integral,
    "share": _mean,
    "longest": _longest,
    "onsets": _onsets,
    "onsets_per_hour": _onsets_per_hour,
}
