"""From what the user named (files, folders, mappings) to case files."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from pumpcheck import documents
from pumpcheck.documents import Document, read_document
from pumpcheck.errors import InputError, Place, listed, refuse
from pumpcheck.files import read_text
from pumpcheck.inputs.case import Case, Overrides
from pumpcheck.inputs.case_file import CaseFile, read_case_file
from pumpcheck.rulebook.model import Rulebook
from pumpcheck.rulebook.schema import RuleFile

Input: TypeAlias = str | PathLike[str] | Mapping[str, Any]

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet")
SIGNOFF_SUFFIX = ".signoff.json"
RULE_SECTIONS = ("quantities", "relations", "checks")
SAVED_RESULT = re.compile(rb'\s*\{\s*"format": \d+,\s*"version": "[^"]*",\s*"verdict"')
MENTIONED = re.compile(r'"([^"\n]{1,300})"|\'([^\'\n]{1,300})\'|: +(\S.{0,300})$', re.MULTILINE)


def read_inputs(source: Input, overrides: Overrides) -> Iterator[CaseFile]:
    """Never raises for bad input: a case that cannot be read takes its place as an invalid one."""
    sources = [source]
    if not isinstance(source, Mapping) and _is_folder(Path(source)):
        sources = _cases_in(Path(source))
    if not sources:
        error = refuse("the folder has no case files (.toml, .json or .yaml).", source)
        yield CaseFile(invalid_case(str(source), error))
    for each in sources:
        try:
            yield read_input(each, overrides)
        except InputError as error:
            yield CaseFile(invalid_case("" if isinstance(each, Mapping) else str(each), error))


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


def _is_folder(path: Path) -> bool:
    with suppress(OSError, ValueError):
        return path.is_dir()
    return False


def _cases_in(folder: Path) -> list[Input]:
    return [
        path
        for path in sorted(folder.rglob("*"))
        if path.suffix.lower() in documents.SUFFIXES
        and not any(part.startswith(".") for part in path.relative_to(folder).parts)
        and not _is_other_file_of_ours(path)
    ]


def _is_other_file_of_ours(path: Path) -> bool:
    """Rule files, sign-offs and saved results may lie beside the cases. Anything else is a case."""
    with suppress(InputError, OSError):
        with path.open("rb") as stream:
            if path.name.endswith(SIGNOFF_SUFFIX) or SAVED_RESULT.match(stream.read(200)):
                return True
        data = read_document(path).data
        has_rules = any(isinstance(data.get(key), dict) for key in (*RULE_SECTIONS, "packs"))
        return has_rules and data.keys() <= RuleFile.model_fields.keys()
    return False


def invalid_case(file: str, error: InputError) -> Case:
    case = Case(Path(file).stem or "Pump", file, Rulebook(), place=Place(file))
    return replace(case, problems=error.problems, files_read=tuple(_files_mentioned(Path(file))))


def _files_mentioned(path: Path) -> Iterator[Path]:
    """A broken case still protects its table, its curve and its rules from being written over."""
    yield path
    with suppress(InputError):
        text = read_text(path) if path.suffix.lower() in documents.SUFFIXES else ""
        yield from (path.parent / "".join(match).strip() for match in MENTIONED.findall(text))
