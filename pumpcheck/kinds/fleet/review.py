"""Reviewing a whole table, a column at a time, with the solver and the verdicts of one case."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from pumpcheck.inputs.case import Case
from pumpcheck.kinds.fleet.result import ABSENT, CheckColumn, FleetResult, RowNotes
from pumpcheck.kinds.protocol import Progress
from pumpcheck.review.findings import Finding, Status, units_of
from pumpcheck.review.gaps import assumed_among, checks_needing_bad_cells
from pumpcheck.review.judge import Judgement
from pumpcheck.review.rows.batch import Batch, compared_inputs, setup_of, variation_of
from pumpcheck.review.rows.range_evaluation import RangeEvaluation, evaluate_over_ranges
from pumpcheck.review.rows.ranges import too_many_ranges
from pumpcheck.review.verdicts import (
    VERDICTS,
    Grounds,
    Policy,
    final_status,
    out_of_scope_reasons,
    severity_of,
    verdict_codes,
)
from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.series import Array
from pumpcheck.solver.plan import Plan
from pumpcheck.solver.residuals import Rows, of_rows
from pumpcheck.support.parallel import in_parallel

if TYPE_CHECKING:
    from pumpcheck.kinds.fleet.reading import Fleet

# Small enough for the processor's cache, and large enough to hide the cost of a plan.
ROWS_AT_ONCE = 65_536
Found = TypeVar("Found")


def review_fleet(fleet: "Fleet", policy: Policy, progress: Progress | None = None) -> FleetResult:
    invalid = np.full(fleet.size, VERDICTS.index("invalid"), dtype=np.int8)
    result = FleetResult(fleet, policy, invalid, np.zeros(fleet.size, dtype=np.int32))
    groups = list(fleet.groups())
    done = fleet.size - sum(map(len, groups))
    for group in groups:
        case = fleet.case(int(group[0]))
        if fault := too_many_ranges(case.highs):
            result.fleet = result.fleet.with_faults(dict.fromkeys(group.tolist(), fault))
            done += len(group)
            continue
        for rows, found in in_parts(partial(evaluate_rows, fleet, case, policy), group):
            _record_checks(result, found, case, rows)
            if not case.problems:
                _record_governing(result, found, case, rows)
            done += len(rows)
            if progress:
                progress(done, fleet.size)
    return result


def in_parts(review: Callable[[Rows], Found], rows: Rows) -> Iterator[tuple[Rows, Found]]:
    """Each part of many rows with its review, which is done on all the processor's cores."""
    parts = np.array_split(rows, math.ceil(len(rows) / ROWS_AT_ONCE))
    reviewed = in_parallel(review, parts) if len(parts) > 1 else map(review, parts)
    return zip(parts, reviewed, strict=True)


def evaluate_rows(fleet: "Fleet", case: Case, policy: Policy, rows: Rows) -> RangeEvaluation:
    """`case` is one of the rows. It says which values are the rows' own, and which are shared."""
    own = {
        cells.column.quantity.name: cells
        for cells in fleet.cells
        if cells.codes[rows[0]] > 0 and cells.column.quantity.name not in fleet.scenario_inputs
    }
    numbers, spreads = {}, {}
    for name, value in case.numbers.items():
        cells = own.get(name)
        if cells is None or cells.numbers is None:
            numbers[name] = np.full(len(rows), value)
            spread = np.full(len(rows), case.inputs[name].spread)
        else:
            numbers[name] = cells.numbers[rows]
            spread = np.zeros(0) if cells.spreads is None else cells.spreads[rows]
        if spread.any():
            spreads[name] = spread
    highs = {}
    for name, high in case.highs.items():
        in_cells = own[name].highs if name in own else None
        highs[name] = np.full(len(rows), high) if in_cells is None else in_cells[rows]
    setup = setup_of(case)
    roundings = {
        name: fleet.roundings(own[name], rows)
        if name in own
        else np.full(len(rows), case.inputs[name].rounding)
        for name in compared_inputs(setup)
    }
    batch = Batch(setup, len(rows), numbers, case.constants, spreads, highs, roundings)
    variation = variation_of(case)
    base = {name: _before_scenario(fleet, case, name, rows) for name in variation.in_base}
    return evaluate_over_ranges(replace(batch, variation=variation, base=base), case, policy)


def _before_scenario(fleet: "Fleet", case: Case, name: str, rows: Rows) -> Array:
    """The values that these rows have for an input which a scenario gives again."""
    for cells in fleet.cells:
        is_filled = cells.column.quantity.name == name and cells.codes[rows[0]] > 0
        if is_filled and cells.numbers is not None:
            return cells.numbers[rows]
    return np.full(len(rows), case.base_numbers[name])


def _record_checks(result: FleetResult, found: RangeEvaluation, case: Case, rows: Rows) -> None:
    """Each check at its own worst point."""
    size = result.fleet.size
    for judgement in found.judgements:
        points, plan = judgement.solution.rows, judgement.solution.plan
        owners = found.owners[points]
        needing = checks_needing_bad_cells(case, [plan])
        for id, finding in judgement.findings.items():
            if id in needing:
                continue
            if id not in result.checks:
                absent, margin = np.full(size, ABSENT, dtype=np.int8), np.full(size, np.nan)
                severity, if_open = (severity_of(id, plan, case, it) for it in (False, True))
                result.checks[id] = CheckColumn(
                    severity, absent, margin, np.zeros(size, bool), if_open
                )
            column = result.checks[id]
            worst = found.worst_among(points, id)
            pumps = rows[owners[worst]]
            status, margin = _status_and_margin(column, finding, case, result.policy)
            column.status[pumps] = of_rows(status, worst)
            column.margin[pumps] = of_rows(margin, worst)
            if id in found.sensitivities:
                column.marginal[pumps] = found.sensitivities[id].marginal[points[worst]]


