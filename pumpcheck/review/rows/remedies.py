"""The way to a pass: for each input that a person could change, the value that just meets a check.

The search solves the whole case again for each trial value, so a remedy holds through any chain
of relations, and is verified by the very solver that found the failure.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pumpcheck.review.findings import Status
from pumpcheck.review.model import Remedy
from pumpcheck.review.rows.batch import Batch
from pumpcheck.review.rows.outcomes import Outcomes
from pumpcheck.review.rows.ranges import outcomes_of
from pumpcheck.rulebook.model import Quantity
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.solver.checklist import Item
from pumpcheck.solver.facts import is_triggered
from pumpcheck.solver.plan import Plan
from pumpcheck.solver.residuals import spread_over
from pumpcheck.units.registry import Unit

# Most remedies are near the present value, and a check may pass only in a narrow window there.
NEARBY = np.geomspace(0.2, 5, 32)
ZOOM = np.linspace(0, 1, 34)
ROUNDS = 4
SHOWN_DIGITS = (3, 4, 5, 6, 12)

# A value that fails and, further from the present one, a value that passes.
Bracket = tuple[float, float]


@dataclass(frozen=True)
class Question:
    """Which value of this lever would make this check pass, in this row?"""

    row: int
    check: str
    lever: Quantity
    unit: Unit
    present: float  # the lever's value, at the point where the check is worst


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


def find_remedies(
    at_worst: Batch, in_full: Batch, questions: Sequence[Question]
) -> dict[Question, Remedy]:
    """The batches have the same rows: at one point of their ranges, and with their ranges."""
    if not questions:
        return {}
    brackets = _brackets(at_worst, questions)
    if in_full.highs:
        # What mends the worst point mostly mends all, and is far quicker to find.
        trials = {question: np.array([it[1]]) for question, it in brackets.items()}
        outcomes, spans = _try(in_full, trials)
        unmended = [
            question
            for question, span in zip(trials, spans, strict=True)
            if outcomes[question.check].trusted_status[span][0] != Status.PASS
        ]
        brackets = {question: it for question, it in brackets.items() if question not in unmended}
        brackets |= _brackets(in_full, unmended)
    return dict(_verified(in_full, brackets))


def _brackets(batch: Batch, questions: Sequence[Question]) -> dict[Question, Bracket]:
    brackets: dict[Question, Bracket] = {}
    trials = {question: _first_trials(question) for question in questions}
    for _ in range(ROUNDS):
        outcomes, spans = _try(batch, trials)
        closer = {}
        for (question, values), span in zip(trials.items(), spans, strict=True):
            outcome = outcomes[question.check]
            passes = outcome.trusted_status[span] == Status.PASS
            if passes.any():
                brackets[question] = _bracket(values, passes, question.present)
                closer[question] = _between(question, *brackets[question])
            elif window := _around_best(values, outcome.margin[span]):
                closer[question] = _between(question, *window)
        trials = closer
    return brackets


def _first_trials(question: Question) -> Array:
    lever, present = question.lever, question.present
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
    copies = np.array(rows, dtype=np.intp)
    levers = {question.lever.name for question in trials}
    numbers = {name: batch.numbers[name][copies] for name in levers}
    highs = {name: batch.highs[name][copies] for name in levers & batch.highs.keys()}
    for (question, values), span in zip(trials.items(), spans, strict=True):
        name = question.lever.name
        if name in highs:
            numbers[name][span], highs[name][span] = _cut_short(batch, question, values)
        else:
            numbers[name][span] = values
    return (outcomes_of(batch.varied(copies, numbers, highs)) if rows else {}), spans


def _cut_short(batch: Batch, question: Question, values: Array) -> tuple[Array, Array]:
    """A lever's range, ending at each value so as to leave out its worst point."""
    name, row, present = question.lever.name, question.row, question.present
    lows = np.where(values > present, values, np.minimum(batch.numbers[name][row], values))
    highs = np.where(values < present, values, np.maximum(batch.highs[name][row], values))
    return lows, highs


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
    batch: Batch, brackets: Mapping[Question, Bracket]
) -> Iterator[tuple[Question, Remedy]]:
    spellings, trials = {}, {}
    for question, (_, passing) in brackets.items():
        present = question.present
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
