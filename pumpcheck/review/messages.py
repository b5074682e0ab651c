"""Plain words for conflicts, failed steps and notes."""

import math
from collections.abc import Collection, Iterable, Iterator, Set
from functools import lru_cache

from pumpcheck.inputs.case import Case
from pumpcheck.inputs.names import Names
from pumpcheck.review.findings import ComparisonSite
from pumpcheck.review.model import Amount, Conflict, Message
from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.model import Check, Note, Rulebook
from pumpcheck.rulebook.rules import PLACEHOLDER
from pumpcheck.solver import liquids
from pumpcheck.solver.checklist import PlannedCheck
from pumpcheck.solver.conflicts import Dispute
from pumpcheck.solver.equation import Equation
from pumpcheck.solver.evaluate import Solution, other_root_key
from pumpcheck.solver.facts import partially_evaluate
from pumpcheck.solver.numeric import Values, evaluate
from pumpcheck.solver.plan import Plan
from pumpcheck.solver.residuals import of_rows
from pumpcheck.solver.steps import FailedStep
from pumpcheck.support.errors import listed

# Two sources that are this near, relatively, are one figure to the reader.
NEGLIGIBLE = 1e-3


def message(*parts: str | Amount) -> Message:
    return Message(parts)


def amount(plan: Plan, name: str, value: float) -> Amount:
    quantity = plan.setup.rulebook.quantities[name]
    return Amount(float(value), quantity.shown_in, quantity.money)


def filled_notes(notes: Iterable[Note], plan: Plan, values: Values) -> Iterator[Message]:
    """The notes whose condition holds and whose values are all known."""
    for note in notes:
        pieces = PLACEHOLDER.split(note.text)  # every second piece is a name
        holds = evaluate(partially_evaluate(note.when, plan.facts).node, values) == 1
        if holds and all(name in values for name in pieces[1::2]):
            parts = enumerate(pieces)
            yield message(*(amount(plan, x, values[x]) if i % 2 else x for i, x in parts))


def site_phrase(site: ComparisonSite, check: Check, position: int) -> Message | None:
    """At which operating point a comparison was made, and for which of the repeated checks."""
    if site.solution is None:
        return None
    plan, values = site.solution.plan, site.solution.at(position)
    *on_the_way, point = plan.setup.points
    clauses = [it for earlier in on_the_way for it in earlier.title.split(", ") if "{" not in it]
    parts: list[str | Amount] = []
    for clause in (*clauses, *point.title.split(", ")):
        starts_a_title = parts and on_the_way and clause[1:2].islower()
        text = clause[0].lower() + clause[1:] if starts_a_title else clause
        for filled in filled_notes([Note(text)], plan, values):
            parts += [", " if parts else "", *filled.parts]
    repeated = "" if site.check is check else f": {site.check.title}"
    return message(*parts, f"{repeated}.")


@lru_cache(maxsize=1024)
def _with_several_sources(plan: Plan) -> list[tuple[Equation, list[str]]]:
    sources = {
        equation: [source.name for source in equation.right.args if source.is_Symbol]
        for equation in plan.equations_behind(plan.checklist.names)
        if nodes.operator(equation.right) in nodes.SOURCES
    }
    return [(equation, names) for equation, names in sources.items() if len(names) > 1]


def source_notes(plan: Plan, values: Values) -> Iterator[Message]:
    """Where a check rests on the worst of several sources, which of them that was."""
    rulebook = plan.setup.rulebook
    for equation, names in _with_several_sources(plan):
        result = values[equation.target]
        governing, *others = sorted(names, key=lambda name: abs(values[name] - result))
        if all(math.isclose(values[name], result, rel_tol=NEGLIGIBLE) for name in others):
            continue
        title = rulebook.title_of
        parts: list[str | Amount] = [f"{title(equation.target)} has more than one source. "]
        parts += [f"{title(governing)} is ", amount(plan, governing, result)]
        for name in others:
            parts += [f". {title(name)} is ", amount(plan, name, values[name])]
        yield message(*parts, ". The less favourable value is used.")


def unit_notes(case: Case, values: Values) -> Iterator[Message]:
    """A column of water is a head only of a liquid that is as dense as water."""
    names = [
        name for name, given in case.inputs.items() if given.unit and given.unit.is_water_column
    ]
    if names and abs(values.get(Names.specific_gravity, 1) - 1) > 0.05:
        yield message(
            f"{listed(names)}: the column of water was read as a head of the pumped liquid. "
            "If it is a pressure, divide it by the specific gravity."
        )


