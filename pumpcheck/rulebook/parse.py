"""From the text of a formula to sympy, through a whitelist over Python's `ast`.

Rule files get passed around, so nothing here runs their text: no eval, sympify or parse_expr.
"""

import ast
import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.lists import AGGREGATES, Sizes, entries_of
from pumpcheck.rulebook.model import Function, Quantity
from pumpcheck.rulebook.names import normalise
from pumpcheck.rulebook.nodes import Measure, Node, Ref, Text, call, operator
from pumpcheck.rulebook.series import Catalogue, Series
from pumpcheck.support.errors import UnreadableError, quoted, suggest
from pumpcheck.units.numbers import split_value
from pumpcheck.units.registry import Unit, parse_unit

MAX_LENGTH = 2000
MAX_DEPTH = 30
MAX_SIZE = 3000
MAX_SIZE_PER_ENTRY = 200
MAX_EXPONENT = 100
MAX_NUMBER = 1e100

# Each function of the language, with its least and greatest number of arguments.
ARITY = {
    **dict.fromkeys(("sqrt", "exp", "log", "log10", "sin", "cos", "tan", "atan"), (1, 1)),
    **dict.fromkeys(("abs", "floor", "ceil", "round", "wright_omega", "solutions"), (1, 1)),
    **dict.fromkeys(("first_key", "last_key", "peak_key", "highest"), (1, 1)),
    "atan2": (2, 2),
    "key_at": (2, 3),
    "key_on_line": (3, 3),
    **dict.fromkeys(("min", "max", *nodes.SOURCES), (2, 20)),
    "first_known": (2, 20),
    "at_trim": (4, 4),
    "stated": (1, 1),
    **dict.fromkeys(nodes.FACTS, (1, 40)),
    "liquid_property": (3, 3),
    **dict.fromkeys(AGGREGATES, (1, 1)),
}
COMPARISONS = {
    ast.Lt: "lt",
    ast.LtE: "le",
    ast.Gt: "gt",
    ast.GtE: "ge",
    ast.Eq: "eq",
    ast.NotEq: "ne",
}


@dataclass(frozen=True)
class Scope:
    """What a formula may name."""

    quantities: Mapping[str, Quantity] = field(default_factory=dict)
    definitions: Mapping[str, Node] = field(default_factory=dict)
    functions: Mapping[str, Function] = field(default_factory=dict)
    tables: Mapping[str, Series | Catalogue] = field(default_factory=dict)
    curves: Mapping[str, tuple[Unit, Unit]] = field(default_factory=dict)
    fitted_in: Mapping[str, Unit] = field(default_factory=dict)
    arguments: tuple[str, ...] = ()
    sizes: Sizes = field(default_factory=dict)  # of the case's lists
    renamed: Mapping[str, str] = field(default_factory=dict)  # for built-in formulas only


