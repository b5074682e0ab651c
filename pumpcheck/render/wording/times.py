"""Moments, spans of time and shares of it, as a reader of a log wants them."""

import numpy as np

from pumpcheck.units.showing import show_number

MINUTE, HOUR, DAY = 60, 3600, 86400
MOST_TICKS = 6
# Steps between ticks, by NumPy's unit of time.
STEPS = {
    "s": (1, 5, 15, 30),
    "m": (1, 2, 5, 15, 30),
    "h": (1, 2, 3, 6, 12),
    "D": (1, 2, 3, 7, 14),
    "M": (1, 2, 3, 6),
    "Y": (1, 2, 5, 10, 50, 250, 2000),
}


def moment(time: np.datetime64) -> str:
    return str(time.astype("datetime64[s]")).replace("T", " ").removesuffix(":00")


def time_span(seconds: float, in_days: bool = False) -> str:
    """In hours where it is long, as running time is counted."""
    if in_days and seconds >= 2 * DAY:
        return f"{show_number(seconds / DAY, 3)} days"
    if seconds >= HOUR:
        return f"{show_number(seconds / HOUR)} h"
    if seconds >= MINUTE:
        return f"{show_number(seconds / MINUTE, 3)} min"
    return f"{show_number(seconds, 3)} s"


def per_cent(share: float) -> str:
    """A part is never rounded to none or to all."""
    if 0.9995 <= share < 1 - 1e-9:
        return "over 99.9 %"
    return f"{show_number(100 * share, 3 if share >= 0.1 else 2)} %"


def time_ticks(start: np.datetime64, seconds: float) -> list[tuple[float, str]]:
    """Round moments of a period, each with its seconds from the start."""
    end = start + np.timedelta64(int(seconds), "s")
    for unit, steps in STEPS.items():
        kind = np.dtype(f"datetime64[{unit}]")
        first, last = (int(it.astype(kind).astype(np.int64)) for it in (start, end))
        for step in steps:
            if (last - first) // step <= MOST_TICKS:
                counts = np.arange(first - first % step, last + 1, step)
                ticks = counts.astype(kind).astype("datetime64[s]")
                return [
                    (float((it - start) / np.timedelta64(1, "s")), _label(it, unit))
                    for it in ticks[ticks >= start]
                ]
    return []


def _label(tick: np.datetime64, unit: str) -> str:
    day, clock = moment(tick).split()
    if unit in "MY":
        return day[: 7 if unit == "M" else 4]
    return day if clock == "00:00" else clock
