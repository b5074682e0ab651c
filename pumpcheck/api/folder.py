"""A served folder: what it holds, how each file stands, and taking in a new file."""

import itertools
import os
import re
from dataclasses import dataclass
from pathlib import Path

from pumpcheck.api.calls import run_of
from pumpcheck.api.editing.saving import WRITING
from pumpcheck.inputs.case import Overrides
from pumpcheck.inputs.case_file import CaseFile
from pumpcheck.inputs.discovery import Discovery, read_input
from pumpcheck.inputs.folders import RULE_FILE, TABLE_SUFFIXES, contents_of, reason_to_skip
from pumpcheck.inputs.tables.grid import LINE, MAX_MB
from pumpcheck.kinds.case.kind import ReviewedCase
from pumpcheck.kinds.fleet.reading import read_fleets
from pumpcheck.kinds.run import Run
from pumpcheck.render.wording.phrases import MARKS
from pumpcheck.review.cases import review_cases
from pumpcheck.review.verdicts import Policy
from pumpcheck.support import documents
from pumpcheck.support.boundary import is_allowed
from pumpcheck.support.errors import InputError, listed, quoted, refuse
from pumpcheck.support.files import DEVICE_NAME, MEGABYTE, read_bytes, replacing

INPUT_SUFFIXES = (*documents.SUFFIXES, *TABLE_SUFFIXES)
LARGEST_UPLOAD_MB = MAX_MB
LONGEST_NAME = 200  # bytes, which leaves room for a number and a sign-off's suffix
# What some system takes for a folder, a drive, a stream or a device.
NO_PLAIN_NAME = re.compile(r'[\x00-\x1f/\\:*?"<>|]')


@dataclass(frozen=True)
class FolderItem:
    file: str
    name: str
    is_table: bool  # or a case that reads one


def listing(folder: Path) -> tuple[list[FolderItem], dict[Path, str]]:
    """Its inputs, and why each other file is skipped. Nothing is checked, so it is quick."""
    found = Discovery(Overrides(), largest_opened=MEGABYTE)
    # An empty folder takes the place of a case, to say that it is empty.
    cases = [it for it in found.cases([folder]) if it.base.file != str(folder)]
    read = [path for it in cases for path in it.base.files_read]
    tables = list(found.tables_other_than([*read, *(it.table for it in cases if it.table)]))
    return [_item(it) for it in (*cases, *tables)], dict(sorted(found.skipped.items()))


def _item(file: CaseFile) -> FolderItem:
    # A name whose bytes are no text cannot be opened from a page, but must not spoil the list.
    path = Path(file.base.file).as_posix().encode(errors="replace").decode()
    return FolderItem(path, file.base.name, file.table is not None)


def is_a_table(path: Path) -> bool:
    """Or a case that reads one."""
    try:
        return read_input(path, Overrides()).table is not None
    except InputError:
        return False


def rule_files(folder: Path) -> list[Path]:
    skipped = contents_of(folder, largest_opened=MEGABYTE).skipped
    return [path for path, reason in skipped.items() if reason == RULE_FILE]


def checked(path: Path, row: str | None = None) -> Run:
    """The run of one file, with the usual settings."""
    if os.path.isdir(path):  # noqa: PTH112, as Path.is_dir raises for a name that is too long
        raise refuse("this is a folder, and a file is needed here.", path)
    return run_of([path], row=row)


def standing(path: Path) -> dict[str, str]:
    """What the list of files shows for this one: its verdict, or why it is skipped."""
    if os.path.lexists(path) and (reason := reason_to_skip(path)):
        mark = MARKS["not_applicable"]
        return {"verdict": "skipped", "mark": mark, "sentence": f"This is {reason}."}
    run = checked(path)
    (report,) = run.reports()
    return {"verdict": run.verdict, "mark": MARKS[run.verdict], "sentence": report.status()}


def checked_row(path: Path, line: int) -> Run:
    """By its line in the table, as two rows may have one name."""
    file, policy = read_input(path, Overrides()), Policy()
    if file.table is None:
        raise refuse("this is one case, and has no rows.", path)
    fleets = read_fleets(file)
    lines = fleets[0].rows[LINE].to_list()
    if line not in lines:
        raise refuse(f"there is no pump in row {line}.", file.table)
    cases = [fleet.case(lines.index(line)) for fleet in fleets]
    return Run([ReviewedCase(review_cases(cases, policy), policy)])


def store(folder: Path, name: str, data: bytes) -> Path:
    """Under a numbered name, if a file with other content has this one."""
    suffix = Path(name).suffix.lower()
    if NO_PLAIN_NAME.search(name) or DEVICE_NAME.match(name) or name.startswith((".", "~$")):
        raise refuse(f"{quoted(name)} is not the plain name of a visible file. Rename the file.")
    if len(name.encode(errors="replace")) > LONGEST_NAME:
        raise refuse(f"the name {quoted(name)} is too long. Rename the file.")
    if suffix not in INPUT_SUFFIXES:
        raise refuse(f"the name of an input must end in {listed(INPUT_SUFFIXES, 'or')}.", name)
    limit_mb = MAX_MB if suffix in TABLE_SUFFIXES else documents.MAX_MB
    if len(data) > limit_mb * MEGABYTE:
        raise refuse(f"the file is larger than the limit of {limit_mb} MB.", name)
    if not data:
        raise refuse("the file is empty.", name)
    wanted = folder / name
    numbered = (wanted.with_stem(f"{wanted.stem}-{number}") for number in itertools.count(2))
    with WRITING:
        path = next(it for it in itertools.chain([wanted], numbered) if _may_hold(it, data))
        if not path.exists():
            with replacing(path) as scratch:
                scratch.write_bytes(data)
    return path


def _may_hold(path: Path, data: bytes) -> bool:
    """The name is free, or its file has this very content."""
    if not os.path.lexists(path):
        return True
    is_as_long = is_allowed(path) and path.is_file() and path.stat().st_size == len(data)
    return is_as_long and read_bytes(path, MAX_MB) == data
