"""The running rows of a log, judged as a fleet and kept as columns."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from pumpcheck.inputs.case import Case, Given
from pumpcheck.inputs.tables.cells import ASKED
from pumpcheck.kinds.fleet.reading import Fleet
from pumpcheck.kinds.fleet.result import ABSENT
from pumpcheck.kinds.fleet.review import evaluate_rows, in_parts
from pumpcheck.kinds.log.totals import SolvedRows, Totals
from pumpcheck.kinds.protocol import Progress
from pumpcheck.review.findings import Finding, Status, relative_margin, units_of
from pumpcheck.review.gaps import checks_needing_bad_cells
from pumpcheck.review.judge import Judgement
from pumpcheck.review.rows.batch import Batch
from pumpcheck.review.rows.range_evaluation import RangeEvaluation
from pumpcheck.review.rows.ranges import too_many_ranges
from pumpcheck.review.verdicts import Policy, final_status, severity_of
from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.schema import Severity
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.solver.evaluate import Solution
from pumpcheck.solver.plan import make_plan
from pumpcheck.solver.residuals import Rows, of_rows
from pumpcheck.support.errors import refuse


@dataclass(frozen=True)
class CheckRows:
    """One check, with an entry for each row of the log."""

    status: NDArray[np.int8]
    slack: Array  # the least is the worst
    marginal: Mask


@dataclass(eq=False)
class JudgedRows:
    verdicts: NDArray[np.int8]  # ABSENT where a row was not judged
    conflicting: Mask
    is_partial: Mask  # a reading is bad or missing
    checks: dict[str, CheckRows] = field(default_factory=dict)
    severities: dict[str, Severity] = field(default_factory=dict)
    solved: list[SolvedRows] = field(default_factory=list)


def judge_rows(totals: Totals, policy: Policy, progress: Progress | None) -> JudgedRows:
    """Every check while the pump runs. At other times, only what a reading shows directly."""
    fleet, running, book = totals.log.fleet, totals.running, totals.book
    verdicts = np.full(fleet.size, ABSENT, dtype=np.int8)
    columns = JudgedRows(verdicts, np.zeros(fleet.size, dtype=bool), running.copy())
    done = 0
    for case, rows, (found, solutions) in _reviewed(totals, running, totals.wanted, policy):
        columns.is_partial[rows] = bool(case.bad_cells)
        _record_checks(columns, found, case, policy, rows)
        columns.verdicts[rows] = found.verdicts[found.governing]
        columns.solved += [SolvedRows(rows[it.rows], it, case.bad_cells) for it in solutions]
        done += len(rows)
        if progress:
            progress(done, int(running.sum()))
    ratings = {id for id in columns.checks if book.checks[id].at_all_times}
    readings = (it for it in book.marked if it.name in totals.log.readings)
    direct = ratings.union(*(it.turns_on for it in readings if it.role == "reading"))
    is_rated = any((columns.checks[id].status != Status.NOT_APPLICABLE).any() for id in ratings)
    for idle in (totals.unknown, ~running & ~totals.unknown & is_rated):
        for case, rows, (found, _) in _reviewed(totals, idle, frozenset(), policy):
            _record_checks(columns, found, case, policy, rows)
    for id, column in columns.checks.items():
        may_fail = running | (totals.unknown & (id in direct)) | (id in ratings)
        is_dropped = ~may_fail | (~running & ~np.isin(column.status, (Status.FAIL, Status.WAIVED)))
        if id not in ratings:
            # Without flow, the check for that speaks, and not each one that reads the flow.
            is_dropped |= totals.starting | (totals.without_flow & (id not in direct))
        column.status[is_dropped] = Status.NOT_APPLICABLE
    columns.conflicting &= running & ~totals.starting & ~totals.without_flow
    return columns


def case_at(totals: Totals, row: int) -> Case:
    """One row as a case. It says so if the pump stands, as it then adds no pressure."""
    case = totals.log.fleet.case(row)
    if totals.running[row] or totals.unknown[row]:
        return case
    return case.overridden_by({totals.names.running: Given(0.0, "0", case.place)})


def _reviewed(
    totals: Totals, chosen: Mask, wanted: frozenset[str], policy: Policy
) -> Iterator[tuple[Case, Rows, tuple[RangeEvaluation, list[Solution]]]]:
    fleet = totals.log.fleet
    for group in (rows[chosen[rows]] for rows in fleet.groups()) if chosen.any() else ():
        if len(group):
            case = _with_lacking(totals, int(group[0]))
            if fault := too_many_ranges(case.highs):
                raise refuse(fault, case.file)
            review = partial(_review_part, fleet, case, wanted, policy)
            yield from ((case, rows, found) for rows, found in in_parts(review, group))


def _with_lacking(totals: Totals, row: int) -> Case:
    """In a log an empty cell is a bad one: no default may stand in for a reading."""
    fleet = totals.log.fleet
    lacking = {it.column.quantity.name for it in fleet.cells if it.codes[row] <= ASKED}
    lacking -= {*fleet.scenario_inputs, totals.names.running}
    return replace(case_at(totals, row), bad_cells=frozenset(lacking))


def _review_part(
    fleet: Fleet, case: Case, wanted: frozenset[str], policy: Policy, rows: Rows
) -> tuple[RangeEvaluation, list[Solution]]:
    found = evaluate_rows(fleet, case, policy, rows)
    points, judgements = found.at_governing_points()
    return found, [*_further_solutions(points, wanted), *(it.solution for it in judgements)]


def _further_solutions(batch: Batch, wanted: frozenset[str]) -> Iterator[Solution]:
    """Apart from the checks' own, so that asking for a total never changes a status."""
    missing = wanted - make_plan(batch.setup).facts.known
    setup = replace(batch.setup, packs=(), wanted=missing)
    if missing and not missing.isdisjoint(make_plan(setup).facts.known):
        yield from replace(batch, setup=setup).solved()


