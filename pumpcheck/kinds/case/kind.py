"""The ordinary kind of run. The other kinds inherit what they do not change."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

from pumpcheck.inputs.case import Case
from pumpcheck.inputs.case_file import CaseFile
from pumpcheck.kinds.case.calculator import solve_case
from pumpcheck.kinds.case.report.case_report import CaseReport
from pumpcheck.kinds.case.report.file_report import FileReport
from pumpcheck.kinds.protocol import Request, ReviewedFile, Tables
from pumpcheck.render.outcomes import Suite, suite_of
from pumpcheck.review.cases import review_cases
from pumpcheck.review.fixes import find_fixes
from pumpcheck.review.model import CaseResult
from pumpcheck.review.rows.window import windows_of
from pumpcheck.review.signing.basis import Basis
from pumpcheck.review.signing.signoff import basis_of, signoff_path, with_signatures
from pumpcheck.review.verdicts import Policy
from pumpcheck.support.errors import InputError, refuse
from pumpcheck.units.showing import System


@dataclass(frozen=True)
class ReviewedCase(ReviewedFile):
    results: Sequence[CaseResult]  # the case itself, and then its scenarios
    policy: Policy

    @classmethod
    def review(cls, file: CaseFile, request: Request) -> ReviewedFile:
        if request.row is not None and not file.base.problems:
            raise refuse("--row picks a pump from a table, and this is none.", file.base.file)
        return cls(cls.signed_results(file, request), request.policy)

    @classmethod
    def signed_results(cls, file: CaseFile, request: Request) -> list[CaseResult]:
        if request.for_signing:
            return cls.results_of(file, request)
        return with_signatures(
            lambda policy: cls.results_of(file, replace(request, policy=policy)), request.policy
        )

    @classmethod
    def results_of(cls, file: CaseFile, request: Request) -> list[CaseResult]:
        policy = request.policy
        results = review_cases(file.cases(), policy)
        fixes = cache(partial(find_fixes, file, results, policy))
        with_advice = []
        for result in results:
            window = cache(partial(windows_of, result, policy)) if policy.seeks_window else None
            working = replace(result.calculation, find_fixes=fixes, find_window=window)
            with_advice.append(replace(result, calculation=working))
        return with_advice

    @classmethod
    def single_case(cls, file: CaseFile) -> Case:
        case = file.base.with_curves()
        if case.problems:
            raise InputError(*case.problems)
        return case

    @classmethod
    def solve(cls, case: Case, wanted: frozenset[str]) -> CaseResult:
        return solve_case(case, wanted)

    @property
    def deciding(self) -> Sequence[CaseResult]:
        return self.results

    @property
    def size(self) -> int:
        return len(self.results)

    @property
    def files_read(self) -> set[Path]:
        return {path for it in self.results for path in files_behind(it.calculation.case)}

    def cases(self) -> Iterator[CaseResult]:
        return iter(self.results)

    def basis(self) -> Basis:
        return basis_of(self.results)

    def suites(self, system: System | None) -> Iterator[Suite]:
        return (suite_of(case, self.policy.strict, system) for case in self.results)

    def report(self, system: System | None) -> FileReport:
        return FileReport([CaseReport(it, system) for it in self.results])

    def tables(self, system: System) -> Tables:
        from pumpcheck.kinds.case.report.table import case_table

        return (case_table(case, system) for case in self.results)


def files_behind(case: Case) -> set[Path]:
    """Those that were read for a case, and its sign-off file."""
    file = Path(case.file)
    return {*case.files_read, *([signoff_path(file)] if file.name else [])}


KIND = ReviewedCase
