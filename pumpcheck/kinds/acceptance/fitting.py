"""Curves through readings that scatter."""

import numpy as np
from numpy.polynomial import Polynomial
from numpy.polynomial.polynomial import polyvander

from pumpcheck.kinds.acceptance.result import Fit
from pumpcheck.rulebook.series import Array, Method, Series
from pumpcheck.units.registry import Unit

# Flows that are nearer than this, as a share of the highest, are one flow that was read again.
SAME_FLOW = 0.01
# Each degree, and the number of different flows that it needs, from the best down.
DEGREES = {4: 7, 3: 5, 2: 3, 1: 2}
# How much a fit may magnify the scatter in a wide gap between readings.
MOST_MAGNIFIED = 5
SAMPLES = 201


def merged(flows: Array, values: Array) -> tuple[Array, Array]:
    """The mean flow and value of each group of repeated readings, in order of flow."""
    order = np.argsort(flows)
    groups, start, group = np.zeros(len(flows), dtype=int), flows[order[0]], 0
    for row in order:
        if flows[row] - start > SAME_FLOW * flows.max():
            start, group = flows[row], group + 1
        groups[row] = group
    counts = np.bincount(groups)
    return np.bincount(groups, flows) / counts, np.bincount(groups, values) / counts


def reasonable_fits(flows: Array, values: Array, units: tuple[Unit, Unit]) -> list[Fit]:
    """The one to judge by comes first. The others are what another engineer might have drawn."""
    filled = np.isfinite(flows + values)
    flows, values = flows[filled], values[filled]
    if not flows.size:
        return []
    keys, means = merged(flows, values)
    if len(keys) == 1:
        ends = np.unique([flows.min(), flows.max()])
        method: Method = "linear" if len(ends) > 1 else "exact"
        level = Series(ends, np.full(len(ends), means[0]), method, *units)
        return [Fit(level, None, float(values.std()))]
    steady = [it for it in DEGREES if it < len(keys) and (it <= 2 or _is_steady(flows, it))]
    best = next(it for it in steady if len(keys) >= DEGREES[it])
    others = [it for it in steady if it != best and it >= 3]
    grid = np.linspace(flows.min(), flows.max(), SAMPLES)
    curves: dict[int | None, Series] = {
        degree: Series(grid, Polynomial.fit(flows, values, degree)(grid), "pchip", *units)
        for degree in (best, *others)
    }
    keys[0], keys[-1] = flows.min(), flows.max()
    curves[None] = Series(keys, means, "pchip", *units)
    return [
        Fit(series, degree, float(np.sqrt(np.mean((series.at(flows) - values) ** 2))))
        for degree, series in curves.items()
    ]


def _is_steady(flows: Array, degree: int) -> bool:
    scaled = 2 * (flows - flows.min()) / np.ptp(flows) - 1
    between = polyvander(np.linspace(-1, 1, SAMPLES), degree)
    weights = between @ np.linalg.pinv(polyvander(scaled, degree))
    return bool(np.linalg.norm(weights, axis=1).max() <= MOST_MAGNIFIED)
