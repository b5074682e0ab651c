"""A smooth curve through points that never overshoots them: SciPy's PCHIP, without its import.

The slopes are those of Fritsch and Butland. The tests hold the two implementations together.
"""

from collections.abc import Callable
from typing import Any

import numpy as np


class Pchip:
    def __init__(self, keys: Any, values: Any) -> None:
        widths = np.diff(keys)
        chords = np.diff(values) / widths
        slopes = _slopes(widths, chords)
        bend = (slopes[:-1] + slopes[1:] - 2 * chords) / widths
        square = (chords - slopes[:-1]) / widths - bend
        self.keys = keys
        self.coefficients = (values[:-1], slopes[:-1], square, bend / widths)

    def __call__(self, key: Any) -> Any:
        return self.piece(np.searchsorted(self.keys[1:-1], key, side="right"))(key)

    def piece(self, row: Any) -> Callable[[Any], Any]:
        """The cubic between the point in `row` and the next."""
        start = self.keys[row]
        constant, linear, square, cube = (column[row] for column in self.coefficients)

        def cubic(key: Any) -> Any:
            x = key - start
            return constant + x * (linear + x * (square + x * cube))

        return cubic


def _slopes(widths: Any, chords: Any) -> Any:
    if len(chords) == 1:
        return np.repeat(chords, 2)
    before, after = chords[:-1], chords[1:]
    weight_before, weight_after = 2 * widths[1:] + widths[:-1], widths[1:] + 2 * widths[:-1]
    with np.errstate(all="ignore"):
        mean = (weight_before + weight_after) / (weight_before / before + weight_after / after)
    inner = np.where(np.sign(before) * np.sign(after) > 0, mean, 0.0)
    return np.array([_end_slope(widths, chords), *inner, _end_slope(widths[::-1], chords[::-1])])


def _end_slope(widths: Any, chords: Any) -> Any:
    """That of a parabola through the first three points, held back where it would overshoot."""
    near, far = widths[:2]
    slope = ((2 * near + far) * chords[0] - near * chords[1]) / (near + far)
    if np.sign(slope) != np.sign(chords[0]):
        return 0.0
    turns = np.sign(chords[0]) != np.sign(chords[1])
    return 3 * chords[0] if turns and abs(slope) > 3 * abs(chords[0]) else slope