def conflicts_of(disputes: Iterable[Dispute], solution: Solution, row: int) -> Iterator[Conflict]:
    """The conflicts of one row, without those that a smaller one explains."""
    plan = solution.plan
    reported: list[frozenset[str]] = []
    for dispute in sorted(disputes, key=lambda dispute: len(dispute.rests_on)):
        given = dispute.rests_on & plan.setup.given
        # One bad input upsets every relation downstream of it. The nearest says it best.
        if of_rows(dispute.rows, row) and not any(earlier <= given for earlier in reported):
            reported.append(given)
            # What this plan has left out, because only the failed step used it, was assumed too.
            origins = {name: plan.origins.get(name, "assumed") for name in dispute.rests_on}
            assumed = sorted(name for name, origin in origins.items() if origin == "assumed")
            rule, text, name, shown = _account(dispute.cause, solution, row, solution.at(row))
            unit = plan.setup.rulebook.quantities[name].unit if name else None
            yield Conflict(
                inputs=(*sorted(given), *assumed),
                assumptions=tuple(assumed),
                rule=rule,
                message=text,
                values=tuple(float(unit.from_si(value)) for value in shown if unit),
                unit=unit.text if unit else "",
            )


def _account(
    cause: Equation | FailedStep | PlannedCheck, solution: Solution, row: int, values: Values
) -> tuple[str, Message, str, list[float]]:
    plan = solution.plan
    if isinstance(cause, PlannedCheck):
        return cause.check.id, message(cause.check.why), "", []
    if isinstance(cause, FailedStep):
        shown = [of_rows(value, row) for value in solution.evidence[cause]]
        return cause.equation.id, _failed_step_message(cause, plan, shown), cause.name, shown
    name = cause.target
    shown = [values[name], evaluate(cause.formula_for(name), values)]
    text = message(
        f"{name} is ",
        amount(plan, name, shown[0]),
        " as given" if name in plan.setup.given else " by one route",
        ", but the other inputs make it ",
        amount(plan, name, shown[1]),
        ".",
    )
    return cause.id, text, name, shown


def _liquid_cause(failed_step: FailedStep, plan: Plan, values: Values) -> str | None:
    """With CoolProp at hand, the advice to install it would hide the cause."""
    relation = failed_step.equation.relation
    if nodes.operator(relation.formulas.right) != "liquid_property" or not liquids.is_installed():
        return None
    liquid, kelvin = dict(plan.setup.words).get(Names.liquid), values.get(Names.temperature)
    if not isinstance(liquid, str) or kelvin is None:
        return None
    return f"{liquids.why_unknown(liquid, kelvin)} Check the case, or give {failed_step.name}."


def solver_notes(solution: Solution, row: int, values: Values) -> Iterator[Message]:
    """Why a quantity is unknown although its inputs are there."""
    plan = solution.plan
    of_interest = plan.checklist.names | plan.setup.asked
    for failed_step in plan.failed_steps:
        relation = failed_step.equation.relation
        if failed_step.is_conflict or (failed_step.name in values and not failed_step.dropped):
            continue
        # A check of one thing need not hear of every other that the inputs leave open.
        is_of_interest = plan.setup.wanted is not None or of_interest & set(failed_step.step.names)
        if failed_step.kind == "dependent" and not is_of_interest:
            continue
        if relation.if_missing and failed_step.dropped in (None, failed_step.equation):
            cause = _liquid_cause(failed_step, plan, values)
            yield message(cause or " ".join(relation.if_missing.split()))
        elif failed_step.kind != "inapplicable":
            shown = [of_rows(value, row) for value in solution.evidence[failed_step]]
            yield _failed_step_message(failed_step, plan, shown)
    for name in (step.tears[0] for step in plan.steps if step.tears):
        if math.isfinite(other := values.get(other_root_key(name), math.nan)):
            yield message(
                f"The equations for {name} are met at ",
                amount(plan, name, other),
                " and at ",
                amount(plan, name, values[name]),
                ". The higher, which is the stable one, is used.",
            )


def _failed_step_message(failed_step: FailedStep, plan: Plan, shown: list[float]) -> Message:
    name, quantity = failed_step.name, plan.setup.rulebook.quantities[failed_step.name]
    rules = listed(equation.id for equation in failed_step.step.equations)
    amounts = [amount(plan, name, value) for value in shown]
    allowed = quantity.range.describe(quantity.shown_in)
    parts: tuple[str | Amount, ...]
    match failed_step.kind:
        case "out of range":
            parts = (f"{name} would be ", amounts[0], f", but it can only be {allowed}.")
        case "no root":
            parts = (f"No possible value of {name} satisfies {rules}.",)
        case "not found":
            parts = (f"No value of {name} was found that satisfies {rules}.",)
        case "several roots":
            parts = (
                f"{name} could be ",
                amounts[0],
                " or ",
                amounts[1],
                ". Give it, to say which.",
            )
        case "dependent":
            parts = (f"{name} is left open: {rules} hold whatever its value. Give one more input.",)
        case "beyond":
            parts = (f"{name} is unknown: these values are beyond the range of {rules}.",)
        case "disagrees":
            parts = (f"As estimated, {name} would contradict the other inputs.",)
        case _:
            parts = (f"{name} is unknown: {rules} has no result for these values.",)
    if failed_step.dropped:
        parts += (f" So the estimate {failed_step.dropped.id} was not used.",)
    return message(*parts)


def pack_offers(failed: Set[str], running: Collection[str], rulebook: Rulebook) -> Iterator[str]:
    """The packs that are meant for a pump that fails on these checks, and on no other."""
    for pack in rulebook.packs.values():
        if failed and failed <= pack.offered_for and pack.id not in running:
            yield pack.note
