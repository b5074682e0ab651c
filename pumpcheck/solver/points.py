"""From a case at its duty to the same case at another operating point."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.model import Change, Check, Note, Point, Rulebook
from pumpcheck.rulebook.nodes import Node
from pumpcheck.rulebook.points import DUTY
from pumpcheck.solver.facts import Facts, Setup, is_triggered, partially_evaluate
from pumpcheck.solver.numeric import Values, evaluate, rounding_key
from pumpcheck.solver.residuals import Rows, of_rows
from pumpcheck.solver.selection import select

MAX_COUNTS = 1000


@dataclass(frozen=True, eq=False)
class PointChange:
    """The way to one point, worked out from names alone."""

    point: Point
    setup: Setup
    formulas: Mapping[str, Node]  # each input there, from the values at the duty
    freed: frozenset[str]
    missing: frozenset[str]  # what the point needs, and the duty does not have
    notes: tuple[Note, ...]
    taken_from: Mapping[str, str]  # the inputs there that are another input at the duty

    @cached_property
    def reads(self) -> set[str]:
        ends = self.point.each[1:] if self.point.each else ()
        return self.sources_of(self.formulas).union(*map(nodes.names_in, ends))

    def sources_of(self, names: Mapping[str, Node] | frozenset[str]) -> set[str]:
        """The values at the duty that these inputs of the point come from."""
        formulas = [self.formulas[name] for name in names if name in self.formulas]
        return {source for formula in formulas for source in nodes.names_in(formula)}

    def inputs(self, values: Values) -> dict[str, Any]:
        inputs = {name: evaluate(formula, values) for name, formula in self.formulas.items()}
        unchanged = (name for name, it in self.formulas.items() if it is nodes.symbol(name))
        return inputs | {key: values[key] for key in map(rounding_key, unchanged) if key in values}

    def rows(self, values: Values, size: int) -> tuple[Rows, dict[str, Any]]:
        """The point's rows: for each the row of the duty that it comes from, and their inputs."""
        owners, inputs = np.arange(size), self.inputs(values)
        if self.point.each is None:
            return owners, inputs
        name, *ends = self.point.each
        first, last = (np.broadcast_to(evaluate(end, values), size) for end in ends)
        repeats = np.nan_to_num(np.floor(last - first) + 1).clip(0, MAX_COUNTS).astype(np.intp)
        owners = np.repeat(owners, repeats)
        steps = np.arange(len(owners)) - np.repeat(repeats.cumsum() - repeats, repeats)
        inputs = {key: of_rows(value, owners) for key, value in inputs.items()}
        return owners, inputs | {name: first[owners] + steps}


def point_changes_for(
    check: Check, due: frozenset[str], setup: Setup, facts: Facts
) -> Iterator[PointChange]:
    """To the points of a check that are no operating states. Only that check is made there."""
    for point in (setup.rulebook.points[name] for name in check.at if name != DUTY):
        if not point.is_state and is_triggered(point.when, facts):
            move = point_change(point, setup, facts)
            newly_set = move.formulas.keys() - setup.given - setup.asked
            checks = _checks_at(check, due, newly_set, setup.rulebook)
            yield replace(move, setup=replace(move.setup, named_by=(check.id,), checks=checks))


def _checks_at(
    check: Check, due: frozenset[str], newly_set: set[str], rulebook: Rulebook
) -> tuple[str, ...]:
    """A rating that the point sets turns its check on there, as it would at the duty."""
    due = due.union(*(it.turns_on for it in rulebook.marked if it.name in newly_set))
    return (check.id, *(name for name in check.repeats if name in due))


def _with_consequences(names: frozenset[str], setup: Setup) -> frozenset[str]:
    """An input that follows from a freed one, as a velocity does from the flow, would pin it."""
    exact = [
        it for it in select(replace(setup, focus=None)).equations if it.relation.kind == "exact"
    ]
    while found := {it.target for it in exact if not names.isdisjoint(it.reads)} - names:
        names |= found
    return setup.with_twins(names)


def point_change(point: Point, setup: Setup, facts: Facts) -> PointChange:
    # What was solved for at the duty, such as a speed, is as fixed as what was given.
    kept = setup.given | (setup.asked & facts.known)
    changes = [change for change in point.changes if is_triggered(change.when, facts)]
    freed = _with_consequences(frozenset[str]().union(*(it.frees for it in changes)), setup)
    formulas = {name: nodes.symbol(name) for name in sorted(kept - freed)}
    words = {name: word for name, word in setup.words if name not in freed}
    taken_from: dict[str, str] = {}
    for change in changes:
        stated = {name: it for name, it in change.counterparts.items() if it in setup.given}
        gone = replaced_by(change, setup) | setup.with_twins(frozenset({*stated, *stated.values()}))
        freed |= gone
        formulas = {name: it for name, it in formulas.items() if name not in gone}
        wanted = formulas_of(change, setup.rulebook, facts)
        wanted = {name: nodes.symbol(it) for name, it in stated.items()} | wanted
        taken_from |= {name: it for name, it in change.counterparts.items() if name in freed}
        # An input whose formula has no value at the duty stays unknown.
        formulas |= {n: it for n, it in wanted.items() if facts.known >= set(nodes.names_in(it))}
        taken_from |= {n: it.name for n, it in wanted.items() if it.is_Symbol and it.name != n}
        words = {name: it for name, it in words.items() if name not in gone} | dict(change.words)
    if point.each:
        formulas[point.each[0]] = point.each[1]
    there = replace(
        setup,
        given=frozenset({*formulas, *words}),
        words=tuple(sorted(words.items())),
        asked=frozenset(),
        points=(*setup.points, point),
        named_by=(),
        notes=(),
    )
    notes = tuple(change.note for change in changes if change.note)
    return PointChange(point, there, formulas, freed, point.needs - facts.known, notes, taken_from)


def without_input(name: str, setup: Setup, facts: Facts) -> PointChange:
    """To the same case with one input worked out from the others."""
    rulebook = setup.rulebook
    further = setup.points[-1].then if setup.points else tuple(rulebook.points)
    title = (
        f"With the {rulebook.title_of(name).partition(',')[0].lower()} that the other inputs give"
    )
    point = Point(
        id="",
        title=f"{title}, {{{name}}}",
        when=nodes.TRUE,
        needs=frozenset(),
        changes=(),
        then=further,
        shown_only_if_worse=True,
    )
    move = point_change(point, setup, facts)
    freed = setup.with_twins(frozenset({name}))
    formulas = {kept: it for kept, it in move.formulas.items() if kept not in freed}
    there = replace(move.setup, given=move.setup.given - freed)
    return replace(move, setup=there, formulas=formulas, freed=freed)


def replaced_by(change: Change, setup: Setup) -> frozenset[str]:
    """The inputs that a change frees or sets, with their twins and the columns of their curves."""
    names = change.frees.union(change.numbers, change.words, change.curves)
    columns = [name for name in setup.rulebook.curve_units if name.partition(".")[0] in names]
    return setup.with_twins(names).union(columns)


def formulas_of(change: Change, rulebook: Rulebook, facts: Facts) -> dict[str, Node]:
    """The numbers and the columns of curves that a change sets."""
    formulas = {
        name: partially_evaluate(formula, facts).node for name, formula in change.numbers.items()
    }
    for curve, other in change.curves.items():
        for column in rulebook.curves[curve].columns:
            formulas[f"{curve}.{column}"] = nodes.symbol(f"{other}.{column}")
    return formulas
