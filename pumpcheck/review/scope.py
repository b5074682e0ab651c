"""How wide a verdict is: which parts of the installation were judged, and which were not."""

from typing import Literal

from pumpcheck.review.model import CaseResult

Standing = Literal["judged", "undecided", "not_described"]


def scope_of(result: CaseResult) -> dict[str, Standing]:
    """By the id of each section of the rules."""
    if result.calculation.plan is None:
        return {}
    book = result.calculation.case.rulebook
    given = {book.section_of(it) for it in result.calculation.case.inputs if it in book.quantities}
    scope: dict[str, Standing] = {}
    for id, section in book.sections.items():
        statuses = {result.checks[it].status for it in section.judged_by if it in result.checks}
        if statuses - {"not_applicable"} == {"undetermined"}:
            scope[id] = "undecided"
        elif statuses - {"not_applicable"} or (not section.judged_by and id in given):
            scope[id] = "judged"
        else:
            scope[id] = "not_described"
    return scope


def titles_by_standing(result: CaseResult) -> dict[Standing, list[str]]:
    """Of the sections that a verdict names."""
    titles: dict[Standing, list[str]] = {"judged": [], "undecided": [], "not_described": []}
    for id, standing in scope_of(result).items():
        section = result.calculation.case.rulebook.sections[id]
        titles[standing] += [section.title] if section.in_verdict else []
    return titles
