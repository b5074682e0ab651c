"""The way to a pass: for each input that a person could change, the value that just meets a check.

The search solves the whole case again for each trial value, so a remedy holds through any chain
of relations, and is verified by the very solver that found the failure.
"""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from itertools import chain

import numpy as np

from pumpcheck.review.findings import Status
from pumpcheck.review.model import Remedy
from pumpcheck.review.rows.batch import Batch
from pumpcheck.review.rows.trials import RemedyQuestion, RemedyTrials, by_lever
from pumpcheck.rulebook.model import Quantity, Range
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.solver.checklist import PlannedCheck
from pumpcheck.solver.facts import is_triggered
from pumpcheck.solver.plan import Plan
from pumpcheck.solver.residuals import Rows, spread_over
from pumpcheck.support.parallel import in_parallel

# Most remedies are near the present value, and a check may pass only in a narrow window there.
NEARBY = np.geomspace(0.2, 5, 32)
ZOOM = np.linspace(0, 1, 34)
ROUNDS = 4
SHOWN_DIGITS = (3, 4, 5, 6, 12)
# Their trial values are about as many rows as the processor's cache holds.
QUESTIONS_AT_ONCE = 1000


@lru_cache(maxsize=4096)
def levers_of(item: PlannedCheck, plan: Plan) -> list[Quantity]:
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
    at_worst: Batch, in_full: Batch, questions: Sequence[RemedyQuestion]
) -> dict[RemedyQuestion, Remedy]:
    """The batches have the same rows: at one point of their ranges, and with their ranges."""
    starts = range(0, len(questions), QUESTIONS_AT_ONCE)
    parts = [questions[start : start + QUESTIONS_AT_ONCE] for start in starts]
    search = partial(_remedies, at_worst, in_full)
    found = in_parallel(search, parts) if len(parts) > 1 else map(search, parts)
    return dict(chain.from_iterable(found))


def _remedies(
    at_worst: Batch, in_full: Batch, questions: Sequence[RemedyQuestion]
) -> list[tuple[RemedyQuestion, Remedy]]:
    values = _passing_values(at_worst, questions)
    if in_full.highs:
        # What mends the worst point mostly mends all, and is far quicker to find.
        passes = RemedyTrials(in_full, questions, values[:, None]).passes[:, 0]
        unmended = np.flatnonzero(~np.isnan(values) & ~passes)
        values[unmended] = _passing_values(in_full, [questions[it] for it in unmended.tolist()])
    found = np.flatnonzero(~np.isnan(values))
    return list(
        _verified(in_full, [questions[it] for it in found.tolist()], values[found].tolist())
    )


def _passing_values(batch: Batch, questions: Sequence[RemedyQuestion]) -> Array:
    """For each question, the passing value that is nearest to the present one, or else NaN."""
    found = np.full(len(questions), np.nan)
    present = np.array([question.present for question in questions])
    is_whole = np.array([question.lever.type == "whole" for question in questions])
    searching, values = np.arange(len(questions)), _first_trials(questions, present)
    for _ in range(ROUNDS):
        if not len(searching):
            break
        trials = RemedyTrials(batch, [questions[it] for it in searching.tolist()], values)
        has_pass = trials.passes.any(axis=1)
        failing, passing = _bracket(trials, present[searching])
        found[searching[has_pass]] = passing[has_pass]
        start, end = np.where(has_pass, (failing, passing), _around_best(trials))
        goes_on = ~np.isnan(start)
        searching = searching[goes_on]
        values = _between(start[goes_on], end[goes_on], is_whole[searching])
    return found


def _first_trials(questions: Sequence[RemedyQuestion], present: Array) -> Array:
    lines = {}
    for lever, asked in by_lever(questions).items():
        now, across = present[asked, None], _across(lever.range)
        values = np.hstack([np.tile(across, (len(now), 1)), now * NEARBY, now])
        if lever.type == "whole":
            values = np.hstack([np.round(values), now + np.arange(-12, 13)])
        lines[lever] = asked, np.where(lever.range.holds(values), values, np.nan)
    width = max((values.shape[1] for _, values in lines.values()), default=0)
    trials = np.full((len(questions), width), np.nan)
    for asked, values in lines.values():
        trials[asked, : values.shape[1]] = values
    return _distinct(trials)


