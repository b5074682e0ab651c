"""TOML, JSON and YAML files as plain data, within limits, with the line of each key."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import tomli

from pumpcheck.support.errors import InputError, Place, quoted, refuse
from pumpcheck.support.files import read_text, without_fence

MAX_MB = 1
SUFFIXES = (".toml", ".json", ".yaml", ".yml")
MAX_DEPTH = 16
MAX_YAML_VALUES = 20_000
TOO_DEEP = f"the nesting is deeper than the limit of {MAX_DEPTH} levels."
BACKSLASH_ADVICE = "Write a path with /, or in TOML and YAML put it in single quotes."
YAML_NULLS = ("", "~", "null", "Null", "NULL")

# A key at the start of a line, in a table's header, or inside braces.
KEY = re.compile(r"""(?:^|[\[{,.]|-\ )\s*(?:"([^"]*)"|'([^']*)'|(\w[\w\ -]*?))\s*(?=[=:.\]])""")
# Checked first, because the time to parse a dotted key grows with the square of its length.
LONG_DOTTED_KEY = re.compile(rf"""^[\[ \t]*(?:[\w"' \t-]++\.){{{MAX_DEPTH}}}""", re.MULTILINE)


@dataclass(frozen=True)
class Document:
    """A TOML, JSON or YAML file's data, which can tell the line of each key."""

    data: dict[str, Any]
    file: str = ""
    text: str = ""

    @cached_property
    def _lines_by_key(self) -> dict[str, list[tuple[int, int]]]:
        """For each key, the indentation and number of every line that has it."""
        found: dict[str, list[tuple[int, int]]] = {}
        for number, line in enumerate(self.text.split("\n"), start=1):
            content = line.lstrip()
            if content.startswith("#"):
                continue
            for match in KEY.finditer(content[:500]):
                key = match[1] or match[2] or match[3]
                found.setdefault(key, []).append((len(line) - len(content), number))
        return found

    @cached_property
    def _lines(self) -> list[str]:
        return [line.partition("#")[0].strip() for line in self.text.split("\n")]

    def _is_repeat(self, number: int, first: int | None) -> bool:
        return first is not None and self._lines[number - 1] == self._lines[first - 1]

    def place(self, keys: Sequence[object] = ()) -> Place:
        """Where a key stands. The parsers keep no positions, so this looks in the text."""
        line = None
        candidates: list[tuple[int, int]] = []
        for key in keys:
            if isinstance(key, int):  # in TOML, each entry of a list of tables repeats its header
                repeats = [number for _, number in candidates if self._is_repeat(number, line)]
                line = repeats[key] if key < len(repeats) else line
                continue
            candidates = self._lines_by_key.get(str(key), [])
            if line is not None:
                line = next((number for _, number in candidates if number >= line), line)
            elif candidates:
                line = min(candidates)[1]
        return Place(self.file, line)


def read_document(path: Path, limit_mb: int = MAX_MB) -> Document:
    text = _as_typed(read_text(path, limit_mb))
    data = parse_document(text, path)
    if not isinstance(data, dict):
        raise refuse('the file must hold names with values, such as flow = "60 m3/h".', path)
    if is_too_deep(data):
        raise refuse(TOO_DEEP, path)
    return Document(data, str(path), text)


def parse_document(text: str, path: Path) -> object:
    """In the format that the path's suffix names."""
    parsers = {".json": _parse_json, ".yaml": _parse_yaml, ".yml": _parse_yaml}
    try:
        return parsers.get(path.suffix.lower(), _parse_toml)(_as_typed(text), path)
    except RecursionError:
        raise refuse(TOO_DEEP, path) from None
    except ValueError:  # Python's own limit on the digits of an integer
        raise refuse("a number is longer than the limit of 4300 digits.", path) from None


def _as_typed(text: str) -> str:
    """Text that is copied from a web page brings code fences and no-break spaces along."""
    return without_fence(text).replace("\xa0", " ")


def is_too_deep(data: object) -> bool:
    level = [data]
    for _ in range(MAX_DEPTH):
        level = [child for parent in level for child in _children(parent)]
    return bool(level)


def _children(value: object) -> Iterable[object]:
    if isinstance(value, dict):
        return value.values()
    return value if isinstance(value, list) else ()


