"""Why a candidate fell out, and by how much."""

import math
from collections.abc import Iterator
from dataclasses import replace

from pumpcheck.kinds.acceptance.review import review_with_tests
from pumpcheck.kinds.choice.demand import held_at_demand
from pumpcheck.kinds.choice.names import ChoiceNames as Names
from pumpcheck.kinds.choice.result import Rejection
from pumpcheck.review.findings import relative_margin
from pumpcheck.review.model import CaseResult, CheckResult
from pumpcheck.review.verdicts import Policy


def rejection_of(result: CaseResult, policy: Policy) -> Rejection | None:
    """None for a result that passes."""
    if result.verdict == "pass":
        return None
    return replace(_cause(result, policy), scenario=result.calculation.case.scenario)


def distance(miss: Rejection | None) -> tuple[bool, float]:
    """Less is nearer to passing. A pump that meets the system is nearer than any that does not."""
    if miss is None:
        return False, 0.0
    is_adrift = miss.check is None or miss.check.id == Names.on_curve_check
    return is_adrift, math.inf if miss.share is None else miss.share


def with_lack_of_head(miss: Rejection, result: CaseResult, policy: Policy) -> Rejection:
    """A pump without a duty point misses by the head that it lacks at the required flow."""
    case = result.calculation.case
    is_adrift = miss.check is not None and miss.check.id == Names.on_curve_check
    if not is_adrift or Names.required_flow not in case.numbers or Names.flow in case.numbers:
        return miss
    (held,) = review_with_tests([held_at_demand(case)], policy)
    check = held.checks.get(Names.head_meets_system_check)
    if check is None or check.status != "fail":
        return miss
    return replace(miss, share=_missed_share(check), at_demand=check)


def _cause(result: CaseResult, policy: Policy) -> Rejection:
    if result.verdict == "invalid":
        return Rejection("invalid", "Invalid curve", detail=result.errors[0])
    rules = result.calculation.case.rulebook.checks
    if failed := list(_blocking_checks(result, policy)):
        # What cannot be measured, such as having no duty point, is the furthest from passing.
        check = max(
            failed, key=lambda it: math.inf if (share := _missed_share(it)) is None else share
        )
        return Rejection("fail", rules[check.id].title, check, _missed_share(check))
    if result.conflicts:
        return Rejection("conflict", "Inputs in conflict", detail=str(result.conflicts[0].message))
    undecided = [it for it in result.checks.values() if it.status == "undetermined"]
    if errors := [it for it in undecided if it.severity == "error"]:
        return Rejection("undetermined", rules[errors[0].id].title, errors[0])
    return Rejection("undetermined", "Not decided", detail=" ".join(map(str, result.notes)))


def _blocking_checks(result: CaseResult, policy: Policy) -> Iterator[CheckResult]:
    for check in result.checks.values():
        fails = check.status == "fail"
        is_doubtful = fails or (check.status == "pass" and check.marginal)
        if (fails and check.severity == "error") or (is_doubtful and policy.strict):
            yield check


def _missed_share(check: CheckResult) -> float | None:
    compared = check.comparison
    if compared is None or compared.is_count_of_solutions:
        return None
    amounts = (compared.value, compared.limit, compared.margin)
    return max(0.0, -float(relative_margin(*(it.value for it in amounts))))
