"""Every check, at the duty and at every other operating point. In each row, the worst counts."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

from pumpcheck.review.findings import (
    Finding,
    Needs,
    Status,
    disputed_rows,
    finding_of,
    missing_for,
    sites_of,
)
from pumpcheck.review.worst_finding import PartialFinding, worst_of
from pumpcheck.rulebook.nodes import FALSE, TRUE
from pumpcheck.solver.checklist import PlannedCheck, PlannedState
from pumpcheck.solver.conflicts import Dispute, find_disputes
from pumpcheck.solver.evaluate import Solution, field_tolerance_in, solve
from pumpcheck.solver.needs import needs
from pumpcheck.solver.numeric import evaluate
from pumpcheck.solver.plan import Plan
from pumpcheck.solver.points import PointChange, without_input
from pumpcheck.solver.residuals import of_rows


def findings_of(solution: Solution, disputes: list[Dispute]) -> dict[str, Finding]:
    """By check. Another operating state may add a check that does not apply at the duty."""
    items = {item.check.id: item for item in solution.plan.checklist.checks}
    elsewhere: dict[str, list[PartialFinding]] = defaultdict(list)
    for id, item in items.items():
        for move in item.moves:
            elsewhere[id] += _where_it_applies(item, _parts_at(move, [item], solution), solution)
    for state in solution.plan.checklist.states:
        for id, part in _parts_in(state, solution):
            elsewhere[id].append(part)
    for part in _failures_by_other_figures(solution):
        if (id := part.finding.item.check.id) in items and items[id].applies is not FALSE:
            elsewhere[id].append(part)
    findings = {}
    for id in dict.fromkeys([*items, *elsewhere]):
        if parts := elsewhere.get(id):
            findings[id] = _across_points(items.get(id), parts, solution, disputes)
        elif items[id].at_duty:
            findings[id] = finding_of(items[id], solution, disputes)
        else:
            findings[id] = Finding(items[id], Status.NOT_APPLICABLE)
    return findings


def _parts_in(state: PlannedState, duty: Solution) -> Iterator[tuple[str, PartialFinding]]:
    """The findings of one state, each with the id under which it is reported."""
    naming = [item for item in state.named_by.values() if item.applies is not FALSE]
    for part in _parts_at(state.move, naming, duty):
        id = part.finding.item.check.id
        if id in state.reported_by:
            item = state.named_by[state.reported_by[id]]
            yield from ((item.check.id, it) for it in _where_it_applies(item, [part], duty))
        else:
            yield id, part


def _failures_by_other_figures(duty: Solution) -> Iterator[PartialFinding]:
    """Where two figures differ and are no conflict, the less favourable one counts."""
    is_such_a_figure = any(not point.id for point in duty.plan.setup.points)
    for equation, agreement in () if is_such_a_figure else duty.agreements.items():
        for name, is_doubted in agreement.doubted.items():
            rows = np.flatnonzero(np.broadcast_to(is_doubted, duty.rows.shape))
            if len(rows):
                for part in _failures_without(name, equation.target, duty.of_rows(rows)):
                    yield replace(part, rows=rows[part.rows])


def _failures_without(name: str, target: str, stated: Solution) -> Iterator[PartialFinding]:
    """With one input worked out from the others. For a reading, only its own checks count."""
    book = stated.plan.setup.rulebook
    reading = next(
        (it for it in book.marked if it.role == "reading" and name in book.twins[it.name]), None
    )
    for part in _parts_at(_without_input(name, stated.plan), [], stated):
        fails = np.broadcast_to(part.finding.status == Status.FAIL, part.rows.shape)
        if name != target:
            fails = fails & _is_near_the_stated(name, part, stated)
        if fails.any() and (reading is None or part.finding.item.check.id in reading.turns_on):
            status = np.where(fails, Status.FAIL, Status.NOT_APPLICABLE)
            yield replace(part, finding=replace(part.finding, status=status))


@lru_cache(maxsize=512)
def _without_input(name: str, plan: Plan) -> PointChange:
    return without_input(name, plan.setup, plan.facts)


def _is_near_the_stated(name: str, part: PartialFinding, stated: Solution) -> Any:
    """A small term of a sum, such as a suction gauge, cannot be blamed for the whole difference."""
    typed = of_rows(stated.values[name], part.rows)
    found = part.values.get(name, np.nan)
    allowed = field_tolerance_in(stated.plan, stated.values)
    return np.abs(found - typed) <= of_rows(allowed, part.rows) * np.fmax(
        np.abs(found), np.abs(typed)
    )


def _where_it_applies(
    item: PlannedCheck, parts: Iterator[PartialFinding] | list[PartialFinding], duty: Solution
) -> Iterator[PartialFinding]:
    """A check that names its points is told at the duty whether it applies."""
    if item.applies is FALSE:
        return
    applies = np.broadcast_to(evaluate(item.applies, duty.values), duty.rows.shape)
    otherwise = np.where(applies == 0, Status.NOT_APPLICABLE, Status.UNDETERMINED)
    for part in parts:
        status = np.where(applies[part.rows] == 1, part.finding.status, otherwise[part.rows])
        yield replace(part, finding=replace(part.finding, status=status))


def _parts_at(
    move: PointChange, naming: list[PlannedCheck], duty: Solution
) -> Iterator[PartialFinding]:
    """Where the point cannot be found, the checks that name it are undetermined."""
    if move.missing:
        lacks = partial(needs, duty.plan, move.missing)
        for item in naming:
            unknown = Finding(item, Status.UNDETERMINED, sites_of(item), needs_elsewhere=lacks)
            yield PartialFinding(np.arange(len(duty.rows)), unknown)
        return
    owners, inputs = move.rows(duty.values, len(duty.rows))
    for solution in solve(move.setup, inputs, len(owners)) if len(owners) else ():
        for found in findings_of(solution, find_disputes(solution)).values():
            if found.item.applies is not FALSE:
                rests_on = _sources(move, duty.plan, solution.plan, found.item)
                seen = _seen_from_duty(found, move, solution)
                yield PartialFinding(owners[solution.rows], seen, rests_on, move, solution.values)


def _seen_from_duty(found: Finding, move: PointChange, solution: Solution) -> Finding:
    is_here = np.array([site.solution is None for site in found.sites] or [True])[found.part]
    here = np.arange(len(solution.rows))
    return replace(
        found,
        status=found.trusted_status,
        sites=tuple(it if it.solution else replace(it, solution=solution) for it in found.sites),
        position=here if found.position is None else np.where(is_here, here, found.position),
        needs_elsewhere=partial(_needs_at, move, solution.plan, found),
    )


def _needs_at(move: PointChange, plan: Plan, found: Finding) -> Needs:
    """In the names that the inputs have at the duty. What the point frees would not help."""
    excluded = move.freed.difference(move.taken_from)
    options = missing_for(plan, found.item, excluded) or found.needs_elsewhere()
    return tuple(tuple(move.taken_from.get(name, name) for name in it) for it in options)


@lru_cache(maxsize=8192)
def _sources(move: PointChange, duty: Plan, there: Plan, item: PlannedCheck) -> frozenset[str]:
    """The values at the duty that a check at another point rests on."""
    behind = there.rests_on(item.names)
    assumed = duty.facts.known.intersection(there.assumptions(behind)) - move.freed
    return assumed.union(move.sources_of(behind))


def _across_points(
    item: PlannedCheck | None, parts: list[PartialFinding], duty: Solution, disputes: list[Dispute]
) -> Finding:
    size = len(duty.rows)
    rests_on = frozenset[str]().union(*(part.rests_on for part in parts))
    moves = tuple(dict.fromkeys(part.move for part in parts if part.move))
    if item and item.applies is not FALSE and item.at_duty:
        parts = [PartialFinding(np.arange(size), finding_of(item, duty, disputes)), *parts]
    widened = _widened(item or parts[0].finding.item, item is not None, rests_on, moves)
    return replace(
        worst_of(widened, parts, size), disputed=disputed_rows(widened, duty.plan, disputes)
    )


@lru_cache(maxsize=8192)
def _widened(
    item: PlannedCheck, is_listed: bool, rests_on: frozenset[str], moves: tuple[PointChange, ...]
) -> PlannedCheck:
    """The check as the duty sees it, resting also on what its other points rest on."""
    if is_listed and item.applies is not FALSE:
        return replace(item, context=item.context | rests_on, moves=moves)
    return replace(item, applies=TRUE, context=rests_on, at_duty=False, moves=moves)
