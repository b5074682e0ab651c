"""Building operating points: how a case changes when the pump runs somewhere else."""

from pumpcheck.rulebook.dimensions import require_kind
from pumpcheck.rulebook.model import Change, Point, Rulebook
from pumpcheck.rulebook.nodes import Node
from pumpcheck.rulebook.packs import require_among
from pumpcheck.rulebook.parse import Scope, parse
from pumpcheck.rulebook.rules import build_condition, build_note
from pumpcheck.rulebook.schema import ChangeSpec, NoteSpec, PointSpec
from pumpcheck.rulebook.series import Items
from pumpcheck.rulebook.sources import Source
from pumpcheck.rulebook.values import read_words
from pumpcheck.support.errors import UnreadableError

DUTY = "duty"  # the point that the case itself describes


def build_point(id: str, spec: PointSpec, source: Source, scope: Scope, book: Rulebook) -> Point:
    if id == DUTY:
        raise UnreadableError("this name is reserved. Choose another.")
    require_among(spec.include, book.points, "point")
    require_among(spec.needs, {*book.quantities, *book.curve_units}, "quantity")
    inherited = [change for name in spec.include for change in book.points[name].changes]
    return Point(
        id=id,
        title=build_note(NoteSpec(text=spec.title), source, scope).text,
        when=build_condition(spec.when, scope, "`when`"),
        needs=frozenset(spec.needs),
        changes=(*inherited, *(_change(it, source, scope, book) for it in spec.changes)),
    )


def _change(spec: ChangeSpec, source: Source, scope: Scope, book: Rulebook) -> Change:
    require_among([*spec.frees, *spec.set], {*book.quantities, *book.curves}, "quantity or curve")
    numbers: dict[str, Node] = {}
    words: dict[str, str | Items] = {}
    curves: dict[str, str] = {}
    for name, text in spec.set.items():
        if name in book.curves:
            require_among([text], book.curves, "curve")
            curves[name] = text
        elif (quantity := book.quantities[name]).is_numeric:
            numbers[name] = parse(text, scope)
            require_kind(numbers[name], quantity.unit.dimension, scope, f"the formula for {name}")
        else:
            words[name] = read_words(quantity, text)
    note = build_note(NoteSpec(text=spec.note), source, scope) if spec.note else None
    when = build_condition(spec.when, scope, "`when`")
    return Change(when, frozenset(spec.frees), numbers, words, curves, note)
