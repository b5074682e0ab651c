"""Every curve of a catalogue through all of a case's checks, and the best first."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product

from pumpcheck.inputs.case import Case
from pumpcheck.inputs.case_file import CaseFile
from pumpcheck.kinds.acceptance.review import review_with_tests
from pumpcheck.kinds.choice.candidates import (
    CandidateCases,
    as_demand,
    candidate_cases,
    held_at_demand,
)
from pumpcheck.kinds.choice.names import ChoiceNames as Names
from pumpcheck.kinds.choice.result import Candidate, Figures, Rejection
from pumpcheck.kinds.choice.trim import trim_of
from pumpcheck.kinds.protocol import Progress
from pumpcheck.review.findings import relative_margin
from pumpcheck.review.messages import message
from pumpcheck.review.model import Amount, CaseResult, CheckResult, Value, with_gap
from pumpcheck.review.rows.ranges import too_many_ranges
from pumpcheck.review.verdicts import VERDICTS, Policy
from pumpcheck.support.errors import InputError, Problem, quoted

NO_DUTY = "No duty point was found, so nothing shows that this pump serves. Describe the system."


def review_candidates(
    file: CaseFile, policy: Policy, progress: Progress | None = None
) -> list[CaseResult]:
    """One case for each curve. Only a best that passes has its remedies and break-even values."""
    cases, notes = zip(*map(as_demand, file.stated_cases()), strict=True)
    _require_sound(cases)
    offers, quick = candidate_cases(list(cases)), replace(policy, seeks_remedies=False)
    tried = []
    for offer in offers:
        tried.append(_review_one(offer, file.base, quick))
        if progress:
            progress(len(tried), len(offers))
    if all(it.miss for it in tried):
        tried = [_with_lack_of_head(it, quick) for it in tried]
    ranked = sorted(tried, key=_order)
    if ranked[0].miss is None and policy.seeks_remedies:
        ranked[0] = _review_one(offers[tried.index(ranked[0])], file.base, policy)
    remarks = [note for note in dict.fromkeys(notes) if note]
    return [_as_result(replace(it, rank=rank), remarks) for rank, it in enumerate(ranked, 1)]


def _order(candidate: Candidate) -> tuple[int, tuple[bool, float], float]:
    energy, verdict = candidate.figures.shaft_energy, candidate.worst.verdict
    how_far = _distance(candidate.miss if verdict == "fail" else None)
    return VERDICTS.index(verdict), how_far, energy.value if energy else math.inf


def _require_sound(cases: tuple[Case, ...]) -> None:
    """A fault of the case is told once, and not held against every curve."""
    for case in cases:
        others = {name: it for name, it in case.catalogues.items() if name != "curve"}
        if problems := replace(case, catalogues=others).with_curves().problems:
            raise InputError(*problems)
        if fault := too_many_ranges(case.highs):
            raise InputError(Problem(fault, case.place))


def _review_one(offer: CandidateCases, stated: Case, policy: Policy) -> Candidate:
    results = [_needing_a_duty(it) for it in review_with_tests(offer.cases, policy)]
    misses = [_rejection_of(it, policy) for it in results]
    worst, miss = max(
        zip(results, misses, strict=True),
        key=lambda pair: (VERDICTS.index(pair[0].verdict), _distance(pair[1])),
    )
    quick = replace(policy, seeks_remedies=False)
    return Candidate(
        stated=stated,
        label=offer.label,
        model=offer.model,
        diameter=_stated_amount(offer.cases[0], Names.curve_diameter),
        speed=_stated_amount(offer.cases[0], Names.curve_speed),
        scenarios={it.calculation.case.scenario: it for it in results},
        worst=worst,
        figures=_figures_of(results, policy),
        miss=miss,
        find_trim=(lambda: None) if miss else partial(trim_of, offer.cases, quick),
    )


def _needing_a_duty(result: CaseResult) -> CaseResult:
    """Whichever packs run, a pump is not chosen until it was seen on its curve."""
    on_curve = result.checks.get(Names.on_curve_check)
    if result.verdict != "pass" or (on_curve and on_curve.status == "pass"):
        return result
    return with_gap(replace(result, notes=(message(NO_DUTY), *result.notes)))


def _as_result(candidate: Candidate, remarks: list[str]) -> CaseResult:
    result, case = candidate.worst, candidate.base.calculation.case
    if scenario := result.calculation.case.scenario:
        remarks = [f"This is its worst scenario, {quoted(scenario)}.", *remarks]
    calculation = result.calculation
    if candidate.rank > 1 or candidate.miss:
        calculation = replace(calculation, find_break_even=tuple)
    return replace(
        result,
        name=case.name,
        quantities=result.quantities or _identity_of(case),
        notes=(*map(message, remarks), *result.notes),
        calculation=calculation,
        candidate=candidate,
    )


def _stated_amount(case: Case, name: str) -> Amount | None:
    value = case.numbers.get(name)
    return None if value is None else Amount(value, case.rulebook.quantities[name].shown_in)


def _identity_of(case: Case) -> dict[str, Value]:
    """What is known of a curve that could not be checked."""
    values = {name: Value(text, "", "given", None, ()) for name, text in case.identity.items()}
    for name in (Names.curve_speed, Names.curve_diameter):
        if name in case.numbers:
            unit = case.rulebook.quantities[name].unit
            values[name] = Value(unit.from_si(case.numbers[name]), unit.text, "given", None, ())
    return values


def _figures_of(results: list[CaseResult], policy: Policy) -> Figures:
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


def _rejection_of(result: CaseResult, policy: Policy) -> Rejection | None:
    """None for a result that passes."""
    if result.verdict == "pass":
        return None
    return replace(_cause(result, policy), scenario=result.calculation.case.scenario)


def _distance(miss: Rejection | None) -> tuple[bool, float]:
    """Less is nearer to passing. A pump that meets the system is nearer than any that does not."""
    if miss is None:
        return False, 0.0
    is_adrift = miss.check is None or miss.check.id == Names.on_curve_check
    return is_adrift, math.inf if miss.share is None else miss.share


def _with_lack_of_head(candidate: Candidate, policy: Policy) -> Candidate:
    """A pump without a duty point misses by the head that it lacks at the required flow."""
    miss, case = candidate.miss, candidate.worst.calculation.case
    if miss is None or miss.check is None or miss.check.id != Names.on_curve_check:
        return candidate
    if Names.required_flow not in case.numbers or Names.flow in case.numbers:
        return candidate
    (held,) = review_with_tests([held_at_demand(case)], policy)
    check = held.checks.get(Names.head_meets_system_check)
    if check is None or check.status != "fail":
        return candidate
    return replace(candidate, miss=replace(miss, share=_missed_share(check), at_demand=check))


def _cause(result: CaseResult, policy: Policy) -> Rejection:
    if result.verdict == "invalid":
        return Rejection("invalid", "Invalid curve", detail=result.errors[0])
    rules = result.calculation.case.rulebook.checks
    if failed := list(_blocking_checks(result, policy)):
        # What cannot be measured, such as having no duty point, is the furthest from passing.
        check = max(
            failed, key=lambda it: math.inf if (share := _missed_share(it)) is None else share
        )
        return Rejection("fail", rules[check.id].title, check, _missed_share(check))
    if result.conflicts:
        return Rejection("conflict", "Inputs in conflict", detail=str(result.conflicts[0].message))
    undecided = [it for it in result.checks.values() if it.status == "undetermined"]
    if errors := [it for it in undecided if it.severity == "error"]:
        return Rejection("undetermined", rules[errors[0].id].title, errors[0])
    return Rejection("undetermined", "Not decided", detail=" ".join(map(str, result.notes)))


def _blocking_checks(result: CaseResult, policy: Policy) -> Iterator[CheckResult]:
    for check in result.checks.values():
        fails = check.status == "fail"
        is_doubtful = fails or (check.status == "pass" and check.marginal)
        if (fails and check.severity == "error") or (is_doubtful and policy.strict):
            yield check


def _missed_share(check: CheckResult) -> float | None:
    compared = check.comparison
    if compared is None or compared.is_count_of_solutions:
        return None
    amounts = (compared.value, compared.limit, compared.margin)
    return max(0.0, -float(relative_margin(*(it.value for it in amounts))))
