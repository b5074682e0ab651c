"""The checks, constraints and notes that a plan has to answer."""

from dataclasses import dataclass
from functools import cached_property

from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.model import Check, Note, Pack
from pumpcheck.rulebook.nodes import FALSE, Node
from pumpcheck.rulebook.rules import PLACEHOLDER
from pumpcheck.solver.facts import Facts, Setup, settle
from pumpcheck.solver.selection import due_checks, is_triggered, running_packs


@dataclass(frozen=True, eq=False)
class Item:
    """A check with the facts of the case filled in."""

    check: Check
    pack: str
    applies: Node
    require: Node
    context: frozenset[str]

    @cached_property
    def names(self) -> frozenset[str]:
        if self.applies is FALSE:
            return self.context
        return self.context.union(nodes.names_in(self.applies), nodes.names_in(self.require))


@dataclass(frozen=True)
class Agenda:
    packs: tuple[Pack, ...]
    checks: tuple[Item, ...]
    constraints: tuple[Item, ...]
    notes: tuple[Note, ...]

    @property
    def names(self) -> set[str]:
        """What has to be worked out, even if from defaults alone."""
        names = set[str]().union(*(item.names for item in (*self.checks, *self.constraints)))
        return names.union(*(PLACEHOLDER.findall(note.text) for note in self.notes))


def agenda_for(setup: Setup, facts: Facts, topics: frozenset[str]) -> Agenda:
    rulebook = setup.rulebook
    packs = running_packs(setup, facts)
    checks: dict[str, Item] = {}
    for pack in packs:
        due = due_checks(pack, facts)
        for name in pack.checks:
            is_due = name in due
            if name not in checks or (is_due and checks[name].applies is FALSE):
                checks[name] = _item(rulebook.checks[name], pack.id, facts, is_due)
    constraints = [
        _item(constraint, "", facts, is_due=True)
        for constraint in rulebook.constraints.values()
        if constraint.topic in topics
    ]
    notes = [
        note
        for note in rulebook.notes.values()
        if note.topic in topics and is_triggered(note.when, facts)
    ]
    return Agenda(
        packs=tuple(packs),
        checks=tuple(checks.values()),
        constraints=tuple(item for item in constraints if item.applies is not FALSE),
        notes=tuple(notes),
    )


def _item(check: Check, pack: str, facts: Facts, is_due: bool) -> Item:
    applies = settle(check.applies if is_due else FALSE, facts)
    if applies.node is FALSE:
        return Item(check, pack, FALSE, check.require, applies.choices)
    require = settle(check.require, facts)
    return Item(check, pack, applies.node, require.node, applies.choices | require.choices)
