"""The checks, constraints and notes that a plan has to answer."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.model import Check, Note, Pack
from pumpcheck.rulebook.nodes import FALSE, TRUE, Node
from pumpcheck.rulebook.points import DUTY
from pumpcheck.rulebook.rules import PLACEHOLDER
from pumpcheck.solver.coverage import coverage_of
from pumpcheck.solver.facts import Facts, Setup, is_triggered, partially_evaluate
from pumpcheck.solver.points import PointChange, point_changes_for


@dataclass(frozen=True, eq=False)
class PlannedCheck:
    """A check with the facts of the case filled in."""

    check: Check
    pack: str
    applies: Node
    require: Node
    context: frozenset[str]  # what else it rests on, such as the choices that shaped it
    at_duty: bool = True
    moves: tuple[PointChange, ...] = ()  # to the other operating points at which it is made

    @cached_property
    def names(self) -> frozenset[str]:
        if self.applies is FALSE:
            return self.context
        required = nodes.names_in(self.require) if self.at_duty else ()
        return self.context.union(nodes.names_in(self.applies), required)


@dataclass(frozen=True)
class Checklist:
    packs: tuple[Pack, ...]
    checks: tuple[PlannedCheck, ...]
    constraints: tuple[PlannedCheck, ...]
    notes: tuple[Note, ...]

    @cached_property
    def names(self) -> frozenset[str]:
        """What has to be worked out, even if from defaults alone."""
        names = set[str]().union(*(item.names for item in (*self.checks, *self.constraints)))
        names.update(*(move.reads for item in self.checks for move in item.moves))
        return frozenset(names).union(*(PLACEHOLDER.findall(note.text) for note in self.notes))


def checklist_for(setup: Setup, facts: Facts, topics: frozenset[str]) -> Checklist:
    rulebook = setup.rulebook
    if setup.checks is not None:
        own, *repeated = (rulebook.checks[name] for name in setup.checks)
        # Whether the point's own check applies was decided at the duty.
        at_point = [_planned_when(own, "", facts, TRUE)]
        at_point += [_planned(check, "", facts, is_due=True) for check in repeated]
        return Checklist((), tuple(at_point), (), ())
    coverage = coverage_of(setup, facts)
    checks = []
    for name, pack in coverage.listed.items():
        check = rulebook.checks[name]
        item = _planned(check, pack, facts, name in coverage.due)
        if name in coverage.optional and not item.names <= facts.known:
            item = _planned(check, pack, facts, is_due=False)
        if check.at and item.applies is not FALSE:
            item = _at_its_points(item, setup, facts, coverage.due)
        checks.append(item)
    constraints = [
        _planned(constraint, "", facts, is_due=True)
        for constraint in rulebook.constraints.values()
        if constraint.topic in topics
    ]
    notes = [
        note
        for note in rulebook.notes.values()
        if note.topic in topics and is_triggered(note.when, facts)
    ]
    return Checklist(
        packs=coverage.packs,
        checks=tuple(checks),
        constraints=tuple(item for item in constraints if item.applies is not FALSE),
        notes=tuple(notes),
    )


def _planned(check: Check, pack: str, facts: Facts, is_due: bool) -> PlannedCheck:
    return _planned_when(check, pack, facts, check.applies if is_due else FALSE)


def _planned_when(check: Check, pack: str, facts: Facts, condition: Node) -> PlannedCheck:
    applies = partially_evaluate(condition, facts)
    if applies.node is FALSE:
        return _shared_check(check, pack, FALSE, check.require, applies.choices)
    require = partially_evaluate(check.require, facts)
    narrowed = require.node
    if _has_sources(narrowed):
        narrowed = nodes.with_known_sources(narrowed, facts.known)
    return _shared_check(check, pack, applies.node, narrowed, applies.choices | require.choices)


# Plans that fill a check in alike share it, and with it all that was worked out about it.
_shared_check = lru_cache(maxsize=4096)(PlannedCheck)


_has_sources = lru_cache(maxsize=4096)(nodes.has_sources)


def _at_its_points(
    item: PlannedCheck, setup: Setup, facts: Facts, due: frozenset[str]
) -> PlannedCheck:
    check = item.check
    moves = tuple(point_changes_for(check, due, setup, facts))
    if not moves and DUTY not in check.at:
        return replace(item, applies=FALSE)
    return replace(item, at_duty=DUTY in check.at, moves=moves)
