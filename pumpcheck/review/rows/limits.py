"""The one search behind break-evens and windows: how far an input moves before a check stops it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from pumpcheck.inputs.case import Case
from pumpcheck.review.rows.batch import Batch
from pumpcheck.review.rows.ranges import outcomes_of
from pumpcheck.review.verdicts import Policy, severity_of, waiver_for
from pumpcheck.rulebook.model import Quantity
from pumpcheck.rulebook.series import Array
from pumpcheck.solver.plan import Plan

SHARES = np.linspace(0, 1, 25)
ROUNDS = 3

# For a check, the statuses that end a search.
Stops = Callable[[str], tuple[int, ...]]


@dataclass(frozen=True)
class Search:
    """One input of one row, in one direction."""

    row: int
    quantity: Quantity
    holds_at: float
    fails_at: float  # at first only the end of the search
    check: str = ""

    @property
    def trials(self) -> Array:
        return np.asarray(self.holds_at + (self.fails_at - self.holds_at) * SHARES)


def narrowed(
    batch: Batch, searches: list[Search], present: Mapping[str, float], stops: Stops
) -> list[Search]:
    """Those that meet a limit. `present` has the value of each input that any of them moves."""
    batch = replace(batch, setup=replace(batch.setup, given=batch.setup.given.union(present)))
    for _ in range(ROUNDS):
        if searches:
            searches = list(_one_round(batch, searches, present, stops))
    return searches


def _one_round(
    batch: Batch, searches: list[Search], present: Mapping[str, float], stops: Stops
) -> Iterator[Search]:
    copies = np.repeat([it.row for it in searches], len(SHARES))
    shape = (len(searches), len(SHARES))
    numbers = {name: np.full(shape, value) for name, value in present.items()}
    for position, search in enumerate(searches):
        numbers[search.quantity.name][position] = search.trials
    outcomes = outcomes_of(batch.varied(copies, {name: it.ravel() for name, it in numbers.items()}))
    checks = [check for check in outcomes if stops(check)]
    if not checks:
        return
    statuses = np.array([outcomes[it].trusted_status.reshape(shape) for it in checks])
    stopped = np.array(
        [np.isin(status, stops(it)) for it, status in zip(checks, statuses, strict=True)]
    )
    stopped &= ~stopped[:, :, :1]
    for position in np.flatnonzero(stopped.any(axis=(0, 2))).tolist():
        search, first = searches[position], np.argmax(stopped[:, position].any(axis=0))
        holds_at, fails_at = search.trials[first - 1 : first + 1].tolist()
        # A check that fails there says more than one that is only undetermined.
        ranks = np.where(stopped[:, position, first], statuses[:, position, first], np.inf)
        yield replace(search, holds_at=holds_at, fails_at=fails_at, check=checks[np.argmin(ranks)])


def can_fail_the_case(check: str, plan: Plan, case: Case, policy: Policy) -> bool:
    if waiver_for(check, case, policy):
        return False
    return policy.strict or severity_of(check, plan, case) == "error"
