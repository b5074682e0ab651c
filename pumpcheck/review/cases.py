"""Reviewing cases: those that share a setup are solved together, as the rows of one batch."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from pumpcheck.errors import InputError, Problem
from pumpcheck.inputs.case import Case
from pumpcheck.review.batch import Batch, setup_of
from pumpcheck.review.checks import Row, check_result, questions_for
from pumpcheck.review.findings import Status
from pumpcheck.review.judge import Judgement
from pumpcheck.review.model import CaseResult, CheckResult, Message, Value, Working
from pumpcheck.review.remedies import find_remedies
from pumpcheck.review.uncertainty import find_doubts
from pumpcheck.review.verdicts import (
    VERDICTS,
    Policy,
    Verdict,
    final_status,
    is_in_force,
    verdicts_of,
)
from pumpcheck.review.wording import (
    conflicts_of,
    filled_notes,
    message,
    pack_offers,
    solver_notes,
    source_notes,
    unit_notes,
)
from pumpcheck.rulebook.model import Note
from pumpcheck.rulebook.values import show_words
from pumpcheck.solver.needs import needs
from pumpcheck.solver.trial import of_rows


def review_cases(cases: Sequence[Case], policy: Policy) -> list[CaseResult]:
    results = {index: invalid_result(case) for index, case in enumerate(cases) if case.problems}
    groups: dict[object, list[int]] = {}
    for index, case in enumerate(cases):
        if not case.problems:
            judged_by = (frozenset(case.severity.items()), case.waivers)
            key = (setup_of(case), frozenset(case.constants.items()), judged_by)
            groups.setdefault(key, []).append(index)
    for indices in groups.values():
        group = [cases[index] for index in indices]
        try:
            results |= {indices[row]: result for row, result in _review_batch(group, policy)}
        except InputError as error:
            for index, case in zip(indices, group, strict=True):
                problems = tuple(Problem(problem.message, case.place) for problem in error.problems)
                results[index] = invalid_result(replace(case, problems=problems))
    return [results[index] for index in range(len(cases))]


def invalid_result(case: Case) -> CaseResult:
    errors = tuple(map(str, case.problems))
    return CaseResult(case.name, case.file, "invalid", Working(case), errors)


def solve_case(case: Case, wanted: frozenset[str]) -> CaseResult:
    """Values only. The verdict says whether they agree, and whether all that is wanted follows."""
    setup = replace(setup_of(case), packs=(), wanted=wanted)
    (judgement,) = Batch.of(setup, [case]).judged()
    solution = judgement.solution
    result = _values_and_conflicts(judgement, Row(case, solution.plan, solution.at(0), 0, 0))
    notes = list(result.notes)
    missing = sorted((wanted | case.asked) - result.quantities.keys())
    for name in missing:
        options = needs(solution.plan, frozenset({name}), excluded=frozenset({name}))
        ways = "; or ".join(", ".join(option) for option in options)
        notes.append(message(f"{name} does not follow." + (f" It needs {ways}." if ways else "")))
    verdict: Verdict = "fail" if result.conflicts else "incomplete" if missing else "pass"
    return replace(result, verdict=verdict, notes=tuple(notes))


def _review_batch(cases: list[Case], policy: Policy) -> Iterator[tuple[int, CaseResult]]:
    first = cases[0]
    batch = Batch.of(setup_of(first), cases)
    doubts = find_doubts(batch)
    rows = [(judgement, list(_rows(judgement, cases))) for judgement in batch.judged()]
    questions = [
        question
        for judgement, its_rows in rows
        for finding in judgement.findings.values()
        for row in its_rows
        if of_rows(final_status(finding, first, policy), row.in_solution) == Status.FAIL
        for question in questions_for(finding, row)
    ]
    remedies = find_remedies(batch, questions)
    for judgement, its_rows in rows:
        verdicts = verdicts_of(judgement, doubts, first, policy)
        unread = judgement.unchecked
        for row in its_rows:
            checks = {
                id: check_result(finding, row, policy, doubts.get(id), remedies)
                for id, finding in judgement.findings.items()
            }
            result = _values_and_conflicts(judgement, row)
            notes = (
                *result.notes,
                *_waiver_notes(row.case, checks, policy),
                *_offers(result, checks),
            )
            verdict = VERDICTS[int(of_rows(verdicts, row.in_solution))]
            unchecked = tuple(name for name in unread if of_rows(unread[name], row.in_solution))
            result = replace(result, checks=checks, notes=notes, unchecked=unchecked)
            yield row.in_batch, replace(result, verdict=verdict)


def _rows(judgement: Judgement, cases: list[Case]) -> Iterator[Row]:
    solution = judgement.solution
    for position, index in enumerate(solution.rows.tolist()):
        yield Row(cases[index], solution.plan, solution.at(position), position, index)


def _values_and_conflicts(judgement: Judgement, row: Row) -> CaseResult:
    solution, plan = judgement.solution, row.plan
    notes = (
        *solver_notes(solution, row.in_solution, row.values),
        *unit_notes(row.case, row.values),
        *source_notes(plan, row.values),
        *filled_notes([*plan.agenda.notes, *_notes_on_points(judgement, row)], plan, row.values),
    )
    return CaseResult(
        name=row.case.name,
        file=row.case.file,
        verdict="incomplete",
        working=Working(row.case, plan, row.values),
        quantities=dict(_quantities(row)),
        conflicts=tuple(conflicts_of(judgement.disputes, solution, row.in_solution)),
        notes=tuple(dict.fromkeys(notes)),
        packs=tuple(pack.id for pack in plan.agenda.packs),
    )


def _notes_on_points(judgement: Judgement, row: Row) -> Iterator[Note]:
    for finding in judgement.findings.values():
        if finding.item.moves and of_rows(finding.is_decided, row.in_solution):
            yield from (note for move in finding.item.moves for note in move.notes)


def _quantities(row: Row) -> Iterator[tuple[str, Value]]:
    plan = row.plan
    for name in plan.shown_names:
        quantity, value = row.case.rulebook.quantities[name], row.values[name]
        value = float(quantity.unit.from_si(value)) if quantity.is_numeric else show_words(value)
        relation = plan.step_of[name].equation_of(name).id if name in plan.step_of else None
        inputs = tuple(plan.graph.predecessors(name))
        yield name, Value(value, quantity.unit.text, plan.origins[name], relation, inputs)
    for name, text in row.case.identity.items():
        yield name, Value(text, "", "given", None, ())


def _offers(result: CaseResult, checks: Mapping[str, CheckResult]) -> Iterator[Message]:
    failed = {id for id, it in checks.items() if (it.status, it.severity) == ("fail", "error")}
    if not result.conflicts:
        yield from map(message, pack_offers(failed, result.packs, result.working.case.rulebook))


def _waiver_notes(
    case: Case, checks: Mapping[str, CheckResult], policy: Policy
) -> Iterator[Message]:
    for waiver in case.waivers:
        status = checks[waiver.check].status if waiver.check in checks else "absent"
        if not is_in_force(waiver, policy):
            yield message(f"The waiver of {waiver.check} expired on {waiver.expires}.")
        elif status in ("undetermined", "fail"):
            yield message(
                f"The waiver of {waiver.check} does not cover missing data or a conflict."
            )
        elif status != "waived":
            yield message(f"The waiver of {waiver.check} is not needed: the check does not fail.")
