"""A case: what is known about one pump, and how it is to be judged."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any, Protocol, TypeAlias

import numpy as np
from pydantic import BaseModel, ConfigDict

from pumpcheck.inputs.names import Names
from pumpcheck.rulebook.lists import Entry
from pumpcheck.rulebook.model import Rulebook
from pumpcheck.rulebook.money import split_currency
from pumpcheck.rulebook.schema import Severity, Words
from pumpcheck.rulebook.series import Array, Items, Series
from pumpcheck.support.errors import InputError, Place, Problem, UnreadableError
from pumpcheck.units.registry import Unit

Constant: TypeAlias = str | Items | Series

# One number, its decimals, and perhaps a unit. Polars reads this too, so it has no look-ahead.
ONE_NUMBER = r"^\s*[-+−]?(\d+)(?:[.,](\d+))?\s*(?:[^\d\s.,/±+eE–-][^±]*)?$"
MOST_ROUNDED = 0.1  # "1 kW" is taken for 0.9 to 1.1 kW, and not for 0.5 to 1.5


@dataclass(frozen=True, eq=False)
class AcceptanceReadings:
    """A test's readings, as they were taken."""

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


class Waiver(BaseModel):
    """An accepted deviation from one check."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    check: Words
    reason: Words
    approved_by: Words
    expires: date | None = None


class Curves(Protocol):
    """A file of curves, of which a case has one."""

    @property
    def picked_by(self) -> list[str]: ...

    def curve_for(self, case: "Case", is_row: bool) -> Mapping[str, "Given"]: ...


@dataclass(frozen=True)
class Given:
    """One input. Its value is None where the user wrote "?", to have it solved for."""

    value: float | Constant | None
    typed: str
    place: Place
    unit: Unit | None = None
    spread: float = 0.0
    high: float | None = None  # of a range, whose low end is the value
    follows: str | None = field(default=None, compare=False)  # the input it was worked out from
    catalogue: Curves | None = None  # in the place of a curve that is still to be picked
    readings: AcceptanceReadings | None = None  # in the place of curves still to be fitted

    @property
    def rounding(self) -> float:
        """How far the true value may be from this one, by the last digit that was typed."""
        match = re.match(ONE_NUMBER, self.typed)
        is_one_number = isinstance(self.value, float) and self.high is None and not self.spread
        if not match or not is_one_number or self.unit is None or self.unit.offset:
            return 0.0
        return float(rounding_of(self.value, float(match[1] + (match[2] or ""))))


def rounding_of(value: Any, digits: Any) -> Any:
    """Half a unit of the last digit. `digits` is the typed number without its decimal mark."""
    return np.abs(value) * np.minimum(0.5 / np.maximum(digits, 1), MOST_ROUNDED)


@dataclass(frozen=True)
class Case:
    name: str
    file: str
    rulebook: Rulebook
    inputs: Mapping[str, Given] = field(default_factory=dict)
    notes: str = ""
    packs: tuple[str, ...] | None = None
    severity: Mapping[str, Severity] = field(default_factory=dict)
    waivers: tuple[Waiver, ...] = ()
    scenario: str = ""
    place: Place = field(default_factory=Place)
    problems: tuple[Problem, ...] = ()
    files_read: tuple[Path, ...] = ()
    identity: Mapping[str, str] = field(default_factory=dict)  # tag, model and so on, as typed
    info: Mapping[str, str] = field(
        default_factory=dict
    )  # facts for the record, which no rule reads
    unplaced: Mapping[str, str] = field(default_factory=dict)  # lines that a draft left open
    catalogues: Mapping[str, Curves] = field(default_factory=dict)  # by the curve's name
    table_notes: tuple[str, ...] = ()  # of a row: on how its table was read
    # Of a table's row: the inputs whose cells are bad, where it has no other problem,
    bad_cells: frozenset[str] = frozenset()
    # and by header, what each column that is not read may hold.
    unread: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    readings: AcceptanceReadings | None = None  # of a test
    # Of a scenario: the inputs that it gives, and the base case's single values for them.
    restated: frozenset[str] = frozenset()
    base_numbers: Mapping[str, float] = field(default_factory=dict)

    @property
    def stated_inputs(self) -> dict[str, Given]:
        """Without those that were made of a test's readings."""
        if self.readings is None:
            return dict(self.inputs)
        return {name: it for name, it in self.inputs.items() if it.follows != self.readings.name}

    @property
    def can_be_checked(self) -> bool:
        return not self.problems or bool(self.bad_cells)

    @property
    def leaves_model_open(self) -> bool:
        """With `model = "?"`, no one curve of its file is picked."""
        model = self.identity.get(Names.of(self.rulebook).model, "")
        return model.strip() == "?" and "curve" in self.catalogues

    @property
    def numbers(self) -> dict[str, float]:
        items = self.inputs.items()
        return {name: given.value for name, given in items if isinstance(given.value, float)}

    @property
    def highs(self) -> dict[str, float]:
        """The high end of each range. Its low end is among the numbers."""
        return {name: it.high for name, it in self.inputs.items() if it.high is not None}

    @property
    def constants(self) -> dict[str, Constant]:
        """Choices, lists and curves: the inputs that are not a column of numbers."""
        items = self.inputs.items()
        return {name: it.value for name, it in items if isinstance(it.value, str | tuple | Series)}

    @property
    def currencies(self) -> list[str]:
        """Each that the case names. The first counts: a cost is in the currency of its price."""
        quantities = self.rulebook.quantities
        money = [quantities[it] for it in self.inputs if it in quantities and quantities[it].money]
        prices_first = sorted(money, key=lambda quantity: "/" not in quantity.money)
        named = [split_currency(it, self.inputs[it.name].typed)[1] for it in prices_first]
        named.append(self.identity.get(Names.of(self.rulebook).currency, ""))
        return list(dict.fromkeys(filter(None, named)))

    @property
    def asked(self) -> frozenset[str]:
        return frozenset(name for name, given in self.inputs.items() if given.value is None)

    def title_of_entry(self, entry: Entry) -> str:
        """Such as `discharge part 2, "Up the hill"`."""
        title = f"{entry.list.replace('_', ' ').removesuffix('s')} {entry.number}"
        name = self.identity.get(entry.name("name"))
        return f'{title}, "{name}"' if name else title

    def overridden_by(self, inputs: Mapping[str, Given]) -> "Case":
        """The case with other inputs. Each replaces its twins too, and a curve the whole curve."""
        facts = {fact_of(self.rulebook, name) for name in inputs}
        kept = {
            name: given
            for name, given in self.inputs.items()
            if fact_of(self.rulebook, name) not in facts
        }
        texts = {n: str(it.value) for n, it in inputs.items() if _is_identity(self.rulebook, n)}
        files = {n: it for n, it in self.catalogues.items() if frozenset({n}) not in facts}
        files |= {name: given.catalogue for name, given in inputs.items() if given.catalogue}
        others = {n: it for n, it in inputs.items() if n not in texts and n not in files}
        others = {name: given for name, given in others.items() if not given.readings}
        readings = next((it.readings for it in inputs.values() if it.readings), self.readings)
        identity = {**self.identity, **texts}
        return replace(
            self, inputs=kept | others, identity=identity, catalogues=files, readings=readings
        )

    def with_curves(self, is_row: bool = False) -> "Case":
        """A curve is picked last, as a row, a scenario or --set may change the model."""
        if not self.catalogues:
            return self
        inputs, problems = dict(self.inputs), list[Problem]()
        for catalogue in self.catalogues.values():
            try:
                curve = catalogue.curve_for(self, is_row)
                inputs |= {name: given for name, given in curve.items() if name not in inputs}
            except UnreadableError as error:
                problems.append(Problem(str(error), self.place))
            except InputError as error:
                problems += error.problems
        return replace(self, inputs=inputs, catalogues={}, problems=self.problems or (*problems,))

    def in_scenario(self, scenario: str, inputs: Mapping[str, Given]) -> "Case":
        single = self.numbers.keys() - self.highs.keys()
        return replace(
            self.overridden_by(inputs),
            name=f"{self.name} / {scenario}",
            scenario=scenario,
            restated=frozenset(inputs),
            base_numbers={name: self.numbers[name] for name in single & inputs.keys()},
        )


@dataclass(frozen=True)
class Overrides:
    """What the command line or the caller adds to every input."""

    values: Mapping[str, object] = field(default_factory=dict)
    packs: Sequence[str] | None = None
    rules: Sequence[Path] = ()


def _is_identity(rulebook: Rulebook, name: str) -> bool:
    return name in rulebook.quantities and rulebook.quantities[name].is_identity


def fact_of(rulebook: Rulebook, name: str) -> frozenset[str]:
    return rulebook.twins.get(name) or frozenset({name.partition(".")[0]})
