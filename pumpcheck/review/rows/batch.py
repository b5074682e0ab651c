"""Rows that share a setup, and so are solved together."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from pumpcheck.inputs.case import Case, Constant
from pumpcheck.review.judge import Judgement, judge
from pumpcheck.rulebook.series import Array
from pumpcheck.solver.adjusting import Variation, base_key, solve_adjusted
from pumpcheck.solver.evaluate import Solution
from pumpcheck.solver.facts import Setup
from pumpcheck.solver.numeric import rounding_key
from pumpcheck.solver.plan import make_plan
from pumpcheck.solver.residuals import Rows

Columns = Mapping[str, Array]  # by input, in SI


@dataclass(frozen=True)
class Batch:
    setup: Setup
    size: int
    numbers: Columns
    constants: Mapping[str, Constant]
    spreads: Columns = field(default_factory=dict)
    highs: Columns = field(default_factory=dict)  # of ranges, whose low ends are the numbers
    roundings: Columns = field(default_factory=dict)  # by the last digit that was typed
    variation: Variation = field(default_factory=Variation)
    base: Columns = field(default_factory=dict)  # the base case's, for what a scenario restates

    @classmethod
    def of(cls, setup: Setup, cases: Sequence[Case]) -> "Batch":
        """The cases give the same inputs, and ranges for the same of them."""
        numbers, spreads = {}, {}
        for name in cases[0].numbers:
            numbers[name] = np.array([case.inputs[name].value for case in cases], dtype=float)
            if any(case.inputs[name].spread for case in cases):
                spreads[name] = np.array([case.inputs[name].spread for case in cases])
        highs = {name: np.array([it.inputs[name].high for it in cases]) for name in cases[0].highs}
        roundings = {
            name: np.array([case.inputs[name].rounding for case in cases])
            for name in compared_inputs(setup)
            if name in numbers
        }
        variation = variation_of(cases[0])
        base = {
            name: np.array([it.base_numbers[name] for it in cases]) for name in variation.in_base
        }
        constants = cases[0].constants
        return cls(
            setup, len(cases), numbers, constants, spreads, highs, roundings, variation, base
        )

    def varied(
        self, rows: Rows, numbers: Columns | None = None, highs: Columns | None = None
    ) -> "Batch":
        """Copies of these rows, which may repeat, with other columns for some given inputs.

        A changed input is one value, unless `highs` makes it a range. No ± is carried over.
        """
        changed = dict(numbers or {})
        kept = {name: it[rows] for name, it in self.numbers.items() if name not in changed}
        ranges = {name: it[rows] for name, it in self.highs.items() if name not in changed}
        ranges |= highs or {}
        roundings = {name: it[rows] for name, it in self.roundings.items()}
        return replace(
            self,
            size=len(rows),
            numbers=kept | changed,
            spreads={},
            highs=ranges,
            roundings=roundings,
            base={name: it[rows] for name, it in self.base.items()},
        )

    def focused_on(self, checks: Iterable[str]) -> "Batch":
        """The same rows, of which only these checks are wanted."""
        return replace(self, setup=replace(self.setup, focus=frozenset(checks)))

    def solved(self, only_possible: bool = False) -> list[Solution]:
        """Each row at its duty. A batch with ranges has no one solution."""
        assert not self.highs
        inputs: dict[str, object] = {**self.numbers, **self.constants}
        inputs |= {rounding_key(name): it for name, it in self.roundings.items()}
        inputs |= {base_key(name): it for name, it in self.base.items()}
        return solve_adjusted(self.setup, self.variation, inputs, self.size, only_possible)

    def judged(self, only_possible: bool = False) -> list[Judgement]:
        """Each row in all its operating states."""
        return list(map(judge, self.solved(only_possible)))


def variation_of(case: Case) -> Variation:
    """Empty unless figures may have to move, so that most scenarios share the base case's batch."""
    followed = {name for it in case.rulebook.adjustments.values() for name in it.follows}
    if followed.isdisjoint(case.restated | case.highs.keys()):
        return Variation()
    in_base = frozenset(followed & case.base_numbers.keys())
    return Variation(case.restated, frozenset(case.highs), in_base)


def setup_of(case: Case) -> Setup:
    """What a plan needs to know of a case: which inputs it gives, and not their numbers."""
    return Setup.of(case.rulebook, case.numbers, case.constants, case.asked, case.packs)


def compared_inputs(setup: Setup) -> list[str]:
    """The numbers that must agree with other inputs. Only their rounding is of any use."""
    plan, quantities = make_plan(setup), setup.rulebook.quantities
    behind = plan.rests_on(name for equation in plan.surplus for name in equation.reads)
    given = sorted(behind & setup.given & quantities.keys())
    return [name for name in given if quantities[name].type == "number"]
