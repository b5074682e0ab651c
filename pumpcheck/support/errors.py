"""What is wrong with an input, where, and what to write instead."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Place:
    """Where something was written: a file and a line, or a cell."""

    file: str = ""
    line: int | None = None
    cell: str = ""

    def __str__(self) -> str:
        line = f"line {self.line}" if self.line and not self.cell else ""
        return ", ".join(part for part in (self.file, line, self.cell) if part)


@dataclass(frozen=True)
class Problem:
    message: str
    place: Place = Place()

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if str(self.place) else self.message


class InputError(Exception):
    """A case, a table, a rule file or an argument is wrong. It holds every problem found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__("\n".join(map(str, problems)))
        self.problems = problems


class UnreadableError(ValueError):
    """One value or expression is wrong. The caller knows where it stands, and says so."""


def refuse(message: str, file: object = "", line: int | None = None) -> InputError:
    """The error for one problem with the input, for the caller to raise."""
    return InputError(Problem(message, Place(str(file), line)))


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known words, or nothing when none is near."""
    nearest = difflib.get_close_matches(word[:100], sorted(known), n=3, cutoff=0.6)
    return f" Did you mean {listed(nearest, 'or')}?" if nearest else ""


def listed(words: Iterable[str], conjunction: str = "and") -> str:
    """As in "a, b and c"."""
    *others, last = list(words) or [""]
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def quoted(value: object) -> str:
    """A user's text as a message shows it, cut short when it is long."""
    text = str(value)
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'
