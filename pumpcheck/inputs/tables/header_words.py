"""Headers that are not written like a name: `FlowGPM`, `Flow Rate Q [l/s]`, `Op. Temp`."""

import re
from collections.abc import Iterator
from fnmatch import fnmatchcase
from functools import lru_cache
from itertools import pairwise

from pumpcheck.rulebook.hints import LONGEST_NAME, fitting
from pumpcheck.rulebook.key_units import SPELT_OUT
from pumpcheck.rulebook.model import Quantity, Rulebook
from pumpcheck.rulebook.names import normalise, quantities_meant

BETWEEN_WORDS = re.compile(
    r"[\W_]+|(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[a-zA-Z]{2})(?=\d)"
)
PUNCTUATION = re.compile(r"[\s_,:;=()\[\]]+|\s[-–]\s")
# A shorter name runs into a unit by chance: `HMI` is no head in miles.
SHORTEST_RUN_ON = 3


def words_in(header: str) -> list[str]:
    return [word.casefold() for word in BETWEEN_WORDS.split(header[:LONGEST_NAME]) if word]


def squeezed(text: str) -> str:
    return re.sub("[_,]", "", normalise(text))


@lru_cache(maxsize=16)
def names_run_together(book: Rulebook) -> dict[str, str]:
    """Each known name without its spaces, unless another meaning would then look the same."""
    spellings = [*book.spellings, *book.ambiguous]
    forms = [(it, it) for it in spellings]
    for prefix, meant in book.prefixes.items():
        forms += [(prefix + it.removeprefix(meant), it) for it in spellings if it.startswith(meant)]
    found: dict[str, dict[str, str]] = {}
    for form, name in forms:
        found.setdefault(squeezed(form), {}).setdefault(book.spellings.get(name, name), name)
    return {form: next(iter(it.values())) for form, it in found.items() if len(it) == 1}


def is_symbol_of(name: str, word: str, book: Rulebook) -> bool:
    """A quantity's symbol, or another of its names, as in `Total head TDH`."""
    quantity = book.quantities.get(book.spellings.get(known_name(name, book) or "", ""))
    if quantity is None or not word:
        return False
    return squeezed(word) in map(squeezed, (quantity.symbol, *quantity.aliases))


def known_name(text: str, book: Rulebook) -> str | None:
    return names_run_together(book).get(squeezed(text))


def _name_in(text: str, book: Rulebook) -> str | None:
    """The known name that this is, with or without its symbol before or after it."""
    if name := known_name(text, book):
        return name
    words = [word for word in PUNCTUATION.split(text) if word]
    for cut in range(1, len(words)):
        start, end = " ".join(words[:cut]), " ".join(words[cut:])
        for name, symbol in ((start, end), (end, start)):
            if is_symbol_of(name, symbol, book):
                return known_name(name, book)
    return None


def as_unit(ending: str) -> str:
    unit = ending.strip(" _,").replace("_", "/")
    return SPELT_OUT.get(unit.lower(), unit)


@lru_cache(maxsize=4096)
def loose_reading(text: str, unit: str | None, book: Rulebook) -> tuple[str, str | None] | None:
    """The name and unit in a header with a symbol or without spaces, if it has one meaning."""
    if len(text) > LONGEST_NAME or not text[:1].isalpha():
        return None
    if name := _name_in(text, book):
        return name, unit
    if unit is not None:
        return None
    readings = {}
    for cut in range(SHORTEST_RUN_ON, len(text)):
        is_apart = PUNCTUATION.match(text, cut)
        name = (_name_in if is_apart else known_name)(text[:cut], book)
        ending = as_unit(text[cut:])
        # `HeadIn` stands beside `HeadOut`.
        if name and ending.lower() != "in" and fitting(quantities_meant(book, name), ending):
            readings[book.spellings.get(name, name), ending] = (name, ending)
    return next(iter(readings.values())) if len(readings) == 1 else None


def hinted_quantities(header: str, unit: str | None, book: Rulebook) -> Iterator[Quantity]:
    """What a column may hold, by the rules' hints. A unit of another kind rules a hint out."""
    words = words_in(header)
    pairs = [" ".join(pair) for pair in pairwise(words)]
    # `%` and `-` say little: `Glycol [%]` is about the liquid all the same.
    takers = {it.name for it in fitting(book.quantities.values(), unit) if it.unit.text}
    for name, spec in book.headers.items():
        is_named = any(fnmatchcase(it, hint.lower()) for it in words + pairs for hint in spec.hints)
        fits = name in takers or not takers
        if (is_named and fits) or (spec.hinted_by_unit and name in takers):
            yield book.quantities[name]
