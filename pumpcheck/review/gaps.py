"""What a table's bad cells and unread columns take away from a row's result."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from pumpcheck.inputs.case import Case, Given, fact_of
from pumpcheck.review.messages import message
from pumpcheck.review.model import CaseResult, with_gap, with_grounds
from pumpcheck.review.rows.batch import setup_of
from pumpcheck.review.verdicts import Grounds
from pumpcheck.solver.plan import Plan, make_plan
from pumpcheck.support.errors import listed, quoted


def checks_needing_bad_cells(case: Case, plans: Iterable[Plan]) -> set[str]:
    """Those that would rest on such a cell if it were good, or that rest on a stand-in for it."""
    if not case.bad_cells:
        return set()
    names = {twin for name in case.bad_cells for twin in fact_of(case.rulebook, name)}
    mended = case.overridden_by({name: _any_value(case, name) for name in case.bad_cells})
    return {
        item.check.id
        for plan in (*plans, make_plan(setup_of(mended)))
        for item in plan.checklist.checks
        if names & (plan.rests_on(item.names) | item.names)
    }


def _any_value(case: Case, name: str) -> Given:
    """A plan goes by which numbers are given, and not by their values."""
    quantity = case.rulebook.quantities[name]
    if quantity.is_numeric:
        return Given(1.0, "", case.place)
    first_choice = next(iter(quantity.choices.values()), "")
    return Given(() if quantity.type == "list" else first_choice, "", case.place)


def assumed_among(names: Iterable[str], plan: Plan) -> list[str]:
    """Those of these quantities for which a check rests on a default or an estimate."""
    book = plan.setup.rulebook
    behind = plan.rests_on(name for item in plan.checklist.checks for name in item.names)

    def is_assumed(name: str) -> bool:
        if name not in behind:
            return False
        if name not in plan.step_of:
            return plan.origins.get(name) == "assumed"
        return plan.step_of[name].equation_of(name).relation.kind in ("default", "estimate")

    return [
        name
        for name in names
        if plan.setup.given.isdisjoint(fact_of(book, name))
        and any(map(is_assumed, (name, *book.headers[name].bears_on)))
    ]


def unread_note(header: str, names: Iterable[str]) -> str:
    return (
        f"The column {quoted(header)} is not read, and may hold {listed(names, 'or')}. "
        "No row passes on an assumption in its place until [columns] maps it or leaves it out. "
        "`pumpcheck init NEW.toml --table FILE` drafts that, and lists the column as undecided."
    )


def with_gaps(result: CaseResult, plans: Iterable[Plan]) -> CaseResult:
    """`plans` are those of all the row's operating points."""
    case = result.calculation.case
    if notes := tuple(map(message, _unread_notes(result))):
        result = with_gap(replace(result, notes=(*notes, *result.notes)))
    if not case.problems:
        return result
    needing = checks_needing_bad_cells(case, plans)
    checks = {id: check for id, check in result.checks.items() if id not in needing}
    result = replace(result, errors=tuple(map(str, case.problems)), checks=checks)
    return with_grounds(result, Grounds(has_bad_input=True))


def _unread_notes(result: CaseResult) -> Iterator[str]:
    plan = result.calculation.plan
    for header, may_hold in result.calculation.case.unread.items():
        if plan and (names := assumed_among(may_hold, plan)):
            yield unread_note(header, names)
