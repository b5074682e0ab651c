"""Columns in which a historian says whether its readings are good."""

import re
from collections.abc import Iterator, Mapping

import polars as pl

from pumpcheck.inputs.tables.header_words import words_in
from pumpcheck.rulebook.names import normalise, split_header

QUALITY = "quality"  # as [columns] names it
QUALITY_WORDS = {QUALITY, "qual", "qlty", "qc"}
QUALITY_HEADER = r"(data_?|opc_?)?(quality|qual|qlty|qc)(_?(code|flag))?"
# OPC counts 192 to 219 as good.
GOOD = r"(?i)^(good.*|ok|valid|normal|true|g|(19[2-9]|20\d|21\d)(\.0)?)$"
BAD = (
    r"(?i)^(bad|uncertain|questionable|invalid|suspect|stale|comm|i/o|no data|not conn|fail|error)"
)
SAMPLE_SIZE = 2000


def marked_as_bad(readings: pl.Series, qualities: pl.Series) -> pl.Series:
    """A reading whose quality is not good gives way to the word for that, which is no number."""
    words = qualities.cast(pl.String).str.strip_chars().fill_null("")
    is_good = words.str.contains(GOOD)
    if not is_good.any() and not words.str.contains(BAD).any():
        # Some systems write 0 for good and others 1. The usual code is taken to be the good one.
        is_good = words == words.mode().sort()[0]
    is_good |= words == ""
    if is_good.all():
        return readings
    marks = pl.when(words.str.contains(r"^[A-Za-z]{2}")).then(words).otherwise("quality " + words)
    return pl.select(pl.when(is_good).then(readings.cast(pl.String)).otherwise(marks)).to_series()


def is_headed_as_quality(header: str) -> bool:
    return not QUALITY_WORDS.isdisjoint(words_in(header))


def holds_qualities(cells: pl.Series) -> bool:
    words = cells.gather_every(1 + len(cells) // SAMPLE_SIZE).cast(pl.String).str.strip_chars()
    words = words.filter(words != "")
    return 2 * (words.str.contains(GOOD) | words.str.contains(BAD)).sum() > len(words)


def quality_columns(
    headers: list[str], rows: pl.DataFrame, meanings: Mapping[str, str]
) -> Iterator[int]:
    """Those that [columns] names so, and those that it does not name and that plainly are."""
    named = {normalise(header): normalise(meaning) for header, meaning in meanings.items()}
    for position, header in enumerate(headers):
        cells = rows[str(position)]
        if normalise(header) in named:
            is_quality = named[normalise(header)] == QUALITY
        else:
            has_words = cells.dtype == pl.String and cells.str.contains(r"(?i)^good").any()
            is_quality = (is_headed_as_quality(header) or has_words) and holds_qualities(cells)
        if is_quality:
            yield position


def with_qualities(
    rows: pl.DataFrame, headers: list[str], qualities: list[int], readings: list[int]
) -> pl.DataFrame:
    """The rows with each reading marked by the quality that belongs to it."""
    for quality in qualities:
        for position in _described_by(quality, headers, qualities, readings):
            marked = marked_as_bad(rows[str(position)], rows[str(quality)])
            rows = rows.with_columns(marked.alias(str(position)))
    return rows


def _described_by(
    quality: int, headers: list[str], qualities: list[int], readings: list[int]
) -> list[int]:
    """The columns that its header names, or else the one on its left, or if it is alone, all."""
    subject = {
        it for it in words_in(headers[quality]) if not re.fullmatch(r"status|flag|code|q|sts?", it)
    }
    subject -= QUALITY_WORDS
    others = [it for it in range(len(headers)) if it not in qualities]
    named = [it for it in others if subject <= set(words_in(split_header(headers[it])[0]))]
    if subject and named:
        return [it for it in named if it in readings]
    if len(qualities) > 1:
        return [it for it in readings if it == quality - 1]
    return readings
