"""The running rows of a log, judged as a fleet and kept as columns."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from pumpcheck.inputs.case import Case
from pumpcheck.inputs.tables.cells import ASKED
from pumpcheck.kinds.fleet.reading import Fleet
from pumpcheck.kinds.fleet.result import ABSENT
from pumpcheck.kinds.fleet.review import evaluate_rows, in_parts
from pumpcheck.kinds.protocol import Progress
from pumpcheck.review.findings import Status, relative_margin, units_of
from pumpcheck.review.gaps import checks_needing_bad_cells
from pumpcheck.review.rows.batch import Batch
from pumpcheck.review.rows.range_evaluation import RangeEvaluation
from pumpcheck.review.rows.ranges import too_many_ranges
from pumpcheck.review.verdicts import Policy, final_status
from pumpcheck.rulebook import nodes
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


@dataclass(frozen=True)
class SolvedRows:
    """Rows of the log that one plan served, and the readings that they lack."""

    rows: Rows
    solution: Solution
    lacking: frozenset[str]


@dataclass(eq=False)
class JudgedRows:
    verdicts: NDArray[np.int8]  # ABSENT where a row was not judged
    conflicting: Mask
    is_partial: Mask  # a reading is bad or missing
    checks: dict[str, CheckRows] = field(default_factory=dict)
    solved: list[SolvedRows] = field(default_factory=list)


def judge_rows(
    fleet: Fleet, running: Mask, wanted: frozenset[str], policy: Policy, progress: Progress | None
) -> JudgedRows:
    """`wanted` are worked out too where they follow, though no check may need them."""
    verdicts = np.full(fleet.size, ABSENT, dtype=np.int8)
    columns = JudgedRows(verdicts, np.zeros(fleet.size, dtype=bool), running.copy())
    done = 0
    for group in (rows[running[rows]] for rows in fleet.groups()):
        if not len(group):
            continue
        case = _with_lacking(fleet, int(group[0]))
        if fault := too_many_ranges(case.highs):
            raise refuse(fault, case.file)
        columns.is_partial[group] = bool(case.bad_cells)
        review = partial(_review_part, fleet, case, wanted, policy)
        for rows, (found, solutions) in in_parts(review, group):
            _record_checks(columns, found, case, policy, rows)
            columns.verdicts[rows] = found.verdicts[found.governing]
            columns.solved += [SolvedRows(rows[it.rows], it, case.bad_cells) for it in solutions]
            done += len(rows)
            if progress:
                progress(done, int(running.sum()))
    return columns


def _with_lacking(fleet: Fleet, row: int) -> Case:
    """In a log an empty cell is a bad one: no default may stand in for a reading."""
    lacking = {it.column.quantity.name for it in fleet.cells if it.codes[row] <= ASKED}
    return replace(fleet.case(row), bad_cells=frozenset(lacking - fleet.scenario_inputs.keys()))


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
            column = columns.checks[id]
            if id in needing:
                column.status[own_rows] = Status.UNDETERMINED
                continue
            finding = judgement.findings[id]
            if finding.item.applies is nodes.FALSE:
                continue
            worst = found.worst_among(points, id)
            taken = own_rows[worst]
            column.status[taken] = of_rows(final_status(finding, case, policy), worst)
            slack = finding.margin
            units = [units_of(site.comparison, case.rulebook)[0] for site in finding.sites]
            if len({unit.dimension for unit in units}) > 1:
                slack = relative_margin(finding.value, finding.limit, finding.margin)
            column.slack[taken] = of_rows(slack, worst)
            if id in found.sensitivities:
                column.marginal[taken] = found.sensitivities[id].marginal[points[worst]]
