"""Every root of a block with one tear: scan where it can be, then close in on each crossing."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.nodes import Node
from pumpcheck.rulebook.series import Array, Mask, Series
from pumpcheck.solver.bracketed import root_between
from pumpcheck.solver.numeric import evaluate
from pumpcheck.solver.residuals import Roots, Rows, TornBlock, spread_over
from pumpcheck.solver.steps import Step

PER_DECADE = 24
STEPS_ALONG_CURVE = 24
STEPS_ALONG_FALLING_CURVE = 6
NEARLY_ZERO = 1e-7  # of the curve's last key
PROBES = np.array([1e-3, 1.0])
NOISE = 1e-10
# Zooming in tries this many values at a time, for this many rounds.
ZOOM = np.linspace(0, 1, 33)
ZOOM_ROUNDS = 7

Residual = Callable[[Any, Rows], Array]


def find_roots(block: TornBlock, rows: Rows, tolerance: Any) -> Roots:
    (tear,), (equation,) = block.step.tears, block.step.residuals

    def residual(x: Any, rows: Rows) -> Array:
        value = equation.residual(block.values([x], rows))
        return np.array(np.broadcast_to(value, np.shape(x)), dtype=float)

    x = _along_curve(block, rows)
    if x is None:
        x = np.tile(spread_over(block.range_of(tear), PER_DECADE), (len(rows), 1))
    scanned = block.values([x], rows[:, None])
    y = np.array(np.broadcast_to(equation.residual(scanned), x.shape))
    possible = np.broadcast_to(block.is_possible(scanned), x.shape) & np.isfinite(y)
    # The residual is a difference over a sum, so it is half of the relative disagreement.
    agrees = possible & (np.abs(y) <= np.reshape(tolerance, (-1, 1)) / 2)
    is_zero = np.abs(y) < NOISE
    is_flat = (possible & is_zero).sum(axis=1) >= 3
    is_flat |= is_zero.sum(axis=1) > np.isfinite(y).sum(axis=1) / 2 + 1
    never_disagrees = (agrees.sum(axis=1) == possible.sum(axis=1)) & (agrees.sum(axis=1) >= 20)
    dependent = is_flat | never_disagrees
    y[dependent] = np.nan

    _add_edges(residual, x, y, rows)
    _add_dips(residual, x, y, rows)
    row, root, is_stable = _crossings(residual, x, y, rows)
    is_root = np.broadcast_to(block.is_root(block.values([root], rows[row])), root.shape)
    row, root, is_stable = row[is_root], root[is_root], is_stable[is_root]

    highest, lowest = np.full(len(rows), np.nan), np.full(len(rows), np.nan)
    np.fmax.at(highest, row, root)
    np.fmin.at(lowest, row, root)
    count = np.bincount(row, minlength=len(rows))
    if equation.relation.settles == tear:
        # Past an unstable highest crossing, the true working point is off the end of the data.
        count[row[(root == highest[row]) & ~is_stable]] = 0
    is_at_zero = (count == 0) & ~dependent & _has_root_at_zero(block, rows, count == 0)
    highest[is_at_zero], lowest[is_at_zero], count[is_at_zero] = 0.0, 0.0, 1
    impossible = (count == 0) & possible.any(axis=1) & ~agrees.any(axis=1)
    return Roots([highest], lowest, count, dependent, impossible)


def _along_curve(block: TornBlock, rows: Rows) -> Array | None:
    """Trial values between the points of a curve, if the block reads one in proportion to its tear.

    Beyond the curve's ends the block has no value, and between two points the curve has no turn.
    """
    curves = [it for name in block.step.inputs if isinstance(it := block.known[name], Series)]
    may_turn = any((np.diff(curve.values) >= 0).any() for curve in curves)
    for curve, key in _curve_readings(block.step):
        values = block.values([PROBES], rows[:, None])
        scales = np.broadcast_to(evaluate(key, values) / PROBES, (len(rows), len(PROBES)))
        if (scales > 0).all() and np.allclose(scales, scales[:, :1], rtol=1e-12, atol=0):
            return np.asarray(_between_points(block.known[curve], may_turn) / scales[:, :1])
    return None


@lru_cache(maxsize=1024)
def _curve_readings(step: Step) -> list[tuple[str, Node]]:
    """Each curve that the block always reads, and where. A table of the rules is no curve."""
    readings = (node for it in step.equations for node in _always_evaluated(it.right))
    lookups = (node.args for node in readings if nodes.operator(node) == "lookup")
    return [(column.name, key) for column, key in lookups if column.is_Symbol]


def _always_evaluated(node: Node) -> Iterator[Node]:
    yield node
    if nodes.operator(node) != "if":
        for argument in node.args:
            yield from _always_evaluated(argument)


@lru_cache(maxsize=256)
def _between_points(curve: Series, may_turn: bool) -> Array:
    """A curve that falls all the way meets a system only once, so a few values will do."""
    keys = curve.keys if may_turn else curve.keys[[0, -1]]
    pieces = (
        max(2, math.ceil(STEPS_ALONG_CURVE / (len(keys) - 1)))
        if may_turn
        else STEPS_ALONG_FALLING_CURVE
    )
    trials = np.interp(np.arange((len(keys) - 1) * pieces + 1) / pieces, np.arange(len(keys)), keys)
    # At zero itself, a friction factor has no value.
    return np.asarray(np.maximum(trials, NEARLY_ZERO * keys[-1]))


def _has_root_at_zero(block: TornBlock, rows: Rows, is_wanted: Mask) -> Any:
    """Zero counts where two terms balance there, and not where all of them vanish."""
    (tear,), (equation,) = block.step.tears, block.step.residuals
    if not is_wanted.any() or not block.range_of(tear).holds(0.0):
        return np.False_
    values = block.values([np.zeros(len(rows))], rows)
    return block.is_root(values) & (equation.sides(values)[2] > 0)


def _add_edges(residual: Residual, x: Array, y: Array, rows: Rows) -> None:
    """Move a trial value onto each end of the region where the equations have a value.

    A root may lie between the last trial value on a curve and the end of that curve.
    """
    finite = np.isfinite(y)
    row, column = np.nonzero(finite[:, :-1] != finite[:, 1:])
    if not len(row):
        return
    outer = column + finite[row, column]
    inside, outside = x[row, column + ~finite[row, column]], x[row, outer]
    each = np.arange(len(row))
    for _ in range(ZOOM_ROUNDS):
        between = inside[:, None] + (outside - inside)[:, None] * ZOOM
        has_value = np.isfinite(residual(between, rows[row, None]))
        first_out = np.maximum(np.argmin(has_value, axis=1), 1)
        inside, outside = between[each, first_out - 1], between[each, first_out]
    x[row, outer], y[row, outer] = inside, residual(inside, rows[row])


def _add_dips(residual: Residual, x: Array, y: Array, rows: Rows) -> None:
    """Move a trial value to the bottom of each dip towards zero, which may hide two close roots."""
    before, here, after = y[:, :-2], y[:, 1:-1], y[:, 2:]
    sign = np.sign(here)
    is_dip = (sign * (before - here) > NOISE) & (sign * (after - here) > NOISE)
    row, column = np.nonzero(is_dip)
    if not len(row):
        return
    low, high, each = x[row, column], x[row, column + 2], np.arange(len(row))
    for _ in range(ZOOM_ROUNDS // 2):
        between = low[:, None] + (high - low)[:, None] * ZOOM
        heights = sign[row, column, None] * residual(between, rows[row, None])
        best = np.clip(np.argmin(np.nan_to_num(heights, nan=np.inf), axis=1), 1, len(ZOOM) - 2)
        low, high = between[each, best - 1], between[each, best + 1]
    bottom = (low + high) / 2
    x[row, column + 1], y[row, column + 1] = bottom, residual(bottom, rows[row])


def _crossings(residual: Residual, x: Array, y: Array, rows: Rows) -> tuple[Rows, Array, Any]:
    """Each change of sign: its row, its place, and whether the residual falls through it."""
    finite, positive = np.isfinite(y), y > 0
    crosses = (positive[:, :-1] != positive[:, 1:]) & finite[:, :-1] & finite[:, 1:]
    row, column = np.nonzero(crosses)
    if not len(row):
        return row, np.empty(0), np.empty(0, dtype=bool)
    sides = np.array([column, column + 1])
    roots = root_between(
        lambda trial, which: residual(trial, rows[row[which]]), x[row, sides], y[row, sides]
    )
    return row, roots, positive[row, column]
