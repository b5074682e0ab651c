"""What the summary for a CI job gathers from all the files of a run."""

from collections import Counter
from dataclasses import dataclass, field

from pumpcheck.render.sections import Content
from pumpcheck.render.wording import basis, phrases
from pumpcheck.review.model import CaseResult
from pumpcheck.units.showing import System

COUNTED = ("fail", "warning", "undetermined", "waived", "marginal")


@dataclass
class Digest:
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
