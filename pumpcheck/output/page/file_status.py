"""How one file stands, in a line of a list."""

from collections import Counter
from dataclasses import dataclass

from pumpcheck.kinds.choice.report import wording
from pumpcheck.kinds.fleet.report.summary import verdict_counts
from pumpcheck.kinds.fleet.report.view import tally
from pumpcheck.kinds.fleet.result import FleetResult
from pumpcheck.kinds.log.report.view import pumps_by_station
from pumpcheck.kinds.run import Run
from pumpcheck.render.wording import phrases
from pumpcheck.review.model import CaseResult


@dataclass(frozen=True)
class FileStatus:
    verdict: str
    mark: str
    sentence: str


def skipped(reason: str) -> FileStatus:
    return FileStatus("skipped", phrases.MARKS["not_applicable"], f"This is {reason}.")


def file_status(run: Run) -> FileStatus:
    """Of a file with scenarios, the one that gives it its verdict speaks."""
    if run.choices:
        return FileStatus(run.verdict, phrases.MARKS[run.verdict], wording.outcome(run.choices[0]))
    entry = next(it for it in run.entries if it.verdict == run.verdict)
    sentence = _of_fleet(entry) if isinstance(entry, FleetResult) else _of_case(entry)
    if len(run.entries) > 1:
        counts = tally(Counter(it.verdict for it in run.entries))
        is_station = pumps_by_station([it for it in run.entries if isinstance(it, CaseResult)])
        sentence = f"{'Its pumps' if is_station else 'With its scenarios'}: {counts}. {sentence}"
    return FileStatus(run.verdict, phrases.MARKS[run.verdict], sentence)


def _of_fleet(result: FleetResult) -> str:
    return f"{phrases.counted(result.fleet.size, 'pump')}: {tally(verdict_counts(result))}."


def _of_case(case: CaseResult) -> str:
    return case.errors[0] if case.errors else phrases.verdict_sentence(case)
