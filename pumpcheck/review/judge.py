"""The status of every check, for all the rows of a solution at once."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.nodes import FALSE, Node, operator
from pumpcheck.rulebook.series import Array
from pumpcheck.solver.agenda import Item
from pumpcheck.solver.conflicts import Dispute, find_disputes
from pumpcheck.solver.evaluate import Solution
from pumpcheck.solver.needs import presumed_by
from pumpcheck.solver.numeric import Values, difference, evaluate, solutions_key
from pumpcheck.solver.plan import Plan


class Status:
    """Plain integers, as NumPy compares an array with an enum several times more slowly."""

    PASS = 0
    FAIL = 1
    UNDETERMINED = 2
    NOT_APPLICABLE = 3
    WAIVED = 4


@dataclass(frozen=True)
class Finding:
    """One check. Each field is an array over the rows, or one value for all of them."""

    item: Item
    status: Any  # by the values alone
    disputed: Any = np.False_  # it rests on an input that is in conflict
    complete: Any = np.True_  # every comparison in it could be made
    part: Any = 0  # which of its comparisons is nearest to failing
    value: Any = np.nan
    limit: Any = np.nan
    margin: Any = np.nan

    @property
    def trusted_status(self) -> Any:
        return np.where(
            self.disputed & (self.status == Status.PASS), Status.UNDETERMINED, self.status
        )


@dataclass(frozen=True)
class Judgement:
    solution: Solution
    disputes: list[Dispute]
    findings: dict[str, Finding]

    @property
    def in_conflict(self) -> Any:
        in_conflict = np.False_
        for dispute in self.disputes:
            in_conflict = in_conflict | dispute.rows
        return in_conflict


def judge(solution: Solution) -> Judgement:
    disputes = find_disputes(solution)
    findings = {
        item.check.id: _finding(item, solution, disputes) for item in solution.plan.agenda.checks
    }
    return Judgement(solution, disputes, findings)


@lru_cache(maxsize=4096)
def circular_names(plan: Plan, item: Item) -> frozenset[str]:
    """Values that cannot decide this check, because they were chosen so as to meet it."""
    circular = presumed_by(plan, item.check.id) & item.names
    subjects = {name for part in nodes.comparisons_in(item.require) for name in _subjects(part)}
    is_known = subjects <= plan.facts.known
    is_only_assumed = is_known and plan.rests_on(subjects).isdisjoint(plan.setup.given)
    return circular | subjects if is_only_assumed else circular


def _subjects(comparison: Node) -> list[str]:
    return nodes.names_in(comparison.args[0]) if comparison.args else []


def _finding(item: Item, solution: Solution, disputes: list[Dispute]) -> Finding:
    if item.applies is FALSE:
        return Finding(item, Status.NOT_APPLICABLE)
    plan, values = solution.plan, solution.values
    if circular := circular_names(plan, item):
        hidden = circular | set(map(solutions_key, circular))
        values = {name: value for name, value in values.items() if name not in hidden}
    applies, holds = evaluate(item.applies, values), evaluate(item.require, values)
    decided = np.where(
        holds == 1, Status.PASS, np.where(holds == 0, Status.FAIL, Status.UNDETERMINED)
    )
    otherwise = np.where(applies == 0, Status.NOT_APPLICABLE, Status.UNDETERMINED)
    status = np.where(applies == 1, decided, otherwise).astype(np.int8)

    disputed = np.False_
    for dispute in disputes:
        if plan.rests_on(item.names) & dispute.rests_on & plan.setup.given:
            disputed = disputed | dispute.rows
    parts = [_measure(part, values) for part in nodes.comparisons_in(item.require)]
    if len(parts) == 1:
        return Finding(item, status, disputed, np.True_, 0, *parts[0])
    return Finding(item, status, disputed, *_nearest_to_failing(parts))


def _measure(comparison: Node, values: Values) -> tuple[Any, Any, Any]:
    """Value, limit, and the margin, which is positive on the safe side."""
    value, limit = (evaluate(side, values) for side in comparison.args)
    with np.errstate(all="ignore"):
        gap = difference(value, limit)
    name = operator(comparison)
    if name in ("eq", "ne"):
        gap = np.abs(gap)
    return value, limit, 0.0 - gap if name in ("lt", "le", "eq") else gap


def _nearest_to_failing(parts: list[tuple[Any, Any, Any]]) -> tuple[Any, ...]:
    columns = np.broadcast_arrays(*(array for part in parts for array in part))
    value, limit, margin = (np.stack(columns[field::3]) for field in range(3))
    with np.errstate(all="ignore"):
        relative: Array = margin / np.maximum(np.abs(value), np.abs(limit))
    relative = np.where(margin == 0, 0.0, np.nan_to_num(relative, nan=np.inf))
    part = np.argmin(relative, axis=0)
    chosen = (np.take_along_axis(array, part[None], axis=0)[0] for array in (value, limit, margin))
    return np.isfinite(margin).all(axis=0), part, *chosen
