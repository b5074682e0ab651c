"""A pump curve, from its points or from a file, checked against itself."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from pumpcheck.errors import InputError, Place, Problem, UnreadableError, listed
from pumpcheck.inputs.case import Given
from pumpcheck.inputs.curves.columns import LABELS, MAX_POINTS, CurveColumns
from pumpcheck.rulebook.model import Quantity, Rulebook
from pumpcheck.rulebook.series import Array, Method, Series
from pumpcheck.rulebook.values import read_number
from pumpcheck.units.showing import show

# Curves are read off charts, so their columns never agree exactly.
DISAGREEMENT = 0.07
GAPS = ("", "-", "nan", ".nan", "n/a", "none", "null", "~")
POWERS = ("shaft_power", "input_power")


class CurveSettings(BaseModel):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    file: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    columns: list[str] | None = Field(None, max_length=100)
    points: list[list[Any]] | None = Field(None, max_length=MAX_POINTS)
    by_column: dict[str, Annotated[list[Any], Field(max_length=MAX_POINTS)]] = {}


def read_curve(
    rulebook: Rulebook,
    name: str,
    settings: Mapping[str, Any],
    inputs: Mapping[str, Given],
    folder: Path,
    place: Place,
) -> dict[str, Given]:
    """Each column as an input such as `curve.head`, and any speed and diameter in the file."""
    allowed = CurveColumns(rulebook, rulebook.curves[name])
    numbers = {key: given.value for key, given in inputs.items() if isinstance(given.value, float)}
    keys = {label: f"{name}_{key}" for label, key in LABELS.items()}
    if ("curves", name) not in rulebook.own.names:
        keys = {label: rulebook.built_in(key) for label, key in keys.items()}
    try:
        stated = _as_points(CurveSettings.model_validate(settings))
        if (stated.file is None) == (stated.points is None):
            raise UnreadableError('give either `points` with `columns`, or file = "…".')
        if stated.file is None:
            points = _typed_points(stated.points or [], stated.columns or [], allowed)
        else:
            from pumpcheck.inputs.curves.file import read_curve_file

            chosen = {label: numbers[key] for label, key in keys.items() if key in numbers}
            points = read_curve_file(
                folder / stated.file, stated.sheet, stated.columns, allowed, chosen, stated.encoding
            )
        density = numbers.get("curve_density", rulebook.constant("curve_density"))
        series = _series(points, allowed, density * rulebook.constant("gravity"))
    except ValidationError as error:
        finding = error.errors()[0]
        raise InputError(Problem(f"{name}.{finding['loc'][0]}: {finding['msg']}.", place)) from None
    except UnreadableError as error:
        raise InputError(Problem(f"{name}: {error}", place)) from None

    origin = f" from {stated.file}" if stated.file else ""
    found = {
        f"{name}.{column}": Given(it, f"{len(it.keys)} points{origin}", place)
        for column, it in series.items()
    }
    for label, key in keys.items():
        if (
            key in rulebook.quantities
            and key not in inputs
            and np.isfinite(points.get(label, np.nan)).any()
        ):
            value, unit = float(np.nanmean(points[label])), rulebook.quantities[key].shown_in
            found[key] = Given(value, show(value, unit) + origin, place, unit)
    return found


def _as_points(stated: CurveSettings) -> CurveSettings:
    """A curve that was typed as columns, turned into its points."""
    if not stated.by_column:
        return stated
    if stated.file or stated.points or stated.columns:
        raise UnreadableError(
            f"{listed(stated.by_column)} cannot stand beside `points` or `file`. Keep one kind."
        )
    if len({len(values) for values in stated.by_column.values()}) > 1:
        counts = listed(f"{name} has {len(values)}" for name, values in stated.by_column.items())
        raise UnreadableError(f"each column needs as many values, but {counts}. nan is a gap.")
    points = [list(point) for point in zip(*stated.by_column.values(), strict=True)]
    return CurveSettings(columns=list(stated.by_column), points=points)


def _typed_points(
    rows: Sequence[Sequence[object]], headers: Sequence[str], allowed: CurveColumns
) -> dict[str, Array]:
    if not headers:
        raise UnreadableError('`points` needs columns = ["flow [m3/h]", "head [m]"].')
    named = allowed.named(headers)
    points = {quantity.name: np.full(len(rows), np.nan) for quantity, _ in named.values()}
    for index, row in enumerate(rows):
        if len(row) != len(headers):
            raise UnreadableError(f"point {index + 1} needs {len(headers)} values; nan is a gap.")
        for position, (quantity, unit) in named.items():
            try:
                if str(row[position]).strip().lower() not in GAPS:
                    points[quantity.name][index] = read_number(quantity, row[position], unit).value
            except UnreadableError as error:
                raise UnreadableError(f"point {index + 1}: {error}") from None
    return points


def _series(points: dict[str, Array], allowed: CurveColumns, weight: float) -> dict[str, Series]:
    """`weight` is that of a cubic metre of the liquid that the curve was measured on."""
    spec, quantities = allowed.spec, allowed.rulebook.quantities
    along, main = spec.along, spec.columns[0]
    if "pressure_rise" in points and "head" not in points:
        points["head"] = points["pressure_rise"] / weight
    for name in points.keys() & {"npsh_required", *POWERS}:
        points[name][points[name] == 0] = np.nan
    if along not in points or main not in points:
        raise UnreadableError(f"it needs a column of {along} and a column of {main}.")
    if np.isfinite(points[main]).sum() < 3:
        raise UnreadableError(f"it needs at least three points of {along} and {main}.")
    if np.any(np.isnan(points[along]) & np.isfinite(points[main])):
        raise UnreadableError(f"a point has a {main} but no {along}.")
    if (along, main) == ("flow", "head"):
        _reconcile_power(points, weight * points["flow"] * points["head"])
    series = {
        name: _column(points[along], points[name], quantities[along], quantities[name])
        for name in spec.columns
        if name in points and np.isfinite(points[name] + points[along]).any()
    }
    if len(series[main].keys) < 3:
        raise UnreadableError(f"it needs at least three points of different {along}.")
    _require_one_curve(series[main])
    return series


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


def _reconcile_power(points: dict[str, Array], water_power: Array) -> None:
    """Flow, head, power and efficiency that disagree have a wrong unit among them."""
    advice = (
        "One of its units is wrong, or the power is not the one named. Correct it in `columns`."
    )
    stated = points.get("efficiency", np.full(len(water_power), np.nan))
    if 0 < np.nan_to_num(stated).max() <= 0.01:
        raise UnreadableError(
            "its efficiency is at most 1 %. If those are fractions, take out the %."
        )
    for name in (name for name in POWERS if name in points):
        implied = water_power / points[name]
        best = float(np.nan_to_num(implied).max())
        telling = np.isfinite(implied) & (stated > 0.2)
        if name == "shaft_power" and telling.any():
            ratio = float(np.median(implied[telling] / stated[telling]))
            if abs(math.log(max(ratio, 1e-9))) > DISAGREEMENT:
                raise UnreadableError(
                    f"its flow, head and power give {ratio:.2f} times its efficiency. {advice}"
                )
        elif best > 1 or 0 < best < 0.02:
            raise UnreadableError(
                f"its flow, head and {name} give an efficiency of {best:.0%}. {advice}"
            )
    if "shaft_power" not in points and np.any(stated > 0):
        points["shaft_power"] = water_power / np.where(
            (stated > 0) & (water_power > 0), stated, np.nan
        )
