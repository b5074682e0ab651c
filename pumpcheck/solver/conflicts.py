"""Inputs that cannot all be true."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from pumpcheck.solver.checklist import PlannedCheck
from pumpcheck.solver.equation import Equation
from pumpcheck.solver.evaluate import Solution
from pumpcheck.solver.numeric import evaluate
from pumpcheck.solver.steps import FailedStep


@dataclass(frozen=True)
class Dispute:
    """An equation, step or constraint that the inputs break, and in which rows."""

    cause: Equation | FailedStep | PlannedCheck
    rests_on: frozenset[str]
    rows: Any  # a mask, or one truth value for all rows


def find_disputes(solution: Solution) -> list[Dispute]:
    return [dispute for dispute in _candidates(solution) if np.any(dispute.rows)]


def _candidates(solution: Solution) -> Iterator[Dispute]:
    plan, values = solution.plan, solution.values
    for failed_step in plan.failed_steps:
        if failed_step.is_conflict:
            yield Dispute(failed_step, failed_step.rests_on, np.True_)
    for equation in plan.surplus:
        rests_on = plan.rests_on(equation.reads | equation.context)
        yield Dispute(equation, rests_on, solution.agreements[equation].differs)
    for item in plan.checklist.constraints:
        is_broken = (evaluate(item.applies, values) == 1) & (evaluate(item.require, values) == 0)
        yield Dispute(item, plan.rests_on(item.names), is_broken)
