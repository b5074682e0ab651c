"""Titles in the place of ids, for readers who will never open the case file."""

import re

from pumpcheck.rulebook.model import Rulebook

# What stands in backticks is there to be typed, and stays. A name of one word is plain English.
CODE_OR_NAME = re.compile(r"`[^`]*`|\b[a-z][a-z0-9]*(?:[_.][a-z][a-z0-9]*|_\d\w*)+\b")
PROPER_NAMES = ("D'Aubuisson", "Darcy", "Euler", "Joukowsky", "Rankine", "Reynolds", "Thoma")


def in_sentence(title: str) -> str:
    """A title without its capital, unless that belongs to a name or an abbreviation."""
    # In a list, the comma of "Inlet pressure, gauge" would make two items of one.
    title = re.sub(r"^([^,(]+), ([^,(]+)$", r"\1 (\2)", title)
    first_word = re.split(r"[ ,-]", title)[0]
    if title.startswith(PROPER_NAMES) or not (first_word[1:].islower() or first_word == "A"):
        return title
    return title[0].lower() + title[1:]


def with_titles(text: str, rulebook: Rulebook) -> str:
    """One of our own sentences, with each quantity called by its title."""

    def title(match: re.Match[str]) -> str:
        name = match[0]
        curve, _, column = name.partition(".")
        if curve in rulebook.curves and column in rulebook.quantities:
            titles = (rulebook.title_of(column), rulebook.curves[curve].title)
            return " on the ".join(map(in_sentence, titles))
        return in_sentence(rulebook.title_of(name)) if name in rulebook.quantities else name

    return CODE_OR_NAME.sub(title, text)
