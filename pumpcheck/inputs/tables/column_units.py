"""The unit of a column whose name is not known."""

import polars as pl

from pumpcheck.inputs.tables.header import is_unit
from pumpcheck.inputs.tables.header_words import as_unit
from pumpcheck.inputs.tables.missing import samples
from pumpcheck.rulebook.names import split_header
from pumpcheck.rulebook.values import unit_typed_in

SAMPLE_SIZE = 5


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