def _record_checks(
    columns: JudgedRows, found: RangeEvaluation, case: Case, policy: Policy, rows: Rows
) -> None:
    """Each check at the worst point of its ranges."""
    size = len(columns.verdicts)
    for judgement in found.judgements:
        points = judgement.solution.rows
        owners = found.owners[points]
        own_rows = rows[owners]
        if judgement.disputes:
            in_conflict = np.broadcast_to(judgement.in_conflict, owners.shape)
            columns.conflicting[own_rows[in_conflict]] = True
        needing = checks_needing_bad_cells(case, [judgement.solution.plan])
        for id in dict.fromkeys([*judgement.findings, *sorted(needing)]):
            if id not in columns.checks:
                absent = np.full(size, Status.NOT_APPLICABLE, dtype=np.int8)
                columns.checks[id] = CheckRows(absent, np.zeros(size), np.zeros(size, dtype=bool))
                columns.severities[id] = severity_of(id, judgement.solution.plan, case)
            column = columns.checks[id]
            finding = judgement.findings.get(id)
            if finding is None or finding.item.applies is nodes.FALSE:
                if id in needing:
                    column.status[own_rows] = Status.UNDETERMINED
                continue
            worst = found.worst_among(points, id)
            taken, status = own_rows[worst], of_rows(final_status(finding, case, policy), worst)
            if id in needing:
                # The readings that are left can show a failure, but cannot rule one out.
                is_shown = (status == Status.FAIL) & _is_measured(finding, judgement, case)
                status = np.where(is_shown, Status.FAIL, Status.UNDETERMINED)
            column.status[taken] = status
            slack = finding.margin
            units = [units_of(site.comparison, case.rulebook)[0] for site in finding.sites]
            if len({unit.dimension for unit in units}) > 1:
                slack = relative_margin(finding.value, finding.limit, finding.margin)
            column.slack[taken] = of_rows(slack, worst)
            if id in found.sensitivities:
                column.marginal[taken] = found.sensitivities[id].marginal[points[worst]]


def _is_measured(finding: Finding, judgement: Judgement, case: Case) -> bool:
    """Whether it rests on a good reading, and not only on what was solved in a bad one's place."""
    behind = judgement.solution.plan.rests_on(finding.item.names)
    readings = {it.name for it in case.rulebook.marked if it.role == "reading"}
    return behind.isdisjoint(case.bad_cells) or not behind.isdisjoint(
        readings & case.numbers.keys()
    )
