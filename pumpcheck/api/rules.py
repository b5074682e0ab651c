"""The rules as ordinary sympy and networkx objects, for work in Python."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import networkx as nx
import sympy

from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.load import load_rulebook
from pumpcheck.rulebook.model import Relation, Rulebook
from pumpcheck.rulebook.nodes import Leaf, Measure, Node, operator

COMPARISONS = {"lt": sympy.Lt, "le": sympy.Le, "gt": sympy.Gt, "ge": sympy.Ge}
OPERATIONS: dict[str, Callable[..., Any]] = {
    **COMPARISONS,
    **{name: getattr(sympy, name) for name in nodes.SYMPY_CLASSES},
    **{"eq": sympy.Eq, "ne": sympy.Ne, "and": sympy.And, "or": sympy.Or, "not": sympy.Not},
    **{"min": sympy.Min, "least": sympy.Min, "max": sympy.Max, "greatest": sympy.Max},
    **{"abs": sympy.Abs, "ceil": sympy.ceiling, "log10": lambda value: sympy.log(value, 10)},
    "stated": lambda value: value,
}


@dataclass(frozen=True)
class Rules:
    """Each symbol is a quantity's name, and stands for its value in SI.

    A question about the case, such as `given(speed)`, is a symbol that is true or false.
    """

    relations: Mapping[str, sympy.Eq]
    checks: Mapping[str, Any]  # a sympy condition, which is true for a pass
    graph: "nx.DiGraph[str]"  # an edge leads from a quantity to one that is worked out from it


def load_rules(*files: str | PathLike[str]) -> Rules:
    """The built-in rules, with those of your own rule files. Bad files raise InputError."""
    book = load_rulebook([Path(file) for file in files])
    return Rules(
        relations=_Converted(book.relations, _equation),
        checks=_Converted(book.checks, lambda check: _as_sympy(check.require)),
        graph=_graph(book),
    )


class _Converted(Mapping[str, Any]):
    """Each rule is converted when it is read, as sympy takes long over some of them."""

    def __init__(self, rules: Mapping[str, Any], convert: Callable[[Any], Any]) -> None:
        self._rules, self._convert = rules, convert

    def __getitem__(self, id: str) -> Any:
        return self._convert(self._rules[id])

    def __iter__(self) -> Iterator[str]:
        return iter(self._rules)

    def __len__(self) -> int:
        return len(self._rules)


def _equation(relation: Relation) -> sympy.Eq:
    left, right, *_ = relation.formulas
    return sympy.Eq(_as_sympy(left), _as_sympy(right), evaluate=False)


def _as_sympy(node: Node) -> Any:
    kind = operator(node)
    if isinstance(node, Measure):
        return sympy.Float(node.content[0]) if node.content[0] else sympy.S.Zero
    if isinstance(node, Leaf):
        return sympy.Symbol(node.label)
    if not node.args:
        return node
    if kind in (*nodes.FACTS, "is"):
        return sympy.Symbol(f"{kind}({', '.join(map(str, node.args))})")
    if kind in ("number", "measure"):
        value, unit = _as_sympy(node.args[0]), node.args[1].content
        return unit.from_si(value) if kind == "number" else unit.to_si(value)
    arguments = [_as_sympy(it) for it in node.args]
    if kind == "if":
        test, yes, no = arguments
        is_condition = node.args[2] is nodes.TRUE or isinstance(
            no, sympy.logic.boolalg.BooleanFunction
        )
        if is_condition:
            return sympy.ITE(test, yes, no)
        return sympy.Piecewise((yes, test), (no, True), evaluate=False)
    if kind in ("apply", "lookup") and isinstance(node.args[0], Leaf):
        return sympy.Function(node.args[0].label)(*arguments[1:])
    if kind == "Pow" and arguments[0].is_number:  # exact powers of powers could fill the memory
        arguments[0] = arguments[0].evalf() if abs(arguments[1]) != 1 else arguments[0]
    if kind in ("min", "max", *nodes.SOURCES):
        return OPERATIONS[kind](*arguments, evaluate=False)
    return OPERATIONS.get(kind, sympy.Function(kind))(*arguments)


def _graph(book: Rulebook) -> "nx.DiGraph[str]":
    graph: nx.DiGraph[str] = nx.DiGraph()
    for name, quantity in book.quantities.items():
        graph.add_node(name, title=quantity.title)
    for id, relation in book.relations.items():
        for name in dict.fromkeys(nodes.names_in(relation.formulas.right)):
            earlier = graph.get_edge_data(name, relation.target, {}).get("relations", ())
            graph.add_edge(name, relation.target, relations=(*earlier, id))
    return nx.freeze(graph)
