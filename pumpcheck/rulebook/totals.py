"""Quantities that are worked out from all the rows of a log."""

from pumpcheck.rulebook import rules
from pumpcheck.rulebook.dimensions import dimension_of
from pumpcheck.rulebook.model import Quantity, Rulebook, Total
from pumpcheck.rulebook.nodes import ONE
from pumpcheck.rulebook.packs import require_among
from pumpcheck.rulebook.parse import Scope, parse
from pumpcheck.rulebook.schema import TOTAL_KINDS_OF_CONDITIONS, TotalSpec
from pumpcheck.support.errors import UnreadableError
from pumpcheck.units.registry import DIMENSIONLESS, parse_unit


def build_total(quantity: Quantity, spec: TotalSpec, scope: Scope, book: Rulebook) -> Total:
    rules.numeric_quantity(quantity.name, scope)
    require_among([spec.until] if spec.until else [], book.checks, "check")
    (kind,) = spec.kinds
    written = " ".join(getattr(spec, kind).split())
    is_condition = kind in TOTAL_KINDS_OF_CONDITIONS
    total = Total(
        name=quantity.name,
        kind=kind,
        formula=rules.build_condition(written, scope, f"`{kind}`")
        if is_condition
        else parse(written, scope),
        written=written,
        when=rules.build_condition(spec.when, scope, "`when`"),
        weight=ONE if spec.weight is None else parse(spec.weight, scope),
        per=None if spec.per is None else parse(spec.per, scope),
        counts_stops=spec.rows == "all",
        is_default=spec.is_default,
        until=spec.until,
    )
    dimension_of(total.weight, scope)
    if _dimension(total, scope) != tuple(quantity.unit.dimension):
        raise UnreadableError(f"this `{kind}` does not have the dimension of {quantity.name}.")
    return total


def _dimension(total: Total, scope: Scope) -> tuple[object, ...]:
    time = parse_unit("s").dimension
    if total.kind in TOTAL_KINDS_OF_CONDITIONS:
        return tuple(time if total.kind in ("time", "longest") else DIMENSIONLESS)
    own = dimension_of(total.formula, scope)
    if total.per is not None:
        return tuple(a - b for a, b in zip(own, dimension_of(total.per, scope), strict=True))
    if total.kind in ("integral", "yearly"):
        return tuple(a + b for a, b in zip(own, time, strict=True))
    return tuple(own)
