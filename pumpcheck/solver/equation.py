"""A relation as it applies to one setup: an equation between named quantities."""

from collections.abc import Mapping, Set
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.model import Quantity, Relation, Rulebook
from pumpcheck.rulebook.nodes import FALSE, Node
from pumpcheck.solver.facts import Facts, PartiallyEvaluated, partially_evaluate
from pumpcheck.solver.invert import isolate
from pumpcheck.solver.numeric import Values, evaluate

READINGS = ("lookup", "at_trim", "key_at", "key_on_line", "peak_key", "apply", "liquid_property")


@dataclass(frozen=True, eq=False)
class Equation:
    relation: Relation
    right: Node
    guard: Node  # what is left of `when`: a condition on values
    names: frozenset[str]  # the quantities that it could be solved for
    reads: frozenset[str]  # those, and whatever else must be known
    context: frozenset[str]  # the choices that made it apply
    has_ends: bool  # it reads a table, curve or function that holds only within a range
    has_sources: bool  # it takes the worst of several values, as far as they are known
    quantities: Mapping[str, Quantity]
    _formulas: dict[str, Node | None] = field(default_factory=dict)

    @property
    def id(self) -> str:
        return self.relation.id

    @cached_property
    def target(self) -> str:
        return self.relation.target

    @cached_property
    def runs_either_way(self) -> bool:
        relation = self.relation
        return relation.backwards or (relation.kind == "exact" and not relation.formulas.one_way)

    def formula_for(self, name: str) -> Node | None:
        if name not in self._formulas:
            left = self.relation.formulas.left
            self._formulas[name] = isolate(left, self.right, name, self.quantities)
        return self._formulas[name]

    def applies(self, values: Values) -> Any:
        return evaluate(self.guard, values) == 1

    def sides(self, values: Values) -> tuple[Any, Any, Any]:
        """Left, right, and the size of the terms, against which their difference is judged."""
        left = evaluate(self.relation.formulas.left, values)
        terms = [evaluate(term, values) for term in nodes.terms_of(self.right)]
        with np.errstate(all="ignore"):
            return left, sum(terms), np.abs(left) + sum(np.abs(term) for term in terms)

    def residual(self, values: Values) -> Any:
        """Left less right, scaled to lie between -1 and 1."""
        left, right, size = self.sides(values)
        with np.errstate(all="ignore"):
            return np.where(size == 0, 0.0, (left - right) / size)


def equation_for(relation: Relation, facts: Facts, rulebook: Rulebook) -> Equation | None:
    """None where the relation does not apply. Setups that answer alike share one equation."""
    when = partially_evaluate(relation.formulas.when, facts)
    if when.node is FALSE:
        return None
    return _equation(relation, when, partially_evaluate(relation.formulas.right, facts), rulebook)


def with_known_sources(equation: Equation, known: Set[str], rulebook: Rulebook) -> Equation:
    """The equation without those arguments of `greatest` and `least` that are unknown."""
    when = PartiallyEvaluated(equation.guard, equation.context)
    formula = PartiallyEvaluated(nodes.with_known_sources(equation.right, known), frozenset())
    return _equation(equation.relation, when, formula, rulebook)


@lru_cache(maxsize=8192)
def _equation(
    relation: Relation, when: PartiallyEvaluated, formula: PartiallyEvaluated, rulebook: Rulebook
) -> Equation:
    guard, right, quantities = when.node, formula.node, rulebook.quantities
    in_formula = {relation.target, *nodes.names_in(right)}
    return Equation(
        relation=relation,
        right=right,
        guard=guard,
        names=frozenset(n for n in in_formula if n in quantities and quantities[n].is_numeric),
        reads=frozenset({*in_formula, *nodes.names_in(guard)}),
        context=when.choices | formula.choices,
        has_ends=any(nodes.operator(node) in READINGS for node in nodes.walk(right)),
        has_sources=nodes.has_sources(right),
        quantities=quantities,
    )
