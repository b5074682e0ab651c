"""A case solved for its values, with no check."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pumpcheck.inputs.case import Case
from pumpcheck.review.cases import values_and_conflicts
from pumpcheck.review.checks import Row
from pumpcheck.review.judge import Judgement
from pumpcheck.review.messages import amount, message
from pumpcheck.review.model import CaseResult, Message
from pumpcheck.review.range_messages import with_ranges_noted
from pumpcheck.review.rows.batch import Batch, setup_of
from pumpcheck.review.rows.ranges import at_points, grid_for
from pumpcheck.review.verdicts import Grounds, verdict_of
from pumpcheck.solver.needs import needs


def solve_case(case: Case, wanted: frozenset[str]) -> CaseResult:
    """The verdict says whether the values agree, and whether all that is wanted follows."""
    batch = Batch.of(replace(setup_of(case), packs=(), wanted=wanted), [case])
    if batch.highs:
        grid = grid_for(batch)
        batch = at_points(batch, np.zeros(len(grid), dtype=np.intp), grid)
    sought, judgements = wanted | case.asked, batch.judged()
    judgement = min(judgements, key=lambda it: _worst_first(it, sought))
    solution, position = judgement.solution, int(np.argmax(judgement.in_conflict))
    typed = {name: float(it[solution.rows[position]]) for name, it in batch.numbers.items()}
    row = Row(case, solution.plan, solution.at(position), position, 0, 0, (), typed)
    result = with_ranges_noted(values_and_conflicts(judgement, row), row)
    notes = [*result.notes, *_spans(judgements, sought)]
    missing = sorted(sought - result.quantities.keys())
    for name in missing:
        options = needs(solution.plan, frozenset({name}), excluded=frozenset({name}))
        ways = "; or ".join(", ".join(option) for option in options)
        notes.append(message(f"{name} does not follow." + (f" It needs {ways}." if ways else "")))
    verdict = verdict_of(Grounds(has_conflict=bool(result.conflicts), has_gap=bool(missing)))
    return replace(result, verdict=verdict, notes=tuple(notes))


def _worst_first(judgement: Judgement, sought: frozenset[str]) -> tuple[bool, bool, int]:
    solution = judgement.solution
    return not judgement.disputes, sought <= solution.values.keys(), int(solution.rows[0])


def _spans(judgements: list[Judgement], sought: frozenset[str]) -> Iterator[Message]:
    """How far the ranges move each value that is sought."""
    plan = judgements[0].solution.plan
    for name in sorted(sought):
        found = [it.solution.values[name] for it in judgements if name in it.solution.values]
        if found and plan.setup.rulebook.quantities[name].is_numeric:
            values = np.hstack(found)
            if not np.isclose(values.min(), values.max(), atol=0):
                low, high = amount(plan, name, values.min()), amount(plan, name, values.max())
                yield message(f"Over the ranges, {name} goes from ", low, " to ", high, ".")
