"""The settings and the columns that a curve can have."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from pumpcheck.inputs.names import Names
from pumpcheck.rulebook.model import Quantity, Rulebook
from pumpcheck.rulebook.names import find_quantity, normalise, split_header
from pumpcheck.rulebook.schema import CurveSpec
from pumpcheck.rulebook.values import read_unit
from pumpcheck.support.errors import UnreadableError, listed
from pumpcheck.units.registry import Unit

MAX_POINTS = 5000
MAX_SERIES = 20
# Columns that say which curve a row belongs to, and the key of each under [curve].
LABELS = {Names.speed: "speed", Names.impeller_outlet_diameter: "diameter"}
# On a curve, each of these can only mean one thing.
SHORT_NAMES = {"npsh": Names.npsh_required, "diameter": Names.impeller_outlet_diameter}


class CurveSettings(BaseModel):
    """What a case file says under `[curve]`."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    file: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    columns: list[str] | None = Field(default=None, max_length=100)
    points: list[list[Any]] | None = Field(default=None, max_length=MAX_POINTS)
    by_column: dict[str, Annotated[list[Any], Field(max_length=MAX_POINTS)]] = {}
    series: dict[str, Annotated[list[str], Field(max_length=100)]] = Field(
        default={}, max_length=MAX_SERIES
    )
    once: dict[str, Any] = Field(default={}, max_length=100)
    where: dict[str, str] = Field(default={}, max_length=MAX_SERIES)


@dataclass(frozen=True)
class CurveColumns:
    rulebook: Rulebook
    spec: CurveSpec

    @cached_property
    def names(self) -> list[str]:
        if self.spec.readings:
            return [self.spec.along, *self.spec.columns, *self.spec.readings, *self.spec.conditions]
        heads = [Names.pressure_rise] if Names.head in self.spec.columns else []
        stated = [name for name in self.spec.columns if name != self.implied]
        return [self.spec.along, *stated, *heads, *LABELS]

    @cached_property
    def implied(self) -> str:
        """The column that is worked out from the others, and that no file holds."""
        return Names.of(self.rulebook).implied_efficiency

    @cached_property
    def model(self) -> Quantity:
        return self.rulebook.quantities[Names.of(self.rulebook).model]

    def is_model(self, name: str) -> bool:
        key = normalise(name)
        return key == "model" or self.rulebook.spellings.get(key) == self.model.name

    @cached_property
    def spellings(self) -> set[str]:
        book = self.rulebook
        known = {name for name, it in book.ambiguous.items() if set(it.options) & set(self.names)}
        known |= {spelling for spelling, name in book.spellings.items() if name in self.names}
        # A maker's sheet has "Rated flow" or "Motor power" beside the curve, not as a part of it.
        return {it for it in known if it in self.names or not book.own.is_newer_spelling(it)}

    def has(self, name: str) -> bool:
        is_diameter = normalise(name) == "diameter" and not self.spec.readings
        return normalise(name) in self.spellings or is_diameter

    def is_plotted(self, name: str) -> bool:
        key = normalise(name)
        labels = self.spec.conditions if self.spec.readings else LABELS
        meant = SHORT_NAMES.get(key, self.rulebook.spellings.get(key))
        return self.has(name) and meant not in labels

    def resolve(self, name: str, unit_text: str | None) -> tuple[Quantity, Unit | None]:
        if self.is_model(name):
            return self.model, None
        # A gauge's unit, such as barg, says which pressure it reads.
        telling_unit = unit_text if self.spec.readings else None
        full_name = SHORT_NAMES.get(normalise(name), name)
        quantity = find_quantity(self.rulebook, full_name, telling_unit)
        if quantity.name not in self.names:
            kind = "test" if self.spec.readings else "curve"
            raise UnreadableError(f"a {kind} has no {quantity.name}, only {listed(self.names)}.")
        # A curve may run down to no head, and some makers write 0 for a gap.
        if quantity.range.low == 0:
            quantity = replace(quantity, range=replace(quantity.range, includes_low=True))
        return quantity, None if unit_text is None else read_unit(quantity, unit_text)

    def named(self, headers: Sequence[str]) -> dict[int, tuple[Quantity, Unit | None]]:
        """The columns that `columns` names, by position. An empty name skips a column."""
        named = {i: self.resolve(*split_header(it)) for i, it in enumerate(headers) if it.strip()}
        names = [it.name for it, _ in named.values() if it.name != self.spec.along]
        if len(set(names)) < len(names):
            raise UnreadableError(
                '`columns` names a quantity twice. Write "" for a column to skip.'
            )
        return named
