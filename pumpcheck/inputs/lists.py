"""The lists of a case, such as `[[discharge.parts]]`: their entries get numbers."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from pumpcheck.rulebook.model import Quantity, Rulebook
from pumpcheck.rulebook.names import normalise, usual_spelling
from pumpcheck.support.errors import UnreadableError, listed, quoted

Keys = tuple[str, ...]
NUMBERED = re.compile(r"(\d{1,6})_(.+)")


@dataclass
class Lists:
    """The lists that a base case has: the name of each entry, or "" for one without."""

    rulebook: Rulebook
    names: dict[str, list[str]] = field(default_factory=dict)

    @classmethod
    def of(cls, rulebook: Rulebook, items: Iterable[tuple[Keys, Any]]) -> "Lists":
        """Raises UnreadableError for a list that is too long."""
        lists = cls(rulebook)
        for keys, typed in items:
            if name := lists.list_at(keys, typed):
                lists._grow(name, len(typed))
                lists.names[name] = [str(entry.get("name", "")) for entry in typed]
            elif numbered := lists._numbered(keys):
                name, number, key = numbered
                lists._grow(name, number)
                if key == "name":
                    lists.names[name][number - 1] = str(typed)
        return lists

    @property
    def sizes(self) -> dict[str, int]:
        return {name: len(entries) for name, entries in self.names.items()}

    def _grow(self, name: str, size: int) -> None:
        if size > (most := self.rulebook.lists[name].most_entries or 0):
            raise UnreadableError(f"{name} has more than the limit of {most} entries.")
        entries = self.names.setdefault(name, [])
        entries += [""] * (size - len(entries))

    def list_at(self, keys: Keys, typed: object) -> str | None:
        is_of_tables = (
            isinstance(typed, list) and typed and all(isinstance(it, Mapping) for it in typed)
        )
        name = usual_spelling(self.rulebook, "_".join(keys)) if is_of_tables else ""
        return name if name in self.rulebook.lists else None

    def _within(self, keys: Keys) -> tuple[str, str] | None:
        """The list that a key is under, and the rest of the key."""
        key = usual_spelling(self.rulebook, "_".join(keys))
        name = next((it for it in self.rulebook.lists if key.startswith(f"{it}_")), None)
        is_other = (
            key in self.rulebook.spellings
            and not self.rulebook.quantities[self.rulebook.spellings[key]].entry
        )
        return (name, key[len(name) + 1 :]) if name and not is_other else None

    def _numbered(self, keys: Keys) -> tuple[str, int, str] | None:
        name, rest = self._within(keys) or ("", "")
        match = NUMBERED.fullmatch(rest)
        return (name, int(match[1]), match[2]) if match and int(match[1]) else None

    def numbered(self, keys: Keys) -> Keys:
        """With an entry's number in the place of its name."""
        if (within := self._within(keys)) is None:
            return keys
        name, rest = within
        for label in sorted(self.names.get(name, ()), key=len, reverse=True):
            if label and rest.startswith(f"{normalise(label)}_"):
                return (name, str(self.number_of(name, label)), rest[len(normalise(label)) + 1 :])
        self.number_of(name, rest.partition("_")[0])
        return keys

    def number_of(self, name: str, typed: object) -> int:
        """An entry is picked by its name, or by its number from 1."""
        labels = self.names.get(name, [])
        found = [
            at for at, it in enumerate(labels, 1) if it and normalise(it) == normalise(str(typed))
        ]
        if len(found) > 1:
            raise UnreadableError(
                f"several entries of {name} are named {quoted(str(typed))}. Rename one."
            )
        if found:
            return found[0]
        if str(typed) in map(str, range(1, len(labels) + 1)):
            return int(str(typed))
        has = listed([quoted(it) if it else str(at) for at, it in enumerate(labels[:10], 1)])
        raise UnreadableError(f"{name} has no entry {quoted(str(typed))}. It has {has or 'none'}.")

    def entries_at(self, keys: Keys, typed: Any, is_base: bool) -> Iterator[tuple[int, Keys, Any]]:
        """Each entry's position as typed, its keys, and its table. A scenario names its entries."""
        name = self.list_at(keys, typed) or ""
        for at, entry in enumerate(typed):
            if not is_base and "name" not in entry:
                raise UnreadableError(
                    f"here, each entry of {name} needs the name of the one that it changes."
                )
            number = at + 1 if is_base else self.number_of(name, entry["name"])
            yield at, (name, str(number)), entry

    def picked(self, quantity: Quantity, typed: object) -> object:
        """The value of a quantity that picks an entry is that entry's number."""
        if quantity.most_entries:
            table = quantity.name.replace("_", ".", 1)
            raise UnreadableError(f"{quantity.name} is a list. Write [[{table}]] above each entry.")
        return self.number_of(quantity.entry_of, typed) if quantity.entry_of else typed
