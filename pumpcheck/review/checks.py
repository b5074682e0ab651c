"""One check's result for one row, with all that a reader needs to act on it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

from pumpcheck.inputs.case import Case
from pumpcheck.inputs.names import Names
from pumpcheck.review.findings import (
    ComparisonSite,
    Finding,
    Sensitivity,
    Status,
    circular_names,
    units_of,
)
from pumpcheck.review.messages import filled_notes, message, site_phrase
from pumpcheck.review.model import STATUSES, Amount, CheckResult, Comparison, Message, Remedy
from pumpcheck.review.rows.remedies import levers_of
from pumpcheck.review.rows.trials import RemedyQuestion
from pumpcheck.review.verdicts import Policy, final_status, severity_of, waiver_for
from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.lists import Entry
from pumpcheck.rulebook.nodes import operator
from pumpcheck.solver.checklist import PlannedCheck
from pumpcheck.solver.numeric import Values, evaluate
from pumpcheck.solver.plan import Plan
from pumpcheck.solver.residuals import of_rows
from pumpcheck.support.errors import listed

MOST_LEVERS_IN_LISTS = 8  # for each check; those of the entry that fails come first


@dataclass(frozen=True)
class Row:
    """One case at one point of its ranges, by its position in its solution and in its batch."""

    case: Case
    plan: Plan
    values: Values
    in_solution: int
    in_batch: int
    owner: int  # the position of its case
    shares: tuple[float, ...]  # where it is in each range
    typed: Mapping[str, float]  # the inputs before any was moved to another speed or flow


def check_result(
    finding: Finding,
    row: Row,
    policy: Policy,
    sensitivity: Sensitivity | None,
    remedies: Callable[[], Mapping[RemedyQuestion, Remedy]],
) -> CheckResult:
    item, plan, case = finding.item, row.plan, row.case
    status = int(of_rows(final_status(finding, case, policy), row.in_solution))
    id = item.check.id
    severity = severity_of(id, plan, case, is_undetermined=status == Status.UNDETERMINED)
    result = partial(CheckResult, id, item.pack, STATUSES[status], severity)
    if status == Status.NOT_APPLICABLE:
        return result()
    fields = _numbers(finding, row, is_decided=status != Status.UNDETERMINED)
    fields |= {"assumes": _assumptions(plan, item), "main_input": _first_input(plan, item)}
    if status == Status.UNDETERMINED:
        return result(**fields, needs=finding.needs(plan), reason=_reason(finding, row))

    if status == Status.WAIVED:
        fields["waiver"] = waiver_for(id, case, policy)
    if status == Status.FAIL:
        questions = questions_for(finding, row) if policy.seeks_remedies else []
        if questions:
            fields["find_remedies"] = lambda: {
                it.lever.name: remedies().get(it) for it in questions
            }
        fields["advice"] = tuple(filled_notes(item.check.advice, plan, row.values))
    if sensitivity and sensitivity.most_important[row.in_batch] and "comparison" in fields:
        worst = float(sensitivity.worst_margin[row.in_batch])
        fields["worst_margin"] = Amount(worst, fields["comparison"].margin.unit)
        fields["marginal"] = bool(sensitivity.marginal[row.in_batch])
        if fields["marginal"] or status == Status.PASS:
            fields["main_input"] = str(sensitivity.most_important[row.in_batch])
    return result(**fields)


def questions_for(finding: Finding, row: Row) -> list[RemedyQuestion]:
    """While inputs are in conflict, no change to one of them could be verified."""
    if of_rows(finding.disputed, row.in_solution):
        return []
    id, inputs = finding.item.check.id, row.case.inputs
    levers = [it for it in levers_of(finding.item, row.plan) if it.name in row.typed]
    entry = _entry_of(finding.sites[of_rows(finding.part, row.in_solution)], row)
    quantities = row.case.rulebook.quantities
    of_lists = [it for it in levers if quantities[it.name].entry]
    of_lists.sort(key=lambda it: quantities[it.name].entry != entry)
    untried = {it.name for it in of_lists[MOST_LEVERS_IN_LISTS:]}
    return [
        RemedyQuestion(
            row.owner, id, it, inputs[it.name].unit or it.unit, row.typed[it.name], (row.shares,)
        )
        for it in levers
        if it.name not in untried
    ]


@lru_cache(maxsize=4096)
def _assumptions(plan: Plan, item: PlannedCheck) -> tuple[str, ...]:
    return tuple(plan.assumptions(item.names))


@lru_cache(maxsize=4096)
def _first_input(plan: Plan, item: PlannedCheck) -> str | None:
    """Of those that a check rests on: its first lever, if it has any."""
    levers = (lever.name for lever in levers_of(item, plan))
    return next(levers, min(plan.rests_on(item.names) & plan.setup.given, default=None))


def _reason(finding: Finding, row: Row) -> str:
    is_missing = bool(finding.needs(row.plan))
    has_void = any(failed_step.is_conflict for failed_step in row.plan.failed_steps)
    if of_rows(finding.disputed, row.in_solution) or (has_void and not is_missing):
        return "it rests on inputs that are in conflict"
    if circular := circular_names(row.plan, finding.item):
        return f"an assumed {listed(sorted(circular))} cannot prove it"
    if is_missing:
        return ""
    return (
        finding.item.check.if_missing
        or "the curve, table or method that it needs does not cover these values"
    )


def _entry_of(site: ComparisonSite, row: Row) -> Entry | None:
    quantities = row.case.rulebook.quantities
    names = (it for it in nodes.names_in(site.comparison) if it in quantities)
    return next(filter(None, (quantities[it].entry for it in names)), None)


def _where(site: ComparisonSite, finding: Finding, row: Row) -> Message | None:
    """In which entry of a list, and at which operating point."""
    point = site_phrase(site, finding.item.check, of_rows(finding.position, row.in_solution))
    if (entry := _entry_of(site, row)) is None:
        return point
    return message(f"In {row.case.title_of_entry(entry)}.", *((" ", *point.parts) if point else ()))


def _true_limit(site: ComparisonSite, finding: Finding, row: Row, limit: Amount) -> Amount | None:
    """The limit without the tolerance, unless the tolerance is all there is to it."""
    formula, values = site.comparison.args[1], row.values
    if Names.tolerance not in nodes.names_in(formula) or operator(site.comparison) != "ge":
        return None
    if site.solution:
        values = site.solution.at(of_rows(finding.position, row.in_solution))
    true = float(evaluate(formula, {**values, Names.tolerance: 0.0}))
    return replace(limit, value=true) if math.isfinite(true) and true != limit.value else None


def _numbers(finding: Finding, row: Row, is_decided: bool) -> dict[str, Any]:
    """The fields of a result that say what was compared."""
    site = finding.sites[of_rows(finding.part, row.in_solution)]
    comparison = site.comparison
    unit, shown_in = units_of(comparison, row.case.rulebook)
    value, limit, margin = (
        float(of_rows(array, row.in_solution))
        for array in (finding.value, finding.limit, finding.margin)
    )
    fields = {
        "value": unit.from_si(value) if math.isfinite(value) else None,
        "limit": unit.from_si(limit) if math.isfinite(limit) else None,
        "unit": unit.text,
        "where": _where(site, finding, row),
    }
    if not is_decided or not math.isfinite(margin):
        return fields
    # A margin is a difference: 5 K of it is 5 °C, not -268 °C.
    difference = Amount(margin, replace(shown_in, offset=0.0) if shown_in.offset else shown_in)
    sign = nodes.COMPARISONS[operator(comparison)]
    is_count = operator(comparison.args[0]) == "solutions"
    shown = Comparison(Amount(value, shown_in), sign, Amount(limit, shown_in), difference, is_count)
    shown = replace(shown, true_limit=_true_limit(site, finding, row, shown.limit))
    if site.check.limit_first:
        shown = shown.turned_round()
    return fields | {"margin": margin / unit.factor, "comparison": shown}
