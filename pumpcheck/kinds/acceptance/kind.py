"""The kind of run for a case with a test, or with a grade to meet."""

from dataclasses import replace

from pumpcheck.inputs.case import Case
from pumpcheck.inputs.case_file import CaseFile
from pumpcheck.kinds.acceptance.fitted_test import fit_test
from pumpcheck.kinds.acceptance.report.report import case_report
from pumpcheck.kinds.acceptance.review import review_with_tests
from pumpcheck.kinds.case.kind import ReviewedCase
from pumpcheck.kinds.case.report.file_report import FileReport
from pumpcheck.kinds.protocol import Request
from pumpcheck.review.messages import message
from pumpcheck.review.model import CaseResult
from pumpcheck.units.showing import System


class ReviewedTest(ReviewedCase):
    @classmethod
    def results_of(cls, file: CaseFile, request: Request) -> list[CaseResult]:
        return review_with_tests(file.cases(), request.policy)

    @classmethod
    def solve(cls, case: Case, wanted: frozenset[str]) -> CaseResult:
        if case.readings is None:
            return super().solve(case, wanted)
        test = fit_test(case)
        result = super().solve(replace(test.case, readings=None), wanted)
        return replace(result, notes=(*map(message, test.notes), *result.notes))

    def report(self, system: System | None) -> FileReport:
        return FileReport([case_report(it, system) for it in self.results])


KIND = ReviewedTest
