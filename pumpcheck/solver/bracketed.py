"""Closing in on many bracketed roots at once, by Chandrupatla's method.

SciPy's `find_root` does the same, but takes longer to import than a check takes to run.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from pumpcheck.rulebook.series import Array

RELATIVE_TOLERANCE = 1e-13
ABSOLUTE_TOLERANCE = 1e-20
MAX_ROUNDS = 100


def root_between(function: Callable[[Array, Any], Array], ends: Array, heights: Array) -> Array:
    """A root in each bracket. `ends` and `heights` have two rows, and a column for each bracket.

    `function` takes trial values, and the brackets that they are for. Where it has no value, or
    only jumps across zero, what comes back is no root: the caller has to test it.
    """
    (newest, across), (y_newest, y_across) = ends, heights
    dropped, y_dropped = across, y_across
    roots = np.full(len(newest), np.nan)
    which = np.arange(len(newest))
    with np.errstate(all="ignore"):
        for _ in range(MAX_ROUNDS):
            best = np.where(np.abs(y_across) < np.abs(y_newest), across, newest)
            best = np.where(np.isnan(y_newest), across, best)
            roots[which] = best
            tolerance = RELATIVE_TOLERANCE * np.abs(best) + ABSOLUTE_TOLERANCE
            least_share = tolerance / np.abs(across - newest) / 2
            is_open = (least_share < 0.5) & (y_newest != 0) & (y_across != 0)
            if not is_open.any():
                break
            share = _share((newest, across, dropped), (y_newest, y_across, y_dropped))
            share = np.clip(share, least_share, 1 - least_share)[is_open]
            which, newest, across = which[is_open], newest[is_open], across[is_open]
            y_newest, y_across = y_newest[is_open], y_across[is_open]

            trial = newest + share * (across - newest)
            y_trial = function(trial, which)
            is_same_side = np.sign(y_trial) == np.sign(y_newest)
            dropped, across = np.where(is_same_side, (newest, across), (across, newest))
            y_dropped, y_across = np.where(is_same_side, (y_newest, y_across), (y_across, y_newest))
            newest, y_newest = trial, y_trial
    return roots


def _share(points: tuple[Array, ...], heights: tuple[Array, ...]) -> Array:
    """How far across to try next: by an inverse parabola where one is safe, and else halfway."""
    (x1, x2, x3), (y1, y2, y3) = points, heights
    along, up = (x1 - x2) / (x3 - x2), (y1 - y2) / (y3 - y2)
    is_safe = (1 - np.sqrt(1 - along) < up) & (up < np.sqrt(along))
    reach = (x3 - x1) / (x2 - x1)
    by_parabola = y1 / (y1 - y2) * y3 / (y3 - y2) - reach * y1 / (y3 - y1) * y2 / (y2 - y3)
    return np.where(is_safe, by_parabola, 0.5)
