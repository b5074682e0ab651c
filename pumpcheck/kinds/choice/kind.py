"""The kind of run for a case with `model = "?"`. It has a result for each curve, the best first."""

from collections.abc import Iterator, Sequence

from pumpcheck.inputs.case_file import CaseFile
from pumpcheck.kinds.case.kind import ReviewedCase
from pumpcheck.kinds.case.report.file_report import FileReport
from pumpcheck.kinds.choice.report.report import ChoiceReport
from pumpcheck.kinds.choice.result import Choice, candidate_of
from pumpcheck.kinds.protocol import Request, ReviewedFile, Tables
from pumpcheck.render.outcomes import Outcome, Suite, suite_of
from pumpcheck.review.model import CaseResult, CheckStatus
from pumpcheck.support.errors import refuse
from pumpcheck.support.plaintext import one_line
from pumpcheck.units.showing import System


class ReviewedChoice(ReviewedCase):
    @classmethod
    def review(cls, file: CaseFile, request: Request) -> ReviewedFile:
        from pumpcheck.kinds.choice.review import review_candidates

        if request.for_signing:
            advice = "Write the chosen model and curve_diameter into the case, and sign that."
            raise refuse(f'model = "?" leaves the pump open. {advice}', file.base.file)
        if request.row is not None or request.policy.require_signoff:
            option = "--require-signoff" if request.row is None else "--row"
            raise refuse(
                f'{option} does not apply while model = "?" leaves the pump open. '
                "Name its model and curve_diameter, in the case or with --set.",
                file.base.file,
            )
        return cls(review_candidates(file, request.policy, request.progress), request.policy)

    @property
    def choice(self) -> Choice:
        best = candidate_of(self.results[0])
        assert best is not None
        return Choice(best.stated, list(self.results))

    @property
    def deciding(self) -> Sequence[CaseResult]:
        return self.results[:1]

    def suites(self, system: System | None) -> Iterator[Suite]:
        """The best is judged like any case. Another is one line, which fails no build."""
        best, *others = self.choice.candidates
        yield from (suite_of(it, self.policy.strict, system) for it in best.scenarios.values())
        for case, candidate in zip(self.results[1:], others, strict=True):
            miss, place = candidate.miss, case.place_of(None)
            why = "It passes too."
            if miss:
                why = f"Fell out ({case.verdict}): {miss.reason}. {miss.detail}"
            text = one_line(f"{case.name}: candidate {candidate.rank}. {why}").strip()
            state: CheckStatus = "not_applicable" if miss else "pass"
            outcome = Outcome("candidate", "Candidate", state, False, text, place)
            yield Suite(case.name, place, "pass", [outcome])

    def report(self, system: System | None) -> FileReport:
        return ChoiceReport(self.choice, system)

    def tables(self, system: System) -> Tables:
        from pumpcheck.kinds.choice.report.table import candidate_table

        for case, candidate in zip(self.results, self.choice.candidates, strict=True):
            yield candidate_table(case, candidate, system)


KIND = ReviewedChoice
