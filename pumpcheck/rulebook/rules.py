"""Building relations, checks and notes from their text."""

import re
from dataclasses import dataclass, replace

from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.dimensions import dimension_of, require_kind
from pumpcheck.rulebook.model import Check, Formulas, Note, Quantity, Relation
from pumpcheck.rulebook.nodes import Measure, Node, operator
from pumpcheck.rulebook.parse import Scope, parse
from pumpcheck.rulebook.schema import (
    RELATION_KINDS,
    CheckSpec,
    ConstraintSpec,
    NoteSpec,
    RelationSpec,
)
from pumpcheck.rulebook.shadowing import generated_id
from pumpcheck.rulebook.sources import Source
from pumpcheck.support.errors import UnreadableError, quoted, suggest
from pumpcheck.units.registry import parse_unit
from pumpcheck.units.showing import show

EQUATION = re.compile(r"\s*(\w+)\s*=(?!=)(.*)", re.DOTALL)
PLACEHOLDER = re.compile(r"\{(\w+)\}")
# What the solver finds out cannot also steer it.
AFTER_SOLVING = ("known", "used", "solutions")
# A constant default applies only where no relation gives one.
LAST_PRIORITY = 1000


def build_relation(id: str, spec: RelationSpec, source: Source, scope: Scope) -> Relation:
    kind = next(kind for kind in RELATION_KINDS if getattr(spec, kind) is not None)
    written = " ".join(getattr(spec, kind).split())
    equation = EQUATION.fullmatch(written)
    if equation is None:
        raise UnreadableError(f"{quoted(written)} must have the form: quantity = formula.")
    examples = spec.example if isinstance(spec.example, list) else [spec.example]
    return Relation(
        id=id,
        kind=kind,
        target=equation[1],
        parse=Unparsed(equation[1], equation[2], spec, scope, source.repeats_an_entry),
        topic=source.topic,
        source=spec.source,
        written=written,
        written_when=" ".join((spec.when or "").split()),
        priority=spec.priority,
        backwards=spec.backwards,
        settles=spec.settles,
        presumes=tuple(spec.presumes),
        note=spec.note,
        if_missing=spec.if_missing,
        example_within=spec.example_within,
        examples=tuple(source.spec.example | example for example in examples),
    )


@dataclass(frozen=True, eq=False)
class Unparsed:
    """A relation as it was written. It is parsed when a case first needs it."""

    target: str
    formula: str
    spec: RelationSpec
    scope: Scope
    is_verified: bool

    def __call__(self) -> Formulas:
        return _formulas(self.target, self.formula, self.spec, self.scope, self.is_verified)


def _formulas(
    target: str, formula: str, spec: RelationSpec, scope: Scope, is_verified: bool
) -> Formulas:
    for name in (target, *spec.units, *([spec.settles] if spec.settles else [])):
        numeric_quantity(name, scope)
    fitted = replace(scope, fitted_in={name: parse_unit(u) for name, u in spec.units.items()})
    left, right = parse(target, fitted), parse(formula, fitted)
    if is_verified:
        when = nodes.TRUE if spec.when is None else parse(spec.when, scope)
        return Formulas(left, right, when, one_way=spec.one_way or nodes.has_sources(right))
    require_kind(right, dimension_of(left, scope), scope, f"the formula for {target}")
    when = build_condition(spec.when, scope, "`when`")
    if target in nodes.names_in(right):
        raise UnreadableError(f"{target} stands on both sides. Keep it to the left.")
    for node in (*nodes.walk(right), *nodes.walk(when)):
        if operator(node) in AFTER_SOLVING:
            raise UnreadableError(f"{operator(node)}() is for checks and notes, not relations.")
    return Formulas(left, right, when, one_way=spec.one_way or nodes.has_sources(right))


def constant_default(quantity: Quantity, value: float, source: str) -> Relation:
    """The relation that stands for a constant default, given in SI."""
    shown = show(value, quantity.shown_in, digits=9)
    return Relation(
        id=generated_id(None, quantity.name),
        kind="default",
        target=quantity.name,
        parse=Formulas(nodes.symbol(quantity.name), Measure(shown, (value, quantity.shown_in))),
        topic=quantity.topic,
        source=source,
        written=f"{quantity.name} = {shown}",
        priority=LAST_PRIORITY,
    )


def build_check(id: str, spec: CheckSpec, source: Source, scope: Scope) -> Check:
    require = build_condition(spec.require, scope, "`require`")
    if not _is_made_of_comparisons(require, scope):
        raise UnreadableError("`require` must be comparisons of numbers, joined by `and`.")
    levers = spec.levers and [numeric_quantity(name, scope).name for name in spec.levers]
    return Check(
        id=id,
        title=spec.title,
        require=require,
        applies=build_condition(spec.applies, scope, "`applies`"),
        severity=spec.severity,
        why=" ".join(spec.why.split()),
        source=spec.source,
        topic=source.topic,
        written=" ".join(spec.require.split()),
        written_applies=" ".join((spec.applies or "").split()),
        passes=source.spec.example | spec.passes,
        fails=source.spec.example | spec.fails,
        basis=spec.basis,
        in_words=spec.in_words,
        at=tuple(spec.at),
        repeats=tuple(spec.repeats),
        not_in={state: " ".join(why.split()) for state, why in spec.not_in.items()},
        in_every_state=spec.in_every_state,
        if_undetermined=spec.if_undetermined,
        if_missing=" ".join(spec.if_missing.split()),
        limit_first=spec.limit_first,
        at_all_times=spec.at_all_times,
        levers=None if levers is None else tuple(levers),
        advice=tuple(build_note(advice, source, scope) for advice in spec.advice),
    )


def _is_made_of_comparisons(condition: Node, scope: Scope) -> bool:
    """One that only some cases have is written `a < b if given(a) else True`."""
    if operator(condition) == "if":
        test, comparison, otherwise = condition.args
        read = (scope.quantities.get(it) for it in nodes.names_in(test))
        is_settled = all(it and not it.is_numeric and it.default for it in read)
        return otherwise is nodes.TRUE and is_settled and _is_made_of_comparisons(comparison, scope)
    if operator(condition) == "and":
        return all(_is_made_of_comparisons(it, scope) for it in condition.args)
    return operator(condition) in nodes.COMPARISONS


def build_constraint(id: str, spec: ConstraintSpec, source: Source, scope: Scope) -> Check:
    as_check = CheckSpec(title=id, applies=spec.when, **spec.model_dump(exclude={"when"}))
    return build_check(id, as_check, source, scope)


def build_note(spec: NoteSpec, source: Source, scope: Scope) -> Note:
    for name in PLACEHOLDER.findall(spec.text):
        numeric_quantity(name, scope)
    when = build_condition(spec.when, scope, "`when`")
    return Note(" ".join(spec.text.split()), when, source.topic)


def build_condition(text: str | None, scope: Scope, role: str) -> Node:
    if text is None:
        return nodes.TRUE
    condition = parse(text, scope)
    if any(operator(node) == "stated" for node in nodes.walk(condition)):
        raise UnreadableError("stated() is for a relation's formula. In a condition, use given().")
    require_kind(condition, "a condition", scope, role)
    return condition


def numeric_quantity(name: str, scope: Scope) -> Quantity:
    """The quantity of that name. Refuses one that is no number."""
    if name not in scope.quantities or not scope.quantities[name].is_numeric:
        nearest = suggest(name, scope.quantities)
        raise UnreadableError(f"{quoted(name)} is not a numeric quantity.{nearest}")
    return scope.quantities[name]
