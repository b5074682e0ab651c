"""The parts of a plan: its steps, and the failed steps that make it plan again."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from pumpcheck.rulebook.nodes import Node
from pumpcheck.solver.equation import Equation

Origin = Literal["given", "assumed", "derived", "estimated"]


@dataclass(frozen=True, eq=False)
class Assignment:
    """One quantity from one equation."""

    name: str
    equation: Equation
    formula: Node


@dataclass(frozen=True, eq=False)
class Step:
    """One assignment, or a block of simultaneous equations.

    A block is torn: values are tried for its `tears`, its assignments follow from those, and the
    right ones are the values that bring each of its `residuals` to zero.
    """

    assignments: tuple[Assignment, ...]
    tears: tuple[str, ...] = ()
    residuals: tuple[Equation, ...] = ()

    @cached_property
    def names(self) -> tuple[str, ...]:
        return (*self.tears, *(assignment.name for assignment in self.assignments))

    @cached_property
    def equations(self) -> tuple[Equation, ...]:
        return (*(assignment.equation for assignment in self.assignments), *self.residuals)

    @cached_property
    def inputs(self) -> frozenset[str]:
        reads = (equation.reads | equation.context for equation in self.equations)
        return frozenset().union(*reads) - set(self.names)

    @cached_property
    def presumes(self) -> frozenset[str]:
        return frozenset().union(*(equation.relation.presumes for equation in self.equations))

    def equation_of(self, name: str) -> Equation:
        if name in self.tears:
            return self.residuals[self.tears.index(name)]
        return next(part.equation for part in self.assignments if part.name == name)


FailedStepKind = Literal[
    "inapplicable",  # its condition on values is false
    "beyond",  # it would read a table, curve or function beyond its ends
    "no value",  # it has no finite result, as with 0 / 0
    "out of range",  # its result is physically impossible
    "no root",  # no value in range satisfies it
    "not found",  # none was found, which does not prove that there is none
    "several roots",
    "disagrees",  # an estimate that contradicts the other inputs
    "dependent",  # its equations follow from each other, and leave the unknowns free
]
UNSOLVED: tuple[FailedStepKind, ...] = ("beyond", "no root", "not found")


@dataclass(frozen=True)
class FailedStep:
    """A step that the values did not allow. The rows that meet it get a plan without it."""

    kind: FailedStepKind
    step: Step
    equation: Equation
    name: str  # the quantity that it is about
    rests_on: frozenset[str]
    # The estimate that is given up, where one led to what would otherwise be a conflict.
    dropped: Equation | None = None

    @property
    def is_conflict(self) -> bool:
        is_impossible = self.kind in ("out of range", "no root")
        is_binding = self.equation.relation.kind in ("exact", "otherwise") or bool(self.step.tears)
        is_lenient = self.equation.quantities[self.name].lenient
        return is_impossible and is_binding and not is_lenient and self.dropped is None
