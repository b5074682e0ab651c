"""The way to a pass: for each input that a person could change, the value that just meets a check.

The search solves the whole case again for each trial value, so a remedy holds through any chain
of relations, and is verified by the very solver that found the failure. With ranges, it searches
at the worst point alone, and adds another point only where the value found fails there.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from pumpcheck.review.findings import Status
from pumpcheck.review.model import Remedy
from pumpcheck.review.rows.batch import Batch
from pumpcheck.review.rows.ranges import Points, RangeSearch, WorstPoint, ends_and_middle
from pumpcheck.review.rows.trials import RemedyQuestion, RemedyTrials, by_lever, with_levers_at
from pumpcheck.rulebook.model import Quantity, Range
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.solver.checklist import PlannedCheck
from pumpcheck.solver.facts import Setup, is_triggered
from pumpcheck.solver.plan import Plan
from pumpcheck.solver.residuals import spread_over
from pumpcheck.support.parallel import in_parallel

# Most remedies are near the present value, and a check may pass only in a narrow window there.
NEARBY = np.geomspace(0.2, 5, 24)
# Between a failing and a passing value: shares of the way, and offsets from the likeliest share.
EVENLY = np.linspace(0, 1, 9)
AROUND_GUESS = np.array([-3e-2, -3e-3, -1e-4, 1e-4, 3e-3, 3e-2])
CLOSE_ENOUGH = 1e-5
ROUNDS = 7
ROUNDS_WITHOUT_A_PASS = 2
ATTEMPTS = 4
NOT_HOLDING = (Status.FAIL, Status.UNDETERMINED)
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
    # A reading is a setting where the rules say so, as the fill pressure of a loop is.
    settings = [it for it in rulebook.fixes if it in fixed and is_fix_offered(it, plan.setup)]
    settings = [it for it in settings if rulebook.fixes[it].only_if]
    ranks |= dict.fromkeys(settings, 0)
    fixed = [it for it in fixed if it not in settings]
    given = (plan.rests_on(item.names) & plan.setup.given) - plan.setup.with_twins(frozenset(fixed))
    ranked = [(ranks[lever], name) for lever in ranks for name in rulebook.twins[lever] & given]
    levers = [rulebook.quantities[name] for _, name in sorted(ranked)]
    return [lever for lever in dict.fromkeys(levers) if lever.is_numeric]


def is_fix_offered(name: str, setup: Setup) -> bool:
    spec = setup.rulebook.fix_for(name)
    is_this_case = all(setup.choices.get(it) == word for it, word in spec.only_if.items())
    return is_this_case and spec.way != "never"


class Proposal(NamedTuple):
    """A value that mends a check at its question's points."""

    question: RemedyQuestion
    exact: float  # in SI
    rounded: float  # in the question's unit


def find_remedies(
    batch: Batch, questions: Sequence[RemedyQuestion]
) -> dict[RemedyQuestion, Remedy]:
    """Here, a remedy's `breaks` also has the checks that did not hold before."""
    starts = range(0, len(questions), QUESTIONS_AT_ONCE)
    parts = [questions[start : start + QUESTIONS_AT_ONCE] for start in starts]

    def search(part: Sequence[RemedyQuestion]) -> list[tuple[RemedyQuestion, Remedy]]:
        return [(it.question, _remedy(it, failing)) for it, failing in _verified(batch, part)]

    found = in_parallel(search, parts) if len(parts) > 1 else map(search, parts)
    return dict(chain.from_iterable(found))


def _verified(
    batch: Batch, questions: Sequence[RemedyQuestion]
) -> Iterator[tuple[Proposal, tuple[str, ...]]]:
    """The proposals that hold over all the ranges, each with the checks that do not hold then."""
    focused = batch.focused_on(question.check for question in questions)
    for _ in range(ATTEMPTS):
        proposals = _proposals(focused, questions) if questions else []
        questions = []
        for proposal, worst, line in _tried_over_ranges(batch, proposals):
            question = proposal.question
            if (found := worst.get(question.check)) is None:
                continue
            if found.outcomes.trusted_status[line] == Status.PASS:
                statuses = {id: it.outcomes.trusted_status[line] for id, it in worst.items()}
                yield proposal, tuple(id for id, it in statuses.items() if it in NOT_HOLDING)
            elif (point := found.least_favourable(line)) not in question.points:
                questions.append(replace(question, points=(*question.points, point)))


