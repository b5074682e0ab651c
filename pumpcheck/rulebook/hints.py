"""Which names may be offered for an unknown one: none of another side, or another dimension."""

import difflib
from collections.abc import Iterable
from itertools import zip_longest

from pumpcheck.rulebook.model import Quantity, Rulebook
from pumpcheck.support.errors import UnreadableError
from pumpcheck.units.registry import Dimension, parse_unit

MAX_HINTS = 3
SHORTEST_WITH_SLIP = 4
SAME_WORD = 0.8
LONGEST_NAME = 100


def one_slip_from(book: Rulebook, key: str, unit_text: str | None) -> list[str]:
    """The quantities whose name a normalised name would be, but for one typing slip."""
    if not SHORTEST_WITH_SLIP <= len(key) <= LONGEST_NAME:
        return []
    near = [spelling for spelling in book.spellings if _is_one_slip(key, spelling)]
    names = (book.spellings[it] for it in possible_spellings(book, key, unit_text, near))
    return list(dict.fromkeys(names))[:MAX_HINTS]


def _is_one_slip(typed: str, meant: str) -> bool:
    """One letter added, left out or wrong, or two swapped."""
    pairs = enumerate(zip_longest(typed, meant))
    start = next((at for at, (one, other) in pairs if one != other), len(typed))
    typed, meant = typed[start:], meant[start:]
    is_swapped = typed[:2] == meant[1::-1] and typed[2:] == meant[2:]
    return is_swapped or typed[1:] in (meant, meant[1:]) or typed == meant[1:]


def possible_spellings(
    book: Rulebook, key: str, unit_text: str | None, spellings: Iterable[str]
) -> list[str]:
    """Those of the spellings that are on the side that `key` names, and that take the unit."""
    sides = _sides_typed(book, key)
    names = {it.name for it in fitting(book.quantities.values(), unit_text)} or {*book.quantities}
    names |= {name for name, others in book.by_unit.items() if not names.isdisjoint(others)}
    return [
        spelling
        for spelling in spellings
        if (name := book.spellings[spelling]) in names
        and (not sides or sides == sides_of(book, name))
    ]


def fitting(quantities: Iterable[Quantity], unit_text: str | None) -> list[Quantity]:
    """Those that a unit is of the right dimension for."""
    if not unit_text:
        return []
    try:
        return [
            it
            for it in quantities
            if parse_unit(unit_text, it.unit.dimension).dimension == _kind(it)
        ]
    except UnreadableError:
        return []


def sides_of(book: Rulebook, name: str) -> set[str]:
    return {side for word, side in book.sides.items() if f"_{word}_" in f"_{name}_"}


def _sides_typed(book: Rulebook, key: str) -> set[str]:
    """The word for the side may be the very one that is misspelt."""
    near = (
        match
        for word in key[:LONGEST_NAME].split("_")
        for match in difflib.get_close_matches(word, book.sides, n=1, cutoff=SAME_WORD)
        if match[0] == word[0] and abs(len(match) - len(word)) <= 1
    )
    return sides_of(book, key) | {book.sides[word] for word in near}


def _kind(quantity: Quantity) -> Dimension | None:
    return quantity.unit.dimension if quantity.is_numeric else None
