"""Reviewing a case that has a test, under each reasonable fit of its readings."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from pumpcheck.inputs.case import Case
from pumpcheck.kinds.acceptance.fitted_test import fit_test
from pumpcheck.kinds.acceptance.result import Cross
from pumpcheck.review.messages import message
from pumpcheck.review.model import CaseResult
from pumpcheck.review.verdicts import Policy

Review = Callable[[Sequence[Case], Policy], list[CaseResult]]


def review_test(case: Case, policy: Policy, review: Review) -> CaseResult:
    """Raises InputError for readings that cannot be judged."""
    trial = fit_test(case)
    (result,) = review([trial.case], policy)
    if result.calculation.plan is None:
        return result
    rivals = review(list(trial.rivals.values()), replace(policy, seeks_remedies=False))
    turned_by = _turned(result, dict(zip(trial.rivals, rivals, strict=True)))
    checks, notes, verdict = dict(result.checks), list(trial.notes), result.verdict
    for id, method in turned_by.items():
        passes = checks[id].status == "pass"
        checks[id] = replace(checks[id], marginal=True)
        notes.append(f"{id} is marginal: by {method} it would {'not ' * passes}pass.")
        if passes and policy.strict:
            verdict = "fail"
    quantities, book = dict(result.quantities), case.rulebook
    for name in (quantities.keys() & trial.case.inputs) - trial.case.stated_inputs.keys():
        quantities[name] = replace(quantities[name], origin="derived")
    # The plan does not see what went into the corrections.
    has_power = "shaft_power" in trial.sheet.corrected
    used = {book.built_in("test_density"), *(book.twins["density"] if has_power else ())}
    sheet = replace(trial.sheet, cross=_cross(result), turned_by=turned_by)
    return replace(
        result,
        verdict=verdict,
        checks=checks,
        quantities=quantities,
        unchecked=tuple(name for name in result.unchecked if name not in used),
        notes=(*map(message, notes), *result.notes),
        calculation=replace(result.calculation, sheet=sheet),
    )


def _turned(result: CaseResult, rivals: Mapping[str, CaseResult]) -> dict[str, str]:
    turned: dict[str, str] = {}
    for method, rival in rivals.items():
        for id in result.checks.keys() & rival.checks.keys():
            own, other = result.checks[id].status, rival.checks[id].status
            if own in ("pass", "fail") and (own == "pass") != (other == "pass"):
                turned.setdefault(id, method)
    return dict(sorted(turned.items()))


def _cross(result: CaseResult) -> Cross | None:
    values, book = result.calculation.values, result.calculation.case.rulebook
    if "flow" not in values or "head" not in values:
        return None

    def end(name: str, side: str, sign: int) -> float | None:
        share = values.get(book.built_in(f"limit_test_{name}_{side}"))
        return None if share is None else float(values[name] * (1 + sign * share))

    return Cross(
        float(values["flow"]),
        float(values["head"]),
        end("flow", "under", -1),
        end("flow", "over", 1),
        end("head", "under", -1),
        end("head", "over", 1),
    )
