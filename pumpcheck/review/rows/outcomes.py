"""Judgements as plain columns: for each check, its status and margin in every row."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pumpcheck.review.findings import Finding, Status, relative_margin, units_of
from pumpcheck.review.judge import Judgement
from pumpcheck.rulebook.model import Rulebook
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.solver.residuals import Rows

# Above any order of magnitude of a margin, so that one number can order by status, then by margin.
STEP_OF_RANK = 2000.0
# Margins that agree to so many decimals of their logarithm differ only by rounding.
DECIMALS = 9


@dataclass(frozen=True)
class Outcomes:
    """One check, over every row of a batch."""

    status: NDArray[np.int8]
    trusted_status: NDArray[np.int8]
    margin: Array
    slack: Array  # the margin, or its share where the check compares things of several dimensions
    has_gap: Mask  # some of it is undecided or disputed, which no waiver covers

    @classmethod
    def undetermined(cls, size: int) -> "Outcomes":
        status, margin = np.full(size, Status.UNDETERMINED, dtype=np.int8), np.full(size, np.nan)
        return cls(status, status.copy(), margin, margin.copy(), np.ones(size, dtype=bool))


def tabulate(judgements: Iterable[Judgement], size: int) -> dict[str, Outcomes]:
    """Every check is undetermined in a row that was left out."""
    found: dict[str, Outcomes] = defaultdict(lambda: Outcomes.undetermined(size))
    for judgement in judgements:
        solution, rulebook = judgement.solution, judgement.solution.plan.setup.rulebook
        rows = slice(None) if len(solution.rows) == size else solution.rows
        for check, finding in judgement.findings.items():
            outcomes, trusted = found[check], finding.trusted_status
            outcomes.status[rows] = finding.status
            outcomes.trusted_status[rows] = trusted
            outcomes.margin[rows] = finding.margin
            outcomes.slack[rows] = _slack(finding, rulebook)
            is_partial = (trusted == Status.FAIL) & (finding.disputed | ~finding.complete)
            outcomes.has_gap[rows] = (trusted == Status.UNDETERMINED) | is_partial
    return found


def _slack(finding: Finding, rulebook: Rulebook) -> Array:
    dimensions = {units_of(site.comparison, rulebook)[0].dimension for site in finding.sites}
    if len(dimensions) > 1:
        return relative_margin(finding.value, finding.limit, finding.margin)
    return np.asarray(finding.margin)


def score(rank: NDArray[np.intp], slack: Array) -> Array:
    """One number that is lower for a worse row: by rank, and then by slack."""
    magnitude = np.arcsinh(np.nan_to_num(slack, nan=np.finfo(float).max))
    return np.asarray(rank * STEP_OF_RANK + np.round(magnitude, DECIMALS))


def lowest_of_each(scores: Array, owners: Rows) -> Rows:
    """For each owner, the first of its rows with the lowest score. The owners are in order."""
    starts = _first_of_each(owners)
    if len(starts) == len(owners):
        return starts
    lowest = np.empty(owners[-1] + 1)
    lowest[owners[starts]] = np.minimum.reduceat(scores, starts)
    tied = (scores == lowest[owners]).nonzero()[0]
    return np.asarray(tied[_first_of_each(owners[tied])])


def _first_of_each(owners: Rows) -> Rows:
    is_first = np.ones(len(owners), dtype=bool)
    is_first[1:] = owners[1:] != owners[:-1]
    return is_first.nonzero()[0]
