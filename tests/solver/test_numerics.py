"""Our own interpolation and root finding, held to SciPy's."""

import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

from pumpcheck.rulebook.pchip import Pchip
from pumpcheck.solver.bracketed import root_between


@pytest.mark.parametrize("count", [2, 3, 4, 9])
def test_the_curve_is_scipys_pchip(count):
    random = np.random.default_rng(count)
    for trial in range(60):
        keys = np.cumsum(random.uniform(0.01, 3, count))
        # Whole numbers give level stretches and peaks.
        values = random.integers(0, 4, count) * 1.0 if trial % 2 else random.normal(size=count)
        at = np.concatenate([keys, random.uniform(keys[0], keys[-1], 30), [np.nan]])
        expected = PchipInterpolator(keys, values)(at)
        np.testing.assert_allclose(Pchip(keys, values)(at), expected, atol=1e-13)


@pytest.mark.parametrize(
    "shape", [np.log, np.exp, np.sqrt, lambda x: -(x**9), lambda x: np.tanh(x - 3) + x / 99]
)
def test_the_roots_are_brents_and_take_few_rounds(shape):
    levels = shape(np.random.default_rng(1).uniform(0.2, 9, 40))
    ends = np.tile([[0.1], [10.0]], len(levels))
    rounds = []

    def function(x, which):
        rounds.append(x)
        return shape(x) - levels[which]

    expected = [brentq(lambda x, y: shape(x) - y, 0.1, 10, (y,), xtol=1e-15) for y in levels]
    assert root_between(function, ends, shape(ends) - levels) == pytest.approx(expected, rel=1e-12)
    assert len(rounds) < 20


def test_a_root_on_an_end_and_a_jump_are_both_found():
    def function(x, which):
        return np.where(which == 2, np.sign(x - 0.3), x - which)

    ends = np.tile([[0.0], [1.0]], 3)
    roots = root_between(function, ends, function(ends, np.arange(3)))
    assert roots == pytest.approx([0, 1, 0.3], abs=1e-12)
