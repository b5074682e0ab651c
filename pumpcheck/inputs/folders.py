"""Sorting the files of a folder into cases, tables, and those that are skipped for a reason."""

import math
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from pumpcheck.rulebook.schema import RuleFile
from pumpcheck.support import documents
from pumpcheck.support.boundary import is_allowed
from pumpcheck.support.errors import InputError, refuse

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet")
SIGNOFF_SUFFIX = ".signoff.json"
RULE_SECTIONS = ("quantities", "relations", "checks", "packs")
SAVED_RESULT = re.compile(rb'\s*\{\s*"format": \d+,\s*"version": "[^"]*",\s*"verdict"')
TEXT_RESULT = re.compile(rb"^  (?:[\d,]+ pumps?: .*)?Verdict: (?:pass|fail|in)", re.MULTILINE)
# Every table of results has these. One has a number after it if the owner's table had it too.
RESULT_COLUMNS = {"verdict", "needs", "conflict", "assumed", "errors"}
NUMBERED = re.compile(r" \(\d+\)$")
AMOUNT = re.compile(r"\s*[-+−]?[.,]?\d")
BRACKETED = re.compile(r"\[([^\W\d][^\[\]]{0,20})\]")
OPENING_BYTES = 65_536
STANDARD_OUTPUT = 1

OUR_RESULT = "a result of pumpcheck"
RULE_FILE = "a rule file"
NO_INPUT = "neither a case nor a table"


@dataclass
class Contents:
    cases: list[Path] = field(default_factory=list)
    tables: list[Path] = field(default_factory=list)
    skipped: dict[Path, str] = field(default_factory=dict)
    unreadable: dict[Path, InputError] = field(default_factory=dict)


def contents_of(folder: Path, largest_opened: float = math.inf) -> Contents:
    """A file that is in doubt is checked: an error is better than a pump passed over.

    A file of more bytes than `largest_opened` is sorted by its name alone.
    """
    contents = Contents()
    for path in _walk(folder, contents):
        if reason := reason_to_skip(path, largest_opened):
            contents.skipped[path] = reason
        elif path.suffix.lower() in documents.SUFFIXES:
            contents.cases.append(path)
        else:
            contents.tables.append(path)
    return contents


def _walk(folder: Path, contents: Contents) -> Iterator[Path]:
    try:
        paths = {path: is_allowed(path) and path.is_dir() for path in sorted(folder.iterdir())}
    except OSError as error:
        reason = str(error.strerror).lower()
        contents.unreadable[folder] = refuse(f"the folder cannot be read: {reason}.", folder)
        return
    for path, is_folder in paths.items():
        if path.name.startswith((".", "~$")):  # the second is Excel's lock on an open workbook
            contents.skipped[path] = "hidden"
        elif not is_allowed(path):
            contents.skipped[path] = "a link to what is not served"
        elif not is_folder:
            yield path
        elif path.is_symlink():
            contents.skipped[path] = "a link to a folder, which is checked only if it is named"
        else:
            yield from _walk(path, contents)


def reason_to_skip(path: Path, largest_opened: float = math.inf) -> str | None:
    suffix = path.suffix.lower()
    if suffix not in (*documents.SUFFIXES, *TABLE_SUFFIXES):
        return NO_INPUT
    if path.exists() and not path.is_file():
        return NO_INPUT
    with suppress(OSError):
        if path.stat().st_ino and os.path.samestat(path.stat(), os.fstat(STANDARD_OUTPUT)):
            return OUR_RESULT
        if path.stat().st_size > largest_opened:
            return None
    with suppress(InputError, OSError):
        with path.open("rb") as stream:
            opening = stream.read(OPENING_BYTES)
        if suffix in documents.SUFFIXES:
            return _other_document(path, opening)
        return _other_text(path, opening) if suffix == ".txt" else _other_table(path)
    return None


def _other_document(path: Path, opening: bytes) -> str | None:
    if path.name.endswith(SIGNOFF_SUFFIX):
        return "a sign-off, read with its case"
    if SAVED_RESULT.match(opening):
        return OUR_RESULT
    data = documents.read_document(path).data
    has_rules = any(isinstance(data.get(key), dict) for key in RULE_SECTIONS)
    return RULE_FILE if has_rules and data.keys() <= RuleFile.model_fields.keys() else None


def _other_text(path: Path, opening: bytes) -> str | None:
    """Exports are named .txt, and so are notes. A table has numbers in cells, under a header."""
    if TEXT_RESULT.search(opening):
        return OUR_RESULT
    if not opening.strip():
        return NO_INPUT
    for head in _heads(path):
        for above, row in pairwise(row for row in head if any(row)):
            has_cells = len(row) > 1 and len(above) > 1 and any(map(AMOUNT.match, row))
            if has_cells or (_has_unit(above) and re.search(r"\d", "".join(row))):
                return None
    return NO_INPUT


def _has_unit(row: list[str]) -> bool:
    from pumpcheck.inputs.tables.header import is_unit

    return any(is_unit(text) for cell in row for text in BRACKETED.findall(cell))


def _other_table(path: Path) -> str | None:
    headers = ({NUMBERED.sub("", cell) for cell in head[0]} for head in _heads(path) if head)
    return OUR_RESULT if any(header >= RESULT_COLUMNS for header in headers) else None


def _heads(path: Path) -> list[list[list[str]]]:
    from pumpcheck.inputs.tables.header import open_grids

    return [grid.head for grid in open_grids(path, None)]
