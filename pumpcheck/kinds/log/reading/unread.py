"""Columns that a log is not sound without: a speed, a run status or a quality."""

from fnmatch import fnmatchcase
from itertools import pairwise

import polars as pl

from pumpcheck.inputs.tables.cells import filled
from pumpcheck.inputs.tables.header_words import words_in
from pumpcheck.kinds.log.names import LogNames as Names
from pumpcheck.kinds.log.reading.quality import QUALITY, is_headed_as_quality
from pumpcheck.rulebook.model import Rulebook

MOST_STATES = 8  # a column with more different values is a counter, such as "Run hours"


def may_hold(header: str, cells: pl.Series, book: Rulebook) -> str | None:
    """What [columns] would map this column to, if it looks like one of these."""
    if not filled(cells).any():
        return None
    if is_headed_as_quality(header):
        return QUALITY
    words = words_in(header)
    words += [" ".join(pair) for pair in pairwise(words)]
    for name, spec in book.headers.items():
        if any(fnmatchcase(word, hint.lower()) for word in words for hint in spec.log_hints):
            is_status = name == Names.of(book).running
            if not is_status or cells.n_unique() <= MOST_STATES:
                return name
    return None
