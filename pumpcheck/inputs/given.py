"""One input of a case, from what was typed for it."""

from pumpcheck.inputs.case import Given
from pumpcheck.inputs.ranges import read_range
from pumpcheck.rulebook.model import Quantity
from pumpcheck.rulebook.values import read_unit, read_words, unit_typed_in
from pumpcheck.support.errors import Place, UnreadableError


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
