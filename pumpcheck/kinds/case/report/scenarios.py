"""The table of checks by scenario, with the scenario that governs each, and the cheapest."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from pumpcheck.kinds.case.names import CaseNames as Names
from pumpcheck.kinds.case.report.case_report import CaseReport
from pumpcheck.render import sections as s
from pumpcheck.render.sections import ByFormat, Column, Content, Span
from pumpcheck.render.wording import phrases
from pumpcheck.review.model import Amount, CaseResult, CheckResult
from pumpcheck.units.showing import System


class ScenarioCell:
    def __init__(
        self, check: CheckResult | None, worst: CheckResult | None, system: System
    ) -> None:
        self.standing = phrases.standing(check) if check else "not_applicable"
        self.text = f"{phrases.MARKS[self.standing]} {phrases.LABELS[self.standing]}"
        if check and check.comparison:
            self.text += f", margin {check.comparison.margin.show(system, 3)}"
        self.governs = check is not None and check is worst

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class CostCell:
    text: str
    is_cheapest: bool  # of the scenarios that pass


class ScenarioTable:
    def __init__(self, family: list[CaseResult], system: System) -> None:
        self.rows: dict[str, list[ScenarioCell]] = {}  # by check
        for id in dict.fromkeys(id for case in family for id in case.checks):
            checks = [case.checks.get(id) for case in family]
            due = [check for check in checks if check and check.status != "not_applicable"]
            if not due:
                continue
            # Where all scenarios come out alike, none governs.
            governing = min(due, key=_badness) if len(set(map(_badness, due))) > 1 else None
            self.rows[id] = [ScenarioCell(it, governing, system) for it in checks]
        checks_by_id = family[0].calculation.case.rulebook.checks
        self.titles = {id: checks_by_id[id].title for id in self.rows}
        self.name = family[0].name
        self.scenarios = [case.calculation.case.scenario or "base case" for case in family]
        self.costs = _cost_cells(family, system)

    @property
    def section(self) -> Content:
        governs = ByFormat([" ", Span("(governs)", "strong")], terminal=" *")
        best = "cheapest that passes"
        cheapest = ByFormat([" ", Span(f"({best})", "strong")], terminal=f", {best}")
        rows: list[list[Content]] = []
        for id, cells in self.rows.items():
            texts = [
                Span([it.text, governs], f"{it.standing} governs")
                if it.governs
                else Span(it.text, it.standing)
                for it in cells
            ]
            rows.append([ByFormat(self.titles[id], terminal=id), *texts])
        if costs := [[it.text, cheapest if it.is_cheapest else None] for it in self.costs]:
            rows.append([ByFormat("Life-cycle cost", terminal="life-cycle cost"), *costs])
        columns = [Column(ByFormat("Check", terminal="")), *s.columns(*self.scenarios)]
        heading = s.Heading([f"Scenarios of {self.name}", ByFormat(terminal=" (* governs)")])
        return [ByFormat(heading, page=None), s.Table(rows, columns=columns)]


def scenario_tables(cases: Sequence[CaseReport]) -> list[ScenarioTable]:
    families = [list(family) for _, family in groupby(cases, key=lambda it: it.family)]
    return [
        ScenarioTable([it.case for it in family], family[0].system)
        for family in families
        if any(it.case.calculation.case.scenario for it in family)
    ]


def _cost_cells(family: list[CaseResult], system: System) -> list[CostCell]:
    names = Names.of(family[0].calculation.case.rulebook)
    costs = [_amount(case, names.life_cycle_cost) for case in family]
    lives = [_amount(case, names.service_life) for case in family]
    if not any(costs):
        return []
    priced = [(case, cost) for case, cost in zip(family, costs, strict=True) if cost]
    pairs = zip(costs, lives, strict=True)
    # A shorter life would win by being shorter, and currencies are never converted.
    lives_differ = len({round(life.value) for cost, life in pairs if cost and life}) > 1
    currencies_differ = len({cost.currency for _, cost in priced if cost.currency}) > 1
    passing = [cost.value for case, cost in priced if case.verdict == "pass"]
    least = None if lives_differ or currencies_differ else min(passing, default=None)
    cells = []
    for case, cost, life in zip(family, costs, lives, strict=True):
        text = cost.show(system) if cost else "not known"
        if cost and life and lives_differ:
            text += f" over {life.show(system)}"
        is_cheapest = cost is not None and cost.value == least and case.verdict == "pass"
        cells.append(CostCell(text, is_cheapest))
    return cells


def _amount(case: CaseResult, name: str) -> Amount | None:
    quantity, found = case.calculation.case.rulebook.quantities[name], case.quantities.get(name)
    if found is None or not isinstance(found.value, float):
        return None
    amount = Amount(quantity.unit.to_si(found.value), quantity.shown_in, quantity.money)
    return amount.in_currency_of(case.calculation.case)


def _badness(check: CheckResult) -> tuple[int, float]:
    rank = {"fail": 0, "undetermined": 1, "waived": 2}.get(check.status, 3)
    return rank, check.margin or 0.0
