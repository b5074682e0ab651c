"""A change to one input: rounded to what can be bought or built, and put into a case."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from pumpcheck.inputs.case import Case, Given
from pumpcheck.inputs.given import read_given
from pumpcheck.review.model import Change
from pumpcheck.rulebook.model import Quantity, Rulebook
from pumpcheck.rulebook.names import split_header
from pumpcheck.rulebook.values import PLUS_OR_MINUS, read_number
from pumpcheck.units.registry import Unit, parse_unit

SAME_SIZES = 0.02  # PS and hp go by one list of sizes
NOISE = 1e-9


def buyable(book: Rulebook, name: str, unit: Unit, value: float, is_increase: bool) -> list[Change]:
    """The nearest on the safe side of a value in SI, and then another in case that one fails."""
    quantity, shown = book.quantities[name], unit.from_si(value)
    away = 1 if is_increase else -1
    sizes = sorted(
        (it for it in _sizes(book, name, unit) if away * (it - shown) > -NOISE),
        key=lambda it: away * it,
    )
    if quantity.type == "whole":
        sizes = [round(shown)]
    numbers = sizes[:2] or [_rounded(shown, digits, away) for digits in (2, 3)]
    return [
        change_to(quantity, it, unit, is_increase)
        for it in dict.fromkeys(numbers)
        if quantity.range.holds(unit.to_si(it))
    ]


def change_to(quantity: Quantity, number: float, unit: Unit, is_increase: bool) -> Change:
    typed = f"{np.format_float_positional(number + 0.0, trim='-')} {unit.text}".strip()
    value = float(quantity.unit.from_si(unit.to_si(number)))
    return Change(quantity.name, value, quantity.unit.text, typed, is_increase)


def _sizes(book: Rulebook, name: str, unit: Unit) -> list[float]:
    """Those of a table in the case's own unit. Metric sizes serve every metric unit."""
    for table in (book.tables[it] for it in book.fix_for(name).sizes):
        own = parse_unit(split_header(table.columns[0])[1] or "")
        decades = math.log10(own.factor / unit.factor)
        if abs(decades - round(decades)) < math.log10(1 + SAME_SIZES):
            numbers = (row[0] for row in table.rows if isinstance(row[0], float))
            return [round(it * 10.0 ** round(decades), 9) for it in numbers]
    return []


def _rounded(number: float, digits: int, away: int) -> float:
    decimals = digits - 1 - math.floor(math.log10(max(abs(number), 0.1)))
    steps = away * math.ceil(away * number * 10.0**decimals - NOISE)
    return round(steps / 10.0**decimals, max(decimals, 0))


def typed_after(given: Given | None, quantity: Quantity, rounded: str, is_increase: bool) -> str:
    """An input with its new value. It keeps its ±, and a range keeps its other end."""
    text = rounded
    if given is None:
        return text
    if given.high is not None and isinstance(given.value, float):
        moved, unit = read_number(quantity, text).value, given.unit or quantity.shown_in
        kept = (
            f"{unit.from_si(given.high if is_increase else given.value):.10g} {unit.text}".strip()
        )
        # An end that moves past the other leaves one value.
        if is_increase and moved < given.high:
            text = f"{text} to {kept}"
        elif not is_increase and moved > given.value:
            text = f"{kept} to {text}"
    _, *uncertainty = PLUS_OR_MINUS.split(given.typed, maxsplit=1)
    return " ± ".join([text, *map(str.strip, uncertainty)])


def is_short_of(given: Given | None, quantity: Quantity, change: Change) -> bool:
    """Whether an input has to move for this change."""
    if given is None or not isinstance(given.value, float):
        return given is None
    wanted = quantity.unit.to_si(change.value)
    highest = given.value if given.high is None else given.high
    return bool(given.value < wanted if change.is_increase else highest > wanted)


def with_changes(
    inputs: dict[str, Given], changes: Iterable[Change], case: Case, may_add: bool
) -> dict[str, Given]:
    """The inputs of a case or of a scenario. One that is good enough already stays."""
    changed = dict(inputs)
    for change in changes:
        given, quantity = inputs.get(change.quantity), case.rulebook.quantities[change.quantity]
        if (given or may_add) and is_short_of(given, quantity, change):
            typed = typed_after(given, quantity, change.rounded, change.is_increase)
            read = read_given(quantity, typed, given.place if given else case.place, None)
            changed[change.quantity] = replace(read, follows=given.follows if given else None)
    return changed
