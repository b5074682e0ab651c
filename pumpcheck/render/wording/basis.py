"""What a result rests on: its assumptions, the curve, changed settings and the packs."""

import math

from pumpcheck.inputs.names import Names
from pumpcheck.render.wording.phrases import check_name, value_of
from pumpcheck.review.model import BreakEven, CaseResult
from pumpcheck.review.verdicts import severity_of, usual_severity
from pumpcheck.rulebook.rules import PLACEHOLDER
from pumpcheck.units.showing import System, in_system, show_number, with_unit

FROM_CURVE = "-from-curve"  # how the id of such a relation ends
DIGITS = 3


def assumptions(case: CaseResult) -> tuple[list[str], list[str]]:
    """The defaults and estimates behind the checks, and those behind other values only."""
    plan = case.calculation.plan
    if plan is None:
        return [], []
    behind_checks = plan.assumptions(name for item in plan.checklist.checks for name in item.names)
    behind_values = plan.assumptions(name for step in plan.steps for name in step.inputs)
    quantities = plan.setup.rulebook.quantities
    behind_values = [*behind_values, *case.calculation.details.also_assumed(case)]
    names = [name for name in case.quantities if not quantities[name].is_limit]
    others = [name for name in names if name in behind_values and name not in behind_checks]
    return [name for name in names if name in behind_checks], others


def read_from_curve(case: CaseResult) -> list[str]:
    """The estimates that only read the maker's curve. They are not shown as assumed."""
    plan = case.calculation.plan
    estimates = plan.estimates.items() if plan else ()
    return [name for name, it in estimates if it.relation.id.endswith(FROM_CURVE)]


def origin_of(case: CaseResult, name: str) -> str:
    if name in read_from_curve(case):
        return "from the curve"
    origin = case.quantities[name].origin
    return "calculated" if origin == "derived" else origin


def changed_settings(
    case: CaseResult, system: System, by_title: bool = False, with_packs: bool = True
) -> list[str]:
    """Limits and severities that this case has made its own, or that its packs have."""
    plan, stated = case.calculation.plan, case.calculation.case
    if plan is None:
        return []
    lines = []
    for name, value in case.quantities.items():
        quantity = stated.rulebook.quantities[name]
        by_pack = [pack.id for pack in plan.checklist.packs if name in pack.limits]
        called = quantity.title if by_title else name
        if value.origin == "given" and (quantity.is_limit or name == Names.tolerance):
            lines.append(f"{called} = {value_of(case, name, system)}, set by the case")
        elif with_packs and by_pack and value.origin != "given":
            pack = f"“{stated.rulebook.packs[by_pack[0]].title}”" if by_title else by_pack[0]
            lines.append(f"{called} = {value_of(case, name, system)}, set by the pack {pack}")
    for check in case.checks.values():
        severity = severity_of(check.id, plan, stated)
        if severity != stated.rulebook.checks[check.id].severity:
            by = "a pack" if severity == usual_severity(check.id, plan) else "the case"
            article = "an" if severity == "error" else "a"
            called = check_name(check.id, case, by_title)
            if with_packs or by == "the case":
                lines.append(f"{called} is {article} {severity}, set by {by}")
    return lines


def unchecked_that_matter(case: CaseResult) -> list[str]:
    """The ratings, demands and readings among them. No other could have turned the verdict."""
    book = case.calculation.case.rulebook
    marked = {twin for it in book.marked for twin in book.twins[it.name]}
    return [name for name in case.unchecked if name in marked or name not in book.quantities]


def packs_not_run(case: CaseResult) -> list[str]:
    rulebook = case.calculation.case.rulebook
    run = {name for pack in case.packs for name in (pack, *rulebook.packs[pack].includes)}
    return [pack for pack in rulebook.packs if pack not in run]


def assumptions_that_matter(case: CaseResult, system: System) -> list[str]:
    """Those that could turn the verdict, and how far each holds."""
    return [
        f"{_what_was_assumed(case, found.quantity, system)} was assumed; "
        f"{_how_far(case, found, system)}."
        for found in case.break_even
    ]


def _what_was_assumed(case: CaseResult, name: str, system: System) -> str:
    quantity = case.calculation.case.rulebook.quantities[name]
    needed = PLACEHOLDER.findall(quantity.assumed_as)
    if quantity.assumed_as and all(it in case.calculation.values for it in needed):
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
    assumed = unit.from_si(case.calculation.values[quantity.name])
    towards = math.floor if limit >= assumed else math.ceil
    return with_unit(show_number(towards(limit / step) * step, DIGITS), unit.text)
