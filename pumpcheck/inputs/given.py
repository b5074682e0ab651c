"""One input of a case, from what was typed for it. A number may be a range."""

import math
import re
from dataclasses import replace

from pumpcheck.inputs.case import Given
from pumpcheck.rulebook.model import Quantity
from pumpcheck.rulebook.range_text import TO, split_range
from pumpcheck.rulebook.series import ROUNDING
from pumpcheck.rulebook.values import (
    PLUS_OR_MINUS,
    Reading,
    read_number,
    read_unit,
    read_words,
    unit_typed_in,
)
from pumpcheck.support.errors import Place, UnreadableError, quoted
from pumpcheck.units.numbers import MAX_LENGTH
from pumpcheck.units.registry import Unit

OTHER_SEPARATOR = re.compile(r"(?<=\d)\s*(?:-|—|~|\.\.\.?|…)\s*(?=\d)")


def read_given(quantity: Quantity, typed: object, place: Place, unit_text: str | None) -> Given:
    if typed is None or typed == "":
        raise UnreadableError(f"{quantity.name} has no value. Give one, or take the line out.")
    if not quantity.is_numeric:
        text = ", ".join(map(str, typed)) if isinstance(typed, list) else str(typed)
        return Given(read_words(quantity, typed), text or "none", place)
    if isinstance(typed, str) and typed.strip() == "?":
        return Given(None, "?", place)
    key_unit = None if unit_text is None else read_unit(quantity, unit_text)
    reading, high = read_range(quantity, typed, key_unit)
    text = f"{typed} {unit_text}" if unit_text and not unit_typed_in(typed) else str(typed)
    return Given(float(reading.value), text.strip(), place, reading.unit, reading.spread, high)


def read_range(
    quantity: Quantity, typed: object, column_unit: Unit | None = None
) -> tuple[Reading, float | None]:
    """The value or the low end, and the high end if there is one. A ± holds for both."""
    text, *uncertainty = PLUS_OR_MINUS.split(str(typed), maxsplit=1)
    ends = split_range(text) if isinstance(typed, str) else None
    if ends is None:
        return _read_one(quantity, typed, column_unit), None
    readings = [read_number(quantity, "±".join([end, *uncertainty]), column_unit) for end in ends]
    low, high = sorted(reading.value for reading in readings)
    spread = max(reading.spread for reading in readings)
    is_one_value = math.isclose(low, high, rel_tol=ROUNDING)
    return replace(readings[1], value=low, spread=spread), None if is_one_value else high


def _read_one(quantity: Quantity, typed: object, column_unit: Unit | None) -> Reading:
    try:
        return read_number(quantity, typed, column_unit)
    except UnreadableError:
        if not isinstance(typed, str) or len(typed) > MAX_LENGTH:
            raise
        if TO.search(typed):
            advice = 'A range is two numbers with "to" between them. A ± comes after both.'
        elif split_range(meant := OTHER_SEPARATOR.sub(" to ", typed)):
            advice = f"For a range, write {quoted(meant)}."
        else:
            raise
        raise UnreadableError(f"{quantity.name} cannot be {quoted(typed)}. {advice}") from None
