"""Reading the value of one quantity: a number with its unit, a choice, or a list."""

import math
import re
from dataclasses import dataclass
from datetime import date

from pumpcheck.rulebook.model import Quantity
from pumpcheck.rulebook.money import currency_unit, money_unit, split_currency
from pumpcheck.rulebook.names import normalise
from pumpcheck.rulebook.range_text import split_range
from pumpcheck.rulebook.series import Items
from pumpcheck.support.errors import UnreadableError, listed, quoted, suggest
from pumpcheck.units.numbers import split_value
from pumpcheck.units.registry import (
    DIMENSIONLESS,
    FREQUENCY,
    LENGTH,
    PRESSURE,
    SHAFT_SPEED,
    Unit,
    parse_unit,
)
from pumpcheck.units.showing import describe, show_number, with_unit

PLUS_OR_MINUS = re.compile(r"±|\+/-|\+-")
COUNTED_ITEM = re.compile(r"(\d{1,4})\s*[x×*]?\s+(.*)|(\d{1,4})[x×*](.*)")
MAX_TEXT = 200
COUNT_WORDS = {"single": "1", "one": "1", "two": "2", "three": "3"}


@dataclass(frozen=True)
class Reading:
    """A number in SI, the unit that it was typed in, and its stated uncertainty."""

    value: float
    unit: Unit
    spread: float = 0.0


def read_number(quantity: Quantity, typed: object, column_unit: Unit | None = None) -> Reading:
    """Read a value such as `"3.2 ± 0.3 m"`. A bare number takes the unit of its column."""
    if isinstance(typed, bool) or not isinstance(typed, int | float | str):
        raise UnreadableError(f"{quantity.name} must be one value, such as {_sample(quantity)}.")
    if quantity.money:
        typed, _ = split_currency(quantity, str(typed))
    text, *uncertainty = PLUS_OR_MINUS.split(str(typed), maxsplit=1)
    if quantity.type == "whole":
        text = _count_in(quantity, text)
    try:
        readings, unit_text = split_value(text)
        spreads, spread_unit = split_value(uncertainty[0]) if uncertainty else ([0.0], "")
        if not unit_text and _shares_unit(quantity, readings[0], spread_unit):
            unit_text = spread_unit
        unit = parse_unit(unit_text, quantity.unit.dimension) if unit_text else column_unit
    except UnreadableError as error:
        raise UnreadableError(
            f"{quantity.name}: {error} Write it like {_sample(quantity)}."
        ) from None
    if unit is None:
        if quantity.unit.dimension != DIMENSIONLESS:
            sample = _sample(quantity, text.strip())
            raise UnreadableError(f"{quantity.name} needs its unit. Write it like {sample}.")
        unit = parse_unit("")
    require_fitting_unit(quantity, unit)
    reading = _reading_in_range(quantity, readings, unit, text.strip())
    if quantity.type == "whole" and (unit.to_si(reading) % 1 or uncertainty):
        raise UnreadableError(f"{quantity.name} is a whole number, and {quoted(typed)} is not.")
    if len(spreads) > 1 or not 0 <= spreads[0] < math.inf:
        raise UnreadableError(f"{quantity.name}: write the uncertainty like ± 0.3 or ± 10 %.")
    spread = _spread(quantity, spreads[0], spread_unit, reading, unit)
    return Reading(unit.to_si(reading), unit, spread)


def _count_in(quantity: Quantity, text: str) -> str:
    """`single` and `3-phase` as plain numbers, where the noun is the quantity's own."""
    count, _, noun = text.strip().lower().replace("-", " ").partition(" ")
    if not text.lstrip().startswith("-") and quantity.name in (noun, f"{noun}s"):
        return COUNT_WORDS.get(count, count)
    return COUNT_WORDS.get(text.strip().lower(), text)


def unit_typed_in(typed: object) -> str | None:
    """The unit in a value, before it is known which quantity the value is for."""
    text, *uncertainty = PLUS_OR_MINUS.split(str(typed))
    try:
        units = [split_value(part)[1] for part in (*(split_range(text) or [text]), *uncertainty)]
    except UnreadableError:
        return None
    return next((unit for unit in units if unit), None)


def read_unit(quantity: Quantity, text: str) -> Unit:
    try:
        unit = currency_unit(quantity, text) or parse_unit(text, quantity.unit.dimension)
    except UnreadableError as error:
        raise UnreadableError(f"{quantity.name}: {error}") from None
    require_fitting_unit(quantity, unit)
    return unit


