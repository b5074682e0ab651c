"""Building adjustments: how stated figures move with the speed or flow that they belong to."""

from dataclasses import replace

from pumpcheck.rulebook.dimensions import require_kind
from pumpcheck.rulebook.model import (
    Adjustment,
    Note,
    Quantity,
    Range,
    Rulebook,
    Scaling,
    SolvedAgain,
)
from pumpcheck.rulebook.packs import require_among
from pumpcheck.rulebook.parse import Scope, parse
from pumpcheck.rulebook.points import build_change, formula_for
from pumpcheck.rulebook.rules import build_condition, numeric_quantity
from pumpcheck.rulebook.schema import AdjustmentSpec, ScalingSpec, SolvedAgainSpec
from pumpcheck.rulebook.sources import Source
from pumpcheck.units.registry import parse_unit

# In an adjustment's formulas: the new value over the one at which the figures were stated.
RATIO = "ratio"
NO_UNIT = parse_unit("")


def build_adjustment(
    spec: AdjustmentSpec, source: Source, scope: Scope, book: Rulebook
) -> Adjustment:
    follows = [numeric_quantity(name, scope).name for name in spec.follows]
    require_among(spec.stated_at, follows, "input under `follows` called")
    stated_at = {name: formula_for(name, text, scope) for name, text in spec.stated_at.items()}
    ratio = Quantity(RATIO, "Ratio", "number", "", NO_UNIT, NO_UNIT, Range(), source.topic)
    scope = replace(scope, quantities={**scope.quantities, RATIO: ratio})
    return Adjustment(
        follows=tuple(follows),
        stated_at=stated_at,
        scalings=tuple(_scaling(it, scope) for it in spec.scalings),
        changes=tuple(build_change(it, source, scope, book) for it in spec.changes),
        solved_again=_solved_again(spec.solved_again, scope, book) if spec.solved_again else None,
        note=Note(" ".join(spec.note.split())),
        if_missing=Note(" ".join(spec.if_missing.split())) if spec.if_missing else None,
    )


def _scaling(spec: ScalingSpec, scope: Scope) -> Scaling:
    inputs = frozenset(numeric_quantity(name, scope).name for name in spec.inputs)
    factor = parse(spec.by, scope)
    require_kind(factor, NO_UNIT.dimension, scope, "`by`")
    return Scaling(inputs, factor, build_condition(spec.when, scope, "`when`"))


def _solved_again(spec: SolvedAgainSpec, scope: Scope, book: Rulebook) -> SolvedAgain:
    require_among([spec.at], book.points, "point")
    require_among(spec.unless_restated, book.quantities, "quantity")
    when = build_condition(spec.when, scope, "`when`")
    return SolvedAgain(book.points[spec.at], when, frozenset(spec.unless_restated))
