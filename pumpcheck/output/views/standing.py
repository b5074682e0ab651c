"""How one file stands, in a line of a list."""

from collections import Counter
from dataclasses import dataclass

from pumpcheck.output.views.fleet import tally
from pumpcheck.output.views.fleet_summary import verdict_counts
from pumpcheck.output.views.log import pumps_by_station
from pumpcheck.output.wording import choosing, phrases
from pumpcheck.review.fleet_result import FleetResult
from pumpcheck.review.model import CaseResult
from pumpcheck.review.run import Run


@dataclass(frozen=True)
class Standing:
    verdict: str
    mark: str
    sentence: str


def skipped(reason: str) -> Standing:
    return Standing("skipped", phrases.MARKS["not_applicable"], f"This is {reason}.")


def standing_of(run: Run) -> Standing:
    """Of a file with scenarios, the one that gives it its verdict speaks."""
    if run.choices:
        return Standing(run.verdict, phrases.MARKS[run.verdict], choosing.outcome(run.choices[0]))
    entry = next(it for it in run.entries if it.verdict == run.verdict)
    sentence = _of_fleet(entry) if isinstance(entry, FleetResult) else _of_case(entry)
    if len(run.entries) > 1:
        counts = tally(Counter(it.verdict for it in run.entries))
        is_station = pumps_by_station([it for it in run.entries if isinstance(it, CaseResult)])
        sentence = f"{'Its pumps' if is_station else 'With its scenarios'}: {counts}. {sentence}"
    return Standing(run.verdict, phrases.MARKS[run.verdict], sentence)


def _of_fleet(result: FleetResult) -> str:
    return f"{phrases.counted(result.fleet.size, 'pump')}: {tally(verdict_counts(result))}."


def _of_case(case: CaseResult) -> str:
    return case.errors[0] if case.errors else phrases.verdict_sentence(case)
