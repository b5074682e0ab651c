"""The kind of run for a table of pumps. Its results are kept as columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from pumpcheck.inputs.case import Case
from pumpcheck.inputs.case_file import CaseFile
from pumpcheck.kinds.acceptance.review import review_with_tests
from pumpcheck.kinds.case.calculator import solve_case
from pumpcheck.kinds.case.kind import ReviewedCase, files_behind
from pumpcheck.kinds.case.report.file_report import FileReport
from pumpcheck.kinds.fleet.report.report import FleetReport
from pumpcheck.kinds.fleet.result import FleetResult
from pumpcheck.kinds.fleet.review import review_fleet
from pumpcheck.kinds.protocol import Request, ReviewedFile, Tables
from pumpcheck.render.outcomes import Suite
from pumpcheck.render.wording.answer_units import units_in, units_of
from pumpcheck.review.model import CaseResult
from pumpcheck.review.signing.basis import Basis
from pumpcheck.review.signing.signoff import basis_of_rows, signatures_of_rows
from pumpcheck.review.verdicts import Policy
from pumpcheck.support.errors import quoted, refuse, suggest
from pumpcheck.units.registry import Unit
from pumpcheck.units.showing import System

MOST_ROWS_SIGNED = 20_000


@dataclass(frozen=True)
class ReviewedFleet(ReviewedFile):
    results: Sequence[FleetResult]  # the table itself, and then in each scenario

    @classmethod
    def review(cls, file: CaseFile, request: Request) -> ReviewedFile:
        """With a row named, only the rows of that name, each as a case in full."""
        from pumpcheck.kinds.fleet.reading import read_fleets

        policy, row = request.policy, request.row
        if row is not None and policy.require_signoff:
            raise refuse("a table is signed as a whole. Leave out --row.", file.base.file)
        fleets = read_fleets(file)
        if row is None:
            reviewed = cls([review_fleet(fleet, policy, request.progress) for fleet in fleets])
            if not request.for_signing:
                reviewed.read_signatures(policy)
            return reviewed
        names = fleets[0].names
        rows = (names == row.strip()).arg_true()
        if rows.is_empty():
            nearest = suggest(row, names.head(5000))
            raise refuse(f"no row is named {quoted(row)}.{nearest}", file.table)
        cases = [fleet.case(index) for index in rows for fleet in fleets]
        return ReviewedCase(review_with_tests(cases, policy), policy)

    @classmethod
    def single_case(cls, file: CaseFile) -> Case:
        raise refuse("this is a table, and one case is needed here.", file.base.file)

    @classmethod
    def solve(cls, case: Case, wanted: frozenset[str]) -> CaseResult:
        return solve_case(case, wanted)

    @property
    def deciding(self) -> Sequence[FleetResult]:
        return self.results

    @property
    def size(self) -> int:
        return sum(result.fleet.size for result in self.results)

    @property
    def files_read(self) -> set[Path]:
        return {path for it in self.results for path in files_behind(it.fleet.shared)}

    def cases(self) -> Iterator[CaseResult]:
        return (case for result in self.results for case in result.cases())

    def basis(self) -> Basis:
        fleets = [result.fleet for result in self.results]
        if self.size > MOST_ROWS_SIGNED:
            words = f"a table of more than {MOST_ROWS_SIGNED:,} rows cannot be signed. Split it."
            raise refuse(words, fleets[0].shared.file)
        rows = (fleet.case(row) for fleet in fleets for row in range(fleet.size))
        return basis_of_rows(fleets[0].shared, rows)

    def read_signatures(self, policy: Policy) -> None:
        """Gives each result the signatures of the sign-off file beside the table."""
        # A signature is about the errors, and --strict may fail a row on a warning.
        passes = self.verdict == "pass" or policy.strict
        signatures = signatures_of_rows(self.results[0].fleet.shared.file, self.basis, passes)
        is_missing = policy.require_signoff and not any(it.valid for it in signatures)
        for result in self.results:
            result.add_signatures(signatures, is_missing)

    def suites(self, system: System | None) -> Iterator[Suite]:
        from pumpcheck.kinds.fleet.report.suites import fleet_suites

        return (suite for result in self.results for suite in fleet_suites(result, system))

    def report(self, system: System | None) -> FileReport:
        return FleetReport(self.results, system)

    def tables(self, system: System) -> Tables:
        from pumpcheck.kinds.fleet.report.table import fleet_table

        return (fleet_table(result, system) for result in self.results)


@units_in.register
def _units_in_fleet(result: FleetResult) -> list[tuple[Unit, Unit]]:
    own = [(it.quantity.shown_in, it.unit) for it in result.fleet.layout.columns if it.unit]
    return [*own, *units_of(result.fleet.shared)]


KIND = ReviewedFleet
