"""A file of curves, read once: each by its model, diameter and speed."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import polars as pl
from numpy.typing import NDArray

from pumpcheck.inputs.case import Case, Given
from pumpcheck.inputs.curves.building import CurveSlot, Points
from pumpcheck.inputs.curves.columns import LABELS, MAX_POINTS
from pumpcheck.inputs.curves.file import CurveRows
from pumpcheck.inputs.curves.where import plain_label
from pumpcheck.inputs.names import Names
from pumpcheck.rulebook.series import Array, Series
from pumpcheck.support.errors import (
    InputError,
    Problem,
    UnreadableError,
    listed,
    quoted,
    refuse,
    suggest,
)
from pumpcheck.units.showing import show

SPEED, DIAMETER = Names.speed, Names.impeller_outlet_diameter
# The speeds of one works test differ this much from reading to reading.
SAME_CURVE = 0.01
ONE_PUMP_NEEDED = (
    'model = "?" leaves the pump open, and one pump is needed here. Name its model and '
    "curve_diameter. To rank the candidates, run `pumpcheck check` on a case that has "
    'model = "?" at its top, and no table or log.'
)


@dataclass(frozen=True, eq=False)
class CatalogueCurve:
    """One curve of a file."""

    model: str
    labels: Mapping[str, float]  # its speed and diameter in SI, as far as the file states them
    rows: NDArray[np.intp]


class CurveCatalogue:
    """A curve is built when it is first asked for, and a faulty one does not spoil the rest."""

    def __init__(self, rows: CurveRows, slot: CurveSlot, source: str) -> None:
        self.rows, self.slot, self.source = rows, slot, source
        self.entries = _entries(rows)
        self._built: dict[CatalogueCurve, Mapping[str, Given] | tuple[Problem, ...]] = {}
        self._by_model: dict[str, list[CatalogueCurve]] = defaultdict(list)
        for entry in self.entries:
            self._by_model[plain_label(entry.model)].append(entry)

    @property
    def offers_choice(self) -> bool:
        return len(self.entries) > 1 or bool(self.entries[0].model)

    @cached_property
    def picked_by(self) -> list[str]:
        """The numbers of a case that can make a difference to its curve."""
        names = list(self.slot.keys.values())
        if len(self.entries) > 1:
            names.append(DIAMETER)
        sizes = {(plain_label(it.model), it.labels.get(DIAMETER)) for it in self.entries}
        return [*names, SPEED] if len(sizes) < len(self.entries) else names

    def curve(self, entry: CatalogueCurve) -> Mapping[str, Given]:
        """Its columns, speed and diameter as inputs. Raises InputError with why it is invalid."""
        if entry not in self._built:
            source = f"{self.source}, {entry.model}" if len(self._by_model) > 1 else self.source
            try:
                columns = self.slot.inputs(self.points(entry), source)
                self._built[entry] = self._with_smaller_impellers(entry, columns)
            except InputError as error:
                self._built[entry] = error.problems
            except UnreadableError as error:
                name = f"{self.slot.name} {self.describe(entry)}".strip()
                self._built[entry] = (Problem(f"{name}: {error}", self.slot.place),)
        built = self._built[entry]
        if isinstance(built, tuple):
            raise InputError(*built)
        return built

    def _with_smaller_impellers(
        self, entry: CatalogueCurve, columns: Mapping[str, Given]
    ) -> dict[str, Given]:
        """A trim is read between the impellers that the maker lists at this speed."""
        family, diameter = self._by_model[plain_label(entry.model)], entry.labels.get(DIAMETER, 0)
        if SPEED in entry.labels:
            family = _nearest(family, SPEED, entry.labels[SPEED], SAME_CURVE)
        smaller = {}
        for other in (it for it in family if it.labels.get(DIAMETER, math.inf) < diameter):
            with suppress(InputError):
                smaller[other.labels[DIAMETER] / diameter] = self.curve(other)
        found = dict(columns)
        for name, given in columns.items():
            others = ((ratio, it[name].value) for ratio, it in smaller.items() if name in it)
            series = tuple((ratio, it) for ratio, it in others if isinstance(it, Series))
            if series and isinstance(given.value, Series):
                found[name] = replace(given, value=replace(given.value, smaller=series))
        return found

    def curve_for(self, case: Case, is_row: bool) -> Mapping[str, Given]:
        return self.curve(self.entry_for(case, is_row))

    def entry_for(self, case: Case, is_row: bool) -> CatalogueCurve:
        """A case that names a file of one model means that one. A row of a fleet may be another."""
        numbers = case.numbers | case.highs
        if self.slot.name != "curve":
            # The model, speed and diameter of the case are those of its first pump.
            return self.pick(
                {key: numbers[key] for key in self.slot.keys.values() if key in numbers}
            )
        if case.leaves_model_open and len(self.entries) > 1:
            raise UnreadableError(ONE_PUMP_NEEDED)
        model = case.identity.get(self.slot.columns.model.name, "")
        maker = case.identity.get(Names.of(case.rulebook).manufacturer, "")
        is_listed = plain_label(model) in self._by_model
        if not is_listed and plain_label(maker + model) in self._by_model:
            model = maker + model if model else ""
        has_say = len(self._by_model) > 1 or (is_row and self.entries[0].model)
        return self.pick(numbers, model if has_say else "")

    def pick(self, numbers: Mapping[str, float], model: str = "") -> CatalogueCurve:
        """By the curve's own speed and diameter where they are given, else by the pump's."""
        of_model = self._of_model(model)
        entries = of_model
        for label, key in self.slot.keys.items():
            if key in numbers and any(label in it.labels for it in entries):
                entries = _nearest(entries, label, numbers[key], SAME_CURVE)
        if self.slot.name == "curve" and entries:
            is_free = self.slot.keys[DIAMETER] not in numbers and len(self.entries) > 1
            if is_free and DIAMETER in numbers and all(DIAMETER in it.labels for it in entries):
                entries = _to_trim(entries, numbers[DIAMETER])
            sizes = {it.labels.get(DIAMETER) for it in entries}
            if SPEED in numbers and len(entries) > 1 and len(sizes) == 1:
                entries = _nearest(entries, SPEED, numbers[SPEED], math.inf)
        if len(entries) == 1:
            return entries[0]
        labels = [label for label in self.rows.points if label in LABELS]
        keys = listed(f'{LABELS[label]} = "…"' for label in labels)
        raise UnreadableError(
            f"{self.source} holds {'several curves' if entries else 'no such curve'}. "
            f"It has {listed(map(self.describe, of_model[:12]))}. "
            f"Choose one with {keys} under [{self.slot.name}]."
        )

    def points(self, entry: CatalogueCurve) -> Points:
        if len(entry.rows) > MAX_POINTS:
            raise refuse(
                f"the curve has more than the limit of {MAX_POINTS} points.", self.rows.file
            )
        faults = [it for row in entry.rows.tolist() for it in self.rows.faults.get(row, ())]
        if faults:
            raise InputError(*faults[:20])
        for header, cells in self.rows.unread.items():
            _require_one_label(header, cells.gather(entry.rows), self.rows.file)
        return {name: values[entry.rows] for name, values in self.rows.points.items()}

    def describe(self, entry: CatalogueCurve) -> str:
        quantities = self.slot.rulebook.quantities
        shown = [show(value, quantities[name].shown_in) for name, value in entry.labels.items()]
        return f"{quoted(entry.model) if entry.model else ''} {' at '.join(shown)}".strip()

    def _of_model(self, model: str) -> list[CatalogueCurve]:
        if not model and len(self._by_model) == 1:
            return self.entries
        if model and plain_label(model) in self._by_model:
            return self._by_model[plain_label(model)]
        models = [entries[0].model for entries in self._by_model.values()]
        has = f" It has {listed([*map(quoted, models[:6]), *['others'] * (len(models) > 6)])}."
        if model:
            hint = suggest(model, models[:2000]) or has
            raise UnreadableError(f"{self.source} has no model {quoted(model)}.{hint}")
        how = "`model`" if self.slot.name == "curve" else 'where = { model = "…" }'
        raise UnreadableError(f"{self.source} holds several curves.{has} Choose one with {how}.")


def _entries(rows: CurveRows) -> list[CatalogueCurve]:
    size = len(next(iter(rows.points.values())))
    labels = {name: values for name, values in rows.points.items() if name in LABELS}
    groups: dict[tuple[object, ...], list[int]] = defaultdict(list)
    models = rows.models or [""] * size
    plain = {model: plain_label(model) for model in set(models)}
    # Impellers of 158 and 159 mm are two curves, where speeds as near as that are one.
    diameters = np.nan_to_num(labels.get(DIAMETER, np.zeros(size))).round(6).tolist()
    for row, (model, diameter) in enumerate(zip(models, diameters, strict=True)):
        groups[plain[model], diameter].append(row)
    speeds = np.nan_to_num(labels.get(SPEED, np.zeros(size)))
    entries = []
    for group in groups.values():
        for part in _by_speed(np.array(group), speeds):
            means = {name: float(values[part].mean()) for name, values in labels.items()}
            stated = {name: value for name, value in means.items() if math.isfinite(value)}
            entries.append(CatalogueCurve(models[part[0]], stated, part))
    # A row whose own label is unreadable may belong to any curve.
    for row, faults in rows.faults.items():
        if any(math.isnan(values[row]) for values in labels.values()):
            raise InputError(*faults)
    return entries


def _by_speed(rows: NDArray[np.intp], speeds: Array) -> Iterator[NDArray[np.intp]]:
    while len(rows):
        is_slowest = speeds[rows] * (1 - SAME_CURVE) <= speeds[rows].min()
        yield rows[is_slowest]
        rows = rows[~is_slowest]


def _nearest(
    entries: list[CatalogueCurve], label: str, wanted: float, within: float
) -> list[CatalogueCurve]:
    gaps = {it: abs(math.log(it.labels[label] / wanted)) for it in entries if label in it.labels}
    # Two works tests at one nominal speed differ a little, and are both that speed.
    least = min(gaps.values(), default=0) + (SAME_CURVE if label == SPEED else 1e-6)
    return [entry for entry, gap in gaps.items() if gap <= min(least, within)]


def _to_trim(entries: list[CatalogueCurve], diameter: float) -> list[CatalogueCurve]:
    """The curves of this diameter, or else of the next larger one, which can be cut down to it."""
    larger = [it for it in entries if it.labels[DIAMETER] > diameter]
    same = _nearest(entries, DIAMETER, diameter, SAME_CURVE)
    return same or _nearest(larger, DIAMETER, diameter, math.inf)


def _require_one_label(header: str, cells: pl.Series, file: str) -> None:
    counts = cells.drop_nulls().value_counts()
    is_label = cells.dtype == pl.String and "" not in cells and counts.height > 1
    if is_label and (counts["count"] >= 3).all():
        labels = sorted(counts[:, 0])[:6]
        how = f"Choose one with where = {{ {quoted(header)} = {quoted(labels[0])} }}."
        raise refuse(
            f"the file holds several curves: {listed(map(quoted, labels))}. "
            f"{how if header else 'Save one in a file of its own.'}",
            file,
        )
