"""From a sympy tree to a function of NumPy arrays.

NaN means "unknown" throughout. A condition is 1, 0 or NaN, and follows three-valued logic:
`false and unknown` is false, but `true and unknown` is unknown.
"""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from typing import Any, TypeAlias

import numpy as np

from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.model import Function
from pumpcheck.rulebook.nodes import Leaf, Measure, Node, Text, operator
from pumpcheck.rulebook.series import ROUNDING
from pumpcheck.solver.liquids import liquid_property

Values: TypeAlias = Mapping[str, Any]
Compiled: TypeAlias = Callable[[Values], Any]

UNKNOWN = np.float64("nan")


def wright_omega(x: Any) -> Any:
    """The w with w + ln w = x. It makes Colebrook's equation explicit.

    SciPy has it too, but takes longer to import than the rest of a check takes to run.
    """
    w = np.where(x > 1, x - np.log(np.maximum(x, 1)), np.log1p(np.exp(np.minimum(x, 1))))
    # Fritsch's iteration is of the fourth order: two rounds reach full precision.
    for _ in range(2):
        residual = x - w - np.log(w)
        bend = 2 * (1 + w) * (1 + w + 2 * residual / 3)
        w = w * (1 + residual / (1 + w) * (bend - residual) / (bend - 2 * residual))
    return w


def difference(left: Any, right: Any) -> Any:
    """`left - right`, but exactly 0 where only the rounding of a unit conversion parts them."""
    gap = left - right
    return np.where(np.abs(gap) <= ROUNDING * np.abs(right) + 1e-13, 0.0, gap)


def _comparison(test: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    def compare(left: Any, right: Any) -> Any:
        gap = difference(left, right)
        return np.where(np.isfinite(left) & np.isfinite(right), test(gap, 0), np.nan)

    return compare


def _choose(condition: Any, yes: Any, no: Any) -> Any:
    return np.where(condition == 1, yes, np.where(condition == 0, no, np.nan))


def _both(left: Any, right: Any) -> Any:
    return np.where((left == 0) | (right == 0), 0.0, left * right)


def _either(left: Any, right: Any) -> Any:
    return np.where((left == 1) | (right == 1), 1.0, left + right)


def _folded(pairwise: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    return lambda *arguments: reduce(pairwise, arguments)


def _method(name: str) -> Callable[..., Any]:
    def read(series: Any, *arguments: Any) -> Any:
        return UNKNOWN if series is UNKNOWN else np.asarray(getattr(series, name)(*arguments))

    return read


OPERATIONS: dict[str, Callable[..., Any]] = {
    "Add": _folded(np.add),
    "Pow": np.power,
    "min": _folded(np.minimum),
    "max": _folded(np.maximum),
    "least": _folded(np.minimum),
    "greatest": _folded(np.maximum),
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "exp", "log", "log10", "abs")},
    "atan": np.arctan,
    "atan2": np.arctan2,
    "angle_with_tangent": lambda tangent: np.arctan(tangent) % math.pi,
    "floor": lambda x: np.floor(x + ROUNDING),
    "ceil": lambda x: np.ceil(x - ROUNDING),
    "round": lambda x: np.floor(x + 0.5),
    "wright_omega": wright_omega,
    "lt": _comparison(np.less),
    "le": _comparison(np.less_equal),
    "gt": _comparison(np.greater),
    "ge": _comparison(np.greater_equal),
    "eq": _comparison(np.equal),
    "ne": _comparison(np.not_equal),
    "and": _folded(_both),
    "or": _folded(_either),
    "first_known": _folded(lambda first, second: np.where(np.isnan(first), second, first)),
    "at_trim": _method("at_trim"),
    "not": lambda condition: 1 - condition,
    "if": _choose,
    "is": lambda *_: UNKNOWN,  # what is left of a choice that was never made
    "number": lambda value, unit: unit.from_si(value),
    "measure": lambda value, unit: unit.to_si(value),
    "lookup": _method("at"),
    **{
        name: _method(name)
        for name in ("key_at", "key_on_line", "first_key", "last_key", "peak_key", "highest")
    },
    "liquid_property": liquid_property,
}


def solutions_key(name: str) -> str:
    """Where the values hold the number of solutions that were found for a quantity."""
    return f"solutions({name})"


def rounding_key(name: str) -> str:
    """Where the values hold how far an input may have been rounded."""
    return f"rounding({name})"


@lru_cache(maxsize=8192)
def compiled(node: Node) -> Compiled:
    """A formula as a function of the values, each a number or an array of rows."""
    name = operator(node)
    if name in ("Symbol", "solutions"):
        key = node.name if name == "Symbol" else solutions_key(node.args[0].name)
        return lambda values: values.get(key, UNKNOWN)
    if not node.args:
        constant = _constant(node)
        return lambda _: constant
    if name == "apply":
        return _application(node.args[0].content, [compiled(part) for part in node.args[1:]])
    if name == "Mul":
        return _product(node.args)
    operation, parts = OPERATIONS[name], [compiled(part) for part in node.args]
    return lambda values: operation(*[part(values) for part in parts])


def evaluate(node: Node, values: Values) -> Any:
    with np.errstate(all="ignore"):
        return compiled(node)(values)


def _constant(node: Node) -> Any:
    if isinstance(node, Measure):
        return np.float64(node.content[0])
    if isinstance(node, Leaf):
        return node.label if isinstance(node, Text) else node.content
    return np.float64(node is nodes.TRUE if node.is_Boolean else float(node))


def _product(factors: tuple[Node, ...]) -> Compiled:
    """Dividing is quicker, and more exact, than multiplying by a power of -1."""
    divisors = [nodes.inverted(factor) for factor in factors]
    steps = [
        (np.multiply, compiled(factor)) if divisor is None else (np.divide, compiled(divisor))
        for factor, divisor in zip(factors[1:], divisors[1:], strict=True)
    ]
    first = compiled(factors[0])

    def product(values: Values) -> Any:
        result = first(values)
        for operation, part in steps:
            result = operation(result, part(values))
        return result

    return product


def _application(function: Function, parts: list[Compiled]) -> Compiled:
    formula, valid = compiled(function.formula), compiled(function.valid)

    def apply(values: Values) -> Any:
        arguments = zip(function.arguments.items(), parts, strict=True)
        numbers = {name: unit.from_si(part(values)) for (name, unit), part in arguments}
        return np.where(valid(numbers) == 1, function.unit.to_si(formula(numbers)), np.nan)

    return apply
