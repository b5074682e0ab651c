"""The assumptions that could turn a verdict, and how far each holds."""

import math

from pumpcheck.render.wording.phrases import value_of
from pumpcheck.review.model import BreakEven, CaseResult
from pumpcheck.rulebook.rules import PLACEHOLDER
from pumpcheck.units.showing import System, in_system, show_number, with_unit

DIGITS = 3


def assumptions_that_matter(case: CaseResult, system: System) -> list[str]:
    return [
        f"{_what_was_assumed(case, found.quantity, system)} was assumed; "
        f"{_how_far(case, found, system)}."
        for found in case.break_even
    ]


def _what_was_assumed(case: CaseResult, name: str, system: System) -> str:
    quantity = case.calculation.case.rulebook.quantities[name]
    if quantity.assumed_as and case.calculation.values.keys() >= set(
        PLACEHOLDER.findall(quantity.assumed_as)
    ):
        text = PLACEHOLDER.sub(lambda it: value_of(case, it[1], system), quantity.assumed_as)
        return text[0].upper() + text[1:]
    return f"{quantity.title} {value_of(case, name, system)}"


def _how_far(case: CaseResult, found: BreakEven, system: System) -> str:
    subject = "the pump passes" if case.verdict == "pass" else "no check fails"
    if found.other_side:
        low, high = sorted((found, found.other_side), key=lambda it: it.value)
        return f"{subject} from {_limit(case, low, system)} to {_limit(case, high, system)}"
    direction = "up" if found.value >= float(case.quantities[found.quantity].value) else "down"
    return f"{subject} {direction} to {_limit(case, found, system)}"


def _limit(case: CaseResult, found: BreakEven, system: System) -> str:
    """Rounded towards the assumed value, so that the sentence is true."""
    quantity = case.calculation.case.rulebook.quantities[found.quantity]
    unit = in_system(quantity.shown_in, system)
    limit = unit.from_si(quantity.unit.to_si(found.value))
    step = 10.0 ** (math.floor(math.log10(max(abs(limit), 1))) + 1 - DIGITS)
    towards = (
        math.floor if limit >= unit.from_si(case.calculation.values[quantity.name]) else math.ceil
    )
    return with_unit(show_number(towards(limit / step) * step, DIGITS), unit.text)
