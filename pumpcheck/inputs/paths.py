"""The paths in a case file, as they are typed on Windows."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pumpcheck.inputs.folders import TABLE_SUFFIXES
from pumpcheck.rulebook.names import normalise
from pumpcheck.support.boundary import is_allowed
from pumpcheck.support.documents import BACKSLASH_ADVICE, Document
from pumpcheck.support.errors import refuse

PATH_KEY = re.compile(r"table|rules|(?:\w+_)?file")
# What the escapes of TOML, JSON and YAML turn a backslash and a letter into.
ESCAPED = re.compile("[\x00-\x1f\x85\u2028\u2029]")


def with_usable_paths(document: Document) -> Document:
    """Refuses a path that an escape has spoilt, and reads a backslash as a slash on any system."""
    if "\\" not in document.text:
        return document
    return replace(document, data=_mended(document.data, (), document))


def _mended(value: Any, keys: tuple[str, ...], document: Document) -> Any:
    if isinstance(value, Mapping):
        return {key: _mended(item, (*keys, key), document) for key, item in value.items()}
    if isinstance(value, list):
        return [_mended(item, keys, document) for item in value]
    if not isinstance(value, str) or not _is_path(normalise(keys[-1]), value):
        return value
    folder, slashed = Path(document.file).parent, value.replace("\\", "/")
    if _exists(folder / value):
        return value
    is_spoilt = ESCAPED.search(value.rstrip("\n")) or ("\xa0" in value and "\\_" in document.text)
    if is_spoilt and (line := _line_with_backslash(document, keys)):
        message = f"{keys[-1]}: within double quotes, a backslash starts an escape such as \\n."
        raise refuse(f"{message} {BACKSLASH_ADVICE}", document.file, line)
    return slashed if _exists(folder / slashed) else value


def _is_path(key: str, value: str) -> bool:
    # A user's own `log` may be any text.
    is_log = key.removeprefix("builtin_") == "log" and value.lower().endswith(TABLE_SUFFIXES)
    return is_log or bool(PATH_KEY.fullmatch(key))


def _exists(path: Path) -> bool:
    # Path.exists raises for a name that is too long.
    return "\x00" not in str(path) and is_allowed(path) and os.path.exists(path)  # noqa: PTH110


def _line_with_backslash(document: Document, keys: tuple[str, ...]) -> int | None:
    first = document.place(keys).line or 1
    lines = enumerate(document.text.split("\n")[first - 1 :], start=first)
    return next((number for number, line in lines if "\\" in line), None)
