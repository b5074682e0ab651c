"""The result of a whole table, kept as columns."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from pumpcheck.kinds.acceptance.review import review_with_tests
from pumpcheck.review.findings import Status
from pumpcheck.review.model import CaseResult, Signature, with_gap
from pumpcheck.review.verdicts import (
    MOST_URGENT_FIRST,
    VERDICTS,
    Grounds,
    Policy,
    Verdict,
    verdict_codes,
)
from pumpcheck.rulebook.schema import Severity
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.solver.residuals import Rows
from pumpcheck.units.registry import Unit

if TYPE_CHECKING:
    from pumpcheck.kinds.fleet.reading import Fleet

CASES_AT_ONCE = 500
CHANGES_SHOWN = 20
ABSENT = -1


@dataclass
class CheckColumn:
    """One check, with an entry for each row of the table."""

    severity: Severity
    status: NDArray[np.int8]
    margin: Array  # in SI
    marginal: Mask
    if_undetermined: Severity
    unit: Unit | None = None


@dataclass(frozen=True)
class RowNotes:
    """What the rows that shared a plan have in common."""

    assumed: tuple[str, ...] = ()
    needs: tuple[str, ...] = ()
    conflict: tuple[str, ...] = ()
    out_of_scope: tuple[str, ...] = ()


@dataclass(eq=False)
class FleetResult:
    fleet: "Fleet"
    policy: Policy
    verdicts: NDArray[np.int8]  # places in VERDICTS
    note_codes: NDArray[np.int32]
    row_notes: dict[RowNotes, int] = field(default_factory=lambda: {RowNotes(): 0})
    checks: dict[str, CheckColumn] = field(default_factory=dict)
    values: dict[str, Array] = field(default_factory=dict)  # the headline quantities, in SI
    worked_out: set[str] = field(default_factory=set)  # those of them that a row did not give
    packs: dict[str, None] = field(default_factory=dict)
    unchecked: dict[str, Mask] = field(default_factory=dict)
    assumed: Counter[str] = field(default_factory=Counter)
    unread: dict[str, list[str]] = field(default_factory=dict)  # by header, what it may hold
    decided_by: Counter[tuple[str, ...]] = field(default_factory=Counter)
    signatures: tuple[Signature, ...] = ()
    lacks_signature: bool = False  # one is required, and none is valid

    def add_signatures(self, signatures: Sequence[Signature], is_missing: bool) -> None:
        self.signatures, self.lacks_signature = tuple(signatures), is_missing
        notes = list(map(_signature_note, signatures))
        if is_missing:
            notes.append("A sign-off is required, and the table has no valid signature.")
            self.verdicts[:] = verdict_codes(Grounds(has_gap=True, so_far=self.verdicts))
        if notes:
            self.fleet = replace(self.fleet, notes=(*self.fleet.notes, *notes))

    @property
    def verdict(self) -> Verdict:
        return VERDICTS[int(self.verdicts.max())]

    @property
    def errors(self) -> list[str]:
        return [str(problem) for problems in self.fleet.faults.values() for problem in problems]

    def cases(self, rows: Sequence[int] | None = None) -> Iterator[CaseResult]:
        """Rows in full, with their working and remedies. This is much slower than the columns."""
        rows = range(self.fleet.size) if rows is None else rows
        for start in range(0, len(rows), CASES_AT_ONCE):
            cases = [self.fleet.case(row) for row in rows[start : start + CASES_AT_ONCE]]
            for result in review_with_tests(cases, self.policy):
                signed = replace(result, signatures=self.signatures)
                yield with_gap(signed) if self.lacks_signature else signed

    def worst_first(self, count: int) -> Rows:
        """Failures, by how many errors and then by how far; then invalid, incomplete and passed."""
        urgency = np.array([MOST_URGENT_FIRST.index(it) for it in VERDICTS], dtype=np.int8)
        errors, warnings = np.zeros((2, self.fleet.size), dtype=np.int16)
        for column in self.checks.values():
            failures = errors if column.severity == "error" else warnings
            failures += column.status == Status.FAIL
        keys = (urgency[self.verdicts], -errors, -warnings)
        # Only rows that tie with the last one wanted, or come before it, need to be sorted.
        rank = np.zeros(self.fleet.size, dtype=np.int64)
        for key in keys:
            rank = rank * (len(self.checks) + 1) + key
        rows = np.flatnonzero(rank <= np.partition(rank, count - 1)[count - 1])
        return rows[np.lexsort((-self._shortfall(rows), rank[rows]))[:count]]

    def _shortfall(self, rows: Rows) -> Array:
        """Margins have different units, so each is set against the worst of its own check."""
        shortfall = np.zeros(len(rows))
        for column in self.checks.values():
            failed = column.status == Status.FAIL
            if column.severity == "error" and failed.any():
                worst = np.fmin.reduce(column.margin, where=failed, initial=0)
                margins = np.where(failed[rows], np.nan_to_num(column.margin[rows]), 0)
                shortfall += margins / (np.nan_to_num(worst) or -1)
        return shortfall


def _signature_note(signature: Signature) -> str:
    signed = f"Signed by {signature.by} on {signature.at:%Y-%m-%d}"
    if signature.valid:
        return f"{signed}."
    shown, rest = signature.changes[:CHANGES_SHOWN], signature.changes[CHANGES_SHOWN:]
    more = f"; and {len(rest):,} more changes" if rest else ""
    return f"{signed}, but the signature is stale: {'; '.join(shown)}{more}."