def _record_governing(result: FleetResult, found: RangeEvaluation, case: Case, rows: Rows) -> None:
    """All else, at the point that gives each pump its verdict."""
    result.verdicts[rows] = found.verdicts[found.governing]
    for judgement in found.at_governing_points()[1]:
        _record_values(result, judgement, case, rows[judgement.solution.rows])


def _record_values(result: FleetResult, judgement: Judgement, case: Case, rows: Rows) -> None:
    solution, size = judgement.solution, result.fleet.size
    plan = solution.plan
    result.packs |= dict.fromkeys(pack.id for pack in plan.checklist.packs)
    for name in plan.facts.known & plan.setup.rulebook.headlines:
        if name not in result.values:
            result.values[name] = np.full(size, np.nan)
        result.values[name][rows] = solution.values[name]
        result.worked_out |= {name} - plan.setup.given
    for name, is_unread in judgement.unchecked_of(case).items():
        if name not in result.unchecked:
            result.unchecked[name] = np.zeros(size, dtype=bool)
        result.unchecked[name][rows] = is_unread
    _record_notes(result, judgement, rows, result.verdicts[rows])
    _record_unread(result, plan, rows)


def _record_unread(result: FleetResult, plan: Plan, rows: Rows) -> None:
    """A row does not pass on an assumption that one of its own cells may contradict."""
    for column in result.fleet.unread:
        names = assumed_among(column.may_hold, plan)
        doubted = rows[column.is_filled[rows]]
        if not names or not len(doubted):
            continue
        result.unread[column.header] = names
        held = doubted[result.verdicts[doubted] == VERDICTS.index("pass")]
        if len(held):
            result.verdicts[held] = verdict_codes(Grounds(has_gap=True))
            earlier = list(result.row_notes)[result.note_codes[held[0]]]
            row_notes = replace(earlier, needs=(names[0],))
            result.note_codes[held] = result.row_notes.setdefault(row_notes, len(result.row_notes))


def _status_and_margin(
    column: CheckColumn, finding: Finding, case: Case, policy: Policy
) -> tuple[Any, Any]:
    status = final_status(finding, case, policy)
    if finding.item.applies is nodes.FALSE:
        return status, np.nan
    units = [units_of(site.comparison, case.rulebook)[1] for site in finding.sites]
    column.unit = column.unit or units[0]
    # One column has one unit. A margin of another dimension stays out of it.
    fits = np.array([unit.dimension == column.unit.dimension for unit in units])[finding.part]
    is_decided = (status != Status.UNDETERMINED) & (status != Status.NOT_APPLICABLE)
    return status, np.where(is_decided & fits, finding.margin, np.nan)


def _record_notes(
    result: FleetResult, judgement: Judgement, rows: Rows, verdicts: NDArray[np.int8]
) -> None:
    plan = judgement.solution.plan
    quantities = plan.setup.rulebook.quantities
    names = plan.assumptions(name for item in plan.checklist.checks for name in item.names)
    assumed = tuple(name for name in names if not quantities[name].is_limit)
    result.assumed.update(dict.fromkeys(assumed, len(rows)))

    is_open = [
        finding
        for id, finding in judgement.findings.items()
        if np.any(finding.status == Status.UNDETERMINED)
        and severity_of(id, plan, result.fleet.shared, is_undetermined=True) == "error"
    ]
    ways = _ways_to_decide([finding.needs(plan) for finding in is_open])
    # Asking for the very value that a check computes is the last resort.
    computed = {it.target for it in plan.open_equations} & {
        name for finding in is_open for name in finding.item.names
    }
    ways = [way for way in ways if computed.isdisjoint(way)] or ways
    if incomplete := int(np.count_nonzero(verdicts == VERDICTS.index("incomplete"))):
        result.decided_by.update(dict.fromkeys(ways, incomplete))

    out_of_scope = tuple(out_of_scope_reasons(plan, judgement.solution.values))

    def code(conflict: tuple[str, ...]) -> int:
        row_notes = RowNotes(assumed, ways[0] if ways else (), conflict, out_of_scope)
        return result.row_notes.setdefault(row_notes, len(result.row_notes))

    result.note_codes[rows] = code(())
    for dispute in sorted(judgement.disputes, key=lambda it: len(it.rests_on), reverse=True):
        disputed = rows[np.broadcast_to(dispute.rows, rows.shape)]
        result.note_codes[disputed] = code(tuple(sorted(dispute.rests_on & plan.setup.given)))


def _ways_to_decide(needs: list[tuple[tuple[str, ...], ...]]) -> list[tuple[str, ...]]:
    """The smallest sets of measurements that would decide all of these checks at once."""
    ways = {frozenset[str]()}
    for options in needs:
        ways = {way.union(option) for way in ways for option in options}
        least = min(map(len, ways), default=0)
        ways = {way for way in ways if len(way) <= least + 1}
    least = min(map(len, ways), default=0)
    return sorted(tuple(sorted(way)) for way in ways if 0 < len(way) == least)