def parse(text: str, scope: Scope) -> Node:
    """A formula as a tree. It is never run as Python."""
    if len(text) > MAX_LENGTH:
        raise UnreadableError(f"the formula is longer than the limit of {MAX_LENGTH} characters.")
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(" ".join(text.split()), mode="eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        cause = getattr(error, "msg", "too many nested parentheses")
        if "nested" in cause:
            cause = f"it is nested deeper than the limit of {MAX_DEPTH} levels"
        raise UnreadableError(f"{quoted(text)} is not a formula: {cause}.") from None
    node = _Parser(scope).node(tree.body)
    size_of(node, limit=MAX_SIZE + MAX_SIZE_PER_ENTRY * sum(scope.sizes.values()))
    return node


def size_of(node: Node, depth: int = 0, limit: int = MAX_SIZE) -> int:
    """The number of nodes with every definition and function written out, within the limits."""
    if depth > 2 * MAX_DEPTH:
        raise UnreadableError(f"the formula is nested deeper than the limit of {MAX_DEPTH} levels.")
    size = 1
    if isinstance(node, Ref) and isinstance(node.content, Function):
        size = node.content.size
    for argument in node.args:
        size += size_of(argument, depth + 1, limit)
        if size > limit:
            raise UnreadableError(f"written out, the formula passes the limit of {limit} terms.")
    return size


class _Parser:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.depth = 0

    def node(self, tree: ast.expr) -> Node:
        method = getattr(self, f"read_{type(tree).__name__.lower()}", None)
        if method is None:
            raise self.not_allowed(tree)
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise UnreadableError(
                f"the formula is nested deeper than the limit of {MAX_DEPTH} levels."
            )
        node = method(tree)
        self.depth -= 1
        return node

    def not_allowed(self, tree: ast.expr) -> UnreadableError:
        hint = (
            " A power is written **." if isinstance(getattr(tree, "op", None), ast.BitXor) else ""
        )
        return UnreadableError(f"{type(tree).__name__} syntax is not allowed in a formula.{hint}")

    def read_constant(self, tree: ast.Constant) -> Node:
        value = tree.value
        if isinstance(value, bool):
            return nodes.TRUE if value else nodes.FALSE
        if isinstance(value, int | float):
            if not abs(value) <= MAX_NUMBER:
                raise UnreadableError(f"a number is over the limit of {MAX_NUMBER:g}.")
            return nodes.number(value)
        if isinstance(value, str):
            readings, unit_text = split_value(value)
            if len(readings) > 1 or not math.isfinite(readings[0]):
                raise UnreadableError(f"write the number in {quoted(value)} with a decimal point.")
            unit = parse_unit(unit_text)
            return Measure(value, (unit.to_si(readings[0]), unit))
        raise self.not_allowed(tree)

    def read_name(self, tree: ast.Name) -> Node:
        name, scope = tree.id, self.scope
        if name in scope.definitions:
            return scope.definitions[name]
        if name in scope.fitted_in:
            unit = scope.fitted_in[name]
            return call("number", nodes.symbol(name), Ref(unit.text, unit))
        if name in scope.quantities and scope.quantities[name].type == "flag":
            return call("is", nodes.symbol(name), Text("true"))
        if name in scope.quantities or name in scope.arguments:
            return nodes.symbol(name)
        if name == "pi":
            return nodes.PI
        known = {*scope.quantities, *scope.definitions, *scope.arguments}
        raise UnreadableError(f"{quoted(name)} is not defined.{suggest(name, known)}")

    def read_attribute(self, tree: ast.Attribute) -> Node:
        if not isinstance(tree.value, ast.Name):
            raise self.not_allowed(tree)
        name = f"{tree.value.id}.{tree.attr}"
        if name in self.scope.tables:
            return Ref(name, self.scope.tables[name])
        if name in self.scope.curves:
            return nodes.symbol(name)
        nearest = suggest(name, {*self.scope.tables, *self.scope.curves})
        raise UnreadableError(f"{quoted(name)} is no column of a table or curve.{nearest}")

    def read_unaryop(self, tree: ast.UnaryOp) -> Node:
        if isinstance(tree.op, ast.USub):
            return nodes.negate(self.node(tree.operand))
        if isinstance(tree.op, ast.Not):
            return call("not", self.node(tree.operand))
        raise self.not_allowed(tree)

    def read_binop(self, tree: ast.BinOp) -> Node:
        if not isinstance(tree.op, ast.Add | ast.Sub | ast.Mult | ast.Div | ast.Pow):
            raise self.not_allowed(tree)
        left, right = self.node(tree.left), self.node(tree.right)
        match tree.op:
            case ast.Add():
                return nodes.add(*nodes.terms_of(left), right)
            case ast.Sub():
                return nodes.add(*nodes.terms_of(left), nodes.negate(right))
            case ast.Mult():
                return nodes.multiply(*nodes.factors_of(left), right)
            case ast.Div():
                return nodes.multiply(*nodes.factors_of(left), nodes.reciprocal(right))
        return nodes.power(left, self.exponent(right, tree.right))

    def exponent(self, exponent: Node, tree: ast.expr) -> Node:
        """A constant exponent is a number or a fraction, which keeps out `9**9**9`."""
        if nodes.names_in(exponent):
            return exponent
        match tree:
            case ast.BinOp(ast.Constant(int(above)), ast.Div(), ast.Constant(int(below))) if below:
                exponent = nodes.number(above) / below
        if not nodes.is_number(exponent) or abs(exponent) > MAX_EXPONENT:
            raise UnreadableError(
                "a constant exponent must be a plain number or fraction "
                f"within the limit of {MAX_EXPONENT}."
            )
        return exponent

    def read_boolop(self, tree: ast.BoolOp) -> Node:
        name = "and" if isinstance(tree.op, ast.And) else "or"
        return call(name, *map(self.node, tree.values))

    def read_ifexp(self, tree: ast.IfExp) -> Node:
        return call("if", self.node(tree.test), self.node(tree.body), self.node(tree.orelse))

    def read_compare(self, tree: ast.Compare) -> Node:
        operands = list(pairwise([tree.left, *tree.comparators]))
        parts = [
            self.comparison(left, sign, right)
            for (left, right), sign in zip(operands, tree.ops, strict=True)
        ]
        if len(parts) == 1:
            return parts[0]
        # In `low <= x <= high` the subject is x, and a subject stands on the left.
        mirrored = {"lt": "gt", "le": "ge", "gt": "lt", "ge": "le"}.get(operator(parts[0]))
        if mirrored:
            parts[0] = call(mirrored, *reversed(parts[0].args))
        return call("and", *parts)

    def comparison(self, left: ast.expr, sign: ast.cmpop, right: ast.expr) -> Node:
        negative = isinstance(sign, ast.NotEq | ast.NotIn)
        if isinstance(sign, ast.Eq | ast.NotEq | ast.In | ast.NotIn):
            for side, other in ((left, right), (right, left)):
                quantity = self.scope.quantities.get(getattr(side, "id", ""))
                if quantity and not quantity.is_numeric:
                    words = other.elts if isinstance(other, ast.Tuple | ast.List) else [other]
                    choices = [self.choice(quantity, word) for word in words]
                    test = call("is", nodes.symbol(quantity.name), *choices)
                    return call("not", test) if negative else test
        if type(sign) not in COMPARISONS:
            raise UnreadableError("`in` and `is` do not compare numbers. Use <, <=, >, >= or ==.")
        return call(COMPARISONS[type(sign)], self.node(left), self.node(right))

    def choice(self, quantity: Quantity, tree: ast.expr) -> Node:
        word = self.text(tree).label
        if quantity.type == "text":
            return Text(word.lower())
        if normalise(word) not in quantity.choices:
            nearest = suggest(word, set(quantity.choices.values()))
            raise UnreadableError(f"{quoted(word)} is not a choice of {quantity.name}.{nearest}")
        return Text(quantity.choices[normalise(word)])

    def text(self, tree: ast.expr) -> Node:
        if not isinstance(tree, ast.Constant) or not isinstance(tree.value, str):
            raise UnreadableError("a word in quotes is needed here, such as 'water'.")
        return Text(tree.value)

    def read_call(self, tree: ast.Call) -> Node:
        if tree.keywords or not isinstance(tree.func, ast.Name | ast.Attribute):
            raise self.not_allowed(tree)
        if isinstance(tree.func, ast.Attribute):
            _require_count(tree.func.attr, tree, 1, 1)
            return call("lookup", self.node(tree.func), self.node(tree.args[0]))
        name = tree.func.id
        if function := self.scope.functions.get(name):
            _require_count(name, tree, len(function.arguments), len(function.arguments))
            return call("apply", Ref(name, function), *map(self.node, tree.args))
        if name not in ARITY:
            nearest = suggest(name, {*ARITY, *self.scope.functions})
            raise UnreadableError(f"{quoted(name)} is not a function.{nearest}")
        _require_count(name, tree, *ARITY[name])
        if name in AGGREGATES:
            return self.aggregate(name, tree.args[0])
        if name in ("used", "running"):
            return call(name, *map(self.text, tree.args))
        if name in (*nodes.FACTS, "solutions", "stated"):
            return call(name, *map(self.bare_name, tree.args))
        if name == "liquid_property":
            return call(name, self.text(tree.args[0]), *map(self.node, tree.args[1:]))
        if name == "sqrt":
            return nodes.power(self.node(tree.args[0]), nodes.HALF)
        return call(name, *map(self.node, tree.args))

    def aggregate(self, name: str, tree: ast.expr) -> Node:
        """Over a quantity or a definition that each entry of a list has."""
        if not isinstance(tree, ast.Attribute) or not isinstance(tree.value, ast.Name):
            raise UnreadableError(f"write a list and one of its names: {name}(parts.loss).")
        entries = entries_of(tree.value.id, self.scope.sizes)
        names = (entry.name(tree.attr) for entry in entries)
        terms = [self.node(ast.Name(self.scope.renamed.get(it, it))) for it in names]
        if name == "last" or len(terms) == 1:
            return terms[-1]
        return (
            nodes.add(*terms) if name == "sum" else call("and" if name == "all" else "or", *terms)
        )

    def bare_name(self, tree: ast.expr) -> Node:
        if isinstance(tree, ast.Name) and tree.id in self.scope.quantities:
            return nodes.symbol(tree.id)
        node = self.node(tree)
        if operator(node) != "Symbol" or self.scope.arguments:
            raise UnreadableError("the name of a quantity is needed here.")
        return node


def _require_count(name: str, tree: ast.Call, least: int, most: int) -> None:
    if not least <= len(tree.args) <= most:
        count = str(least) if least == most else f"{least} to {most}"
        raise UnreadableError(f"{name} takes {count} argument(s), not {len(tree.args)}.")
