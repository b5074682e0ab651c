"""Checking, when a rule is loaded, that its dimensions and types agree."""

from typing import Literal, TypeAlias

from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.nodes import Measure, Node, Ref, Text, operator
from pumpcheck.rulebook.parse import Scope
from pumpcheck.rulebook.series import Catalogue
from pumpcheck.support.errors import UnreadableError, listed
from pumpcheck.units.registry import ANGLE, DIMENSIONLESS, Dimension, parse_unit
from pumpcheck.units.showing import describe

Kind: TypeAlias = Dimension | Literal["a condition", "a word", "a column"]

LIQUID_PROPERTIES = {"density": "kg/m3", "vapour_pressure": "Pa", "viscosity": "Pa.s"}
# The dimension that a function takes, and the one that it gives.
SIGNATURES = {
    **dict.fromkeys(("sin", "cos", "tan"), (ANGLE, DIMENSIONLESS)),
    **dict.fromkeys(("exp", "log", "log10", "wright_omega"), (DIMENSIONLESS, DIMENSIONLESS)),
    **dict.fromkeys(("floor", "ceil", "round"), (DIMENSIONLESS, DIMENSIONLESS)),
    "atan": (DIMENSIONLESS, ANGLE),
}


def require_kind(node: Node, wanted: Kind, scope: Scope, role: str) -> None:
    """Refuses a formula of another kind. `role` names it in the message."""
    found = kind_of(node, scope)
    if found != wanted:
        raise UnreadableError(
            f"{role} must be {_kind_in_words(wanted)}, but it is {_kind_in_words(found)}."
        )


def dimension_of(node: Node, scope: Scope) -> Dimension:
    kind = kind_of(node, scope)
    if isinstance(kind, str):
        raise UnreadableError(f"{_subject(node)} is {kind}, where a number is needed.")
    return kind


def kind_of(node: Node, scope: Scope) -> Kind:
    """A formula's dimension, or what else it is, such as a condition. Refuses a mismatch."""
    if not node.args:
        return _kind_of_leaf(node, scope)
    name, arguments = operator(node), node.args
    if name in ("Add", "min", "max", "abs", "stated", *nodes.SOURCES):
        return _shared_dimension(arguments, scope)
    if name == "Mul":
        dimensions = [dimension_of(factor, scope) for factor in arguments]
        return tuple(round(sum(powers), 9) for powers in zip(*dimensions, strict=True))
    if name == "Pow":
        return _dimension_of_power(arguments[0], arguments[1], scope)
    if name in SIGNATURES:
        require_kind(arguments[0], SIGNATURES[name][0], scope, f"the argument of {name}")
        return SIGNATURES[name][1]
    if name in (*nodes.COMPARISONS, "atan2"):
        _shared_dimension(arguments, scope)
        return ANGLE if name == "atan2" else "a condition"
    if name in ("and", "or", "not", "first_known"):
        for argument in arguments:
            require_kind(argument, "a condition", scope, f"each side of `{name}`")
        return "a condition"
    if name == "if":
        require_kind(arguments[0], "a condition", scope, "what follows `if`")
        if kind_of(arguments[2], scope) == "a condition":
            require_kind(arguments[1], "a condition", scope, "what stands before `if`")
            return "a condition"
        return _shared_dimension(arguments[1:], scope)
    if name in (*nodes.FACTS, "is"):
        return "a condition"
    return _dimension_of_call(name, arguments, scope)


def _kind_of_leaf(node: Node, scope: Scope) -> Kind:
    if isinstance(node, Measure):
        return tuple(node.content[1].dimension)
    if isinstance(node, Text):
        return "a word"
    if node is nodes.TRUE or node is nodes.FALSE:
        return "a condition"
    if nodes.is_number(node):
        return DIMENSIONLESS
    if isinstance(node, Ref) or node.name in scope.curves:
        return "a column"
    if node.name in scope.arguments:
        return DIMENSIONLESS
    quantity = scope.quantities[node.name]
    return quantity.unit.dimension if quantity.is_numeric else "a word"


def _shared_dimension(parts: tuple[Node, ...], scope: Scope) -> Dimension:
    first = dimension_of(parts[0], scope)
    for part in parts[1:]:
        if (other := dimension_of(part, scope)) != first:
            raise UnreadableError(
                f"the dimensions disagree: {_subject(parts[0])} is {describe(first)}, "
                f"but {_subject(part)} is {describe(other)}. A constant takes its unit: '2 m'."
            )
    return first


def _dimension_of_power(base: Node, exponent: Node, scope: Scope) -> Dimension:
    if nodes.is_number(exponent):
        times = float(exponent)
        return tuple(round(power * times, 9) for power in dimension_of(base, scope))
    require_kind(exponent, DIMENSIONLESS, scope, "an exponent")
    require_kind(base, DIMENSIONLESS, scope, "the base of a variable exponent")
    return DIMENSIONLESS


def _dimension_of_call(name: str, arguments: tuple[Node, ...], scope: Scope) -> Dimension:
    first, *rest = arguments
    if name == "at_trim":
        for number in rest[1:]:
            require_kind(number, DIMENSIONLESS, scope, "the ratio and the exponent of at_trim")
        return _dimension_of_reading("lookup", first, rest[:1], scope)
    if name == "solutions":
        return DIMENSIONLESS
    if name == "number":
        require_kind(first, rest[0].content.dimension, scope, f"{first}, by its `units`,")
        return DIMENSIONLESS
    if name == "apply":
        for argument, (label, unit) in zip(rest, first.content.arguments.items(), strict=True):
            require_kind(argument, unit.dimension, scope, f"the argument {label} of {first.label}")
        return tuple(first.content.unit.dimension)
    if name == "liquid_property":
        if first.label not in LIQUID_PROPERTIES:
            raise UnreadableError(f"liquid_property gives {listed(LIQUID_PROPERTIES)}.")
        require_kind(rest[0], "a word", scope, "the liquid")
        require_kind(rest[1], parse_unit("K").dimension, scope, "the temperature")
        return parse_unit(LIQUID_PROPERTIES[first.label]).dimension
    return _dimension_of_reading(name, first, rest, scope)


def _dimension_of_reading(name: str, column: Node, rest: list[Node], scope: Scope) -> Dimension:
    require_kind(column, "a column", scope, f"the first argument of {name}")
    if isinstance(column, Ref) and isinstance(column.content, Catalogue):
        if name != "lookup":
            raise UnreadableError(f"{name} needs a table whose keys are numbers.")
        require_kind(rest[0], "a word", scope, f"the key of {column.label}")
        return column.content.unit.dimension
    if isinstance(column, Ref):
        key, value = column.content.key_unit, column.content.unit
    else:
        key, value = scope.curves[column.name]
    if rest:
        wanted = key if name == "lookup" else value
        require_kind(rest[0], wanted.dimension, scope, f"what {column} is read at")
    if rest[1:]:
        require_kind(rest[1], key.dimension, scope, f"the last argument of {name}")
    return tuple((value if name in ("lookup", "highest") else key).dimension)


def _kind_in_words(kind: Kind) -> str:
    return kind if isinstance(kind, str) else describe(kind)


def _subject(node: Node) -> str:
    names = list(dict.fromkeys(nodes.names_in(node)))
    if not node.args:
        return str(float(node)) if nodes.is_number(node) else str(node)
    return f"the term with {listed(names[:3])}" if names else "a constant term"
