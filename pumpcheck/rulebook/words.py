"""Building the sections of a rule file that say how a case may be typed."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from pumpcheck.rulebook.model import Rulebook
from pumpcheck.rulebook.names import has_words, normalise
from pumpcheck.rulebook.packs import require_among
from pumpcheck.rulebook.schema import (
    FixSpec,
    HeaderSpec,
    MeaningSpec,
    OutOfScopeSpec,
    SectionSpec,
    WindowSpec,
)
from pumpcheck.rulebook.values import read_number
from pumpcheck.support.errors import UnreadableError


def add_aliases(book: Rulebook, name: str, aliases: list[str]) -> None:
    require_among([name], {*book.quantities, *book.ambiguous}, "quantity")
    for alias in map(normalise, aliases):
        if book.spellings.get(alias, name) != name or alias in book.ambiguous:
            raise UnreadableError(f"the alias {alias} already means something else.")
        if name in book.quantities:
            book.spellings[alias] = name
        else:
            book.ambiguous[alias] = book.ambiguous[name]
    if quantity := book.quantities.get(name):
        book.quantities[name] = replace(quantity, aliases=(*quantity.aliases, *aliases))


def add_by_unit(book: Rulebook, name: str, others: list[str]) -> None:
    require_among([name, *others], book.quantities, "quantity")
    numeric = [it for key in (name, *others) if (it := book.quantities[key]).is_numeric]
    if len({it.unit.dimension for it in numeric}) < len(numeric):
        raise UnreadableError("a unit can only choose among quantities of different dimensions.")
    # A user's files are read last, and their choice counts first.
    book.by_unit[name] = [*others, *book.by_unit.get(name, ())]


def add_prefix(book: Rulebook, prefix: str, meant: str) -> None:
    start = normalise(meant)
    usual = (it.removeprefix("builtin_") for it in book.spellings)
    if start and not any(it.startswith(f"{start}_") for it in usual):
        raise UnreadableError(f"no name starts with {start}_.")
    book.prefixes[prefix] = start


def add_side(book: Rulebook, side: str, words: list[str]) -> None:
    book.sides |= dict.fromkeys((side, *words), side)


def add_headers(book: Rulebook, name: str, spec: HeaderSpec) -> None:
    require_among([name, *spec.bears_on], book.quantities, "quantity")
    earlier = book.headers.get(name, HeaderSpec())
    book.headers[name] = HeaderSpec(
        usual=[*earlier.usual, *spec.usual],
        hints=[*earlier.hints, *spec.hints],
        log_hints=[*earlier.log_hints, *spec.log_hints],
        hinted_by_unit=earlier.hinted_by_unit or spec.hinted_by_unit,
        bears_on=[*earlier.bears_on, *spec.bears_on],
    )


def add_synonyms(book: Rulebook, word: str, others: list[str]) -> None:
    book.synonyms.setdefault(word, []).extend(others)


def add_word_list(book: Rulebook, name: str, words: list[str]) -> None:
    book.word_lists.setdefault(name, []).extend(words)


def add_meaning(book: Rulebook, name: str, spec: MeaningSpec) -> None:
    require_among(filter(None, [name, spec.stands_in_for]), book.quantities, "quantity")
    require_among(spec.standard_sizes, book.tables, "table")
    book.meanings.setdefault(name, []).append(spec)


def add_fix(book: Rulebook, name: str, spec: FixSpec) -> None:
    require_among([name, *spec.only_if], book.quantities, "quantity")
    require_among(spec.sizes, book.tables, "table")
    if spec.by_at_most:
        read_number(book.quantities[name], spec.by_at_most)
    book.fixes[name] = spec


def add_window(book: Rulebook, name: str, spec: WindowSpec) -> None:
    require_among([name], book.quantities, "quantity")
    if not (spec.by or spec.times or book.quantities[name].break_even_within):
        raise UnreadableError("say how far to search, with `by` or `times`.")
    if spec.by:
        read_number(book.quantities[name], spec.by)
    book.windows[name] = spec


def add_section(book: Rulebook, id: str, spec: SectionSpec) -> None:
    require_among([*spec.quantities, *spec.offers], book.quantities, "quantity")
    book.sections[id] = spec


def add_out_of_scope(book: Rulebook, id: str, spec: OutOfScopeSpec) -> None:
    """What a user's own rules have quantities for is within their scope."""
    texts = [name for name, it in book.quantities.items() if it.type == "text"]
    require_among(spec.values, texts, "text quantity")
    names = [normalise(name) for name in spec.names]
    is_own = any(file.out_of_scope.get(id) is spec for file in book.own.files)
    if not is_own and any(has_words(it, name) for it in book.own.spellings for name in names):
        return
    book.out_of_scope |= dict.fromkeys(names, spec.why)
    for name, words in spec.values.items():
        quantity = book.quantities[name]
        refused = {**quantity.out_of_scope, **dict.fromkeys(map(normalise, words), spec.why)}
        book.quantities[name] = replace(quantity, out_of_scope=refused)


BUILDERS: dict[str, Callable[[Rulebook, str, Any], None]] = {
    "aliases": add_aliases,
    "by_unit": add_by_unit,
    "prefixes": add_prefix,
    "sides": add_side,
    "headers": add_headers,
    "synonyms": add_synonyms,
    "word_lists": add_word_list,
    "meanings": add_meaning,
    "fixes": add_fix,
    "windows": add_window,
    "sections": add_section,
    "out_of_scope": add_out_of_scope,
}
