"""The table of checks by scenario, with the scenario that governs each."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from pumpcheck.output.wording import phrases
from pumpcheck.output.wording.answer_units import system_for
from pumpcheck.review.model import CaseResult, CheckResult
from pumpcheck.units.showing import System


@dataclass(frozen=True)
class ScenarioCell:
    standing: str
    text: str
    governs: bool


@dataclass(frozen=True)
class ScenarioTable:
    name: str
    scenarios: list[str]
    rows: dict[str, list[ScenarioCell]]  # by check
    titles: dict[str, str]  # of those checks


def scenario_tables(cases: Sequence[CaseResult], system: System | None) -> list[ScenarioTable]:
    families = [list(family) for _, family in groupby(cases, key=lambda it: it.working.case.place)]
    return [
        _scenario_table(family, system_for(family[0], system))
        for family in families
        if any(case.working.case.scenario for case in family)
    ]


def _scenario_table(family: list[CaseResult], system: System) -> ScenarioTable:
    rows = {}
    for id in dict.fromkeys(id for case in family for id in case.checks):
        checks = [case.checks.get(id) for case in family]
        due = [check for check in checks if check and check.status != "not_applicable"]
        if not due:
            continue
        # Where all scenarios come out alike, none governs.
        governing = min(due, key=_badness) if len(set(map(_badness, due))) > 1 else None
        rows[id] = [_cell(check, bool(check) and check is governing, system) for check in checks]
    names = [case.working.case.scenario or "base case" for case in family]
    rulebook = family[0].working.case.rulebook
    titles = {id: rulebook.checks[id].title for id in rows}
    return ScenarioTable(family[0].name, names, rows, titles)


def _badness(check: CheckResult) -> tuple[int, float]:
    rank = {"fail": 0, "undetermined": 1, "waived": 2}.get(check.status, 3)
    return rank, check.margin or 0.0


def _cell(check: CheckResult | None, governs: bool, system: System) -> ScenarioCell:
    standing = phrases.standing(check) if check else "not_applicable"
    text = f"{phrases.MARKS[standing]} {phrases.LABELS[standing]}"
    if check and check.comparison:
        text += f", margin {check.comparison.margin.show(system, 3)}"
    return ScenarioCell(standing, text, governs)
