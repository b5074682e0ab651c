"""Users' text made safe to print, and lines of text with styles."""

import re
from collections.abc import Iterable
from typing import TypeAlias

Span: TypeAlias = tuple[str, str]  # text, and its Rich style
Line: TypeAlias = list[Span]

# Control characters, and those that reverse the direction of the text around them.
UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(text: str) -> str:
    """The text, with any character that could steer a terminal or break XML spelt out."""
    return UNPRINTABLE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def one_line(text: str) -> str:
    if text.isprintable():
        return text
    return re.sub(r"[\n\t\u2028\u2029]+", " ", printable(text))


def clipped(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def plain(lines: Iterable[Line]) -> str:
    """Styled lines as text without the styles."""
    return "".join("".join(one_line(text) for text, _ in line).rstrip() + "\n" for line in lines)
