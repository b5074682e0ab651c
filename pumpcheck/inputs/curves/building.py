"""From the points of one curve to the inputs of a case, checked against each other."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pumpcheck.inputs.case import Given
from pumpcheck.inputs.curves.columns import LABELS, CurveColumns
from pumpcheck.inputs.names import Names
from pumpcheck.rulebook.model import Quantity, Rulebook
from pumpcheck.rulebook.series import Array, Method, Series
from pumpcheck.support.errors import Place, UnreadableError
from pumpcheck.units.showing import show

# Curves are read off charts, so their columns never agree exactly.
DISAGREEMENT = 0.07
# Below this efficiency, a slip of the tracer's hand is a large error in the power.
TELLING_EFFICIENCY = 0.2
POWERS = (Names.shaft_power, Names.input_power)

Points = dict[str, Array]  # columns of one length, in SI, with NaN for a gap


@dataclass(frozen=True, eq=False)
class CurveSlot:
    """The place that a curve takes among the inputs of a case."""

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
        series = _series_of(points, self.columns, density * book.constant(Names.gravity))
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
                found[key] = self.label_input(key, float(np.nanmean(points[label])), origin)
        return found

    def label_input(self, key: str, value: float, origin: str = "") -> Given:
        """A speed or a diameter that the file states."""
        unit = self.rulebook.quantities[key].shown_in
        return Given(value, show(value, unit) + origin, self.place, unit)


def _series_of(stated: Points, allowed: CurveColumns, weight: float) -> dict[str, Series]:
    """`weight` is that of a cubic metre of the liquid that the curve was measured on."""
    spec, quantities = allowed.spec, allowed.rulebook.quantities
    along, main = spec.along, spec.columns[0]
    points = _with_head(stated, weight) if main == Names.head else dict(stated)
    for name in points.keys() & {Names.npsh_required, *POWERS}:
        points[name] = np.where(points[name] == 0, np.nan, points[name])
    if along not in points or main not in points:
        traced = f" A {main} in another file goes under `series`." if along in points else ""
        raise UnreadableError(f"it needs a column of {along} and a column of {main}.{traced}")
    if np.isfinite(points[main]).sum() < 3:
        raise UnreadableError(f"it needs at least three points of {along} and {main}.")
    if np.any(np.isnan(points[along]) & np.isfinite(points[main])):
        raise UnreadableError(f"a point has a {main} but no {along}.")

    def columns(among: Points) -> dict[str, Series]:
        return {
            name: _column(points[along], among[name], quantities[along], quantities[name])
            for name in spec.columns
            if name in among and np.isfinite(among[name] + points[along]).any()
        }

    series = columns(points)
    if len(series[main].keys) < 3:
        raise UnreadableError(f"it needs at least three points of different {along}.")
    _require_one_curve(series[main])
    if (along, main) == (Names.flow, Names.head):
        series |= columns(_from_power(points, series, weight, allowed.implied))
    return {name: series[name] for name in spec.columns if name in series}


def _with_head(stated: Points, weight: float) -> Points:
    """The rules multiply the head by the stages where the curve has a `stage_head` as well."""
    points = dict(stated)
    if Names.pressure_rise in points and Names.head not in points:
        points[Names.head] = points[Names.pressure_rise] / weight
    if Names.head in points:
        points.pop(Names.stage_head, None)
    elif Names.stage_head in points:
        points[Names.head] = points[Names.stage_head]
    return points


def _column(keys: Array, values: Array, along: Quantity, quantity: Quantity) -> Series:
    filled = np.isfinite(keys + values)
    distinct, position = np.unique(keys[filled], return_inverse=True)
    means = np.bincount(position, values[filled]) / np.bincount(position)
    # A point that is only repeated is harmless.
    differs = np.abs(values[filled] - means[position]) > 0.01 * np.abs(values[filled]).max()
    if differs.any():
        where = show(keys[filled][differs][0], along.shown_in)
        raise UnreadableError(
            f"it has two values of {quantity.name} at {where}. Of several curves, keep one."
        )
    method: Method = "pchip" if len(distinct) > 1 else "exact"
    return Series(distinct, means, method, along.unit, quantity.unit)


def _require_one_curve(series: Series) -> None:
    """One curve may droop, or have a saddle. Several, sorted together, go up and down."""
    steps = np.diff(series.values)
    large = np.sign(steps[np.abs(steps) > 0.04 * series.highest()])
    if np.count_nonzero(np.diff(large)) > 2:
        raise UnreadableError("its points go up and down like those of several curves. Keep one.")


def _from_power(points: Points, series: dict[str, Series], weight: float, implied: str) -> Points:
    """The power that the efficiency gives, or the reverse. With both, they must agree."""
    flow, has_head = points[Names.flow], np.isfinite(points[Names.head])
    columns = {
        name: points[name] for name in (Names.head, Names.efficiency, *POWERS) if name in series
    }
    apart = [name for name, values in columns.items() if not np.isfinite(values[has_head]).any()]
    if apart:
        columns |= {name: series[name].at(flow) for name in (Names.head, *apart)}
    water_power = weight * flow * columns[Names.head]
    efficiency = columns.get(Names.efficiency, np.full(len(flow), np.nan))
    _require_agreement(columns, efficiency, water_power)
    if Names.shaft_power not in columns:
        least = TELLING_EFFICIENCY if Names.efficiency in apart else 0
        is_telling = (efficiency > least) & (water_power > 0)
        return {Names.shaft_power: water_power / np.where(is_telling, efficiency, np.nan)}
    if Names.efficiency in columns:
        return {}
    return {implied: water_power / columns[Names.shaft_power]}


def _require_agreement(points: Points, stated: Array, water_power: Array) -> None:
    """Flow, head, power and efficiency that disagree have a wrong unit among them."""
    advice = (
        "One of its units is wrong, or the power is not the one named. Correct it in `columns`."
    )
    if 0 < np.nan_to_num(stated).max() <= 0.01:
        raise UnreadableError(
            "its efficiency is at most 1 %. If those are fractions, take out the %."
        )
    for name in (name for name in POWERS if name in points):
        implied = water_power / points[name]
        best = float(np.nan_to_num(implied).max())
        telling = np.isfinite(implied) & (stated > TELLING_EFFICIENCY)
        if name == Names.shaft_power and telling.any():
            ratio = float(np.median(implied[telling] / stated[telling]))
            if abs(math.log(max(ratio, 1e-9))) > DISAGREEMENT:
                raise UnreadableError(
                    f"its flow, head and power give {ratio:.2f} times its efficiency. {advice}"
                )
        elif best > 1 or 0 < best < 0.02:
            raise UnreadableError(
                f"its flow, head and {name} give an efficiency of {best:.0%}. {advice}"
            )


def stacked(parts: list[Points], allowed: CurveColumns) -> Points:
    """One table in which each part keeps its own rows, and so its own flows."""
    along = allowed.spec.along
    names = [name for part in parts for name in part if name != along]
    if twice := [name for name in names if names.count(name) > 1]:
        raise UnreadableError(f"it has two series of {twice[0]}. Keep one.")
    if any(along not in part for part in parts):
        raise UnreadableError(
            f"it needs a column of {along} and a column of {allowed.spec.columns[0]}."
        )
    return {
        name: np.concatenate([part.get(name, np.full(len(part[along]), np.nan)) for part in parts])
        for name in (along, *names)
    }
