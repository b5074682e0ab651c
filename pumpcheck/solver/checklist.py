"""The checks, constraints and notes that a plan has to answer."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.model import Check, Note, Pack, Point
from pumpcheck.rulebook.nodes import FALSE, TRUE, Node
from pumpcheck.rulebook.points import DUTY
from pumpcheck.rulebook.rules import PLACEHOLDER
from pumpcheck.solver.coverage import coverage_of
from pumpcheck.solver.facts import Facts, Setup, is_triggered, partially_evaluate
from pumpcheck.solver.points import PointChange, point_change, point_changes_for


@dataclass(frozen=True, eq=False)
class PlannedCheck:
    """A check with the facts of the case filled in."""

    check: Check
    pack: str
    applies: Node
    require: Node
    context: frozenset[str]  # what else it rests on, such as the choices that shaped it
    at_duty: bool = True
    moves: tuple[PointChange, ...] = ()  # to the points of its own, which are no operating states

    @cached_property
    def names(self) -> frozenset[str]:
        if self.applies is FALSE:
            return self.context
        required = nodes.names_in(self.require) if self.at_duty else ()
        return self.context.union(nodes.names_in(self.applies), required)


@dataclass(frozen=True, eq=False)
class PlannedState:
    """Another operating state, in which the checks are made again."""

    move: PointChange
    named_by: Mapping[str, PlannedCheck]  # the checks that have this state in their `at`
    reported_by: Mapping[str, str]  # those and the checks that they repeat, to the id shown


@dataclass(frozen=True)
class Checklist:
    packs: tuple[Pack, ...]
    checks: tuple[PlannedCheck, ...]
    constraints: tuple[PlannedCheck, ...]
    notes: tuple[Note, ...]
    states: tuple[PlannedState, ...] = ()

    @cached_property
    def names(self) -> frozenset[str]:
        """What has to be worked out, even if from defaults alone."""
        names = set[str]().union(*(item.names for item in (*self.checks, *self.constraints)))
        names.update(*(move.reads for item in self.checks for move in item.moves))
        names.update(*(state.move.reads for state in self.states))
        return frozenset(names).union(*(PLACEHOLDER.findall(note.text) for note in self.notes))


def checklist_for(setup: Setup, facts: Facts, topics: frozenset[str]) -> Checklist:
    rulebook = setup.rulebook
    named = [_planned_when(rulebook.checks[name], "", facts, TRUE) for name in setup.named_by]
    if setup.checks is not None:
        repeated = [rulebook.checks[name] for name in setup.checks if name not in setup.named_by]
        return Checklist((), (*named, *(_planned(it, "", facts, True) for it in repeated)), (), ())
    coverage = coverage_of(setup, facts)
    states = _states_from(setup, facts)
    checks = {item.check.id: item for item in named}
    wanted = _in_focus(setup)
    for name, pack in coverage.listed.items():
        if name not in checks and name in wanted:
            check = rulebook.checks[name]
            item = _planned(check, pack, facts, name in coverage.due)
            if name in coverage.optional and not item.names <= facts.known:
                item = _planned(check, pack, facts, is_due=False)
            if check.at and item.applies is not FALSE:
                item = _at_its_points(item, setup, facts, coverage.due, states)
            checks[name] = item
    due = [item for name, item in checks.items() if name in coverage.due]
    planned_states = tuple(_planned_state(it, due, setup, facts) for it in states if coverage.due)
    if setup.points:
        return Checklist((), tuple(checks.values()), (), (), planned_states)
    constraints = [
        _planned(constraint, "", facts, is_due=True)
        for constraint in rulebook.constraints.values()
        if constraint.topic in topics
    ]
    notes = [
        note
        for note in rulebook.notes.values()
        if setup.focus is None and note.topic in topics and is_triggered(note.when, facts)
    ]
    return Checklist(
        packs=coverage.packs,
        checks=tuple(checks.values()),
        constraints=tuple(item for item in constraints if item.applies is not FALSE),
        notes=(*setup.notes, *notes),
        states=planned_states,
    )


def _in_focus(setup: Setup) -> Collection[str]:
    """With a check go those that it repeats, and those that report it in some state."""
    checks = setup.rulebook.checks
    if setup.focus is None:
        return checks
    repeated = setup.focus.union(*(checks[id].repeats for id in setup.focus))
    return repeated.union(id for id, it in checks.items() if not repeated.isdisjoint(it.repeats))


def _states_from(setup: Setup, facts: Facts) -> list[Point]:
    """Every state is reached from the duty. From a state, only those that it names."""
    points = setup.rulebook.points
    further = [points[id] for id in setup.points[-1].then] if setup.points else points.values()
    return [point for point in further if point.is_state and is_triggered(point.when, facts)]


def _planned_state(
    point: Point, due: list[PlannedCheck], setup: Setup, facts: Facts
) -> PlannedState:
    naming = {item.check.id: item for item in due if point.id in item.check.at}
    reported_by = {name: id for id, item in naming.items() for name in (*item.check.repeats, id)}
    made = tuple(id for id, item in naming.items() if item.applies is not FALSE)
    move = point_change(point, setup, facts)
    move = replace(move, setup=replace(move.setup, named_by=made))
    return PlannedState(move, naming, reported_by)


def _planned(check: Check, pack: str, facts: Facts, is_due: bool) -> PlannedCheck:
    return _planned_when(check, pack, facts, check.applies if is_due else FALSE)


def _planned_when(check: Check, pack: str, facts: Facts, condition: Node) -> PlannedCheck:
    applies = partially_evaluate(condition, facts)
    if applies.node is FALSE:
        return _shared_check(check, pack, FALSE, check.require, applies.choices)
    require = partially_evaluate(check.require, facts)
    narrowed = require.node
    if narrowed is TRUE:  # none of its comparisons is for this case
        return _shared_check(check, pack, FALSE, check.require, applies.choices)
    if _has_sources(narrowed):
        narrowed = nodes.with_known_sources(narrowed, facts.known)
    return _shared_check(check, pack, applies.node, narrowed, applies.choices | require.choices)


# Plans that fill a check in alike share it, and with it all that was worked out about it.
_shared_check = lru_cache(maxsize=4096)(PlannedCheck)


_has_sources = lru_cache(maxsize=4096)(nodes.has_sources)


def _at_its_points(
    item: PlannedCheck, setup: Setup, facts: Facts, due: frozenset[str], states: list[Point]
) -> PlannedCheck:
    check = item.check
    moves = tuple(point_changes_for(check, due, setup, facts))
    if not moves and {DUTY, *(state.id for state in states)}.isdisjoint(check.at):
        return replace(item, applies=FALSE)
    return replace(item, at_duty=DUTY in check.at, moves=moves)