def _parse_toml(text: str, path: Path) -> object:
    if LONG_DOTTED_KEY.search(text):
        raise refuse(TOO_DEEP, path)
    try:
        return tomli.loads(text)
    except tomli.TOMLDecodeError as error:
        cause, lines = error.msg, text.rstrip("\n").split("\n")
        line = min(error.lineno, len(lines))
        advice = 'Text and values with units go in straight quotes: flow = "60 m3/h".'
        if "overwrite" in cause or "twice" in cause:
            advice = "Each name may stand only once."
        elif "\\" in lines[line - 1]:
            advice = BACKSLASH_ADVICE
        message = f"{quoted(lines[line - 1].strip())} is not valid TOML ({cause}). {advice}"
        raise refuse(message, path, line) from None


def _without_repeats(pairs: Iterable[tuple[Any, Any]], path: Path) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if not isinstance(key, str):
            raise refuse("a key must be a name, not null, a list or a table.", path)
        if key in table:
            raise refuse(f"{quoted(key)} is given twice. Keep one.", path)
        table[key] = value
    return table


def _parse_json(text: str, path: Path) -> object:
    try:
        return json.loads(text, object_pairs_hook=lambda pairs: _without_repeats(pairs, path))
    except json.JSONDecodeError as error:
        message = f"this is not valid JSON: {error.msg.lower()} at column {error.colno}."
        if "escape" in error.msg:
            message = f"{message} {BACKSLASH_ADVICE}"
        raise refuse(message, path, error.lineno) from None


def _parse_yaml(text: str, path: Path) -> object:
    import yaml

    try:
        return _YamlBuilder(yaml.parse(text, Loader=yaml.BaseLoader), path).document()
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        cause = getattr(error, "problem", None) or getattr(error, "reason", "")
        message = f"this is not valid YAML: {cause}."
        if "escape" in cause:
            message = f"{message} {BACKSLASH_ADVICE}"
        raise refuse(message, path, mark.line + 1 if mark else None) from None


def _is_null(scalar: Any) -> bool:
    is_bare = scalar.tag is None and not scalar.style
    return bool(scalar.tag == "tag:yaml.org,2002:null" or (is_bare and scalar.value in YAML_NULLS))


class _YamlBuilder:
    """Builds data from YAML's events, so that limits hold before anything is expanded.

    Every scalar but a null stays text: YAML's own types would read `010` as 8 and `1:30` as 90.
    """

    def __init__(self, events: Iterator[Any], path: Path) -> None:
        self.events = events
        self.path = path
        self.count = 0
        self.anchors: dict[str, tuple[object, int]] = {}

    def document(self) -> object:
        documents = [
            self.value(next(self.events), depth=0)
            for event in self.events
            if type(event).__name__ == "DocumentStartEvent"
        ]
        documents = [document for document in documents if document is not None]
        if len(documents) > 1:
            raise refuse("the file holds several YAML documents. Keep one a file.", self.path)
        return documents[0] if documents else {}

    def value(self, event: Any, depth: int) -> object:
        if depth > MAX_DEPTH:
            raise self.error(TOO_DEEP, event)
        kind = type(event).__name__
        if kind == "AliasEvent":
            if event.anchor not in self.anchors:
                raise self.error(f"the alias *{event.anchor} has no anchor before it.", event)
            value, size = self.anchors[event.anchor]
            self.grow(size, event)
            return value
        before = self.count
        self.grow(1, event)
        if kind == "ScalarEvent":
            value = None if _is_null(event) else event.value
        elif kind == "SequenceStartEvent":
            value = self.items(depth)
        else:
            value = self.mapping(self.items(depth))
        if event.anchor:
            self.anchors[event.anchor] = (value, self.count - before)
        return value

    def items(self, depth: int) -> list[object]:
        items = []
        while not type(event := next(self.events)).__name__.endswith("EndEvent"):
            items.append(self.value(event, depth + 1))
        return items

    def mapping(self, items: list[object]) -> dict[str, Any]:
        table = _without_repeats(zip(items[0::2], items[1::2], strict=True), self.path)
        if isinstance(table.get("<<"), dict):
            table = table.pop("<<") | table
        return table

    def grow(self, size: int, event: Any) -> None:
        self.count += size
        if self.count > MAX_YAML_VALUES:
            limit = f"the limit of {MAX_YAML_VALUES} values"
            raise self.error(f"with its aliases expanded, the file passes {limit}.", event)

    def error(self, message: str, event: Any) -> InputError:
        return refuse(message, self.path, event.start_mark.line + 1)
