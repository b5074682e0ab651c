"""Rows that share a setup, and what becomes of their checks when inputs are varied."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from pumpcheck.errors import refuse
from pumpcheck.inputs.case import Case, Constant
from pumpcheck.review.findings import Status
from pumpcheck.review.judge import Judgement, judge
from pumpcheck.rulebook.series import Array
from pumpcheck.solver.evaluate import solve
from pumpcheck.solver.facts import Setup
from pumpcheck.solver.trial import Rows


@dataclass(frozen=True)
class Outcomes:
    """One check, over every row of a batch."""

    status: NDArray[np.int8]
    trusted_status: NDArray[np.int8]
    margin: Array


@dataclass(frozen=True)
class Batch:
    setup: Setup
    size: int
    numbers: Mapping[str, Array]
    constants: Mapping[str, Constant]
    spreads: Mapping[str, Array] = field(default_factory=dict)

    @classmethod
    def of(cls, setup: Setup, cases: Sequence[Case]) -> "Batch":
        numbers, spreads = {}, {}
        for name in cases[0].numbers:
            numbers[name] = np.array([case.inputs[name].value for case in cases], dtype=float)
            if any(case.inputs[name].spread for case in cases):
                spreads[name] = np.array([case.inputs[name].spread for case in cases])
        return cls(setup, len(cases), numbers, cases[0].constants, spreads)

    def judged(self, only_possible: bool = False) -> list[Judgement]:
        inputs = {**self.numbers, **self.constants}
        return list(map(judge, solve(self.setup, inputs, self.size, only_possible)))

    def copies_of(self, rows: Rows) -> "Batch":
        """A batch of these rows, which may repeat, with numbers of its own to change."""
        numbers = {name: column[rows] for name, column in self.numbers.items()}
        return Batch(self.setup, len(rows), numbers, self.constants)

    def outcomes(self) -> dict[str, Outcomes]:
        """Every check is undetermined in a row whose values are impossible."""

        def undetermined() -> Outcomes:
            status = np.full(self.size, Status.UNDETERMINED, dtype=np.int8)
            return Outcomes(status, status.copy(), np.full(self.size, np.nan))

        found: dict[str, Outcomes] = defaultdict(undetermined)
        for judgement in self.judged(only_possible=True):
            rows = judgement.solution.rows
            for check, finding in judgement.findings.items():
                found[check].status[rows] = finding.status
                found[check].trusted_status[rows] = finding.trusted_status
                found[check].margin[rows] = finding.margin
        return found


def setup_of(case: Case) -> Setup:
    if case.highs:
        raise refuse("ranges cannot be checked. Give the worst end.", case.file)
    return Setup.of(case.rulebook, case.numbers, case.constants, case.asked, case.packs)
