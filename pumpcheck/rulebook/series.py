"""A column that formulas read values from: of a table in the rules, or of a measured curve.

Nothing is ever read from beyond the ends. There the value is NaN, which is "unknown".
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pumpcheck.rulebook.pchip import Pchip
from pumpcheck.units.registry import Unit

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Method: TypeAlias = Literal["exact", "up to", "linear", "pchip"]
Items: TypeAlias = tuple[tuple[str, int], ...]

# Two values that are this near, relatively, differ only by the rounding of a unit conversion.
ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Series:
    """A column of a table or curve, by its keys, in SI."""

    keys: Array
    values: Array
    method: Method
    key_unit: Unit
    unit: Unit
    # The same column for the maker's smaller impellers, by their share of this one's diameter.
    smaller: tuple[tuple[float, "Series"], ...] = ()

    def at(self, key: Any) -> Any:
        key = np.asarray(key, dtype=float)
        slack = ROUNDING * np.abs(key)
        row = np.minimum(np.searchsorted(self.keys, key - slack), len(self.keys) - 1)
        if self.method == "exact":
            return np.where(np.abs(self.keys[row] - key) <= slack, self.values[row], np.nan)
        if self.method == "up to":
            return np.where(key - slack <= self.keys[-1], self.values[row], np.nan)
        inside = (key + slack >= self.keys[0]) & (key - slack <= self.keys[-1])
        clipped = np.clip(key, self.keys[0], self.keys[-1])
        if self.method == "linear":
            return np.where(inside, np.interp(clipped, self.keys, self.values), np.nan)
        return np.where(inside, self._spline(clipped), np.nan)

    def at_trim(self, key: Any, ratio: Any, exponent: Any) -> Any:
        """The value by the listed impellers on either side of `ratio`, brought back to this one.

        Each is read at the flow that corresponds to `key`, and scaled by its ratio to `exponent`.
        """
        impellers = sorted([*self.smaller, (1.0, self)], key=lambda it: it[0])
        ratios = [its_ratio for its_ratio, _ in impellers]
        total: Any = 0.0
        for (its_ratio, series), marks in zip(impellers, np.eye(len(ratios)), strict=True):
            weight, its_key = np.interp(ratio, ratios, marks), key * its_ratio
            value = series.at(np.clip(its_key, series.keys[0], series.keys[-1]))
            is_beyond = (weight > 0.5) & (its_key > series.keys[-1] * (1 + ROUNDING))
            total = total + np.where(is_beyond, np.nan, weight * value / its_ratio**exponent)
        return total

    @cached_property
    def _spline(self) -> Pchip:
        return Pchip(self.keys, self.values)

    def key_at(self, value: Any, key: Any = None) -> Any:
        """The highest key at which the series comes down to `value`.

        With a `key`, it comes down to the parabola from the origin through that key and value.
        """
        value = np.asarray(value, dtype=float)
        if key is not None:
            with np.errstate(all="ignore"):
                return self._key_on_power(value / np.square(key), 2)
        # Between two points the series is monotonic, so the last one at or above settles it.
        best_from_here = np.maximum.accumulate(self.values[::-1])[::-1]
        row = np.searchsorted(-best_from_here, -value, side="right") - 1
        found = (row >= 0) & (value >= self.values[-1])
        return np.where(found, self._last_above(row, lambda _: value), np.nan)

    def key_on_line(self, value: Any, key: Any) -> Any:
        """Where it comes down to the straight line from the origin through that key and value."""
        with np.errstate(all="ignore"):
            return self._key_on_power(np.asarray(value, dtype=float) / key, 1)

    def _key_on_power(self, steepness: Any, power: int) -> Any:
        through_points = self.values / self.keys**power
        steepest_from_here = np.fmax.accumulate(through_points[::-1])[::-1]
        row = np.searchsorted(-steepest_from_here, -steepness * (1 - ROUNDING), side="right") - 1
        found = (row >= 0) & np.isfinite(steepness)
        found &= steepness * (1 + ROUNDING) >= through_points[-1]
        return np.where(found, self._last_above(row, lambda key: steepness * key**power), np.nan)

    def _last_above(self, row: Any, level: Callable[[Any], Any]) -> Any:
        """Between the point in `row` and the next, where the series falls below `level`."""
        row = np.clip(row, 0, len(self.keys) - 2)
        low, high = self.keys[row], self.keys[row + 1]
        value_at = self._spline.piece(row) if self.method == "pchip" else self.at
        for _ in range(50):
            middle = (low + high) / 2
            above = value_at(middle) >= level(middle)
            low, high = np.where(above, middle, low), np.where(above, high, middle)
        return low

    def peak_key(self) -> float:
        """Where the highest value is. A series that is highest at an end has no known peak."""
        rows = np.flatnonzero(self.values == self.values.max())
        if rows[0] == 0 or rows[-1] == len(self.keys) - 1:
            return float("nan")
        return float(self.keys[rows].mean())

    def first_key(self) -> float:
        return float(self.keys[0])

    def last_key(self) -> float:
        return float(self.keys[-1])

    def highest(self) -> float:
        return float(self.values.max())


@dataclass(frozen=True, eq=False)
class Catalogue:
    """A column whose keys are words. Read at a list of items, it gives their sum."""

    values: dict[str, float]
    unit: Unit

    def at(self, key: Any) -> float:
        items = key if isinstance(key, tuple) else ((key, 1),)
        return float(sum(count * self.values.get(word, np.nan) for word, count in items))
