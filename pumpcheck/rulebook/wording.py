"""From a label as it was typed to the words that the rules know."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from pumpcheck.rulebook.model import Rulebook

LONGEST_LABEL = 200
BETWEEN_WORDS = re.compile(r"[\W_]+|(?<=[a-z]{2})(?=[A-Z][a-z])|(?<=[a-z]{3})(?=[A-Z]{2})")
MOST_REWRITES = 40
FILLERS = {"the", "of", "is", "de", "du", "da", "di", "la", "na"}

Phrase = frozenset[str]


def plain_words(text: str) -> list[str]:
    """In lower case, and without accents."""
    letters = unicodedata.normalize("NFKD", text[:LONGEST_LABEL])
    plain = "".join(it for it in letters if not unicodedata.combining(it))
    return [word.casefold() for word in BETWEEN_WORDS.split(plain) if word]


class Vocabulary:
    """The synonyms and the lists of words of one rulebook."""

    def __init__(self, book: Rulebook) -> None:
        self.rewrites = {
            tuple(plain_words(other)): plain_words(word)
            for word, others in book.synonyms.items()
            for other in others
        }
        self.longest = max(map(len, self.rewrites), default=1)
        lists = book.word_lists
        phrases = [it for specs in book.meanings.values() for spec in specs for it in spec.sure]
        listed = (
            *phrases,
            *book.synonyms,
            *book.quantities,
            *(it for one in lists.values() for it in one),
        )
        self.known = {word for text in listed for word in plain_words(text)}
        self.known.update(word for words in self.rewrites for word in words)
        self.neutral = frozenset(lists.get("neutral", ()))
        self.subjects = frozenset(lists.get("subjects", ()))
        self.other_pumps = frozenset(lists.get("other_pumps", ()))
        self.descriptive = self.phrases(lists.get("descriptive", ()))
        self.telling = self.phrases(lists.get("telling", ()))
        names = lists.get("said_by_unit", ())
        self.said_by_unit = [book.quantities[it] for it in names if it in book.quantities]

    @classmethod
    @lru_cache(maxsize=16)
    def of(cls, book: Rulebook) -> "Vocabulary":
        return cls(book)

    def words(self, text: str) -> Phrase:
        words = [self._singular(word) for word in plain_words(text) if word not in FILLERS]
        for _ in range(MOST_REWRITES):
            if (rewritten := self._rewritten(words)) is None:
                break
            words = rewritten
        return frozenset(words)

    def phrases(self, texts: Iterable[str]) -> list[Phrase]:
        return [self.words(text) for text in texts]

    def _singular(self, word: str) -> str:
        is_plural = len(word) > 3 and word.endswith("s") and word[:-1] in self.known
        return word[:-1] if is_plural and (word,) not in self.rewrites else word

    def _rewritten(self, words: list[str]) -> list[str] | None:
        """With the longest synonym replaced, or None if there is none."""
        for length in range(min(self.longest, len(words)), 0, -1):
            for start in range(len(words) - length + 1):
                found = self.rewrites.get(tuple(words[start : start + length]))
                if found is not None and found != words[start : start + length]:
                    return [*words[:start], *found, *words[start + length :]]
        return None
