"""Rule files, read, repeated over their lists and validated."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar, cast

from pydantic import ValidationError

from pumpcheck.rulebook.lists import EACH, Entry, Sizes, entries_of, words_for
from pumpcheck.rulebook.schema import RuleFile
from pumpcheck.support.documents import Document, read_document
from pumpcheck.support.errors import InputError, Place, Problem, refuse

MAY_BE_EMPTY = ("symbol", "unit", "source", "note", "if_missing", "leaves_out")
MAX_REPEATS = 32
PLACEHOLDER = re.compile(r"(?<![A-Z])[A-Z]{3,}(?![A-Z])")

ID_WITH_PLACEHOLDER = re.compile(r"[A-Za-z0-9-]+")
NO_LISTS: Sizes = {}
Built = TypeVar("Built")


@dataclass(frozen=True, eq=False)
class Source:
    """One rule file, or one repeat of it."""

    spec: RuleFile
    document: Document
    topic: str
    written_keys: dict[str, str]
    entry: Entry | None = None
    _built: dict[tuple[str, str], Any] = field(default_factory=dict, init=False)

    @property
    def repeats_an_entry(self) -> bool:
        """The dimensions of its formulas were checked for the first entry of the list."""
        return self.entry is not None and self.entry.number > 1

    def place(self, *keys: object) -> Place:
        return self.document.place([self.written_keys.get(str(key), key) for key in keys])

    def once(self, section: str, name: str, build: Callable[[], Built]) -> Built:
        """Built-in rules name only each other, so one build of each serves every rulebook."""
        if (section, name) not in self._built:
            self._built[section, name] = build()
        return cast(Built, self._built[section, name])


@dataclass(frozen=True)
class Written:
    """Where a rule stands. Its line is looked for only when it is asked for."""

    file: str
    keys: tuple[str, ...]

    def __call__(self) -> Place:
        return read_document(Path(self.file)).place(self.keys)


def sources_in(document: Document, sizes: Sizes = NO_LISTS) -> Iterator[Source]:
    """A rule file, validated: once, or once for each item of its `for_each`."""
    return (source_for(document, words, entry) for words, entry in repeats_of(document, sizes))


def repeats_of(document: Document, sizes: Sizes) -> Iterator[tuple[dict[str, str], Entry | None]]:
    """The words to fill in. An item with `each` is repeated for the entries of that list."""
    repeats = document.data.get("for_each") or [{}]
    if not _is_list_of_words(repeats):
        sample = '[{ SIDE = "suction" }, { SIDE = "discharge" }]'
        message = f"for_each must be a list of up to {MAX_REPEATS} tables, such as {sample}."
        raise refuse(message, document.file, document.place(["for_each"]).line)
    for words in repeats:
        if EACH not in words:
            yield words, None
        for entry in entries_of(words[EACH], sizes) if EACH in words else ():
            own = words_for(entry, sizes)
            yield own | _filled(words, own, {}), entry


def source_for(document: Document, words: dict[str, str], entry: Entry | None) -> Source:
    written_keys: dict[str, str] = {}
    data = {key: it for key, it in document.data.items() if key != "for_each"}
    data = _filled(data, words, written_keys) if words else data
    try:
        spec = RuleFile.model_validate(_without_empty_texts(data))
    except ValidationError as error:
        raise InputError(*problems_in(error, document)) from None
    topic = spec.topic or f"file:{Path(document.file).resolve()}"
    return Source(spec, document, topic, written_keys, entry)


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
        filled = PLACEHOLDER.sub(lambda match: words.get(match[0], match[0]), value)
        is_id_of_entry = EACH in words and "-" in value and ID_WITH_PLACEHOLDER.fullmatch(value)
        return filled.replace("_", "-") if is_id_of_entry else filled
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
