"""Reviewing cases: those that share a setup are solved together, as the rows of one batch."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial

from pumpcheck.inputs.case import Case
from pumpcheck.review.checks import Row, check_result, questions_for
from pumpcheck.review.findings import Finding, Status
from pumpcheck.review.gaps import with_gaps
from pumpcheck.review.judge import Judgement
from pumpcheck.review.messages import (
    conflicts_of,
    filled_notes,
    message,
    pack_offers,
    solver_notes,
    source_notes,
    unit_notes,
)
from pumpcheck.review.model import Calculation, CaseResult, CheckResult, Message, Remedy, Value
from pumpcheck.review.range_messages import with_point, with_ranges_noted
from pumpcheck.review.rows.batch import Batch, setup_of, variation_of
from pumpcheck.review.rows.break_even import BreakEvens
from pumpcheck.review.rows.range_evaluation import RangeEvaluation, evaluate_over_ranges
from pumpcheck.review.rows.remedies import NOT_HOLDING, find_remedies
from pumpcheck.review.rows.trials import RemedyQuestion
from pumpcheck.review.verdicts import (
    VERDICTS,
    Grounds,
    Policy,
    final_status,
    is_in_force,
    out_of_scope_reasons,
    verdict_of,
)
from pumpcheck.rulebook.model import Note
from pumpcheck.rulebook.values import show_words
from pumpcheck.solver.plan import Plan
from pumpcheck.solver.residuals import of_rows
from pumpcheck.support.errors import InputError, Problem


def review_cases(cases: Sequence[Case], policy: Policy) -> list[CaseResult]:
    """One result for each case, in their order. A case with bad input gets an invalid one."""
    results = {i: invalid_result(case) for i, case in enumerate(cases) if not case.can_be_checked}
    groups: dict[object, list[int]] = {}
    for index, case in enumerate(cases):
        if case.can_be_checked:
            judged_by = (frozenset(case.severity.items()), case.waivers, bool(case.unplaced))
            key = (
                setup_of(case),
                variation_of(case),
                frozenset(case.constants.items()),
                frozenset(case.highs),
                judged_by,
            )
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
    errors, verdict = tuple(map(str, case.problems)), verdict_of(Grounds(has_bad_input=True))
    return CaseResult(case.name, case.file, verdict, Calculation(case), errors)


def _review_batch(cases: list[Case], policy: Policy) -> Iterator[tuple[int, CaseResult]]:
    batch = Batch.of(setup_of(cases[0]), cases)
    found = evaluate_over_ranges(batch, cases[0], policy)
    points = dict(_points(found, cases))
    worst = [dict(_worst_findings(found, points, index)) for index in range(len(cases))]
    questions = [
        question
        for findings in (worst if policy.seeks_remedies else [])
        for finding, row in findings.values()
        if of_rows(final_status(finding, row.case, policy), row.in_solution) == Status.FAIL
        for question in questions_for(finding, row)
    ]
    remedies = cache(partial(_remedies, batch, questions, worst))
    break_evens = BreakEvens(found.points, found.owners, policy)
    for index, findings in enumerate(worst):
        checks, at_worst = {}, {}
        for id, (finding, row) in findings.items():
            checks[id] = check_result(finding, row, policy, found.sensitivities.get(id), remedies)
            if id in found.varies and found.varies[id][index]:
                checks[id] = with_point(checks[id], finding, row)
                at_worst[id] = values_and_conflicts(*points[row.in_batch])
        judgement, row = points[found.governing[index]]
        result = with_ranges_noted(values_and_conflicts(judgement, row), row)
        notes = (*result.notes, *waiver_notes(row.case, checks, policy), *_offers(result, checks))
        unread = judgement.unchecked_of(row.case)
        unchecked = tuple(name for name in unread if of_rows(unread[name], row.in_solution))
        result = replace(result, checks=checks, notes=notes, unchecked=unchecked)
        find_break_even = partial(break_evens.of, index)
        working = replace(result.calculation, at_worst=at_worst, find_break_even=find_break_even)
        result = replace(
            result, verdict=VERDICTS[found.verdicts[row.in_batch]], calculation=working
        )
        break_evens.results[index] = result
        yield index, with_gaps(result, (at.plan for _, at in findings.values()))


def _remedies(
    batch: Batch, questions: list[RemedyQuestion], worst: list[dict[str, tuple[Finding, Row]]]
) -> dict[RemedyQuestion, Remedy]:
    """A remedy breaks only the checks that hold now."""
    remedies = {}
    for question, remedy in find_remedies(batch, questions).items():
        now = {
            id: of_rows(it.trusted_status, row.in_solution)
            for id, (it, row) in worst[question.row].items()
            if id in remedy.breaks
        }
        breaks = tuple(id for id, status in now.items() if status not in NOT_HOLDING)
        remedies[question] = replace(remedy, breaks=breaks)
    return remedies


def _points(
    found: RangeEvaluation, cases: list[Case]
) -> Iterator[tuple[int, tuple[Judgement, Row]]]:
    for judgement in found.judgements:
        solution = judgement.solution
        for position, point in enumerate(solution.rows.tolist()):
            owner, shares = int(found.owners[point]), tuple(found.shares[point].tolist())
            typed = {name: float(it[point]) for name, it in found.points.numbers.items()}
            values = solution.at(position)
            row = Row(cases[owner], solution.plan, values, position, point, owner, shares, typed)
            yield point, (judgement, row)


def _worst_findings(
    found: RangeEvaluation, points: Mapping[int, tuple[Judgement, Row]], index: int
) -> Iterator[tuple[str, tuple[Finding, Row]]]:
    """Each check of one case, at the point where it is worst."""
    for id in dict.fromkeys([*points[found.governing[index]][0].findings, *found.worst]):
        judgement, row = points[found.worst[id][index]]
        if id in judgement.findings:
            yield id, (judgement.findings[id], row)


def values_and_conflicts(judgement: Judgement, row: Row) -> CaseResult:
    """One row's result, still without its checks."""
    solution, plan = judgement.solution, row.plan
    notes = (
        *map(message, out_of_scope_reasons(plan, row.values)),
        *solver_notes(solution, row.in_solution, row.values),
        *_unplaced_notes(row.case),
        *_ignored_notes(judgement, row),
        *map(message, row.case.table_notes),
        *unit_notes(row.case, row.values),
        *_currency_notes(row.case),
        *source_notes(plan, row.values),
        *filled_notes([*plan.checklist.notes, *_notes_on_points(judgement, row)], plan, row.values),
    )
    return CaseResult(
        name=row.case.name,
        file=row.case.file,
        verdict="incomplete",
        calculation=Calculation(row.case, plan, row.values),
        quantities=dict(_quantities(row)),
        conflicts=tuple(conflicts_of(judgement.disputes, solution, row.in_solution)),
        notes=tuple(dict.fromkeys(note.in_currency_of(row.case) for note in notes)),
        packs=tuple(pack.id for pack in plan.checklist.packs),
    )


