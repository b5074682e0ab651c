"""Solving an equation for a quantity that occurs once in it, by undoing each operation.

This takes microseconds where `sympy.solve` takes up to a second. It gives up wherever there
could be two answers, and the root finder, which looks for all of them, takes over.
"""

import math
from collections.abc import Mapping

from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.model import Quantity
from pumpcheck.rulebook.nodes import Measure, Node, call, operator


def isolate(left: Node, right: Node, name: str, quantities: Mapping[str, Quantity]) -> Node | None:
    """The formula for `name` that `left = right` implies, or None."""
    in_left, in_right = nodes.names_in(left).count(name), nodes.names_in(right).count(name)
    if in_left + in_right != 1:
        return None
    side, other = (left, right) if in_left else (right, left)
    while operator(side) != "Symbol":
        position = next(i for i, part in enumerate(side.args) if name in nodes.names_in(part))
        undone = _undo(side, position, other, quantities)
        if undone is None:
            return None
        side, other = undone
    return other


def _undo(
    side: Node, position: int, other: Node, quantities: Mapping[str, Quantity]
) -> tuple[Node, Node] | None:
    part = side.args[position]
    rest = [argument for index, argument in enumerate(side.args) if index != position]
    match operator(side):
        case "Add" if (subtracted := nodes.negated(part)) is not None:
            return subtracted, nodes.add(*rest, *map(nodes.negate, nodes.terms_of(other)))
        case "Add":
            return part, nodes.add(*nodes.terms_of(other), *map(nodes.negate, rest))
        case "Mul" if (positive := nodes.negated(side)) is not None:
            return positive, nodes.negate(other)
        case "Mul" if (divisor := nodes.inverted(part)) is not None:
            return divisor, _quotient(nodes.multiply(*rest), other)
        case "Mul":
            return part, _quotient(other, nodes.multiply(*rest))
        case "Pow":
            return _undo_power(side, position, other, quantities)
        case "tan" if _is_within_half_turn(part, quantities):
            return part, call("angle_with_tangent", other)
        case "atan2":
            tangent = call("tan", other)
            return part, _quotient(rest[0], tangent) if position else nodes.multiply(*rest, tangent)
        case "number":
            return part, call("measure", other, *rest)
        case "exp" | "log" | "atan" as name:
            return part, call({"exp": "log", "log": "exp", "atan": "tan"}[name], other)
        case "log10":
            return part, nodes.power(nodes.number(10), other)
    return None


def _undo_power(
    side: Node, position: int, other: Node, quantities: Mapping[str, Quantity]
) -> tuple[Node, Node] | None:
    base, exponent = side.args
    if position == 1:
        return exponent, _quotient(call("log", other), call("log", base))
    if exponent is nodes.MINUS_ONE:
        return base, _quotient(nodes.ONE, other)
    if not nodes.is_number(exponent) or exponent.is_zero:
        return None
    if float(exponent).is_integer() and not _is_never_negative(base, quantities):
        return None
    return base, nodes.power(other, 1 / exponent)


def _quotient(above: Node, below: Node) -> Node:
    divisors = [nodes.reciprocal(factor) for factor in nodes.factors_of(below)]
    return nodes.multiply(*nodes.factors_of(above), *divisors)


def _is_never_negative(node: Node, quantities: Mapping[str, Quantity]) -> bool:
    if operator(node) == "Symbol":
        return quantities[node.name].range.low >= 0
    if operator(node) in ("Add", "Mul"):
        return all(_is_never_negative(part, quantities) for part in node.args)
    if operator(node) == "Pow":
        return _is_never_negative(node.args[0], quantities)
    if operator(node) == "number":
        return not node.args[1].content.offset and _is_never_negative(node.args[0], quantities)
    if isinstance(node, Measure):
        return bool(node.content[0] >= 0)
    return nodes.is_number(node) and bool(node >= 0)


def _is_within_half_turn(node: Node, quantities: Mapping[str, Quantity]) -> bool:
    if operator(node) != "Symbol":
        return False
    limits = quantities[node.name].range
    return limits.low >= 0 and limits.high <= math.pi * (1 + 1e-12)
