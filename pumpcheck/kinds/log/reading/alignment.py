"""Signals that are stamped at different times, brought into common rows."""

import numpy as np
import polars as pl

from pumpcheck.inputs.tables.cells import filled
from pumpcheck.kinds.log.reading.steps import Sampling, lasting_of
from pumpcheck.rulebook.series import Array
from pumpcheck.solver.residuals import Rows

# On change, readings that are at most this many seconds apart belong to one event.
ONE_EVENT = 5.0


def is_staggered(rows: pl.DataFrame, signals: list[str]) -> bool:
    """No signal has a reading in nearly every row, and hardly a row has them all."""
    has_reading = np.array([filled(rows[name]).to_numpy() for name in signals])
    has_reading = has_reading[has_reading.any(axis=1)]
    if len(has_reading) < 2:
        return False
    return bool(has_reading.mean(axis=1).max() <= 0.75 and has_reading.all(axis=0).mean() < 0.1)


def aligned(
    rows: pl.DataFrame, seconds: Array, signals: list[str], sampling: Sampling
) -> tuple[pl.DataFrame, Array]:
    """One row for each scan, with the latest reading of each signal that still holds then."""
    samples = {name: _samples(rows[name], seconds) for name in signals}
    by_count = sorted((it for it in samples.values() if len(it)), key=len, reverse=True)
    if not by_count or len(by_count[0]) < 2:
        return rows, seconds
    steps = np.diff(np.unique(seconds[by_count[0]]))
    slack = float(np.quantile(steps, 0.1)) / 2 if len(steps) else 0.0
    slack = min(slack, ONE_EVENT) if sampling.is_on_change else slack
    scans = by_count[0][:0]
    for own in by_count:
        is_apart = _distance(seconds[own], seconds[scans]) > slack
        scans = np.concatenate([scans, own[is_apart]])
        scans = scans[np.unique(seconds[scans], return_index=True)[1]]
    times = seconds[scans]
    columns = [
        rows[name].gather(_holding(own, seconds, times, slack, sampling))
        for name, own in samples.items()
        if len(own)
    ]
    return rows[scans].with_columns(columns), times


def _samples(cells: pl.Series, seconds: Array) -> Rows:
    """The rows with a reading, in order of time."""
    own = np.flatnonzero(filled(cells).to_numpy() & np.isfinite(seconds))
    return own[np.argsort(seconds[own], kind="stable")]


def _distance(times: Array, others: Array) -> Array:
    padded = np.concatenate([[-np.inf], others, [np.inf]])
    after = np.searchsorted(padded, times)
    return np.asarray(np.minimum(padded[after] - times, times - padded[after - 1]))


def _holding(
    own: Rows, seconds: Array, times: Array, slack: float, sampling: Sampling
) -> pl.Series:
    """For each time, the row of the signal's reading then, or null."""
    moments, lasts = np.unique(seconds[own][::-1], return_index=True)
    latest = np.searchsorted(moments, times + slack, side="right") - 1
    holds = latest >= 0
    if not sampling.is_on_change:
        holds &= times <= (moments + lasting_of(moments, sampling))[latest] + slack
    return pl.select(
        pl.when(pl.Series(holds)).then(pl.Series(own[::-1][lasts][latest]))
    ).to_series()
