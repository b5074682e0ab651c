"""Saying at which point of its ranges a result holds."""

from collections.abc import Collection
from dataclasses import replace

from pumpcheck.review.checks import Row
from pumpcheck.review.findings import Finding
from pumpcheck.review.messages import amount, message
from pumpcheck.review.model import Amount, CaseResult, CheckResult, Message


def with_point(check: CheckResult, finding: Finding, row: Row) -> CheckResult:
    """The check, which the ranges make a difference to, with the point at which it is worst."""
    if check.status == "not_applicable":
        return check
    ranges = row.case.highs.keys()
    names = ranges & row.plan.rests_on(finding.item.names)
    if check.status == "undetermined":
        opening, names = "Undetermined at ", set(ranges)
    else:
        opening = "Worst at "
    elsewhere = (" ", *check.where.parts) if check.where else ()
    return replace(check, where=message(opening, *_point(row, names or ranges), ".", *elsewhere))


def with_ranges_noted(result: CaseResult, row: Row) -> CaseResult:
    """The ranges as they were given, and the point at which the values and conflicts hold."""
    ranges = row.case.highs
    if not ranges:
        return result
    given = "; ".join(f"{name} {row.case.inputs[name].typed}" for name in ranges)
    point = _point(row, ranges)
    note = message(f"Ranges: {given}. The listed values hold at ", *point, ".")
    conflicts = tuple(
        replace(it, message=Message((*it.message.parts, " This is at ", *point, ".")))
        if ranges.keys() & set(it.inputs)
        else it
        for it in result.conflicts
    )
    return replace(result, notes=(note, *result.notes), conflicts=conflicts)


def _point(row: Row, names: Collection[str]) -> list[str | Amount]:
    parts: list[str | Amount] = []
    for name in (name for name in row.case.highs if name in names):
        parts += [f"{', ' if parts else ''}{name} ", amount(row.plan, name, row.typed[name])]
    return parts
