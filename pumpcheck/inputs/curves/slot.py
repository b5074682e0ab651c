"""The place that a curve takes among the inputs of a case."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pumpcheck.inputs.case import Given
from pumpcheck.inputs.curves.building import Points, series_of
from pumpcheck.inputs.curves.columns import LABELS, CurveColumns
from pumpcheck.inputs.names import Names
from pumpcheck.rulebook.model import Rulebook
from pumpcheck.support.errors import Place
from pumpcheck.units.showing import show


@dataclass(frozen=True, eq=False)
class CurveSlot:
    rulebook: Rulebook
    name: str  # `curve`, or another of the rules' curves
    beside: Mapping[str, Given]  # the inputs that were written with it
    place: Place

    @cached_property
    def columns(self) -> CurveColumns:
        return CurveColumns(self.rulebook, self.rulebook.curves[self.name])

    @cached_property
    def numbers(self) -> dict[str, float]:
        return {key: it.value for key, it in self.beside.items() if isinstance(it.value, float)}

    @cached_property
    def keys(self) -> dict[str, str]:
        """The input that each label of a file stands for, such as `curve_speed`."""
        keys = {label: f"{self.name}_{key}" for label, key in LABELS.items()}
        if ("curves", self.name) in self.rulebook.own.names:
            return keys
        return {label: Names.of(self.rulebook).composed(key) for label, key in keys.items()}

    def inputs(self, points: Points, source: str) -> dict[str, Given]:
        """Raises UnreadableError for points that make no sound curve."""
        book, origin = self.rulebook, f" from {source}" if source else ""
        density = self.numbers.get(Names.curve_density, book.constant(Names.curve_density))
        series = series_of(points, self.columns, density * book.constant(Names.gravity))
        stated = {name for name, values in points.items() if np.isfinite(values).any()}
        # The column that each of these is worked out from, where the curve does not state it.
        sources = {self.columns.implied: Names.shaft_power, Names.shaft_power: Names.efficiency}
        sources = {name: it for name, it in sources.items() if name not in stated}
        sources[Names.stage_head] = Names.head
        found = {
            f"{self.name}.{column}": Given(
                it,
                f"{len(it.keys)} points{origin}",
                self.place,
                follows=f"{self.name}.{sources[column]}" if column in sources else None,
            )
            for column, it in series.items()
        }
        for label, key in self.keys.items():
            if key in book.quantities and key not in self.beside and label in stated:
                value, unit = float(np.nanmean(points[label])), book.quantities[key].shown_in
                found[key] = Given(value, show(value, unit) + origin, self.place, unit)
        return found
