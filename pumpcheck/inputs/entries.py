"""The quantities of a case file, a scenario or the command line."""

import os
import re
from collections.abc import Container, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pumpcheck.compat.first_release import first_release
from pumpcheck.inputs.case import Given
from pumpcheck.inputs.given import read_given
from pumpcheck.inputs.lists import Lists
from pumpcheck.rulebook.key_units import is_same_unit, unit_in_name
from pumpcheck.rulebook.model import Quantity, Rulebook
from pumpcheck.rulebook.names import (
    OutOfScopeError,
    UnknownNameError,
    by_its_word,
    find_quantity,
    is_known,
    normalise,
    split_header,
)
from pumpcheck.rulebook.values import unit_typed_in
from pumpcheck.support.documents import Document
from pumpcheck.support.errors import InputError, Place, Problem, UnreadableError, quoted

CURVE_KEYS = ("file", "sheet", "encoding", "columns", "points")
# A key of one of a curve's own tables. It is a header or a file's name, and stays as typed.
IN_CURVE_TABLE = re.compile(r"(.+?)[._ ](series|where)\.(.+)", re.IGNORECASE)
# A broken file could otherwise cost a search for near names on each of its lines.
MAX_PROBLEMS = 50

Keys = tuple[str, ...]


class EntryReader:
    """Reads names with values. It gathers every problem, so that all can be shown at once."""

    def __init__(self, rulebook: Rulebook, document: Document, folder: Path) -> None:
        self.rulebook = rulebook
        self.document = document
        self.folder = folder
        self.problems: list[Problem] = []
        self.files_read: list[Path] = []
        self.has_unknown_names = False
        self.lists = Lists(rulebook)

    def read(
        self, data: Mapping[str, Any], within: Keys = (), is_base: bool = True
    ) -> dict[str, Given]:
        inputs: dict[str, Given] = {}
        curves: dict[str, dict[str, Any]] = {}
        curve_places: dict[str, Place] = {}
        tests = self.tests_in(data)
        is_base = is_base and not within
        if is_base:
            self.lists = Lists.of(self.rulebook, flattened(data))
        for keys, typed, place in self.items(data, within, is_base):
            if path := self.curve_path(keys, typed, tests):
                settings = curves.setdefault(path[0], {})
                table = settings.setdefault(path[1], {}) if len(path) > 2 else settings
                table[path[-1]] = typed
                curve_places.setdefault(path[0], place)
                continue
            try:
                name, given = self.entry(keys, typed, place)
                if name in inputs:
                    raise UnreadableError(
                        f"{name} is given twice, here as {keys[-1]}. Keep one. "
                        "A second duty goes under a heading such as [scenarios.normal]."
                    )
                inputs[name] = given
            except OutOfScopeError as error:
                if all(problem.message != str(error) for problem in self.problems):
                    self.problems.append(Problem(str(error), place))
            except UnreadableError as error:
                self.problems.append(Problem(str(error), place))
                self.has_unknown_names |= isinstance(error, UnknownNameError)
            if len(self.problems) >= MAX_PROBLEMS:
                self.problems.append(Problem(f"reading stops at {MAX_PROBLEMS} errors.", place))
                break
        inputs = self.with_stand_ins(inputs)
        for name, size in self.lists.sizes.items() if is_base else ():
            place = self.document.place([name.rpartition("_")[2]])
            inputs[self.rulebook.lists[name].name] = Given(float(size), str(size), place)
        for curve, settings in curves.items():
            inputs |= self.curve(curve, settings, inputs, curve_places[curve])
        return inputs

    def items(
        self, data: Mapping[str, Any], within: Keys, is_base: bool
    ) -> Iterator[tuple[Keys, Any, Place]]:
        """Each key with its value and its place, and those of each entry of a list."""
        for keys, typed in flattened(data):
            place = self.document.place((*within, *keys))
            if not self.lists.list_at(keys, typed):
                yield keys, typed, place
                continue
            try:
                for at, prefix, entry in self.lists.entries_at(keys, typed, is_base):
                    for own, value in flattened(entry):
                        yield (
                            (*prefix, *own),
                            value,
                            self.document.place((*within, *keys, at, *own)),
                        )
            except UnreadableError as error:
                self.problems.append(Problem(str(error), place))

    def with_stand_ins(self, inputs: dict[str, Given]) -> dict[str, Given]:
        """A normal flow is the flow, unless there is a rated one beside it."""
        meant = {name: self.rulebook.quantities[name].alone_means for name in inputs}
        return {
            other
            if (other := meant[name]) and inputs.keys().isdisjoint(self.rulebook.twins[other])
            else name: it
            for name, it in inputs.items()
        }

    def tests_in(self, data: Mapping[str, Any]) -> set[str]:
        """The curves of readings that are given here. Under one, a single value holds for all."""
        entries = (keys for keys, typed in flattened(data) if self.curve_path(keys, typed))
        starts = [normalise("_".join(keys)) for keys in entries]
        tests = (name for name, spec in self.rulebook.curves.items() if spec.readings)
        return {name for name in tests if any(it.startswith(f"{name}_") for it in starts)}

    def is_curve(self, name: str, key: str) -> bool:
        """A user's quantity `test_points` stays theirs when a later release has a curve `test`."""
        is_own_quantity = f"{name}_{key}" in self.rulebook.own.spellings
        gives_way = is_own_quantity and not first_release().had("curves", name)
        return name in self.rulebook.curves and not gives_way

    def in_curve_table(self, keys: Keys) -> Keys | None:
        """The curve, the table and the key of an entry of `[curve.series]` or `where`."""
        match = IN_CURVE_TABLE.fullmatch(".".join(keys)[:1000])
        if not match or normalise(split_header(match[0])[0]) in self.rulebook.own.spellings:
            return None
        curve, table = normalise(match[1]), match[2].lower()
        return (curve, table, match[3]) if self.is_curve(curve, table) else None

    def curve_column(self, keys: Keys) -> Keys | None:
        """The path of a list such as `head = […]` under `[curve]`."""
        key = "_".join(keys)
        if normalise(key) in self.rulebook.own.spellings:
            return None
        for curve in self.rulebook.curves:
            header = key[len(curve) + 1 :]
            if normalise(key[: len(curve)]) == curve and self.is_curve(curve, normalise(header)):
                return curve, "by_column", header
        return None

    def curve_path(self, keys: Keys, typed: object, tests: Container[str] = ()) -> Keys | None:
        """For an entry of a curve: the curve's name, and then its keys in `CurveSettings`."""
        if path := self.in_curve_table(keys):
            return path
        curve, _, key = normalise("_".join(keys)).rpartition("_")
        if key in CURVE_KEYS and self.is_curve(curve, key):
            return curve, key
        if isinstance(typed, list | tuple) and (path := self.curve_column(keys)):
            return path
        if len(keys) > 1 and (test := normalise(keys[0])) in tests:
            return test, "once", "_".join(keys[1:])
        return None

    def entry(self, keys: Keys, typed: object, place: Place) -> tuple[str, Given]:
        quantity, unit_text = self.quantity_and_unit(self.lists.numbered(keys), typed)
        given = read_given(quantity, self.lists.picked(quantity, typed), place, unit_text)
        return quantity.name, replace(given, typed=str(typed)) if quantity.entry_of else given

    def quantity_and_unit(self, keys: Keys, typed: object) -> tuple[Quantity, str | None]:
        """What a key means, and the unit that the key itself names."""
        table, own_unit = ".".join(keys[:-1]), unit_typed_in(typed)
        name, unit_text = self.name_and_unit("_".join(keys), own_unit)
        if not is_known(self.rulebook, name) and normalise(keys[-1]).startswith(normalise(table)):
            # The full name under its own table, as `suction_lift` under [suction].
            alone = self.name_and_unit(keys[-1], own_unit)
            name, unit_text = alone if is_known(self.rulebook, alone[0]) else (name, unit_text)
        quantity = find_quantity(self.rulebook, name, own_unit or unit_text, table)
        return by_its_word(self.rulebook, quantity, typed), unit_text

    def name_and_unit(self, key: str, own_unit: str | None) -> tuple[str, str | None]:
        name, unit_text = split_header(key)
        if unit_text is not None or (own_unit and is_known(self.rulebook, name)):
            return name, unit_text
        name, unit_text = unit_in_name(self.rulebook, name)
        if unit_text and own_unit and not is_same_unit(unit_text, own_unit):
            raise UnreadableError(
                f"{key} says {unit_text}, and its value says {quoted(own_unit)}. "
                "Take the unit out of one of them."
            )
        return name, unit_text

    def curve(
        self, name: str, settings: dict[str, Any], inputs: dict[str, Given], place: Place
    ) -> dict[str, Given]:
        from pumpcheck.inputs.curves.reading import read_curve

        if isinstance(settings.get("file"), str):
            self.files_read.append(self.folder / settings["file"])
        traced = (self.folder / name for name in settings.get("series", ()))
        self.files_read += filter(os.path.isfile, traced)
        try:
            return read_curve(self.rulebook, name, settings, inputs, self.folder, place)
        except InputError as error:
            self.problems += error.problems
            return {}


def is_own_entry(rulebook: Rulebook, key: str, value: object) -> bool:
    """Whether a key of a case file, or the table under it, is named by the user's own rules."""
    names = [split_header("_".join(keys))[0] for keys, _ in flattened({key: value})]
    is_curve = ("curves", normalise(key)) in rulebook.own.names
    return is_curve or any(normalise(name) in rulebook.own.spellings for name in names)


def flattened(data: Mapping[str, Any], prefix: Keys = ()) -> Iterator[tuple[Keys, Any]]:
    """A table's name is a prefix: `lift` under `[suction]` is `suction_lift`."""
    for key, value in data.items():
        if isinstance(value, Mapping):
            yield from flattened(value, (*prefix, str(key)))
        else:
            yield (*prefix, str(key)), value
