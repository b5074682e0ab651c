"""Reviewing a case that has a test, under each reasonable fit of its readings."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from pumpcheck.inputs.case import Case
from pumpcheck.kinds.acceptance.fitted_test import fit_test
from pumpcheck.kinds.acceptance.names import AcceptanceNames as Names
from pumpcheck.kinds.acceptance.recognising import is_guaranteed
from pumpcheck.kinds.acceptance.result import THROUGH_THE_READINGS, Cross
from pumpcheck.review.cases import invalid_result, review_cases
from pumpcheck.review.messages import message
from pumpcheck.review.model import CaseResult, check_grounds, with_grounds
from pumpcheck.review.verdicts import Grounds, Policy
from pumpcheck.support.errors import InputError

READING_GOVERNS = "The fitted curve would pass, but the reading itself does not, and that governs."


def review_with_tests(cases: Sequence[Case], policy: Policy) -> list[CaseResult]:
    """Cases of which any may have a test, as one scenario of several may."""
    cases = [_with_acceptance_pack(case) for case in cases]
    others = iter(review_cases([case for case in cases if not _has_test(case)], policy))
    return [_review_test(case, policy) if _has_test(case) else next(others) for case in cases]


def _has_test(case: Case) -> bool:
    return case.readings is not None and case.can_be_checked


def _with_acceptance_pack(case: Case) -> Case:
    """A test or a grade is judged whichever packs are named, so that neither is passed over."""
    pack = Names.of(case.rulebook).acceptance_pack
    if not case.packs or not is_guaranteed(case) or pack in case.packs:
        return case
    return replace(case, packs=(*case.packs, pack))


def _review_test(case: Case, policy: Policy) -> CaseResult:
    try:
        fitted = fit_test(case)
    except InputError as error:
        return invalid_result(replace(case, problems=error.problems))
    (result,) = review_cases([fitted.case], policy)
    if result.calculation.plan is None:
        return result
    reviewed = review_cases(list(fitted.rivals.values()), policy)
    rivals = dict(zip(fitted.rivals, reviewed, strict=True))
    turned_by = _turned_checks(result, rivals)
    checks, notes = dict(result.checks), list(fitted.notes)
    by_readings = rivals.get(THROUGH_THE_READINGS) if fitted.has_reading_at_guarantee else None
    for id, method in list(turned_by.items()):
        passes = checks[id].status == "pass"
        if passes and by_readings and by_readings.checks.get(id, checks[id]).status == "fail":
            checks[id] = replace(by_readings.checks[id], where=message(READING_GOVERNS))
            del turned_by[id]
        else:
            checks[id] = replace(checks[id], marginal=True)
            notes.append(f"{id} is marginal: by {method} it would {'not ' * passes}pass.")
    scatter = checks.get(Names.of(case.rulebook).test_scatter_check)
    if scatter and scatter.status != "pass" and fitted.furthest_reading:
        checks[scatter.id] = replace(scatter, where=message(fitted.furthest_reading))
    quantities, book = dict(result.quantities), case.rulebook
    for name in (quantities.keys() & fitted.case.inputs) - fitted.case.stated_inputs.keys():
        quantities[name] = replace(quantities[name], origin="derived")
    # The plan does not see what went into the corrections.
    has_power = Names.shaft_power in fitted.sheet.corrected
    used = {Names.of(book).test_density, *(book.twins[Names.density] if has_power else ())}
    sheet = replace(fitted.sheet, cross=_cross(result), turned_by=turned_by)
    grounds = Grounds(check_grounds(checks.values()))
    return replace(
        with_grounds(result, grounds, policy.strict),
        checks=checks,
        quantities=quantities,
        unchecked=tuple(name for name in result.unchecked if name not in used),
        notes=(*map(message, notes), *result.notes),
        calculation=replace(result.calculation, details=sheet),
    )


def _turned_checks(result: CaseResult, rivals: Mapping[str, CaseResult]) -> dict[str, str]:
    turned: dict[str, str] = {}
    for method, rival in rivals.items():
        for id in result.checks.keys() & rival.checks.keys():
            own, other = result.checks[id].status, rival.checks[id].status
            if own in ("pass", "fail") and (own == "pass") != (other == "pass"):
                turned.setdefault(id, method)
    return dict(sorted(turned.items()))


def _cross(result: CaseResult) -> Cross | None:
    values, names = result.calculation.values, Names.of(result.calculation.case.rulebook)
    if Names.flow not in values or Names.head not in values:
        return None

    def end(name: str, limit: str, sign: int) -> float | None:
        share = values.get(limit)
        return None if share is None else float(values[name] * (1 + sign * share))

    return Cross(
        float(values[Names.flow]),
        float(values[Names.head]),
        end(Names.flow, names.limit_test_flow_under, -1),
        end(Names.flow, names.limit_test_flow_over, 1),
        end(Names.head, names.limit_test_head_under, -1),
        end(Names.head, names.limit_test_head_over, 1),
    )
