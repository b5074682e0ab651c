"""What a plan depends on, and formulas with those facts filled in."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from pumpcheck.inputs.case import Constant
from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.model import Note, Point, Rulebook
from pumpcheck.rulebook.nodes import FALSE, TRUE, Measure, Node, operator
from pumpcheck.rulebook.series import Items

Question = tuple[str, str, frozenset[str]]  # its kind, the choice that it is about, its options


class PartiallyEvaluated(NamedTuple):
    """What is left of a formula once the facts are filled in, and the choices that it read."""

    node: Node
    choices: frozenset[str]


@dataclass(frozen=True)
class Setup:
    """Names and choices, but no numbers: all the cases with one setup share one plan."""

    rulebook: Rulebook
    given: frozenset[str]
    words: tuple[tuple[str, str | Items], ...] = ()
    asked: frozenset[str] = frozenset()
    packs: tuple[str, ...] | None = None
    # For the calculator: the quantities wanted, which may be none in particular.
    wanted: frozenset[str] | None = None
    # The operating points that lead here from the duty.
    points: tuple[Point, ...] = ()
    # The checks that name the last of them. Whether they apply was decided on the way.
    named_by: tuple[str, ...] = ()
    # At a point that is no operating state: the only checks to make.
    checks: tuple[str, ...] | None = None
    # On stated figures that were moved to another speed or flow.
    notes: tuple[Note, ...] = ()
    # For a search: the only checks that are of interest. Nothing else is worked out.
    focus: frozenset[str] | None = None

    @classmethod
    def of(
        cls,
        rulebook: Rulebook,
        numbers: Mapping[str, object],
        constants: Mapping[str, Constant],
        asked: frozenset[str] = frozenset(),
        packs: tuple[str, ...] | None = None,
    ) -> "Setup":
        words = sorted((k, v) for k, v in constants.items() if isinstance(v, str | tuple))
        return cls(rulebook, frozenset({*numbers, *constants}), tuple(words), asked, packs)

    @cached_property
    def choices(self) -> dict[str, str | Items]:
        """Every choice that has a value, given or by default."""
        return _default_choices(self.rulebook) | dict(self.words)

    def with_twins(self, names: frozenset[str]) -> frozenset[str]:
        return names.union(*(self.rulebook.twins.get(name, ()) for name in names))


@lru_cache(maxsize=16)
def _default_choices(rulebook: Rulebook) -> dict[str, str | Items]:
    defaults = {name: quantity.default for name, quantity in rulebook.quantities.items()}
    return {name: it for name, it in defaults.items() if isinstance(it, str | tuple)}


@dataclass(frozen=True)
class Facts:
    """The answers to given(), asked(), known(), used() and running(), and the choices."""

    choices: Mapping[str, str | Items]
    given: frozenset[str]
    asked: frozenset[str] = frozenset()
    known: frozenset[str] = frozenset()
    used: frozenset[str] = frozenset()
    running: frozenset[str] = frozenset()

    def answer(self, question: Question) -> bool | None:
        """None where the question is about a choice that has not been made."""
        kind, subject, labels = question
        if kind == "stated":
            return not labels.isdisjoint(self.given | self.asked)
        if kind != "is":
            return not labels.isdisjoint(getattr(self, kind))
        if subject not in self.choices:
            return None
        value = self.choices[subject]
        return (
            value in labels
            if isinstance(value, str)
            else any(n and it in labels for it, n in value)
        )


def _question(node: Node) -> Question:
    labels = [str(getattr(argument, "label", None) or argument) for argument in node.args]
    subject = labels.pop(0) if operator(node) == "is" else ""
    return operator(node), subject, frozenset(labels)


@lru_cache(maxsize=8192)
def _variants(node: Node) -> tuple[list[Question], dict[object, PartiallyEvaluated]]:
    kinds = (*nodes.FACTS, "is", "stated")
    asking = (part for part in nodes.walk(node) if operator(part) in kinds)
    return list(map(_question, asking)), {}


def partially_evaluate(node: Node, facts: Facts) -> PartiallyEvaluated:
    """`node` with its questions answered and the branches not taken cut away.

    With it come the choices that decided something: a result rests on them too. Facts that give
    the same answers get the very same result, so it can be the key of a cache.
    """
    questions, by_answers = _variants(node)
    answers = tuple(map(facts.answer, questions))
    if answers not in by_answers:
        consulted: set[str] = set()
        by_answers[answers] = PartiallyEvaluated(
            _settle(node, facts, consulted), frozenset(consulted)
        )
    return by_answers[answers]


def _settle(node: Node, facts: Facts, consulted: set[str]) -> Node:
    name = operator(node)
    if not node.args:
        return node
    if name in (*nodes.FACTS, "is"):
        answer = facts.answer(_question(node))
        if answer is not None and name == "is":
            consulted.add(node.args[0].name)
        return node if answer is None else TRUE if answer else FALSE
    if name == "stated":
        (quantity,) = node.args
        is_stated = facts.answer(_question(node))
        return quantity if is_stated else nodes.symbol(nodes.stated_name(quantity.name))
    if name in ("and", "or"):
        return _settle_connective(name, node, facts, consulted)
    if name == "first_known":
        parts = [_settle(argument, facts, consulted) for argument in node.args]
        possible = [part for part in parts if part is not FALSE]
        return nodes.call(name, *possible) if possible else FALSE
    first = _settle(node.args[0], facts, consulted)
    if name == "not" and (first is TRUE or first is FALSE):
        return FALSE if first is TRUE else TRUE
    if name == "if" and (first is TRUE or first is FALSE):
        return _settle(node.args[1 if first is TRUE else 2], facts, consulted)
    arguments = [first, *(_settle(argument, facts, consulted) for argument in node.args[1:])]
    if all(new is old for new, old in zip(arguments, node.args, strict=True)):
        return node
    return _rebuilt(name, arguments)


def _settle_connective(name: str, node: Node, facts: Facts, consulted: set[str]) -> Node:
    deciding, neutral = (FALSE, TRUE) if name == "and" else (TRUE, FALSE)
    parts = []
    for argument in node.args:
        part = _settle(argument, facts, consulted)
        if part is deciding:
            return deciding
        if part is not neutral:
            parts.append(part)
    return nodes.call(name, *parts) if len(parts) > 1 else parts[0] if parts else neutral


def _rebuilt(name: str, arguments: list[Node]) -> Node:
    # A factor that came down to 1, or a term to 0, would only clutter the report.
    if name == "Mul":
        return nodes.multiply(*arguments)
    if name == "Add":
        return nodes.add(*([term for term in arguments if not _is_nothing(term)] or arguments))
    if name == "Pow" and arguments[0] is nodes.ONE:
        return nodes.ONE
    return nodes.call(name, *arguments)


def is_triggered(trigger: Node, facts: Facts) -> bool:
    """Whether a condition may hold: the facts do not make it false."""
    # A trigger that hangs on a value counts as pulled: better a check too many than too few.
    return trigger is TRUE or partially_evaluate(trigger, facts).node is not FALSE


def _is_nothing(term: Node) -> bool:
    negated = nodes.negated(term)
    size = term if negated is None else negated
    return bool(size.content[0] == 0 if isinstance(size, Measure) else size == 0)
