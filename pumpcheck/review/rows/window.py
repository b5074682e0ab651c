"""The window of a case that passes: how far each operating condition may move on its own."""

from dataclasses import replace

import numpy as np

from pumpcheck.review.findings import Status
from pumpcheck.review.model import CaseResult, Window
from pumpcheck.review.rows.batch import Batch, setup_of
from pumpcheck.review.rows.limits import Search, can_fail_the_case, narrowed
from pumpcheck.review.verdicts import Policy, severity_of
from pumpcheck.rulebook.model import Quantity
from pumpcheck.rulebook.schema import WindowSpec
from pumpcheck.rulebook.values import read_number


def windows_of(result: CaseResult, policy: Policy) -> tuple[Window, ...]:
    """An end is where a check fails, or beyond which one can no longer be decided."""
    case, plan = result.calculation.case, result.calculation.plan
    if result.verdict != "pass" or plan is None:
        return ()

    def stops(check: str) -> tuple[int, ...]:
        fails = (Status.FAIL,) if can_fail_the_case(check, plan, case, policy) else ()
        must_be_decided = severity_of(check, plan, case, is_undetermined=True) == "error"
        return (*fails, Status.UNDETERMINED) if must_be_decided else fails

    windows = []
    for name, spec in case.rulebook.windows.items():
        quantity = case.rulebook.quantities[name]
        is_assumed = quantity.break_even_within and plan.origins.get(name) == "assumed"
        if name in case.numbers or is_assumed:
            low = case.numbers.get(name, result.calculation.values.get(name, np.nan))
            high = case.highs.get(name, low)
            ends = _ends(quantity, spec, low, high)
            searches = [Search(0, quantity, *it) for it in zip((low, high), ends, strict=True)]
            searches = [it for it in searches if it.holds_at != it.fails_at]
            found = narrowed(_moving(result, name), searches, {name: low}, stops)
            windows.append(_window(quantity, found))
    return tuple(windows)


def _ends(quantity: Quantity, spec: WindowSpec, low: float, high: float) -> tuple[float, float]:
    limits = quantity.break_even_within or quantity.range
    lowest, highest = limits.low, limits.high
    if spec.times:
        lowest, highest = max(lowest, low * spec.times[0]), min(highest, high * spec.times[1])
    if spec.by:
        reach = read_number(quantity, spec.by).value
        lowest, highest = max(lowest, low - reach), min(highest, high + reach)
    return min(lowest, low), max(highest, high)


def _moving(result: CaseResult, name: str) -> Batch:
    """The stated figures move with the condition, as they would in a scenario."""
    case = result.calculation.case
    batch = Batch.of(setup_of(case), [case])
    variation = batch.variation
    is_followed = any(name in it.follows for it in case.rulebook.adjustments.values())
    if not is_followed or name in variation.ranged | variation.restated:
        return batch
    variation = replace(
        variation,
        restated=variation.restated | case.restated | {name},
        in_base=variation.in_base | {name},
    )
    return replace(batch, variation=variation, base={**batch.base, name: batch.numbers[name]})


def _window(quantity: Quantity, found: list[Search]) -> Window:
    low = next((it for it in found if it.fails_at < it.holds_at), None)
    high = next((it for it in found if it.fails_at > it.holds_at), None)
    values = [float(quantity.unit.from_si(it.holds_at)) if it else None for it in (low, high)]
    checks = [it.check if it else None for it in (low, high)]
    return Window(quantity.name, values[0], values[1], quantity.unit.text, checks[0], checks[1])
