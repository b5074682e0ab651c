"""From what the user named (files, folders, mappings) to case files."""

import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from pumpcheck.inputs.case import Case, Overrides
from pumpcheck.inputs.case_file import CaseFile, read_case_file
from pumpcheck.inputs.folders import TABLE_SUFFIXES, contents_of
from pumpcheck.rulebook.model import Rulebook
from pumpcheck.support import documents
from pumpcheck.support.boundary import require_allowed
from pumpcheck.support.documents import Document, read_document
from pumpcheck.support.errors import InputError, Place, listed, refuse
from pumpcheck.support.files import read_text

Input: TypeAlias = str | PathLike[str] | Mapping[str, Any]

READ_BY_A_CASE = "read with the case that refers to it"
MENTIONED = re.compile(r'"([^"\n]{1,300})"|\'([^\'\n]{1,300})\'|: +(\S.{0,300})$', re.MULTILINE)


class Discovery:
    """Never raises for bad input: a case that cannot be read takes its place as an invalid one."""

    def __init__(self, overrides: Overrides, largest_opened: float = math.inf) -> None:
        self.overrides = overrides
        self.largest_opened = largest_opened  # bytes, to tell what a folder's file is
        self.skipped: dict[Path, str] = {}
        self.tables: list[Path] = []  # found in folders

    def cases(self, sources: Iterable[Input]) -> Iterator[CaseFile]:
        """What was named, and the case files of the folders among it."""
        for source in sources:
            if isinstance(source, Mapping) or not os.path.isdir(source):  # noqa: PTH112
                yield self._read(source)
            else:
                yield from self._cases_in(Path(source))

    def tables_other_than(self, files_read: Iterable[Path]) -> Iterator[CaseFile]:
        """The tables of the folders. Only after their review is it known which the cases read."""
        read = _identities(files_read) if self.tables else set()
        for path in self.tables:
            if _identities([path]) & read:
                self.skipped[path] = READ_BY_A_CASE
            else:
                yield self._read(path)

    def _cases_in(self, folder: Path) -> Iterator[CaseFile]:
        contents = contents_of(folder, self.largest_opened)
        self.skipped |= contents.skipped
        self.tables += contents.tables
        if not (contents.cases or contents.tables or contents.unreadable):
            message = "the folder has no case files (.toml, .json or .yaml) and no tables."
            yield CaseFile(invalid_case(str(folder), refuse(message, folder)))
        for path, error in contents.unreadable.items():
            yield CaseFile(invalid_case(str(path), error))
        files = {path: self._read(path) for path in contents.cases}
        # A traced curve may be JSON. It is no case, but neither is it a broken one.
        sound = [file.base for file in files.values() if not file.base.problems]
        read = _identities(path for case in sound for path in case.files_read)
        for path, file in files.items():
            if file.base.problems and _identities([path]) & read:
                self.skipped[path] = READ_BY_A_CASE
            else:
                yield file

    def _read(self, source: Input) -> CaseFile:
        try:
            return read_input(source, self.overrides)
        except InputError as error:
            return CaseFile(invalid_case("" if isinstance(source, Mapping) else str(source), error))


def _identities(paths: Iterable[Path]) -> set[tuple[int, int | str]]:
    """The same for every way to spell a file's path. Some file systems number no files."""
    identities = set[tuple[int, int | str]]()
    for path in paths:
        with suppress(OSError, ValueError, InputError):
            require_allowed(path)
            found = path.stat()
            identities.add((found.st_dev, found.st_ino or os.path.realpath(path)))
    return identities


def read_input(source: Input, overrides: Overrides) -> CaseFile:
    if isinstance(source, Mapping):
        return read_case_file(Document(dict(source)), overrides)
    path = Path(source)
    if path.suffix.lower() in TABLE_SUFFIXES:
        return replace(read_case_file(Document({}, str(path)), overrides), table=path)
    if path.suffix.lower() not in documents.SUFFIXES:
        read_text(path)  # a missing file is the likelier fault
        known = listed((*documents.SUFFIXES, *TABLE_SUFFIXES), "or")
        raise refuse(f"the name of an input must end in {known}.", path)
    return read_case_file(read_document(path), overrides)


def invalid_case(file: str, error: InputError) -> Case:
    case = Case(Path(file).stem or "Pump", file, Rulebook(), place=Place(file))
    return replace(case, problems=error.problems, files_read=tuple(_files_mentioned(Path(file))))


def _files_mentioned(path: Path) -> Iterator[Path]:
    """A broken case still protects its table, its curve and its rules from being written over."""
    yield path
    with suppress(InputError):
        text = read_text(path) if path.suffix.lower() in documents.SUFFIXES else ""
        yield from (path.parent / "".join(match).strip() for match in MENTIONED.findall(text))
