"""Marginal checks: those whose status could be another within the stated uncertainties."""

from itertools import product

import numpy as np

from pumpcheck.review.findings import Sensitivity, Status
from pumpcheck.review.rows.batch import Batch
from pumpcheck.review.rows.ranges import MANY_ROWS, Points, outcomes_of
from pumpcheck.rulebook.series import Array
from pumpcheck.solver.residuals import Rows
from pumpcheck.support.errors import refuse

MAX_UNCERTAIN = 12
ROWS_AT_ONCE = 100_000
# Each input alone is also tried part of the way, for checks that pass only within a window.
SHARES = (-1.0, -0.75, -0.5, -0.25, 0.25, 0.5, 0.75, 1.0)


def find_sensitivities(batch: Batch, points: Points | None = None) -> dict[str, Sensitivity]:
    """For each check, what the inputs' ± can do to it at these points of the ranges."""
    names = sorted(batch.spreads)
    if not names:
        return {}
    if len(names) > MAX_UNCERTAIN:
        raise refuse(f"{len(names)} inputs have a ±, and the limit is {MAX_UNCERTAIN}.")
    shares = SHARES if batch.size <= MANY_ROWS else (-1.0, 1.0)
    alone = np.kron(np.eye(len(names)), np.array(shares)[:, None])
    corners = list(product((-1, 1), repeat=len(names))) if len(names) > 1 else []
    shifts = np.vstack([np.zeros(len(names)), alone, *corners])
    sensitivities: dict[str, Sensitivity] = {}
    step = max(1, ROWS_AT_ONCE // len(shifts))
    for start in range(0, batch.size, step):
        rows = np.arange(start, min(start + step, batch.size))
        own_points = points and points.of_copies(np.repeat(rows, len(shifts)))
        for check, outcomes in outcomes_of(_shifted(batch, rows, shifts), own_points).items():
            sensitivity = sensitivities.setdefault(check, _no_doubt(batch.size))
            status = outcomes.status.reshape(len(rows), -1)
            margin = outcomes.margin.reshape(len(rows), -1)
            passes, fails = status[:, 0] == Status.PASS, status[:, 0] == Status.FAIL
            # A pass that may run off the end of a curve is as doubtful as one that may fail.
            may_not_pass = np.isin(status, (Status.FAIL, Status.UNDETERMINED)).any(axis=1)
            may_pass = (status == Status.PASS).any(axis=1)
            sensitivity.marginal[rows] = (passes & may_not_pass) | (fails & may_pass)
            sensitivity.worst_margin[rows] = np.fmin.reduce(margin, axis=1)
            swings = np.nan_to_num(
                np.abs(margin[:, 1 : 1 + len(alone)] - margin[:, :1]), nan=np.inf
            )
            by_input = swings.reshape(len(rows), len(names), -1).max(axis=2)
            matters = (by_input.max(axis=1) > 0) & (passes | fails)
            sensitivity.most_important[rows] = np.where(
                matters, np.array(names)[by_input.argmax(1)], ""
            )
    return sensitivities


def _shifted(batch: Batch, rows: Rows, shifts: Array) -> Batch:
    """Each row under each shift, which is in shares of the ±. A range moves as a whole."""
    copies = np.repeat(rows, len(shifts))
    numbers, highs = {}, {}
    for name, shift in zip(sorted(batch.spreads), shifts.T, strict=True):
        limits = batch.setup.rulebook.quantities[name].range
        change = np.outer(batch.spreads[name][rows], shift).ravel()
        numbers[name] = np.clip(batch.numbers[name][copies] + change, limits.low, limits.high)
        if name in batch.highs:
            highs[name] = np.clip(batch.highs[name][copies] + change, limits.low, limits.high)
    return batch.varied(copies, numbers, highs)


def _no_doubt(size: int) -> Sensitivity:
    return Sensitivity(
        np.zeros(size, dtype=bool), np.full(size, np.nan), np.full(size, "", dtype=object)
    )
