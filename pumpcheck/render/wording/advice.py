"""Fixes, windows and the width of a verdict, in words."""

import math

from pumpcheck.render.wording.phrases import check_name
from pumpcheck.render.wording.titles import in_sentence
from pumpcheck.review.model import Amount, CaseResult, Change, Fix, Window
from pumpcheck.review.scope import titles_by_standing
from pumpcheck.support.errors import listed
from pumpcheck.units.showing import System, in_system

DIGITS = 3


def scope_sentence(case: CaseResult) -> str:
    """A test's verdict is about the pump alone, and says nothing of its installation."""
    if case.calculation.case.readings:
        return ""
    judged, undecided, not_described = titles_by_standing(case).values()
    only = " only" if undecided or not_described else ""
    sentences = [
        judged and f"Judged: {listed(judged)}{only}.",
        undecided and f"Not decided: {', '.join(undecided)}.",
        not_described and f"Not described: {', '.join(not_described)}.",
    ]
    return " ".join(it for it in sentences if it)


def fix_sentence(fix: Fix, case: CaseResult) -> str:
    return " ".join(f"{_change_phrase(it, case)}." for it in fix.changes)


def _change_phrase(change: Change, case: CaseResult) -> str:
    stated = case.calculation.case
    spec, quantity = (
        stated.rulebook.fix_for(change.quantity),
        stated.rulebook.quantities[change.quantity],
    )
    given, title = stated.inputs.get(change.quantity), in_sentence(quantity.title)
    verb = "Raise" if change.is_increase else "Reduce"
    if spec.below_zero and change.value < 0:
        phrase = spec.below_zero.replace("{}", change.rounded.removeprefix("-"))
    elif spec.says and not quantity.counterpart_of:
        phrase = spec.says.replace("{}", change.rounded)
    elif given is None or given.high is not None or change.scenarios:
        phrase = (
            f"Keep the {title} at {change.rounded} or {'more' if change.is_increase else 'less'}"
        )
    else:
        phrase = f"{verb} the {title} from {given.typed} to {change.rounded}"
    named = listed(f"“{it}”" for it in change.scenarios)
    return f"{phrase}, in {named} too" if named else phrase


def window_ends(window: Window, case: CaseResult, system: System) -> tuple[str, str]:
    """Each is rounded inwards, so that it is safe to set an alarm there. An open one is empty."""
    quantity = case.calculation.case.rulebook.quantities[window.quantity]
    unit, ends = in_system(quantity.shown_in, system), []
    for value, inwards in ((window.low, math.ceil), (window.high, math.floor)):
        shown = unit.from_si(quantity.unit.to_si(value or 0.0))
        step = 10.0 ** (math.floor(math.log10(max(abs(shown), 1))) + 1 - DIGITS)
        amount = Amount(unit.to_si(inwards(shown / step) * step), quantity.shown_in)
        ends.append("" if value is None else amount.show(system, DIGITS))
    return ends[0], ends[1]


def window_phrase(window: Window, case: CaseResult, system: System, by_title: bool = False) -> str:
    ends = zip(
        ("down to", "up to"),
        window_ends(window, case, system),
        (window.low_check, window.high_check),
        strict=True,
    )
    limits = [
        f"{way} {end} ({check_name(check, case, by_title)})" for way, end, check in ends if check
    ]
    phrase = listed(limits) or "no limit was found"
    note = case.calculation.case.rulebook.windows[window.quantity].note
    return f"{phrase}. {note}" if note else phrase
