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


@dataclass(frozen=True)
class ScenarioCell:
    standing: str
    text: str
    governs: bool


@dataclass(frozen=True)
class CostCell:
    text: str
    is_cheapest: bool  # of the scenarios that pass


@dataclass(frozen=True)
class ScenarioTable:
    name: str
    scenarios: list[str]
    rows: dict[str, list[ScenarioCell]]  # by check
    titles: dict[str, str]  # of those checks
    costs: list[CostCell]  # over the life cycle; empty where no scenario has one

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
        _scenario_table([it.case for it in family], family[0].system)
        for family in families
        if any(it.case.calculation.case.scenario for it in family)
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
    names = [case.calculation.case.scenario or "base case" for case in family]
    rulebook = family[0].calculation.case.rulebook
    titles = {id: rulebook.checks[id].title for id in rows}
    return ScenarioTable(family[0].name, names, rows, titles, _cost_cells(family, system))


def _cost_cells(family: list[CaseResult], system: System) -> list[CostCell]:
    names = Names.of(family[0].calculation.case.rulebook)
    costs = [_amount(case, names.life_cycle_cost) for case in family]
    lives = [_amount(case, names.service_life) for case in family]
    if not any(costs):
        return []
    priced = [
        (case, cost, life) for case, cost, life in zip(family, costs, lives, strict=True) if cost
    ]
    # A shorter life would win by being shorter, and currencies are never converted.
    lives_differ = len({round(life.value) for _, _, life in priced if life}) > 1
    currencies_differ = len({cost.currency for _, cost, _ in priced if cost.currency}) > 1
    passing = [cost.value for case, cost, _ in priced if case.verdict == "pass"]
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


def _cell(check: CheckResult | None, governs: bool, system: System) -> ScenarioCell:
    standing = phrases.standing(check) if check else "not_applicable"
    text = f"{phrases.MARKS[standing]} {phrases.LABELS[standing]}"
    if check and check.comparison:
        text += f", margin {check.comparison.margin.show(system, 3)}"
    return ScenarioCell(standing, text, governs)