def _tried_over_ranges(
    batch: Batch, proposals: list[Proposal]
) -> Iterator[tuple[Proposal, dict[str, WorstPoint], int]]:
    """Where a check was worst at the ends of the ranges, a search between them is spared."""
    at_ends: list[Proposal] = []
    inside: list[Proposal] = []
    for proposal in proposals:
        (at_ends if set(proposal.question.points[0]) <= {0, 1} else inside).append(proposal)
    for part in filter(None, (at_ends, inside)):
        asked, lines = [it.question for it in part], np.arange(len(part))
        values = np.array([it.question.unit.to_si(it.rounded) for it in part])
        points = Points.for_each(lines, ends_and_middle(batch)) if part is at_ends else None
        worst = RangeSearch(with_levers_at(batch, asked, lines, values), True, points).worst
        yield from ((proposal, worst, line) for line, proposal in enumerate(part))


def _remedy(proposal: Proposal, failing: tuple[str, ...]) -> Remedy:
    question = proposal.question
    spelling = np.format_float_positional(proposal.rounded, trim="-")
    return Remedy(
        quantity=question.lever.name,
        value=question.lever.unit.from_si(proposal.exact),
        unit=question.lever.unit.text,
        rounded=f"{spelling} {question.unit.text}".strip(),
        is_increase=proposal.exact > question.present,
        breaks=failing,
    )


def _passing_values(batch: Batch, questions: Sequence[RemedyQuestion]) -> Array:
    """For each question, the passing value that is nearest to the present one, or else NaN."""
    found = np.full(len(questions), np.nan)
    present = np.array([question.present for question in questions])
    is_whole = np.array([question.lever.type == "whole" for question in questions])
    searching, values = np.arange(len(questions)), _first_trials(questions, present)
    for round in range(ROUNDS):
        if not len(searching):
            break
        trials = RemedyTrials(batch, [questions[it] for it in searching.tolist()], values)
        has_pass = trials.passes.any(axis=1)
        failing, passing, guess = _bracket(trials, present[searching])
        found[searching[has_pass]] = passing[has_pass]
        start, end = np.where(has_pass, (failing, passing), _around_best(trials))
        least_width = np.where(
            is_whole[searching], 1, CLOSE_ENOUGH * np.fmax(abs(end), abs(present[searching]))
        )
        goes_on = (abs(end - start) > least_width) & (has_pass | (round < ROUNDS_WITHOUT_A_PASS))
        searching = searching[goes_on]
        values = _between(start[goes_on], end[goes_on], guess[goes_on], is_whole[searching])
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


def _between(failing: Array, passing: Array, guess: Array, is_whole: Mask) -> Array:
    evenly = np.tile(EVENLY, (len(guess), 1))
    shares = np.hstack([np.clip(guess[:, None] + AROUND_GUESS, 0, 1), evenly])
    values = failing[:, None] + (passing - failing)[:, None] * shares
    values = np.where(shares == 1, passing[:, None], values)
    return _distinct(np.where(is_whole[:, None], np.round(values), values))


def _bracket(trials: RemedyTrials, present: Array) -> tuple[Array, Array, Array]:
    """A value that fails, the nearest that passes, and the share of the way with no margin."""
    distance = np.abs(trials.values - present[:, None])
    nearest = np.argmin(np.where(trials.passes, distance, np.inf), axis=1)
    passing = trials.value_at(nearest)
    before = np.clip(np.where(passing > present, nearest - 1, nearest + 1), 0, trials.counts - 1)
    lines, margins = np.arange(len(present)), trials.margins
    with np.errstate(all="ignore"):
        guess = margins[lines, before] / (margins[lines, before] - margins[lines, nearest])
    return trials.value_at(before), passing, np.where((guess >= 0) & (guess <= 1), guess, 0.5)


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


def _proposals(batch: Batch, questions: Sequence[RemedyQuestion]) -> list[Proposal]:
    """The nearest passing value of each question that has one, with the fewest digits that pass."""
    passing = zip(questions, _passing_values(batch, questions).tolist(), strict=True)
    exact = {question: value for question, value in passing if not math.isnan(value)}
    if not exact:
        return []
    roundings = [_roundings(question, value) for question, value in exact.items()]
    values = np.full((len(exact), max(map(len, roundings))), np.nan)
    for slots, question, shown in zip(values, exact, roundings, strict=True):
        in_si = question.unit.to_si(np.array(shown, dtype=float))
        slots[: len(shown)] = np.where(question.lever.range.holds(in_si), in_si, np.nan)
    passes = RemedyTrials(batch, list(exact), values).passes
    return [
        Proposal(question, value, shown[int(np.argmax(line))])
        for (question, value), shown, line in zip(exact.items(), roundings, passes, strict=True)
        if line.any()
    ]
