"""What a label means, by its words, its heading and its unit.

This is the one matcher: for notes, for the drafts of tables, curves and logs, and for hints.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, get_args

from pumpcheck.rulebook.hints import fitting
from pumpcheck.rulebook.model import Quantity, Rulebook
from pumpcheck.rulebook.schema import MeaningSpec
from pumpcheck.rulebook.wording import Phrase, Vocabulary
from pumpcheck.support.errors import UnreadableError
from pumpcheck.units.registry import parse_unit

MOST_OFFERED = 3
Certainty = Literal["sure", "assumed", "if_standard", "if_alone", "likely"]
CERTAINTIES: tuple[Certainty, ...] = get_args(Certainty)
BONUS = {"sure": 2, "assumed": 2, "if_standard": 2, "if_alone": -1, "likely": 0}
OWN_NAME = MeaningSpec.model_construct()


@dataclass(frozen=True)
class Match:
    quantity: Quantity
    certainty: Certainty
    spec: MeaningSpec
    phrase: Phrase
    score: int  # higher where more of the label is accounted for
    spare_words: Phrase  # those of the label and its heading that the phrase does not have
    is_whole: bool  # no word of the label is left unexplained


@dataclass(frozen=True)
class _Entry:
    quantity: Quantity
    certainty: Certainty
    spec: MeaningSpec
    phrase: Phrase
    may_have: Phrase


@lru_cache(maxsize=16)
def _entries(book: Rulebook) -> list[_Entry]:
    vocabulary, entries = Vocabulary.of(book), []
    for name, specs in book.meanings.items():
        for spec in specs:
            may_have = frozenset[str]().union(*vocabulary.phrases(spec.may_have))
            entries += [
                _Entry(book.quantities[name], certainty, spec, phrase, may_have)
                for certainty in CERTAINTIES
                for phrase in vocabulary.phrases(getattr(spec, certainty))
            ]
    # Where the rules list a quantity's meanings, they have decided about its aliases too.
    spellings = {
        spelling: book.quantities[name]
        for spelling, name in book.spellings.items()
        if spelling in book.own.spellings
        or (name not in book.meanings and _may_be_noted(book.quantities[name], book))
    }
    for spelling, quantity in spellings.items():
        entries.append(_Entry(quantity, "sure", OWN_NAME, vocabulary.words(spelling), frozenset()))
    return [entry for entry in entries if entry.phrase]


def _may_be_noted(quantity: Quantity, book: Rulebook) -> bool:
    """Not what is only ever worked out, as a log's totals are."""
    is_input = quantity.name not in book.intermediate or quantity.role is not None
    is_special = quantity.entry or quantity.most_entries or quantity.name in book.totals
    return is_input and quantity.measurable is not False and not is_special


def matches(book: Rulebook, label: str, heading: str = "", unit: str | None = None) -> list[Match]:
    """Every meaning that has all its words in the label and the heading, the best first."""
    vocabulary = Vocabulary.of(book)
    own, above = vocabulary.words(label) | _reference_of(unit), vocabulary.words(heading)
    # A label that names its own subject is not about that of its heading.
    subjects = (
        above & vocabulary.subjects
        if own.isdisjoint(vocabulary.subjects - {"min", "max"})
        else frozenset()
    )
    subjects |= above & vocabulary.other_pumps
    implied = frozenset(it.name for it in fitting(vocabulary.said_by_unit, unit))
    found: list[Match] = []
    for entry in _entries(book):
        telling = (own - vocabulary.neutral) | implied
        if not entry.phrase <= own | above | implied or entry.phrase.isdisjoint(telling):
            continue
        unexplained = (own | subjects) - entry.phrase - entry.may_have - vocabulary.neutral
        if entry.certainty == "if_alone":
            unexplained &= vocabulary.known
        score = 3 * len(entry.phrase & own) + 2 * len(entry.phrase - own) - 2 * len(unexplained)
        score += BONUS[entry.certainty] if entry.spec is not OWN_NAME else 0
        spare = (own | above) - entry.phrase - vocabulary.neutral
        found += [
            Match(it, entry.certainty, entry.spec, entry.phrase, score, spare, not unexplained)
            for it in _taking(entry.quantity, unit, book)
        ]
    return sorted(found, key=lambda it: (not it.is_whole, -it.score, it.spec is OWN_NAME))


def _reference_of(unit: str | None) -> Phrase:
    try:
        return frozenset(filter(None, [parse_unit(unit or "").reference]))
    except UnreadableError:
        return frozenset()


def _taking(quantity: Quantity, unit: str | None, book: Rulebook) -> list[Quantity]:
    """The quantity, or the one that it turns into with this unit, or none."""
    if unit is None:
        return [quantity]
    others = [book.quantities[name] for name in book.by_unit.get(quantity.name, ())]
    reference = _reference_of(unit)
    takers = fitting([quantity, *others], unit)[:1]
    return [it for it in takers if not (reference and it.reference) or it.reference in reference]


def best_of(found: Sequence[Match]) -> list[Match]:
    """The whole matches that no other beats. One is the meaning, and several are a question."""
    whole = [it for it in found if it.is_whole]
    top = [it for it in whole if it.score == whole[0].score]
    listed = [it for it in top if it.spec is not OWN_NAME] or top
    placed = [it for it in listed if it.certainty != "likely"] or listed
    return list({it.quantity: it for it in reversed(placed)}.values())[::-1]


def sure_meaning(found: Sequence[Match]) -> Quantity | None:
    best = best_of(found)
    return best[0].quantity if len(best) == 1 and best[0].certainty == "sure" else None


def offered(found: Sequence[Match]) -> list[Quantity]:
    """The likely meanings, to ask about."""
    return list(dict.fromkeys(_likeliest(found)))[:MOST_OFFERED]


def _likeliest(found: Sequence[Match]) -> Iterator[Quantity]:
    whole = [it for it in found if it.is_whole]
    listed = [it for it in found if it.spec is not OWN_NAME]
    return (it.quantity for it in whole or listed or found)
