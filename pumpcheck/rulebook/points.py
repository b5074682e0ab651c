"""Building operating points: how a case changes when the pump runs somewhere else."""

from pumpcheck.rulebook.dimensions import require_kind
from pumpcheck.rulebook.model import Change, Point, Rulebook
from pumpcheck.rulebook.nodes import Node
from pumpcheck.rulebook.packs import require_among
from pumpcheck.rulebook.parse import Scope, parse
from pumpcheck.rulebook.rules import build_condition, build_note, numeric_quantity
from pumpcheck.rulebook.schema import ChangeSpec, NoteSpec, PointSpec
from pumpcheck.rulebook.series import Items
from pumpcheck.rulebook.sources import Source
from pumpcheck.rulebook.values import read_words
from pumpcheck.support.errors import UnreadableError

DUTY = "duty"  # the point that the case itself describes
ALL_STATES = "all"  # in a check's `not_in`


def build_point(id: str, spec: PointSpec, source: Source, scope: Scope, book: Rulebook) -> Point:
    if id == DUTY:
        raise UnreadableError("this name is reserved. Choose another.")
    require_among(spec.include, book.points, "point")
    require_among(spec.needs, {*book.quantities, *book.curve_units}, "quantity")
    require_among(spec.then, [it for it in book.points if book.points[it].is_state], "state")
    included = [book.points[name] for name in spec.include]
    inherited = [change for point in included for change in point.changes]
    each = None
    for name, (first, last) in spec.each.items():
        each = name, formula_for(name, first, scope), formula_for(name, last, scope)
    return Point(
        id=id,
        title=build_note(NoteSpec(text=spec.title), source, scope).text,
        when=build_condition(spec.when, scope, "`when`"),
        needs=frozenset(spec.needs),
        changes=(*inherited, *(build_change(it, source, scope, book) for it in spec.changes)),
        includes=frozenset({id}).union(*(point.includes for point in included)),
        each=each,
        is_state=spec.is_state,
        then=tuple(spec.then),
        shown_only_if_worse=spec.shown_only_if_worse,
    )


def formula_for(name: str, text: str, scope: Scope) -> Node:
    """A formula that gives a value of this quantity."""
    dimension = numeric_quantity(name, scope).unit.dimension
    formula = parse(text, scope)
    require_kind(formula, dimension, scope, f"the formula for {name}")
    return formula


def build_change(spec: ChangeSpec, source: Source, scope: Scope, book: Rulebook) -> Change:
    others = [it for it in (*spec.frees, *spec.set) if it not in book.curves]
    require_among(others, book.quantities, "quantity or curve")
    numbers: dict[str, Node] = {}
    words: dict[str, str | Items] = {}
    curves: dict[str, str] = {}
    for name, text in spec.set.items():
        if name in book.curves:
            require_among([text], book.curves, "curve")
            curves[name] = text
        elif (quantity := book.quantities[name]).is_numeric:
            numbers[name] = formula_for(name, text, scope)
        else:
            words[name] = read_words(quantity, text)
    note = build_note(NoteSpec(text=spec.note), source, scope) if spec.note else None
    when = build_condition(spec.when, scope, "`when`")
    quantities = book.quantities.values() if spec.frees_topics or spec.takes_counterparts else ()
    require_among(spec.frees_topics, {it.topic for it in quantities}, "topic")
    of_topics = (it.name for it in quantities if it.topic in spec.frees_topics and not it.is_limit)
    counterparts = {it.counterpart_of: it.name for it in quantities if it.counterpart_of}
    frees = frozenset({*spec.frees, *of_topics})
    taken = counterparts if spec.takes_counterparts else {}
    return Change(when, frees, numbers, words, curves, note, taken)
