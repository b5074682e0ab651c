"""Texts as a client reads them: without how to write a case file, and without repeats."""

import re
from collections.abc import Iterable

SENTENCE_END = re.compile(r"(?<=[.!?])\s+(?=[A-Z`])")
ABOUT_THE_FILE = re.compile(
    r"`|\b[a-z_]+ = [\"\[tf]|\[[a-z.]+\]|--[a-z]|\b[Pp]acks?\b|\bset [a-z]|write \""
)
MOST_DIFFERENT_WORDS = 3


def for_client(text: str) -> str:
    """Without the sentences that are about the case file or the command."""
    return " ".join(it for it in SENTENCE_END.split(text) if not ABOUT_THE_FILE.search(it))


def merged(notes: Iterable[str]) -> list[str]:
    """Notes that differ only in what they are about, such as the two sides, become one."""
    kept: list[str] = []
    for note in dict.fromkeys(filter(None, notes)):
        joined = ((at, _joined(earlier, note)) for at, earlier in enumerate(kept))
        at, text = next(((at, text) for at, text in joined if text), (len(kept), note))
        kept[at : at + 1] = [text]
    return kept


def _joined(earlier: str, note: str) -> str:
    one, other = earlier.split(), note.split()
    same = next((at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), 0)
    for length in range(1, MOST_DIFFERENT_WORDS + 1):
        own, rest = other[same : same + length], other[same + length :]
        is_subject = same <= MOST_DIFFERENT_WORDS and len(rest) > 2 * MOST_DIFFERENT_WORDS
        if (
            is_subject
            and one[-len(rest) :] == rest
            and not (own and own[0][0].isdigit() and same < 2)
        ):
            return " ".join([*one[: -len(rest)], "and", *own, *rest])
    return ""
