"""The way to a pass: for each input that a person could change, the value that just meets a check.

The search solves the whole case again for each trial value, so a remedy holds through any chain
of relations, and is verified by the very solver that found the failure.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pumpcheck.review.batch import Batch, Outcomes
from pumpcheck.review.findings import Status
from pumpcheck.review.model import Remedy
from pumpcheck.rulebook.model import Quantity
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.solver.agenda import Item
from pumpcheck.solver.facts import is_triggered
from pumpcheck.solver.plan import Plan
from pumpcheck.solver.trial import spread_over
from pumpcheck.units.registry import Unit

# Most remedies are near the present value, and a check may pass only in a narrow window there.
NEARBY = np.geomspace(0.2, 5, 32)
ZOOM = np.linspace(0, 1, 34)
ROUNDS = 4
SHOWN_DIGITS = (3, 4, 5, 6, 12)


@dataclass(frozen=True)
class Question:
    """Which value of this lever would make this check pass, in this row?"""

    row: int
    check: str
    lever: Quantity
    unit: Unit


@lru_cache(maxsize=4096)
def levers_of(item: Item, plan: Plan) -> list[Quantity]:
    """The given quantities behind a check that a person could change, most practical first."""
    rulebook = plan.setup.rulebook
    ranks = {name: it.lever for name, it in rulebook.quantities.items() if it.lever is not None}
    if item.check.levers is not None:
        ranks = {name: rank for rank, name in enumerate(item.check.levers)}
    fixed = [name for name, when in rulebook.fixed.items() if is_triggered(when, plan.facts)]
    fixed += [quantity.name for quantity in rulebook.marked if quantity.role == "reading"]
    given = (plan.rests_on(item.names) & plan.setup.given) - plan.setup.with_twins(frozenset(fixed))
    ranked = [(ranks[lever], name) for lever in ranks for name in rulebook.twins[lever] & given]
    levers = [rulebook.quantities[name] for _, name in sorted(ranked)]
    return [lever for lever in dict.fromkeys(levers) if lever.is_numeric]


def find_remedies(batch: Batch, questions: Sequence[Question]) -> dict[Question, Remedy]:
    if not questions:
        return {}
    # Each bracket is a value that fails and, further from the present one, a value that passes.
    brackets: dict[Question, tuple[float, float]] = {}
    trials = {question: _first_trials(question, batch) for question in questions}
    for _ in range(ROUNDS):
        outcomes, spans = _try(batch, trials)
        closer = {}
        for (question, values), span in zip(trials.items(), spans, strict=True):
            outcome = outcomes[question.check]
            passes = outcome.trusted_status[span] == Status.PASS
            if passes.any():
                brackets[question] = _bracket(values, passes, _present(question, batch))
                closer[question] = _between(question, *brackets[question])
            elif window := _around_best(values, outcome.margin[span]):
                closer[question] = _between(question, *window)
        trials = closer
    return dict(_verified(batch, brackets))


def _present(question: Question, batch: Batch) -> float:
    return float(batch.numbers[question.lever.name][question.row])


def _first_trials(question: Question, batch: Batch) -> Array:
    lever, present = question.lever, _present(question, batch)
    values = np.concatenate([spread_over(lever.range, 2), present * NEARBY, [0.0, present]])
    if lever.type == "whole":
        values = np.concatenate([np.round(values), present + np.arange(-12, 13)])
    return np.unique(values[lever.range.holds(values)])


def _between(question: Question, failing: float, passing: float) -> Array:
    values = failing + (passing - failing) * ZOOM
    values[-1] = passing
    return np.unique(np.round(values) if question.lever.type == "whole" else values)


def _try(batch: Batch, trials: Mapping[Question, Array]) -> tuple[dict[str, Outcomes], list[slice]]:
    """Solve every trial value in one go. Questions that try the same values share their rows."""
    starts: dict[tuple[int, str, bytes], int] = {}
    rows: list[int] = []
    spans = []
    for question, values in trials.items():
        key = (question.row, question.lever.name, values.tobytes())
        if key not in starts:
            starts[key] = len(rows)
            rows += [question.row] * len(values)
        spans.append(slice(starts[key], starts[key] + len(values)))
    varied = batch.copies_of(np.array(rows, dtype=np.intp))
    for (question, values), span in zip(trials.items(), spans, strict=True):
        varied.numbers[question.lever.name][span] = values
    return (varied.outcomes() if rows else {}), spans


def _bracket(values: Array, passes: Mask, present: float) -> tuple[float, float]:
    passing = np.flatnonzero(passes)
    nearest = passing[np.argmin(np.abs(values[passing] - present))]
    towards = nearest - 1 if values[nearest] > present else nearest + 1
    return float(values[np.clip(towards, 0, len(values) - 1)]), float(values[nearest])


def _around_best(values: Array, margins: Array) -> tuple[float, float] | None:
    """Where nothing passed, a narrow window may yet lie beside the value that came nearest."""
    best = int(np.argmax(np.nan_to_num(margins, nan=-np.inf)))
    if best in (0, len(values) - 1):
        return None
    return float(values[best - 1]), float(values[best + 1])


def _roundings(question: Question, value: float, present: float) -> list[str]:
    """Ever longer spellings of a value, each rounded away from the present one."""
    shown, now = question.unit.from_si(value), question.unit.from_si(present)
    magnitude = math.floor(math.log10(max(abs(shown), abs(now) / 100, 1e-30)))
    away = math.ceil if shown > now else math.floor
    spellings = []
    for digits in SHOWN_DIGITS:
        decimals = max(0, digits - 1 - magnitude)
        scaled = shown * 10**decimals
        # The nearest comes first: it passes only where it is the limit itself, as 5 m may be.
        for whole in (round(scaled), away(scaled)):
            spellings.append(np.format_float_positional(whole / 10**decimals, trim="-"))
    return list(dict.fromkeys(spellings))


def _verified(
    batch: Batch, brackets: Mapping[Question, tuple[float, float]]
) -> Iterator[tuple[Question, Remedy]]:
    spellings, trials = {}, {}
    for question, (_, passing) in brackets.items():
        present = _present(question, batch)
        spellings[question] = _roundings(question, passing, present)
        rounded = question.unit.to_si(np.array(spellings[question], dtype=float))
        trials[question] = np.append(rounded, present)
    outcomes, spans = _try(batch, trials)
    for (question, values), span in zip(trials.items(), spans, strict=True):
        passes = outcomes[question.check].trusted_status[span] == Status.PASS
        passes &= question.lever.range.holds(values)
        if not passes[:-1].any():
            continue
        best = int(np.argmax(passes))
        breaks = [
            check
            for check, other in outcomes.items()
            if other.trusted_status[span][-1] in (Status.PASS, Status.NOT_APPLICABLE)
            and other.trusted_status[span][best] in (Status.FAIL, Status.UNDETERMINED)
        ]
        lever, value = question.lever, brackets[question][1]
        remedy = Remedy(
            quantity=lever.name,
            value=lever.unit.from_si(value),
            unit=lever.unit.text,
            rounded=f"{spellings[question][best]} {question.unit.text}".strip(),
            is_increase=bool(value > values[-1]),
            breaks=tuple(breaks),
        )
        yield question, remedy
