"""A test's readings, as they were taken."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pumpcheck.rulebook.model import Rulebook
from pumpcheck.rulebook.series import Array, Series
from pumpcheck.support.errors import Place
from pumpcheck.units.registry import Unit


@dataclass(frozen=True, eq=False)
class AcceptanceReadings:
    name: str  # of the curve in the rules
    columns: Mapping[str, Array]  # in SI, with NaN for a gap
    units: Mapping[str, Unit | None]
    stated_once: frozenset[str]
    source: str
    place: Place
    unread: tuple[str, ...] = ()  # the headers of the file's other columns

    def joined_up(self, rulebook: Rulebook) -> dict[str, Series]:
        """Straight lines through them, uncorrected, which is all that a rule's example needs."""
        spec = rulebook.curves[self.name]
        keys = self.columns[spec.along]
        labels = {f"{self.name}.{it}": it for it in spec.columns if it in self.columns}
        return {
            label: Series(keys, self.columns[column], "linear", *rulebook.curve_units[label])
            for label, column in labels.items()
        }

    def points(self, along: str) -> dict[str, list[tuple[float, float]]]:
        """Each column against the flow, in an order that the order of the rows does not change."""
        keys = self.columns[along]
        return {
            f"{self.name}.{name}": sorted(
                (key, value) for key, value in zip(keys, values, strict=True) if np.isfinite(value)
            )
            for name, values in self.columns.items()
            if name != along
        }
