"""What a column may hold, and in which unit, for a person to confirm. Nothing is read unseen."""

from dataclasses import dataclass

import polars as pl

from pumpcheck.inputs.tables.cells import samples
from pumpcheck.inputs.tables.header import is_unit, name_and_unit, near_names
from pumpcheck.inputs.tables.header_words import (
    as_unit,
    hinted_quantities,
    known_name,
    squeezed,
    words_in,
)
from pumpcheck.rulebook.hints import MAX_HINTS, fitting
from pumpcheck.rulebook.model import Quantity, Rulebook
from pumpcheck.rulebook.names import (
    find_quantity,
    is_known,
    normalise,
    quantities_meant,
    split_header,
)
from pumpcheck.rulebook.values import unit_typed_in
from pumpcheck.support.errors import UnreadableError

IN_PART = "Only a part of the header says so."
SAMPLE_SIZE = 5


@dataclass(frozen=True)
class Guess:
    quantities: list[Quantity]  # the likeliest first
    unit: str | None
    doubt: str = ""  # empty where the first is sure enough for a draft

    @property
    def is_numeric(self) -> bool:
        return any(it.is_numeric for it in self.quantities)


def guess_header(header: str, unit_elsewhere: str | None, book: Rulebook) -> Guess:
    name, unit = name_and_unit(header, book)
    unit = unit or unit_elsewhere
    if usual := _by_usual_header(name, unit, book) or _by_usual_header(header, unit, book):
        return usual
    if is_known(book, name):
        try:
            return Guess([find_quantity(book, name, unit)], unit)
        except UnreadableError:
            options = quantities_meant(book, name)
            return Guess(fitting(options, unit) or options, unit, "It has several meanings.")
    return _by_parts(name, unit, book)


def _by_usual_header(name: str, unit: str | None, book: Rulebook) -> Guess | None:
    last_word = "".join(words_in(name)[-1:])
    for quantity_name, spec in book.headers.items():
        if squeezed(name) in map(squeezed, spec.usual):
            quantity = book.quantities[quantity_name]
            return Guess(
                [quantity], unit or (last_word if fitting([quantity], last_word) else None)
            )
    return None


def _by_parts(name: str, unit: str | None, book: Rulebook) -> Guess:
    words = words_in(name)
    if not unit and len(words) > 1 and len(words[-1]) > 1 and is_unit(as_unit(words[-1])):
        unit = as_unit(words.pop())
    runs = [
        "".join(words[start : start + length])
        for length in range(len(words), 0, -1)
        for start in range(len(words) - length, -1, -1)
    ]
    names = [known_name(run, book) for run in runs if len(run) > 1]
    names += near_names(name, book.spellings) if len(normalise(name)) > 5 else []
    named = [it for known in names if known for it in quantities_meant(book, known)]
    named = [it for it in named if not it.is_identity]
    hinted = list(hinted_quantities(name, unit, book))
    found = {it.name: it for it in (*hinted, *(fitting(named, unit) if unit else named))}
    return Guess(list(found.values())[:MAX_HINTS], unit, IN_PART if found else "")


def unit_shown(header: str, below: list[str], cells: pl.Series) -> str | None:
    """As it stands in the column's header, below that, or in its cells."""
    typed = samples(cells, SAMPLE_SIZE)
    in_cells = {unit_typed_in(cell) for cell in typed}
    last_word = as_unit(header.replace("_", " ").rpartition(" ")[2])
    stated = [split_header(header)[1], *(cell.strip("[]() ") for cell in below)]
    # A letter is a unit only by chance in `Block C`, or in the cells `1C` and `2C`.
    guessed = [last_word, in_cells.pop() if len(in_cells) == 1 else None]
    guessed = [it for it in guessed if it and (not it.isalpha() or it.lower().startswith("deg"))]
    return next((it for it in (*stated, *guessed) if it and is_unit(it)), None)
