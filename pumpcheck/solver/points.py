"""From a case at its duty to the same case at another operating point."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.model import Change, Check, Note, Point, Rulebook
from pumpcheck.rulebook.nodes import Node
from pumpcheck.rulebook.points import DUTY
from pumpcheck.solver.facts import Facts, Setup, is_triggered, partially_evaluate
from pumpcheck.solver.numeric import Values, evaluate
from pumpcheck.solver.selection import select


@dataclass(frozen=True, eq=False)
class PointChange:
    """The way to one point, worked out from names alone."""

    point: Point
    setup: Setup
    formulas: Mapping[str, Node]  # each input there, from the values at the duty
    freed: frozenset[str]
    missing: frozenset[str]  # what the point needs, and the duty does not have
    notes: tuple[Note, ...]

    @property
    def reads(self) -> set[str]:
        return self.sources_of(self.formulas)

    def sources_of(self, names: Mapping[str, Node] | frozenset[str]) -> set[str]:
        """The values at the duty that these inputs of the point come from."""
        formulas = [self.formulas[name] for name in names if name in self.formulas]
        return {source for formula in formulas for source in nodes.names_in(formula)}

    def inputs(self, values: Values) -> dict[str, Any]:
        return {name: evaluate(formula, values) for name, formula in self.formulas.items()}


def point_changes_for(
    check: Check, due: frozenset[str], setup: Setup, facts: Facts
) -> Iterator[PointChange]:
    for point in (setup.rulebook.points[name] for name in check.at if name != DUTY):
        if is_triggered(point.when, facts):
            yield _point_change(point, check, due, setup, facts)


def _checks_at(
    check: Check, due: frozenset[str], newly_set: set[str], rulebook: Rulebook
) -> tuple[str, ...]:
    """A rating that the point sets turns its check on there, as it would at the duty."""
    due = due.union(*(it.turns_on for it in rulebook.marked if it.name in newly_set))
    return (check.id, *(name for name in check.repeats if name in due))


def _with_consequences(names: frozenset[str], setup: Setup) -> frozenset[str]:
    """An input that follows from a freed one, as a velocity does from the flow, would pin it."""
    exact = [it for it in select(setup).equations if it.relation.kind == "exact"]
    while found := {it.target for it in exact if not names.isdisjoint(it.reads)} - names:
        names |= found
    return setup.with_twins(names)


def _point_change(
    point: Point, check: Check, due: frozenset[str], setup: Setup, facts: Facts
) -> PointChange:
    # What was solved for at the duty, such as a speed, is as fixed as what was given.
    kept = setup.given | (setup.asked & facts.known)
    changes = [change for change in point.changes if is_triggered(change.when, facts)]
    freed = _with_consequences(frozenset[str]().union(*(it.frees for it in changes)), setup)
    formulas = {name: nodes.symbol(name) for name in sorted(kept - freed)}
    words = dict(setup.words)
    for change in changes:
        gone = _replaced_by(change, setup)
        freed |= gone
        formulas = {name: it for name, it in formulas.items() if name not in gone}
        formulas |= _formulas_of(change, setup.rulebook, facts)
        words = {name: it for name, it in words.items() if name not in gone} | dict(change.words)
    there = replace(
        setup,
        given=frozenset({*formulas, *words}),
        words=tuple(sorted(words.items())),
        asked=frozenset(),
        checks=_checks_at(check, due, formulas.keys() - kept, setup.rulebook),
    )
    notes = tuple(change.note for change in changes if change.note)
    return PointChange(point, there, formulas, freed, point.needs - facts.known, notes)


def _replaced_by(change: Change, setup: Setup) -> frozenset[str]:
    names = change.frees.union(change.numbers, change.words, change.curves)
    columns = [name for name in setup.rulebook.curve_units if name.partition(".")[0] in names]
    return setup.with_twins(names).union(columns)


def _formulas_of(change: Change, rulebook: Rulebook, facts: Facts) -> dict[str, Node]:
    """An input whose formula has no value at the duty stays unknown."""
    formulas = {
        name: partially_evaluate(formula, facts).node for name, formula in change.numbers.items()
    }
    for curve, other in change.curves.items():
        for column in rulebook.curves[curve].columns:
            formulas[f"{curve}.{column}"] = nodes.symbol(f"{other}.{column}")
    return {name: it for name, it in formulas.items() if facts.known >= set(nodes.names_in(it))}
