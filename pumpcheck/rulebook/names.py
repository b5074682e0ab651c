"""From a name as it was typed to the quantity that it means."""

import re
import unicodedata
from contextlib import suppress

from pumpcheck.errors import UnreadableError, listed, quoted, suggest
from pumpcheck.rulebook.model import Quantity, Rulebook
from pumpcheck.units.registry import parse_unit

NAME_WITH_UNIT = re.compile(r"(.*?)\s*(?:\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\))")


def normalise(name: str) -> str:
    """Letter case, spaces, hyphens and invisible characters make no difference to a name."""
    plain = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[\s._\-\u2010-\u2015\u200b\ufeff]+", "_", plain).strip("_")


def as_id(text: str) -> str:
    """The id of a check or pack, however it was typed."""
    return normalise(text).replace("_", "-")


def split_header(header: str) -> tuple[str, str | None]:
    """`flow [m3/h]` and `NPSHr (ft)` as a name and a unit."""
    text = " ".join(header.split())
    match = NAME_WITH_UNIT.fullmatch(text) if len(text) <= 200 else None
    if match is None or not match[1]:
        return text, None
    return match[1], match[2] if match[2] is not None else match[3]


def is_known(rulebook: Rulebook, name: str) -> bool:
    return normalise(name) in rulebook.spellings or normalise(name) in rulebook.ambiguous


def find_quantity(rulebook: Rulebook, name: str, unit_text: str | None = None) -> Quantity:
    """The quantity of that name. A unit such as `barg` settles which pressure is meant."""
    key = normalise(name)
    if key in rulebook.spellings:
        return rulebook.quantities[rulebook.spellings[key]]
    if key not in rulebook.ambiguous:
        nearest = suggest(key, {*rulebook.quantities, *rulebook.spellings})
        hint = nearest or " `pumpcheck rules list` shows every name."
        raise UnreadableError(f"{quoted(name)} is not a name that pumpcheck knows.{hint}")
    ambiguous = rulebook.ambiguous[key]
    with suppress(UnreadableError):
        reference = parse_unit(unit_text or "").reference
        for option in ambiguous.options:
            if reference and rulebook.quantities[option].reference == reference:
                return rulebook.quantities[option]
    options = listed(ambiguous.options, "or")
    raise UnreadableError(f"{name} is ambiguous. {ambiguous.why} Write {options}.")