def _unplaced_notes(case: Case) -> Iterator[Message]:
    if case.unplaced:
        lines = "; ".join(f"{label} = {value}" for label, value in case.unplaced.items())
        yield message(
            f"These lines of your notes are not placed yet, and they may matter: {lines}. "
            "The case cannot pass until you have moved each one out of [unplaced], or deleted it."
        )


def _ignored_notes(judgement: Judgement, row: Row) -> Iterator[Message]:
    for name, rows in judgement.ignored.items():
        if of_rows(rows, row.in_solution):
            yield message(
                f"{name} is a step of a calculation that is not made for this case, so its value "
                "was not used. Give the inputs that it follows from, or take the line out."
            )


def _currency_notes(case: Case) -> Iterator[Message]:
    # A sign and a code, such as € and EUR, may well be one currency.
    codes = [currency for currency in case.currencies if currency.isalpha() and currency.isupper()]
    if len(codes) > 1:
        yield message(
            f"Money is in {codes[0]}, as the price is. It is not converted to {codes[1]}."
        )


def _notes_on_points(judgement: Judgement, row: Row) -> Iterator[Note]:
    for finding in judgement.findings.values():
        if finding.item.moves and of_rows(finding.is_decided, row.in_solution):
            yield from (note for move in finding.item.moves for note in move.notes)


@lru_cache(maxsize=1024)
def _derivations(plan: Plan) -> list[tuple[str, str | None, tuple[str, ...]]]:
    """Each quantity of a result, with the relation that gives it and that relation's inputs."""
    relations = {name: step.equation_of(name).id for name, step in plan.step_of.items()}
    return [(it, relations.get(it), tuple(plan.inputs_of(it))) for it in plan.shown_names]


def _quantities(row: Row) -> Iterator[tuple[str, Value]]:
    plan = row.plan
    for name, relation, inputs in _derivations(plan):
        quantity, value = row.case.rulebook.quantities[name], row.values[name]
        value = float(quantity.unit.from_si(value)) if quantity.is_numeric else show_words(value)
        yield name, Value(value, quantity.unit.text, plan.origins[name], relation, inputs)
    for name, text in row.case.identity.items():
        yield name, Value(text, "", "given", None, ())


def _offers(result: CaseResult, checks: Mapping[str, CheckResult]) -> Iterator[Message]:
    failed = {id for id, it in checks.items() if (it.status, it.severity) == ("fail", "error")}
    if not result.conflicts:
        yield from map(message, pack_offers(failed, result.packs, result.calculation.case.rulebook))


def waiver_notes(
    case: Case, checks: Mapping[str, CheckResult], policy: Policy
) -> Iterator[Message]:
    """A note for each waiver that has expired or is not needed."""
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
