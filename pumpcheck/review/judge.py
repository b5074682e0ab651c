"""The status of every check, for all the rows of a solution at once."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from pumpcheck.inputs.case import Case
from pumpcheck.review.findings import Finding
from pumpcheck.review.operating_points import findings_of
from pumpcheck.solver.checklist import PlannedCheck
from pumpcheck.solver.conflicts import Dispute, find_disputes
from pumpcheck.solver.evaluate import Solution
from pumpcheck.solver.plan import Plan


@dataclass(frozen=True)
class Judgement:
    """A solution, with its conflicts and the finding of each check."""

    solution: Solution
    disputes: list[Dispute]
    findings: dict[str, Finding]

    @property
    def in_conflict(self) -> Any:
        in_conflict = np.False_
        for dispute in self.disputes:
            in_conflict = in_conflict | dispute.rows
        return in_conflict

    @cached_property
    def unchecked(self) -> dict[str, Any]:
        """Each given input on which no decided check rests, with the rows where that is so."""
        plan = self.solution.plan
        unread: dict[str, Any] = dict.fromkeys(_checkable(plan), np.True_)
        for finding in self.findings.values():
            names = unread.keys() & _inputs_behind(plan, finding.item)
            is_open = ~finding.is_decided if names else np.True_
            for name in names:
                unread[name] = unread[name] & is_open
                if not unread[name].any():
                    del unread[name]
        return unread

    @cached_property
    def ignored(self) -> dict[str, Any]:
        """The given intermediate results that nothing uses in this case, with their rows."""
        return {
            name: self.unchecked[name]
            for name in _out_of_place(self.solution.plan)
            if name in self.unchecked
        }

    def unchecked_of(self, case: Case) -> dict[str, Any]:
        """Those that the user wrote. To check what follows from an input is to check the input."""
        unread = dict(self.unchecked)
        for name, given in case.inputs.items():
            if given.follows:
                rows = unread.pop(name, np.False_)
                if given.follows in unread:
                    unread[given.follows] = unread[given.follows] & rows
        return {name: rows for name, rows in unread.items() if name in case.inputs and rows.any()}


@lru_cache(maxsize=2048)
def _checkable(plan: Plan) -> list[str]:
    """A switch steers the checks, and says nothing that they could judge."""
    quantities = plan.setup.rulebook.quantities
    given = sorted(plan.setup.given - _accounted_for(plan))
    return [name for name in given if name not in quantities or quantities[name].is_checkable]


@lru_cache(maxsize=2048)
def _out_of_place(plan: Plan) -> list[str]:
    """Given values that are meant to be worked out, by relations of which none applies here."""
    given = plan.setup.given & plan.setup.rulebook.intermediate
    return sorted(given.difference(*(equation.names for equation in plan.open_equations)))


def _accounted_for(plan: Plan) -> set[str]:
    """Inputs that gave the result which they are there for. A rating still needs its check."""
    quantities = plan.setup.rulebook.quantities
    return {
        name
        for result in plan.step_of
        for name in quantities[result].accounts_for
        if name in plan.ancestors[result] and not quantities[name].role
    }


@lru_cache(maxsize=8192)
def _inputs_behind(plan: Plan, item: PlannedCheck) -> frozenset[str]:
    return plan.rests_on(item.names) & plan.setup.given


def judge(solution: Solution) -> Judgement:
    disputes = find_disputes(solution)
    return Judgement(solution, disputes, findings_of(solution, disputes))
