"""Rule files, read, repeated over their lists and validated."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar, cast

from pydantic import ValidationError

from pumpcheck.rulebook.schema import RuleFile
from pumpcheck.support.documents import Document
from pumpcheck.support.errors import InputError, Place, Problem, refuse

MAY_BE_EMPTY = ("symbol", "unit", "source", "note", "if_missing", "leaves_out")
MAX_REPEATS = 32
PLACEHOLDER = re.compile(r"(?<![A-Z])[A-Z]{3,}(?![A-Z])")

Built = TypeVar("Built")


@dataclass(frozen=True, eq=False)
class Source:
    """One rule file, or one repeat of it."""

    spec: RuleFile
    document: Document
    topic: str
    written_keys: dict[str, str]
    _built: dict[tuple[str, str], Any] = field(default_factory=dict, init=False)

    def place(self, *keys: object) -> Place:
        return self.document.place([self.written_keys.get(str(key), key) for key in keys])

    def once(self, section: str, name: str, build: Callable[[], Built]) -> Built:
        """Built-in rules name only each other, so one build of each serves every rulebook."""
        if (section, name) not in self._built:
            self._built[section, name] = build()
        return cast(Built, self._built[section, name])


def sources_in(document: Document) -> Iterator[Source]:
    """A rule file, validated: once, or once for each entry of its `for_each`."""
    repeats = document.data.get("for_each") or [{}]
    if not _is_list_of_words(repeats):
        sample = '[{ SIDE = "suction" }, { SIDE = "discharge" }]'
        message = f"for_each must be a list of up to {MAX_REPEATS} tables, such as {sample}."
        raise refuse(message, document.file, document.place(["for_each"]).line)
    for words in repeats:
        written_keys: dict[str, str] = {}
        data = _filled(document.data, words, written_keys) if words else document.data
        try:
            spec = RuleFile.model_validate(_without_empty_texts(data))
        except ValidationError as error:
            raise InputError(*problems_in(error, document)) from None
        topic = spec.topic or f"file:{Path(document.file).resolve()}"
        yield Source(spec, document, topic, written_keys)


def _without_empty_texts(value: Any) -> Any:
    """In YAML, `note:` with nothing after it is a null."""
    if not isinstance(value, dict):
        return value
    kept = (key for key in value if value[key] is not None or key not in MAY_BE_EMPTY)
    return {key: _without_empty_texts(value[key]) for key in kept}


def _is_list_of_words(repeats: object) -> bool:
    return (
        isinstance(repeats, list)
        and len(repeats) <= MAX_REPEATS
        and all(isinstance(words, dict) for words in repeats)
        and all(_is_short(word) for words in repeats for word in words.values())
    )


def _is_short(word: object) -> bool:
    return isinstance(word, str) and len(word) <= 60


def _filled(value: Any, words: dict[str, str], written_keys: dict[str, str]) -> Any:
    if isinstance(value, str):
        return PLACEHOLDER.sub(lambda match: words.get(match[0], match[0]), value)
    if isinstance(value, list):
        return [_filled(item, words, written_keys) for item in value]
    if not isinstance(value, dict):
        return value
    keys = {_filled(key, words, written_keys): key for key in value}
    written_keys.update(keys)
    return {key: _filled(value[written], words, written_keys) for key, written in keys.items()}


def problems_in(
    error: ValidationError, document: Document, within: Sequence[object] = ()
) -> Iterator[Problem]:
    """Pydantic's findings in our words, each with its line."""
    for finding in error.errors():
        keys = [*within, *(key for key in finding["loc"] if key != "[key]")]
        cause = {
            "missing": "this key is required",
            "extra_forbidden": "this is not a key that belongs here",
            "string_pattern_mismatch": "use lower-case letters and digits, joined by _ in a name "
            "and by - in an id",
        }.get(finding["type"], finding["msg"].removeprefix("Value error, "))
        if finding["input"] is None and finding["type"] != "extra_forbidden":
            cause = "this has no value"
        path = ".".join(str(key + 1 if isinstance(key, int) else key) for key in keys)
        yield Problem(f"{path}: {cause}.", document.place(keys))
