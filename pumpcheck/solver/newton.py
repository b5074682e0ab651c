"""Roots of a block with several tears: Newton's method from many starting points at once.

SciPy's solvers for systems take one problem at a time, and here every start of every row is one.
"""

from typing import Any

import numpy as np

from pumpcheck.rulebook.series import Array
from pumpcheck.solver.residuals import Roots, Rows, TornBlock, spread_over

STARTS = 300
ITERATIONS = 40
NUDGE = 1e-7
LONGEST_STRIDE = 2.0
SINGULAR = 1e-5
SAME_ROOT = 1e-5


def find_roots_together(block: TornBlock, rows: Rows) -> Roots:
    system = _System(block, rows)
    with np.errstate(all="ignore"):
        point = system.starts()
        for _ in range(ITERATIONS):
            gaps = np.nan_to_num(system.gaps(point), posinf=0, neginf=0)
            stride = (np.linalg.pinv(system.jacobian(point), rcond=1e-6) @ gaps[..., None])[..., 0]
            length = np.abs(stride).max(axis=-1, keepdims=True)
            if not length.max() > 1e-12:
                break
            point = point - stride * np.minimum(1, LONGEST_STRIDE / np.maximum(length, 1e-30))
        singular_values = np.linalg.svd(system.jacobian(point), compute_uv=False)
        tears = system.tears(point)
        is_root = np.broadcast_to(
            block.is_root(block.values(tears, rows[:, None])), point.shape[:2]
        )

    is_regular = singular_values[..., -1] > SINGULAR * np.maximum(singular_values[..., 0], 1e-3)
    each, first = np.arange(len(rows)), np.argmax(is_root, axis=1)
    distance = np.abs(point - point[each, first][:, None]).max(axis=-1)
    is_other = is_root & (distance > SAME_ROOT)
    return Roots(
        tears=[tear[each, first] for tear in tears],
        other=tears[0][each, np.argmax(is_other, axis=1)],
        count=is_root.any(axis=1).astype(int) + is_other.any(axis=1),
        dependent=(is_root & ~is_regular).any(axis=1),
        impossible=np.zeros(len(rows), dtype=bool),
    )


class _System:
    """The block in logarithmic coordinates, in which products of powers are straight lines."""

    def __init__(self, block: TornBlock, rows: Rows) -> None:
        self.block = block
        self.rows = rows
        self.ranges = [block.range_of(name) for name in block.step.tears]

    def starts(self) -> Array:
        random = np.random.default_rng(0)
        columns = []
        for limits in self.ranges:
            values = random.choice(spread_over(limits, 8), STARTS)
            columns.append(np.log(values) if limits.low >= 0 else np.arcsinh(values))
        return np.tile(np.stack(columns, axis=-1), (len(self.rows), 1, 1))

    def tears(self, point: Array) -> list[Any]:
        coordinates = zip(self.ranges, np.moveaxis(point, -1, 0), strict=True)
        return [np.exp(u) if limits.low >= 0 else np.sinh(u) for limits, u in coordinates]

    def gaps(self, point: Array) -> Array:
        values = self.block.values(self.tears(point), self.rows[:, None])
        gaps = []
        for equation in self.block.step.residuals:
            left, right, size = equation.sides(values)
            gap = np.where(left * right > 0, np.log(left / right), (left - right) / size)
            gaps.append(np.broadcast_to(gap, point.shape[:2]))
        return np.stack(gaps, axis=-1)

    def jacobian(self, point: Array) -> Array:
        here = self.gaps(point)
        slopes = [
            (self.gaps(point + NUDGE * axis) - here) / NUDGE for axis in np.eye(len(self.ranges))
        ]
        return np.nan_to_num(np.stack(slopes, axis=-1), posinf=0, neginf=0)