@lru_cache(maxsize=256)
def _across(limits: Range) -> Array:
    return np.append(spread_over(limits, 2), 0.0)


def _distinct(values: Array) -> Array:
    """Each line in rising order, with NaN at its end in place of what it repeats."""
    values = np.sort(values, axis=1)
    values[:, 1:][values[:, 1:] == values[:, :-1]] = np.nan
    return np.sort(values, axis=1)


def _between(failing: Array, passing: Array, is_whole: Mask) -> Array:
    values = failing[:, None] + (passing - failing)[:, None] * ZOOM
    values[:, -1] = passing
    return _distinct(np.where(is_whole[:, None], np.round(values), values))


def _bracket(trials: RemedyTrials, present: Array) -> tuple[Array, Array]:
    """A value that fails and, further from the present one, the nearest that passes."""
    distance = np.abs(trials.values - present[:, None])
    nearest = np.argmin(np.where(trials.passes, distance, np.inf), axis=1)
    passing = trials.value_at(nearest)
    return trials.value_at(np.where(passing > present, nearest - 1, nearest + 1)), passing


def _around_best(trials: RemedyTrials) -> Array:
    """Where nothing passed, a narrow window may yet lie beside the value that came nearest."""
    best = np.argmax(np.nan_to_num(trials.margins, nan=-np.inf), axis=1)
    is_inside = (best > 0) & (best < trials.counts - 1)
    return np.where(is_inside, (trials.value_at(best - 1), trials.value_at(best + 1)), np.nan)


def _roundings(question: RemedyQuestion, value: float) -> list[float]:
    """A value in the question's unit, to ever more digits, rounded away from the present one."""
    shown, now = question.unit.from_si(value), question.unit.from_si(question.present)
    magnitude = math.floor(math.log10(max(abs(shown), abs(now) / 100, 1e-30)))
    away = math.ceil if shown > now else math.floor
    roundings = []
    for digits in SHOWN_DIGITS:
        scale = 10 ** max(0, digits - 1 - magnitude)
        # The nearest comes first: it passes only where it is the limit itself, as 5 m may be.
        roundings += [round(shown * scale) / scale, away(shown * scale) / scale]
    return list(dict.fromkeys(roundings))


def _verified(
    batch: Batch, questions: Sequence[RemedyQuestion], passing: Sequence[float]
) -> Iterator[tuple[RemedyQuestion, Remedy]]:
    if not questions:
        return
    roundings = [_roundings(it, value) for it, value in zip(questions, passing, strict=True)]
    # Each line starts with the present value, to show what the remedy would break.
    values = np.full((len(questions), 1 + max(map(len, roundings))), np.nan)
    is_allowed = np.zeros(values.shape, dtype=bool)
    for slots, question, shown in zip(values, questions, roundings, strict=True):
        slots[: 1 + len(shown)] = question.present, *map(question.unit.to_si, shown)
    for lever, asked in by_lever(questions).items():
        is_allowed[asked, 1:] = lever.range.holds(values[asked, 1:])
    trials = RemedyTrials(batch, questions, values)
    passes = trials.passes & is_allowed
    best = np.argmax(passes, axis=1)
    broken = _broken(trials, best)
    for line in np.flatnonzero(passes.any(axis=1)).tolist():
        question, value = questions[line], passing[line]
        spelling = np.format_float_positional(roundings[line][best[line] - 1], trim="-")
        remedy = Remedy(
            quantity=question.lever.name,
            value=question.lever.unit.from_si(value),
            unit=question.lever.unit.text,
            rounded=f"{spelling} {question.unit.text}".strip(),
            is_increase=value > question.present,
            breaks=tuple(check for check, lines in broken.items() if line in lines),
        )
        yield question, remedy


def _broken(trials: RemedyTrials, chosen: Rows) -> dict[str, set[int]]:
    """For each check, the lines where it holds at the first value and not at the chosen one."""
    before, after = trials.rows[:, 0], trials.rows[np.arange(len(chosen)), chosen]
    broken = {}
    for check, outcomes in trials.outcomes.items():
        held = np.isin(outcomes.trusted_status[before], (Status.PASS, Status.NOT_APPLICABLE))
        lost = np.isin(outcomes.trusted_status[after], (Status.FAIL, Status.UNDETERMINED))
        broken[check] = set(np.flatnonzero(held & lost).tolist())
    return broken
