"""A check that is made at other operating points too. In each row, the worst of them counts."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from pumpcheck.review.findings import (
    RANK_OF_STATUS,
    ComparisonSite,
    Finding,
    Needs,
    Status,
    disputed_rows,
    finding_of,
    missing_for,
    relative_margin,
    sites_of,
)
from pumpcheck.solver.checklist import PlannedCheck
from pumpcheck.solver.conflicts import Dispute, find_disputes
from pumpcheck.solver.evaluate import Solution, solve
from pumpcheck.solver.needs import needs
from pumpcheck.solver.numeric import evaluate
from pumpcheck.solver.points import PointChange
from pumpcheck.solver.residuals import Rows


@dataclass(frozen=True)
class _FindingAtPoint:
    """One check at one point, for some of the rows."""

    rows: Rows
    finding: Finding
    rests_on: frozenset[str] = frozenset()  # values at the duty
    needs: Needs = ()


def finding_across_points(
    item: PlannedCheck, solution: Solution, disputes: list[Dispute]
) -> Finding:
    """The worst finding among all the operating points at which the check applies."""
    rows = np.arange(len(solution.rows))
    parts = [_FindingAtPoint(rows, finding_of(item, solution, disputes))] if item.at_duty else []
    for move in item.moves:
        parts += _parts_at(move, item, solution)
    widened = _resting_on(item, frozenset[str]().union(*(part.rests_on for part in parts)))
    worst = _worst(widened, parts, len(rows))
    applies = evaluate(item.applies, solution.values)
    otherwise = np.where(applies == 0, Status.NOT_APPLICABLE, Status.UNDETERMINED)
    return replace(
        worst,
        status=np.where(applies == 1, worst.status, otherwise).astype(np.int8),
        disputed=disputed_rows(widened, solution.plan, disputes),
        needs_elsewhere=next((part.needs for part in parts if part.needs), ()),
    )


@lru_cache(maxsize=4096)
def _resting_on(item: PlannedCheck, names: frozenset[str]) -> PlannedCheck:
    return replace(item, context=item.context | names)


def _parts_at(move: PointChange, item: PlannedCheck, duty: Solution) -> Iterator[_FindingAtPoint]:
    size = len(duty.rows)
    if move.missing:
        unknown = Finding(item, Status.UNDETERMINED, sites_of(item))
        yield _FindingAtPoint(np.arange(size), unknown, needs=needs(duty.plan, move.missing))
        return
    for solution in solve(move.setup, move.inputs(duty.values), size):
        plan, disputes = solution.plan, find_disputes(solution)
        for its_item in plan.checklist.checks:
            found = finding_of(its_item, solution, disputes)
            sites = [replace(it, point=move.point, solution=solution) for it in found.sites]
            found = replace(found, status=found.trusted_status, sites=tuple(sites))
            behind = plan.rests_on(its_item.names)
            assumed = duty.plan.facts.known.intersection(plan.assumptions(behind)) - move.freed
            is_open = np.any(found.status == Status.UNDETERMINED)
            missing = missing_for(plan, its_item, move.freed) if is_open else ()
            yield _FindingAtPoint(
                solution.rows, found, assumed.union(move.sources_of(behind)), missing
            )


def _worst(item: PlannedCheck, parts: list[_FindingAtPoint], size: int) -> Finding:
    status = np.full(size, Status.NOT_APPLICABLE, dtype=np.int8)
    site, complete = np.zeros(size, dtype=np.intp), np.ones(size, dtype=bool)
    numbers, nearness = np.full((3, size), np.nan), np.full(size, np.inf)
    sites: list[ComparisonSite] = []
    for part in parts:
        found, rows = part.finding, part.rows
        fields = (found.status, found.part, found.value, found.limit, found.margin)
        its_status, its_site, *its_numbers = (np.broadcast_to(it, rows.shape) for it in fields)
        relative = relative_margin(*its_numbers)
        new, old = RANK_OF_STATUS[its_status], RANK_OF_STATUS[status[rows]]
        # A count that is just met has no margin to speak of, so any measured pass tells more.
        relative = np.where((its_status == Status.PASS) & (relative == 0), 1.0, relative)
        is_worse = (new < old) | ((new == old) & (relative < nearness[rows]))
        is_worse &= its_status != Status.NOT_APPLICABLE
        taken = rows[is_worse]
        status[taken], nearness[taken] = its_status[is_worse], relative[is_worse]
        site[taken] = len(sites) + its_site[is_worse]
        numbers[:, taken] = np.stack(its_numbers)[:, is_worse]
        complete[rows] &= found.complete & (its_status != Status.UNDETERMINED)
        sites += found.sites
    return Finding(item, status, tuple(sites), np.False_, complete, site, *numbers)
