"""A block of equations as a function of its tears, for many rows and trial values at once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pumpcheck.rulebook.model import Range
from pumpcheck.rulebook.nodes import TRUE
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.solver.numeric import Values, compiled
from pumpcheck.solver.steps import Step

Rows = NDArray[np.intp]

# Where a quantity's range is open-ended, the search ends here.
FAR = 1e9
DECADES = 11
SATISFIED = 1e-7


@dataclass(frozen=True)
class Roots:
    """What the root finder found for each row."""

    tears: list[Array]  # the root, or the highest of several
    other: Array  # the first tear's value at another root, where there is one
    count: NDArray[np.int_]
    dependent: Mask
    impossible: Mask  # it is certain enough that there is no root to call it a conflict


@dataclass(frozen=True)
class TornBlock:
    step: Step
    known: Values

    def range_of(self, name: str) -> Range:
        return self.step.equations[0].quantities[name].range

    def values(self, tears: Sequence[Any], rows: Rows) -> dict[str, Any]:
        values = {name: of_rows(self.known[name], rows) for name in self.step.inputs}
        values.update(zip(self.step.tears, tears, strict=True))
        with np.errstate(all="ignore"):
            for assignment in self.step.assignments:
                values[assignment.name] = compiled(assignment.formula)(values)
        return values

    def is_possible(self, values: Values) -> Any:
        """Whether every value is in its range, and every equation applies."""
        possible = np.True_
        for name in self.step.names:
            possible = possible & self.range_of(name).holds(values[name])
        for equation in self.step.equations:
            if equation.guard is not TRUE:
                possible = possible & equation.applies(values)
        return possible

    def is_root(self, values: Values) -> Any:
        """A change of sign may be a pole, and an inverted formula may have left its branch."""
        holds = self.is_possible(values)
        for equation in self.step.equations:
            holds = holds & (np.abs(equation.residual(values)) <= SATISFIED)
        return holds


def of_rows(value: Any, rows: Any) -> Any:
    """The value at these rows. One that is the same in every row stays as it is."""
    return value[rows] if isinstance(value, np.ndarray) and value.ndim else value


def spread_over(limits: Range, per_decade: int) -> Array:
    """TornBlock values across a range: evenly spaced, and also by ratio, as ranges span decades."""
    low = limits.low if math.isfinite(limits.low) else min(-FAR, limits.high - FAR)
    high = limits.high if math.isfinite(limits.high) else max(FAR, limits.low + FAR)
    parts = [np.linspace(low, high, 4 * per_decade + 1)]
    for sign, near, far in ((1, low, high), (-1, -high, -low)):
        if far > 0:
            # A quantity that can be negative has no use for values very near zero.
            smallest = min(far * 10.0**-DECADES, 1e-6) if near >= 0 else min(far, 1e3) * 1e-5
            start = max(near, smallest)
            count = math.ceil(math.log10(far / start) * per_decade) + 1
            parts.append(sign * np.geomspace(start, far, count))
    grid = np.unique(np.concatenate(parts))
    grid[0] += 0 if limits.includes_low else abs(low) * 1e-9
    grid[-1] -= 0 if limits.includes_high else abs(high) * 1e-9
    # At zero most equations hold trivially.
    return np.unique(grid[grid != 0]) if low >= 0 else np.unique(grid)
