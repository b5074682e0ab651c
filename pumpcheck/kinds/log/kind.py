"""The kind of run for a case with a log. It has a result for each pump and scenario."""

from pumpcheck.inputs.case import Case
from pumpcheck.inputs.case_file import CaseFile
from pumpcheck.kinds.case.kind import ReviewedCase
from pumpcheck.kinds.case.report.file_report import FileReport
from pumpcheck.kinds.log.report.report import LogReport
from pumpcheck.kinds.log.result import history_of
from pumpcheck.kinds.protocol import Request, ReviewedFile, Tables
from pumpcheck.review.model import CaseResult
from pumpcheck.support.errors import quoted, refuse, suggest
from pumpcheck.units.showing import System


class ReviewedLog(ReviewedCase):
    @classmethod
    def review(cls, file: CaseFile, request: Request) -> ReviewedFile:
        results, row = cls.signed_results(file, request), request.row
        if row is None:
            return cls(results, request.policy)
        picked = [it for it in results if it.name.partition(" / ")[0] == row.strip()]
        if not picked:
            nearest = suggest(row, [it.name for it in results])
            raise refuse(f"no pump of the log is named {quoted(row)}.{nearest}", file.log)
        return cls(picked, request.policy)

    @classmethod
    def results_of(cls, file: CaseFile, request: Request) -> list[CaseResult]:
        from pumpcheck.kinds.log.cleaning import cleaned
        from pumpcheck.kinds.log.reading.log import read_logs
        from pumpcheck.kinds.log.review import LogReview

        logs = cleaned(read_logs(file), 1 + len(file.scenarios))
        return [LogReview(log, request.policy, request.progress).result() for log in logs]

    @classmethod
    def single_case(cls, file: CaseFile) -> Case:
        advice = "`pumpcheck check` gives its totals, and each check's worst moment."
        raise refuse(f"this case has a log, and one duty is needed here. {advice}", file.base.file)

    def report(self, system: System | None) -> FileReport:
        return LogReport(self.results, system)

    def tables(self, system: System) -> Tables:
        from pumpcheck.kinds.log.report.table import log_table

        return (log_table(it, rows, system) for it in self.results if (rows := history_of(it)))


KIND = ReviewedLog
