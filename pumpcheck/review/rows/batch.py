"""Rows that share a setup, and so are solved together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from pumpcheck.inputs.case import Case, Constant
from pumpcheck.review.judge import Judgement, judge
from pumpcheck.rulebook.series import Array
from pumpcheck.solver.evaluate import rounding_key, solve
from pumpcheck.solver.facts import Setup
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
    roundings: Columns = field(default_factory=dict)  # of what was typed in whole per cents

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
            for name in numbers
            if any(case.inputs[name].rounding for case in cases)
        }
        return cls(setup, len(cases), numbers, cases[0].constants, spreads, highs, roundings)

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
        )

    def judged(self, only_possible: bool = False) -> list[Judgement]:
        """Each row at all its operating points. A batch with ranges has no one judgement."""
        assert not self.highs
        roundings = {rounding_key(name): it for name, it in self.roundings.items()}
        inputs = {**self.numbers, **self.constants, **roundings}
        return list(map(judge, solve(self.setup, inputs, self.size, only_possible)))


def setup_of(case: Case) -> Setup:
    """What a plan needs to know of a case: which inputs it gives, and not their numbers."""
    return Setup.of(case.rulebook, case.numbers, case.constants, case.asked, case.packs)
