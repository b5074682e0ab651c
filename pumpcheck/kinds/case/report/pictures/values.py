"""The solved values that pictures draw."""

from typing import Any

from pumpcheck.review.model import CaseResult


def built_in_values(case: CaseResult) -> dict[str, Any]:
    """By their usual names. A user's own quantity that has taken such a name is left out."""
    values, renamed = case.calculation.values, case.calculation.case.rulebook.own.renamed
    taken = {usual: own for (section, usual), own in renamed.items() if section == "quantities"}
    found = {name: value for name, value in values.items() if name not in taken}
    return found | {usual: values[own] for usual, own in taken.items() if own in values}
