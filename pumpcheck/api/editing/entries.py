"""What a case file gives, key by key, even where some of it is wrong."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from pumpcheck.api.editing.statements import statements_of
from pumpcheck.inputs.case_file import rule_files_of, rulebook_for, settings_in
from pumpcheck.inputs.entries import EntryReader, Keys, flattened
from pumpcheck.inputs.lists import Lists
from pumpcheck.inputs.paths import with_usable_paths
from pumpcheck.output.page.form import SETTINGS, FormEntry
from pumpcheck.render.wording.titles import in_sentence
from pumpcheck.review.model import CaseResult
from pumpcheck.rulebook.load import load_rulebook
from pumpcheck.rulebook.model import Quantity, Rulebook
from pumpcheck.rulebook.names import normalise
from pumpcheck.support.documents import Document
from pumpcheck.support.errors import InputError, Place, UnreadableError


@dataclass(frozen=True)
class CaseText:
    """A TOML case file that parses."""

    document: Document
    text: str

    @cached_property
    def rulebook(self) -> Rulebook:
        """A broken rule file is the check's to report. Meanwhile the form has the built-in ones."""
        with suppress(InputError):
            return rulebook_for(self.document, rule_files_of(with_usable_paths(self.document)))
        return load_rulebook()

    @cached_property
    def reader(self) -> EntryReader:
        reader = EntryReader(self.rulebook, self.document, Path(self.document.file).parent)
        with suppress(UnreadableError):
            reader.lists = Lists.of(self.rulebook, flattened(self.document.data))
        return reader

    @cached_property
    def settings(self) -> dict[str, str]:
        return settings_in(self.document, self.rulebook)

    @cached_property
    def entries(self) -> dict[str, FormEntry]:
        """Those that a form shows, by id. A sample shows where its fact is not given."""
        found = list(self._every_entry())
        given = {entry.id for entry in found if not entry.is_sample}
        taken = given.union(*(self.rulebook.twins.get(id, ()) for id in given))
        entries: dict[str, FormEntry] = {}
        for entry in found:
            if not entry.is_sample:
                id = entry.id if entry.id not in entries else _spelled(entry.keys)
                entries[id] = entry
            elif entry.quantity and entry.id not in taken:
                entries.setdefault(entry.id, entry)
        return entries

    @property
    def kept(self) -> list[str]:
        """The keys and sections that have no field."""
        shown = {entry.keys for entry in self.entries.values()}
        keys = [keys for it in statements_of(self.text) for keys in it.values]
        others = [it[0] for it in keys if it not in shown and self.settings.get(it[0]) != "format"]
        return list(dict.fromkeys(others))

    def errors(self, keys_by_id: Mapping[str, Keys], cases: list[CaseResult]) -> dict[str, str]:
        """What the check found wrong on the line of each field."""
        problems = [it for case in cases for it in case.calculation.case.problems]
        by_line = {
            it.place.line: it.message for it in problems if it.place.file == self.document.file
        }
        given = {it.keys: it.typed for it in self.entries.values() if not it.is_sample}
        lines = {
            id: self.document.place(keys).line for id, keys in keys_by_id.items() if keys in given
        }
        sharing = Counter(lines.values())
        errors = {}
        for id, line in lines.items():
            keys = keys_by_id[id]
            if self._is_stated_once(keys):
                continue  # its faults are the test's, and stand in the result
            if line and line in by_line and sharing[line] == 1:
                errors[id] = by_line[line]
            try:
                if keys[0] not in self.settings:
                    self.reader.entry(keys, given[keys], Place())
            except UnreadableError as error:
                errors[id] = str(error)
        return errors

    def _every_entry(self) -> Iterator[FormEntry]:
        for statement in statements_of(self.text):
            for keys, typed in (statement.values | statement.samples).items():
                is_sample = bool(statement.samples)
                if setting := self.settings.get(keys[0]):
                    if setting in SETTINGS and len(keys) == 1:
                        yield FormEntry(setting, keys, typed, is_sample=is_sample)
                elif self.reader.curve_path(keys, typed):
                    continue
                elif self._is_stated_once(keys):
                    yield self._reading(keys, typed, is_sample)
                else:
                    quantity, unit = self.meaning(keys, typed)
                    id = quantity.name if quantity else _spelled(keys)
                    yield FormEntry(id, keys, typed, quantity, unit, is_sample)

    @cached_property
    def _tests(self) -> set[str]:
        return self.reader.tests_in(self.document.data)

    def _is_stated_once(self, keys: Keys) -> bool:
        """Under a test, a value is one of its readings, and no quantity of the case."""
        return len(keys) > 1 and normalise(keys[0]) in self._tests

    def _reading(self, keys: Keys, typed: object, is_sample: bool) -> FormEntry:
        name = "_".join(keys[1:])
        known = self.rulebook.spellings.get(normalise(name))
        title = in_sentence(self.rulebook.title_of(known)) if known else name
        id = f"{normalise(keys[0])}_{name}"
        return FormEntry(id, keys, typed, is_sample=is_sample, title=f"In the test: {title}")

    def meaning(self, keys: Keys, typed: object = "") -> tuple[Quantity | None, str | None]:
        try:
            return self.reader.quantity_and_unit(keys, typed)
        except UnreadableError:
            return None, None


def _spelled(keys: Keys) -> str:
    """The id of an unknown or repeated key. No quantity has a name like it."""
    return f"[{'.'.join(keys)}]"
