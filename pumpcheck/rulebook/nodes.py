"""The sympy nodes that rules are made of.

Every node is built unevaluated. A formula keeps the shape that its author gave it, which is the
shape that the report shows, and no rule file can make sympy compute.
"""

from collections.abc import Iterator, Set
from functools import cache, lru_cache
from operator import is_
from typing import Any, TypeAlias

import sympy

Node: TypeAlias = Any  # sympy has no type annotations

TRUE: Node = sympy.true
FALSE: Node = sympy.false
ONE: Node = sympy.Integer(1)
MINUS_ONE: Node = sympy.Integer(-1)
HALF: Node = sympy.Rational(1, 2)
PI: Node = sympy.pi
NUMBERS = (sympy.Number, sympy.NumberSymbol)

COMPARISONS = {"lt": "<", "le": "≤", "gt": ">", "ge": "≥", "eq": "=", "ne": "≠"}
# These ask about the case or the plan, and never read the value of what they name.
FACTS = ("given", "asked", "known", "used", "running")
# These take the worst of several sources, of which some may be unknown.
SOURCES = ("greatest", "least")
STATED = "stated "
SYMPY_CLASSES = ("Add", "Mul", "Pow", "sin", "cos", "tan", "atan", "atan2", "exp", "log", "floor")


class Leaf(sympy.AtomicExpr):  # type: ignore[misc]
    """A constant that sympy has no type for: a value with its unit, a text, a table."""

    is_commutative = True
    label: str
    content: Any

    def __new__(cls, label: str, content: object = None) -> "Leaf":
        leaf: Leaf = super().__new__(cls)
        leaf.label = label
        leaf.content = content
        return leaf

    def _hashable_content(self) -> tuple[str, int]:
        return (self.label, id(self.content))

    def _sympystr(self, _printer: object) -> str:
        return self.label


class Measure(Leaf):
    """`'4.5 m'`. Its content is the value in SI, and the unit."""


class Text(Leaf):
    """`'water'`."""


class Ref(Leaf):
    """A function, a table's column or a unit, held by the node that uses it."""


@cache
def _constructor(name: str) -> Any:
    return getattr(sympy, name) if name in SYMPY_CLASSES else sympy.Function(name)


def call(name: str, *arguments: Node) -> Node:
    """A node exactly as written, which sympy does not simplify."""
    # sympy's own constructors spend longer on checks than the parser, which has made them.
    node = sympy.Expr.__new__(_constructor(name), *arguments)
    if name in ("Add", "Mul", "Pow"):
        node.is_commutative = True
    return node


def operator(node: Node) -> str:
    """What a node does, such as "Add" or "lookup"."""
    return type(node).__name__


@lru_cache(maxsize=8192)
def symbol(name: str) -> Node:
    return sympy.Symbol(name)


@lru_cache(maxsize=4096, typed=True)
def number(value: float) -> Node:
    return sympy.Integer(value) if isinstance(value, int) else sympy.Float(value)


def is_number(node: Node) -> bool:
    return isinstance(node, NUMBERS)


def add(*terms: Node) -> Node:
    return terms[0] if len(terms) == 1 else call("Add", *terms)


def multiply(*factors: Node) -> Node:
    kept = [factor for factor in factors if factor is not ONE] or [ONE]
    return kept[0] if len(kept) == 1 else call("Mul", *kept)


def negated(node: Node) -> Node | None:
    """What `node` is the negative of, if it is written as one."""
    if operator(node) == "Mul" and node.args[0] is MINUS_ONE:
        return multiply(*node.args[1:])
    return -node if is_number(node) and float(node) < 0 else None


def inverted(node: Node) -> Node | None:
    """What `node` is the reciprocal of, if it is written as one."""
    return node.args[0] if operator(node) == "Pow" and node.args[1] is MINUS_ONE else None


def negate(node: Node) -> Node:
    if (inner := negated(node)) is not None:
        return inner
    return -node if isinstance(node, sympy.Number) else call("Mul", MINUS_ONE, node)


def reciprocal(node: Node) -> Node:
    if (inner := inverted(node)) is not None:
        return inner
    return ONE / node if isinstance(node, sympy.Rational) and node.q > 1 else power(node, MINUS_ONE)


def power(base: Node, exponent: Node) -> Node:
    return base if exponent is ONE else call("Pow", base, exponent)


def terms_of(node: Node) -> tuple[Node, ...]:
    return tuple(node.args) if operator(node) == "Add" else (node,)


def factors_of(node: Node) -> tuple[Node, ...]:
    is_product = operator(node) == "Mul" and negated(node) is None
    return tuple(node.args) if is_product else (node,)


def walk(node: Node) -> Iterator[Node]:
    """Each node before its arguments, from left to right."""
    waiting = [node]
    while waiting:
        yield (part := waiting.pop())
        waiting += part.args[::-1]


def names_in(node: Node) -> list[str]:
    """The quantities whose values `node` reads, once for each time that it does."""
    kind = operator(node)
    if kind == "Symbol":
        return [node.name]
    if kind in FACTS:
        return []
    return [name for argument in node.args for name in names_in(argument)]


def comparisons_in(condition: Node) -> list[Node]:
    """The parts of a condition that `and` joins."""
    if operator(condition) == "and":
        return [part for argument in condition.args for part in comparisons_in(argument)]
    return [condition]


def has_sources(node: Node) -> bool:
    """Whether a formula takes the `greatest` or `least` of what is known."""
    return any(operator(part) in SOURCES for part in walk(node))


def with_known_sources(node: Node, known: Set[str]) -> Node:
    """`greatest` and `least` without their unknown sources. Where none is known, all stay."""
    arguments = [with_known_sources(argument, known) for argument in node.args]
    if operator(node) in SOURCES:
        arguments = [part for part in arguments if known >= set(names_in(part))] or arguments
        if len(arguments) == 1:
            return arguments[0]
    is_same = len(arguments) == len(node.args) and all(map(is_, arguments, node.args))
    return node if is_same else call(operator(node), *arguments)


def stated_name(name: str) -> str:
    """What `stated(name)` reads while the quantity is only assumed. Nothing ever has this name."""
    return f"{STATED}{name}"


LEAVES = {it.__name__: it for it in (Measure, Text, Ref)}
CONSTANTS = {"BooleanTrue": TRUE, "BooleanFalse": FALSE, "Pi": PI}


def parts_of(node: Node) -> tuple[Any, ...]:
    """What `restored` needs to make the same node again."""
    if isinstance(node, Leaf):
        return operator(node), node.label, node.content
    if isinstance(node, sympy.Rational):
        return "Rational", node.p, node.q
    if isinstance(node, sympy.Float):
        return "Float", float(node)
    return ("Symbol", node.name) if node.is_Symbol else (operator(node), *node.args)


def restored(kind: str, *parts: Any) -> Node:
    """Only from plain values: sympy would run a text as a formula."""
    if kind in LEAVES:
        return LEAVES[kind](*parts)
    if kind == "Rational":
        return sympy.Rational(int(parts[0]), int(parts[1]))
    if kind == "Float":
        return number(float(parts[0]))
    if kind == "Symbol":
        return symbol(str(parts[0]))
    if not kind:
        return float(parts[0])
    return CONSTANTS[kind] if kind in CONSTANTS else call(kind, *parts)
