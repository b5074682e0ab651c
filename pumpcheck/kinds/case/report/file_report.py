"""How one input file is reported. This is all that the formats and the web page know of a kind."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from pumpcheck.kinds.case.names import CaseNames as Names
from pumpcheck.kinds.case.report.case_report import CaseReport
from pumpcheck.render.sections import Content
from pumpcheck.render.wording import basis, phrases
from pumpcheck.review.model import CaseResult
from pumpcheck.review.verdicts import worst
from pumpcheck.support.plaintext import Line
from pumpcheck.units.showing import System

COUNTED = ("fail", "warning", "undetermined", "waived", "marginal")


@dataclass
class Digest:
    """What the summary for a CI job gathers from all the files of a run."""

    # Of each case with a finding: its verdict, name, file and findings.
    rows: list[tuple[str, str, str, list[str]]] = field(default_factory=list)
    rows_left_out: int = 0
    standings: Counter[tuple[str, str]] = field(default_factory=Counter)  # by check and standing
    assumed: Counter[str] = field(default_factory=Counter)
    unchecked: Counter[str] = field(default_factory=Counter)
    notes: list[list[str]] = field(default_factory=list)  # each after the name of its table
    sections: list[Content] = field(default_factory=list)  # the short lists

    def add_case(self, case: CaseResult, system: System) -> None:
        findings = [*case.errors, *(conflict.message.show(system) for conflict in case.conflicts)]
        for check in phrases.by_urgency(case):
            standing = phrases.standing(check)
            if standing in COUNTED and not phrases.is_minor(check):
                findings.append(f"{check.id} ({standing}): {phrases.finding(check, system)}")
        findings += [f"the signature of {it.by} is stale" for it in case.signatures if not it.valid]
        if case.verdict != "pass" and not findings:
            findings = [phrases.verdict_reason(case), *(note.show(system) for note in case.notes)]
        if findings:
            self.rows.append((case.verdict, case.name, case.file, findings))
        self.standings.update((it.id, phrases.standing(it)) for it in case.checks.values())
        self.assumed.update(basis.assumptions(case)[0])
        self.unchecked.update(case.unchecked)


@dataclass
class FileReport:
    cases: Sequence[CaseReport]  # those that are shown in full
    first: int = field(default=1, kw_only=True)  # the place of the first among the run's cases

    members = "With its scenarios"  # what its several results are
    why_never_signed = ""

    @property
    def system(self) -> System:
        return self.cases[0].system

    @property
    def outcome(self) -> str:
        """The answer in one sentence, where the file has one that is not that of its cases."""
        return ""

    @property
    def catalogue(self) -> str:
        """A line on the curves that it chooses among."""
        return ""

    def preface(self) -> Content:
        """What stands before its cases."""
        return None

    def comparisons(self) -> Content:
        """What sets its cases side by side, in the overview of a run."""
        return None

    def compared(self) -> int:
        """How many of its cases the comparisons name, each with its verdict."""
        return 0

    def errors_of_rows(self) -> list[str]:
        """Those that belong to none of `cases`."""
        return []

    def rows_page(self, query: Mapping[str, str], scenario: int, page: int) -> dict[str, object]:
        """What the web page for rows shows. It is empty for a file that has none."""
        return {}

    def template_fields(self) -> Mapping[str, Sequence[object]]:
        """What it adds to the lists that a template sees."""
        return {"cases": [it.view for it in self.cases]}

    def results(self, verbose: bool) -> Iterator[tuple[Iterable[Line], Sequence[str]]]:
        """Each result for the terminal, and its errors."""
        return ((it.lines(verbose), it.case.errors) for it in self.cases)

    def verdicts(self) -> Counter[str]:
        return Counter(it.case.verdict for it in self.cases)

    def add_to(self, digest: Digest) -> None:
        for it in self.cases:
            digest.add_case(it.case, it.system)

    def awaits_catalogue(self, report: CaseReport) -> bool:
        stated = report.case.calculation.case
        model = stated.identity.get(Names.of(stated.rulebook).model, "")
        return model.strip() == "?" and report.case.verdict == "incomplete" and not self.catalogue

    def status(self) -> str:
        """For a list of files. Of several results, the one that gives the verdict speaks."""
        verdicts, sentences = zip(*self.sentences(), strict=True)
        sentence: str = sentences[verdicts.index(worst(verdicts))]
        if len(verdicts) > 1:
            sentence = f"{self.members}: {phrases.tally(Counter(verdicts))}. {sentence}"
        return self.outcome or sentence

    def sentences(self) -> Iterator[tuple[str, str]]:
        """The verdict of each result, and why."""
        for case in (it.case for it in self.cases):
            yield case.verdict, case.errors[0] if case.errors else phrases.verdict_sentence(case)
