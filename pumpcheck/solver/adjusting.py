"""Moving stated figures to the speed and flow that a scenario or a range has changed to."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np

from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.adjustments import RATIO
from pumpcheck.rulebook.model import Adjustment, Note, SolvedAgain
from pumpcheck.rulebook.nodes import Node
from pumpcheck.solver.evaluate import Solution, solve
from pumpcheck.solver.facts import Facts, Setup, is_triggered, partially_evaluate
from pumpcheck.solver.numeric import Values, evaluate
from pumpcheck.solver.plan import Plan
from pumpcheck.solver.points import PointChange, formulas_of, point_change, replaced_by


@dataclass(frozen=True)
class Variation:
    """How some rows differ from the base case, at which their figures were stated."""

    restated: frozenset[str] = frozenset()  # the inputs that a scenario gives
    ranged: frozenset[str] = frozenset()
    in_base: frozenset[str] = frozenset()  # those restated that have one value in the base case


@dataclass(frozen=True)
class _Step:
    """One adjustment, worked out from names alone."""

    changed: str
    stated_at: Node
    formulas: Mapping[str, Node]
    solved_again: SolvedAgain | None = None
    kept: frozenset[str] = frozenset()  # restated, and so not freed when it is solved again


@dataclass
class _Adjusting:
    """A setup and its variation, as the adjustments are taken in turn."""

    setup: Setup
    variation: Variation
    steps: list[_Step] = field(default_factory=list)

    def take(self, adjustment: Adjustment) -> None:
        setup, variation = self.setup, self.variation
        facts = Facts(setup.choices, setup.with_twins(setup.given), known=setup.given)
        moved = {name for step in self.steps for name in step.formulas}
        varied = (variation.restated | variation.ranged | moved) & setup.given
        changed = next((name for name in adjustment.follows if name in varied), None)
        if changed is None:
            return
        # A scenario that gives one new speed states its own figures at that speed.
        is_one_value = changed not in variation.ranged and changed not in moved
        kept = variation.restated if is_one_value else frozenset()
        formulas = _scaled(adjustment, setup.given - kept, facts)
        stated_at = self.stated_at(adjustment, changed, changed in moved, facts)
        if stated_at is None:
            if adjustment.if_missing and formulas:
                self.change_setup(setup.given.difference(formulas), adjustment.if_missing)
            return
        given, note = setup.given, adjustment.note if formulas else None
        for change in (it for it in adjustment.changes if is_triggered(it.when, facts)):
            given -= replaced_by(change, setup) - kept
            formulas |= formulas_of(change, setup.rulebook, facts)
        again = adjustment.solved_again
        if again and not (note and kept.isdisjoint(again.unless_restated)):
            again = None
        self.change_setup(given.union(formulas), note)
        self.steps.append(_Step(changed, stated_at, formulas, again, kept & adjustment.inputs))

    def stated_at(
        self, adjustment: Adjustment, changed: str, is_moved: bool, facts: Facts
    ) -> Node | None:
        """The value of the changed input at which the figures were stated, if that is known."""
        if changed in self.variation.in_base:
            return nodes.symbol(base_key(changed))
        if is_moved:
            return nodes.symbol(typed_key(changed))
        if changed not in adjustment.stated_at:
            return None
        formula = partially_evaluate(adjustment.stated_at[changed], facts).node
        return formula if facts.known.issuperset(nodes.names_in(formula)) else None

    def change_setup(self, given: frozenset[str], note: Note | None) -> None:
        notes = (*self.setup.notes, note) if note else self.setup.notes
        self.setup = replace(self.setup, given=given, notes=notes)


def base_key(name: str) -> str:
    """Where the inputs hold what the base case states for an input that a scenario restates."""
    return f"base({name})"


def typed_key(name: str) -> str:
    return f"typed({name})"


def _scaled(adjustment: Adjustment, stated: frozenset[str], facts: Facts) -> dict[str, Node]:
    return {
        name: nodes.multiply(nodes.symbol(name), partially_evaluate(scaling.factor, facts).node)
        for scaling in adjustment.scalings
        if is_triggered(scaling.when, facts)
        for name in sorted(scaling.inputs & stated)
    }


@lru_cache(maxsize=512)
def _adjusting(setup: Setup, variation: Variation) -> _Adjusting:
    adjusting = _Adjusting(setup, variation)
    for adjustment in setup.rulebook.adjustments.values():
        adjusting.take(adjustment)
    return adjusting


def solve_adjusted(
    setup: Setup, variation: Variation, inputs: Values, size: int, only_possible: bool = False
) -> list[Solution]:
    """Like `solve`, with the stated figures first moved to each row's speed and flow."""
    adjusting = _adjusting(setup, variation)
    values = dict(inputs)
    typed = {typed_key(it.changed): inputs.get(it.changed) for it in adjusting.steps}
    last: tuple[_Step, Any] | None = None
    for step in adjusting.steps:
        ratio = _ratio(values[step.changed], evaluate(step.stated_at, values | typed))
        known = values | {RATIO: ratio}
        values |= {name: evaluate(formula, known) for name, formula in step.formulas.items()}
        last = (step, ratio) if step.solved_again else last
    left_out = setup.given - adjusting.setup.given
    values = {name: value for name, value in values.items() if name not in left_out}
    solutions = solve(adjusting.setup, values, size, only_possible)
    if last is None:
        return solutions
    return [it for first in solutions for it in _solved_again(first, *last, only_possible)]


def _ratio(value: Any, stated_at: Any) -> Any:
    """A figure that was stated at zero, as a loss at no flow, cannot be scaled and is held."""
    with np.errstate(all="ignore"):
        return np.where(stated_at > 0, value / stated_at, 1.0)


def _solved_again(
    first: Solution, step: _Step, ratio: Any, only_possible: bool
) -> Iterator[Solution]:
    assert step.solved_again is not None
    when = partially_evaluate(step.solved_again.when, first.plan.facts).node
    holds = evaluate(when, {**first.values, RATIO: ratio[first.rows] if ratio.ndim else ratio})
    moves = np.broadcast_to(holds != 0, first.rows.shape)
    if not moves.all():
        yield first.of_rows(np.flatnonzero(~moves))
    if moves.any():
        start = first.of_rows(np.flatnonzero(moves))
        move = _move(first.plan, step.solved_again, step.kept)
        for it in solve(move.setup, move.inputs(start.values), len(start.rows), only_possible):
            yield replace(it, rows=start.rows[it.rows])


@lru_cache(maxsize=512)
def _move(plan: Plan, again: SolvedAgain, kept: frozenset[str]) -> PointChange:
    """The point takes the place of the duty, so it has the duty's whole checklist."""
    move = point_change(again.point, plan.setup, plan.facts)
    formulas = {**move.formulas, **{name: nodes.symbol(name) for name in kept}}
    notes = (*plan.setup.notes, *move.notes)
    setup = replace(move.setup, given=move.setup.given | kept, points=(), notes=notes)
    return replace(move, setup=setup, formulas=formulas)
