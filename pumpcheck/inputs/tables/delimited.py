"""CSV and TSV, in any usual encoding and with any usual separator."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np
import polars as pl

from pumpcheck.inputs.tables.grid import (
    HEAD_ROWS,
    LINE,
    MAX_MB,
    NO_SPILL,
    SPILL,
    Grid,
    without_empty_rows,
)
from pumpcheck.support.code_pages import WESTERN, may_be_central_european
from pumpcheck.support.errors import refuse
from pumpcheck.support.files import decode, read_bytes, without_fence
from pumpcheck.support.parallel import in_parallel

SEPARATORS = ("\t", ";", ",", "|")
DECLARED = re.compile(r'"?sep=(.)"?\s*?\n', re.IGNORECASE)
ROWS_AT_ONCE = 50_000
CHARACTERS_AT_ONCE = 4_000_000
HEAD_CHARACTERS = 1_000_000


def delimited_grids(path: Path, encoding: str | None = None) -> list[Grid]:
    """The file as each separator would split it. The one that gives the best header is right."""
    text, guessed = decode(read_bytes(path, MAX_MB), path, encoding)
    note = f'The text was read as {guessed}. If names look wrong, set encoding = "…".'
    # Signs such as ° and ³ are the same in most code pages. Letters are not.
    is_in_doubt = guessed != WESTERN or may_be_central_european(text)
    notes = (note,) if guessed and is_in_doubt else ()
    text = without_fence(text)
    if declared := DECLARED.match(text):
        return [_grid("\n" + text[declared.end() :], declared[1], str(path), notes)]
    present = [separator for separator in SEPARATORS if separator in text[:HEAD_CHARACTERS]]
    return [_grid(text, separator, str(path), notes) for separator in present or [","]]


def _grid(text: str, separator: str, file: str, notes: tuple[str, ...]) -> Grid:
    reader = csv.reader(
        io.StringIO(text[:HEAD_CHARACTERS]), delimiter=separator, skipinitialspace=True
    )
    head, lines_before = [], [0]
    try:
        for row in islice(reader, HEAD_ROWS):
            head.append(row)
            lines_before.append(reader.line_num)
    except csv.Error:
        pass  # reading the body will meet the same fault, and say where

    def body(start: int, width: int) -> pl.DataFrame:
        skipped = lines_before[start]
        offset = _after_lines(text, skipped)
        if text.find('"', offset) >= 0:
            rows = pl.concat(_quoted_rows(text[offset:], separator, skipped, width, file))
        else:
            rows = _plain_rows(_parts(text, offset), separator, skipped, width)
        if rows[SPILL].count():
            rows = rows.with_columns(pl.col(SPILL).str.strip_chars(separator + " "))
        return without_empty_rows(rows)

    has_commas = '"' in text if separator == "," else "," in text
    return Grid(file, head, body, notes=notes, may_have_commas=has_commas)


def _after_lines(text: str, count: int) -> int:
    offset = 0
    for _ in range(count):
        offset = text.find("\n", offset) + 1 or len(text)
    return offset


def _names(width: int) -> list[str]:
    return [*map(str, range(width)), SPILL]


def _plain_rows(parts: Iterator[str], separator: str, skipped: int, width: int) -> pl.DataFrame:
    """Ragged rows are split by hand, as Polars' reader cuts off or refuses one that is too long."""

    def split(part: str) -> pl.DataFrame:
        if (rows := _even_rows(part, separator, width)) is not None:
            return rows
        lines = pl.Series([part]).str.split("\n").explode()
        cells = lines.str.splitn(separator, width + 1).struct.rename_fields(_names(width))
        return cells.struct.unnest()

    return pl.concat(in_parallel(split, parts)).with_row_index(LINE, offset=skipped + 1)


def _even_rows(text: str, separator: str, width: int) -> pl.DataFrame | None:
    """None unless every line has just `width` cells."""
    header = separator.join(map(str, range(width)))
    data = f"{header}\n{text}".encode()
    characters = np.frombuffer(data, dtype=np.uint8)
    lines = int(np.count_nonzero(characters == ord("\n")))
    if width < 2 or np.count_nonzero(characters == ord(separator)) != (lines + 1) * (width - 1):
        return None
    try:
        rows = pl.read_csv(data, separator=separator, quote_char=None, infer_schema=False)
    except (pl.exceptions.PolarsError, ValueError):
        return None
    if rows.shape != (lines, width):
        return None
    return rows.fill_null("").with_columns(NO_SPILL)


def _parts(text: str, start: int) -> Iterator[str]:
    while (end := text.find("\n", start + CHARACTERS_AT_ONCE)) >= 0:
        yield text[start:end]
        start = end + 1
    yield text[start:].removesuffix("\n")


def _quoted_rows(
    text: str, separator: str, skipped: int, width: int, file: str
) -> Iterator[pl.DataFrame]:
    """Python's reader takes the " of 3" as text, where a faster one would merge rows on it."""
    # Spaces after a closing quote are harmless, and strict reading would refuse them.
    text = re.sub(f'" +(?={re.escape(separator)}|$)', '"', text, flags=re.MULTILINE)
    lines = (match[0] for match in re.finditer(r".*\n|.+", text))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    schema = {LINE: pl.UInt32} | dict.fromkeys(_names(width), pl.String)
    line, rows = skipped + 1, []
    try:
        for cells in reader:
            padding = [None] * (width - len(cells))
            rows.append([line, *cells[:width], *padding, separator.join(cells[width:])])
            line = skipped + reader.line_num + 1
            if len(rows) == ROWS_AT_ONCE:
                yield pl.DataFrame(rows, schema, orient="row")
                rows = []
    except csv.Error as error:
        advice = 'Close the quote, and write a " within quotes as "".'
        raise refuse(
            f"a quote in this row is out of place ({error}). {advice}", file, line
        ) from None
    yield pl.DataFrame(rows, schema, orient="row")