def require_fitting_unit(quantity: Quantity, unit: Unit) -> None:
    wanted = quantity.unit.dimension
    if unit.dimension != wanted:
        advice = f"Write it like {_sample(quantity)}."
        if (wanted, unit.dimension) == (LENGTH, PRESSURE):
            advice = "A head is the pressure over density times gravity. Give it in m or ft."
        if (wanted, unit.dimension) == (SHAFT_SPEED, FREQUENCY):
            advice = "Give a shaft speed in rpm, or a drive's `frequency` with `rated_frequency`."
        raise UnreadableError(
            f"{quantity.name} is {describe(wanted)}, but {quoted(unit.text)} "
            f"makes it {describe(unit.dimension)}. {advice}"
        )
    if unit.reference and unit.reference != quantity.reference and quantity.reference:
        other = quantity.name.replace(quantity.reference, unit.reference)
        advice = f"Write {other}, or" if other != quantity.name else "Convert the value, or"
        raise UnreadableError(
            f"{quantity.name} is {quantity.reference} pressure, but {quoted(unit.text)} says "
            f"{unit.reference}. {advice} correct the unit."
        )


def _shares_unit(quantity: Quantity, reading: float, spread_unit: str) -> bool:
    """`3.2 ± 0.3 m` and `72 ± 2 %` share their unit; in `0.72 ± 2 %` the 2 % is relative."""
    return spread_unit != "%" or (quantity.shown_in.text == "%" and reading > 1)


def _spread(quantity: Quantity, spread: float, text: str, reading: float, unit: Unit) -> float:
    if text == "%" and unit.text != "%":
        return abs(reading) * spread / 100 * unit.factor
    return spread * (read_unit(quantity, text) if text else unit).factor


def _reading_in_range(quantity: Quantity, readings: list[float], unit: Unit, text: str) -> float:
    possible = [reading for reading in readings if quantity.range.holds(unit.to_si(reading))]
    if len(possible) == 1:
        return possible[0]
    if possible:
        both = listed((show_number(reading, 9) for reading in possible), "or")
        raise UnreadableError(f"{quantity.name}: {quoted(text)} could be {both}. Write which.")
    if not unit.text and quantity.shown_in.text == "%" and quantity.range.holds(readings[-1] / 100):
        raise UnreadableError(
            f'{quantity.name} is a fraction. Write "{text} %" or {readings[-1] / 100:g}.'
        )
    allowed = quantity.range.describe(unit)
    raise UnreadableError(f"{quantity.name} must be {allowed}, and {quoted(text)} is not.")


def _sample(quantity: Quantity, number: str = "2.5") -> str:
    if quantity.money:
        return f'{number} or "{number} {money_unit(quantity.money, "EUR")}"'
    if quantity.shown_in.text == "%":
        return '"25 %"'
    if not quantity.unit.text:
        return "2" if quantity.type == "whole" else number
    return f'"{with_unit(number, quantity.shown_in.text)}"'


def read_words(quantity: Quantity, typed: object) -> str | Items:
    """Read a choice, a flag, a free text or a list."""
    if quantity.type == "list":
        return _read_items(quantity, typed)
    if quantity.is_identity and isinstance(typed, float | date):
        typed = str(typed)
    if not isinstance(typed, str | int) or not str(typed).strip():
        raise UnreadableError(f"{quantity.name} must be one word or name.")
    if len(str(typed)) > MAX_TEXT:
        raise UnreadableError(f"{quantity.name} is over the limit of {MAX_TEXT} characters.")
    if quantity.is_identity:
        return str(typed).strip()
    if quantity.type == "text":
        words = " ".join(str(typed).split()).lower()
        return quantity.choices.get(normalise(words), words)
    return _choice(quantity, str(typed))


def _choice(quantity: Quantity, word: str) -> str:
    if normalise(word) not in quantity.choices:
        choices = list(dict.fromkeys(quantity.choices.values()))
        raise UnreadableError(
            f"{quantity.name} cannot be {quoted(word)}.{suggest(word.lower(), choices)} "
            f"The choices are {listed(choices)}."
        )
    return quantity.choices[normalise(word)]


def _read_items(quantity: Quantity, typed: object) -> Items:
    if isinstance(typed, str):
        typed = [] if normalise(typed) in ("none", "0") else re.split(r"[;,+]", typed)
    if not isinstance(typed, list | tuple) or not all(isinstance(item, str) for item in typed):
        raise UnreadableError(f'{quantity.name} must be a list, such as ["a", "2 x b"].')
    counts: dict[str, int] = {}
    for item in typed:
        match = COUNTED_ITEM.fullmatch(item.strip())
        count, word = 1, item
        if match and normalise(item) not in quantity.choices:
            count, word = int(match[1] or match[3]), match[2] or match[4]
        choice = _choice(quantity, word.strip())
        counts[choice] = counts.get(choice, 0) + count
    return tuple(sorted(counts.items()))


def show_words(value: str | Items) -> str:
    if isinstance(value, str):
        return value
    items = [word if count == 1 else f"{count} x {word}" for word, count in value]
    return ", ".join(items) or "none"
