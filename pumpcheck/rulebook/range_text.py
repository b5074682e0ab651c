"""Telling a range, such as `2 to 4.5 m`, from one value."""

import re

from pumpcheck.support.errors import UnreadableError
from pumpcheck.units.numbers import MAX_LENGTH, split_value

TO = re.compile(r"(?<=[\d\s])to(?![a-z])", re.IGNORECASE)
# A dash is also a minus sign, and is part of `1–1/2 in` and `1e–3`.
DASH = re.compile(r"(?<=[^\se])\s*–\s*(?=[\d.])(?!\d+/\d)", re.IGNORECASE)


def split_range(text: str) -> tuple[str, str] | None:
    """The two ends, each with its unit, or None if this is no range."""
    if len(text) > MAX_LENGTH:
        return None
    is_dashed = not TO.search(text)
    ends = [end.strip() for end in (DASH if is_dashed else TO).split(text)]
    if len(ends) != 2:
        return None
    try:
        first_unit, second_unit = (split_value(end)[1] for end in ends)
    except UnreadableError:
        return None
    if is_dashed and first_unit and not second_unit:
        return None  # an exponent, as in `998 kg m–3`
    first = ends[0] if first_unit else f"{ends[0]} {second_unit}"
    second = ends[1] if second_unit else f"{ends[1]} {first_unit}"
    return first.strip(), second.strip()
