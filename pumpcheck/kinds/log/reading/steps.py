"""How long each reading lasts, and which steps between readings are gaps."""

from typing import NamedTuple

import numpy as np

from pumpcheck.inputs.times.stamps import DAY
from pumpcheck.rulebook.series import Array, Mask


class Sampling(NamedTuple):
    is_on_change: bool  # each value holds until the next, however long that is
    gap_ratio: float


def gaps_among(steps: Array, sampling: Sampling) -> Mask:
    """A gap is much longer than both of its neighbours, so a changed scan rate is none."""
    if sampling.is_on_change or len(steps) < 2:
        return np.zeros(len(steps), dtype=bool)
    padded = np.pad(steps, 2) * sampling.gap_ratio
    is_gap = steps > np.maximum(padded[1:-3], padded[3:-1])
    # One stray row in the middle of a long outage does not bridge it.
    shorter = np.minimum(steps[:-1], steps[1:])
    beside = np.maximum(padded[1:-4], padded[4:-1])
    is_pair = (shorter > DAY) & (shorter > beside) & (beside > 0)
    return np.asarray(is_gap | np.append(is_pair, False) | np.append(False, is_pair))


def lasting_of(moments: Array, sampling: Sampling) -> Array:
    """Until the next moment. Before a gap, and at the end, for one step as it was last taken."""
    steps = np.diff(moments)
    if not len(steps):
        return np.zeros(len(moments))
    is_usual = ~gaps_among(steps, sampling)
    last_usual = np.maximum.accumulate(np.where(is_usual, np.arange(len(steps)), -1))
    lasting = np.minimum(steps[np.where(last_usual < 0, np.argmax(is_usual), last_usual)], steps)
    last = np.median(lasting if sampling.is_on_change else lasting[-3:])
    return np.append(lasting, last)
