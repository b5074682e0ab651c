"""The figures by which candidates are compared."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from pumpcheck.inputs.case import Case
from pumpcheck.kinds.acceptance.review import review_with_tests
from pumpcheck.kinds.choice.names import ChoiceNames as Names
from pumpcheck.kinds.choice.result import Figures
from pumpcheck.review.model import Amount, CaseResult
from pumpcheck.review.verdicts import Policy


def figures_of(results: list[CaseResult], policy: Policy) -> Figures:
    """`results` are one candidate's: of the case itself, and then of its scenarios."""
    usual, case = results[0], results[0].calculation.case
    names = Names.of(case.rulebook)
    if case.highs and all(it.verdict in ("pass", "incomplete") for it in results):
        # Each result is at its own worst point, so two of them are no fair comparison.
        (usual,) = review_with_tests([_at_middle(case)], policy)
    points = [usual, *results, *(at for it in results for at in it.calculation.at_worst.values())]
    points += _at_ends(results, policy)

    def everywhere(name: str) -> list[Amount]:
        return list(filter(None, (_amount(it, name) for it in points)))

    return Figures(
        flow=_amount(usual, Names.station_flow) or _amount(usual, Names.flow),
        head=_amount(usual, Names.station_head) or _amount(usual, Names.head),
        efficiency=_amount(usual, Names.efficiency),
        shaft_power=_amount(usual, Names.shaft_power),
        shaft_energy=_amount(usual, names.shaft_energy) if _states_power(case) else None,
        annual_cost=_amount(usual, names.candidate_annual_cost) if _states_power(case) else None,
        npsh_margin=min(everywhere(Names.npsh_margin), key=lambda it: it.value, default=None),
        motor=max(everywhere(Names.motor_rating_standard), key=lambda it: it.value, default=None),
    )


def _states_power(case: Case) -> bool:
    """A power from a typical efficiency says nothing of which pump is the better."""
    names = (Names.efficiency, Names.shaft_power, Names.input_power)
    return any(it in case.numbers or f"curve.{it}" in case.inputs for it in names)


def _amount(result: CaseResult, name: str) -> Amount | None:
    case = result.calculation.case
    if name not in result.quantities or name not in result.calculation.values:
        return None
    quantity = case.rulebook.quantities[name]
    amount = Amount(float(result.calculation.values[name]), quantity.shown_in, quantity.money)
    return amount.in_currency_of(case)


def _at_middle(case: Case) -> Case:
    middles = {name: (case.numbers[name] + high) / 2 for name, high in case.highs.items()}
    quantities = case.rulebook.quantities
    wholes = {n: float(round(it)) for n, it in middles.items() if quantities[n].type == "whole"}
    return _with_values(case, middles | wholes)


def _with_values(case: Case, values: dict[str, float]) -> Case:
    fixed = {name: replace(case.inputs[name], value=it, high=None) for name, it in values.items()}
    return replace(case, inputs={**case.inputs, **fixed})


def _at_ends(results: list[CaseResult], policy: Policy) -> Iterator[CaseResult]:
    """The corners of the ranges, as no check need be worst where the motor's load is greatest."""
    if any(it.verdict != "pass" for it in results):
        return
    for case in (it.calculation.case for it in results if it.calculation.case.highs):
        ends = [(case.numbers[name], high) for name, high in case.highs.items()]
        corners = [dict(zip(case.highs, it, strict=True)) for it in product(*ends)]
        yield from review_with_tests([_with_values(case, corner) for corner in corners], policy)
