"""A straight line through a log, and how far ahead it can be trusted."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

from pumpcheck.rulebook.series import Array

DAY = 86400.0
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


def trend_of(times: NDArray[np.datetime64], values: Array, durations: Array) -> Trend | None:
    """Fitted to the mean of each day, as readings minutes apart are not independent."""
    seconds = (times - times[0]) / np.timedelta64(1, "s")
    days = (seconds // DAY).astype(np.intp)
    weights = np.bincount(days, durations)
    seen = weights > 0
    if seen.sum() < FEWEST_DAYS or seconds[-1] < SHORTEST_SPAN:
        return None
    x, y = (np.bincount(days, it * durations)[seen] / weights[seen] for it in (seconds, values))
    (slope, start), covariance = np.polyfit(x / DAY, y, 1, cov=True)
    return Trend(
        slope=slope / DAY,
        error=float(np.sqrt(covariance[0, 0])) / DAY,
        last_day=times[-1].astype("datetime64[D]").item(),
        last_value=start + slope * seconds[-1] / DAY,
        span=seconds[-1],
    )
