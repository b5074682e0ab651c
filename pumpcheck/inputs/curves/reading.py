"""What a case file says under `[curve]` or `[test]`, as inputs."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from pumpcheck.inputs.case import AcceptanceReadings, Given
from pumpcheck.inputs.curves.building import CurveSlot, Points, stacked
from pumpcheck.inputs.curves.columns import CurveColumns, CurveSettings
from pumpcheck.inputs.names import Names
from pumpcheck.rulebook.key_units import unit_in_name
from pumpcheck.rulebook.model import Rulebook
from pumpcheck.rulebook.names import split_header
from pumpcheck.rulebook.values import read_number, unit_typed_in
from pumpcheck.support.errors import InputError, Place, Problem, UnreadableError, listed
from pumpcheck.units.registry import Unit

GAPS = ("", "-", "nan", ".nan", "n/a", "none", "null", "~")
MAX_READINGS = 1000


def read_curve(
    rulebook: Rulebook,
    name: str,
    settings: Mapping[str, Any],
    inputs: Mapping[str, Given],
    folder: Path,
    place: Place,
) -> dict[str, Given]:
    """Each column as an input such as `curve.head`, and any speed and diameter in the file.

    A file of several curves gives one input instead, with the catalogue to pick from.
    """
    try:
        stated = _as_points(CurveSettings.model_validate(settings))
        return _read(stated, CurveSlot(rulebook, name, inputs, place), folder)
    except ValidationError as error:
        finding = error.errors()[0]
        raise InputError(Problem(f"{name}.{finding['loc'][0]}: {finding['msg']}.", place)) from None
    except UnreadableError as error:
        raise InputError(Problem(f"{name}: {error}", place)) from None


def _read(stated: CurveSettings, slot: CurveSlot, folder: Path) -> dict[str, Given]:
    has_both = stated.file is not None and stated.points is not None
    if has_both or (stated.file is None and stated.points is None and not stated.series):
        raise UnreadableError('give either `points` with `columns`, or file = "…".')
    is_test = bool(slot.columns.spec.readings)
    if is_test and stated.series:
        raise UnreadableError("a test has readings, and no traced `series`.")
    parts: list[Points] = []
    table = stated.file
    if stated.series:
        from pumpcheck.inputs.curves.file import read_series

        parts, is_export = read_series(stated, folder, slot.columns)
        table = None if is_export else table
    if stated.where and table is None:
        raise UnreadableError('`where` picks rows of a table. Name one with file = "…".')
    if is_test:
        return _read_test(stated, slot, folder)
    if stated.points is not None:
        parts.append(_typed_points(stated.points, stated.columns or [], slot.columns))
    elif table is not None:
        from pumpcheck.inputs.curves.catalogue import CurveCatalogue
        from pumpcheck.inputs.curves.file import read_curve_file

        rows = read_curve_file(folder / table, stated, slot.columns)
        catalogue = CurveCatalogue(rows, slot, table)
        if catalogue.offers_choice and not parts:
            return {slot.name: Given(table, table, slot.place, catalogue=catalogue)}
        parts.append(catalogue.points(catalogue.pick(slot.numbers)))
    elif stated.columns:
        raise UnreadableError("each series names its own columns. Take `columns` out.")
    return slot.inputs(stacked(parts, slot.columns), stated.file or listed(stated.series))


def _read_test(stated: CurveSettings, slot: CurveSlot, folder: Path) -> dict[str, Given]:
    if stated.file is None:
        points = _typed_points(stated.points or [], stated.columns or [], slot.columns)
        units = {it.name: unit for it, unit in slot.columns.named(stated.columns or []).values()}
        return _readings_input(slot, stated, points, units)

    from pumpcheck.inputs.curves.file import read_curve_file

    rows = read_curve_file(folder / stated.file, stated, slot.columns)
    if rows.faults:
        raise InputError(*(it for row in sorted(rows.faults)[:10] for it in rows.faults[row]))
    if len(set(rows.models or ())) > 1:
        raise UnreadableError("the file has readings of several models. Pick one with `where`.")
    unread = () if stated.columns else [it for it in rows.unread if it not in stated.where]
    return _readings_input(slot, stated, rows.points, rows.units, unread)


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
    return stated.model_copy(update={"columns": list(stated.by_column), "points": points})


def _typed_points(
    rows: Sequence[Sequence[object]], headers: Sequence[str], allowed: CurveColumns
) -> Points:
    if not headers:
        raise UnreadableError('`points` needs columns = ["flow [m3/h]", "head [m]"].')
    named = allowed.named(headers)
    if any(quantity is allowed.model for quantity, _ in named.values()):
        raise UnreadableError("`points` are those of one model. Put several in a file.")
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


def _readings_input(
    slot: CurveSlot,
    stated: CurveSettings,
    points: Points,
    units: Mapping[str, Unit | None],
    unread: Iterable[str] = (),
) -> dict[str, Given]:
    along, source = slot.columns.spec.along, stated.file or ""
    columns = {name: values for name, values in points.items() if np.isfinite(values).any()}
    if along not in columns:
        raise UnreadableError(f"it needs a column of {along}.")
    is_filled = np.isfinite(list(columns.values())).any(axis=0)
    columns = {name: values[is_filled] for name, values in columns.items()}
    size = len(columns[along])
    if size > MAX_READINGS:
        raise UnreadableError(f"it has {size:,} readings, and the limit is {MAX_READINGS:,}.")
    in_rows, units = set(columns), dict(units)
    for key, typed in stated.once.items():
        name, value, unit = _stated_once(slot, key, typed)
        if name in columns:
            raise UnreadableError(f"{name} is given twice. Keep the column, or the one value.")
        columns[name], units[name] = np.full(size, value), unit
    # Without one of these, a reading could not be set beside the others.
    for name in (along, Names.speed, *slot.columns.spec.conditions):
        if name in columns and (gaps := np.flatnonzero(np.isnan(columns[name]))).size:
            raise UnreadableError(f"reading {gaps[0] + 1} has no {name}. Give it, or take it out.")
    stated_once = frozenset(columns.keys() - in_rows)
    readings = AcceptanceReadings(
        slot.name, columns, units, stated_once, source, slot.place, (*unread,)
    )
    return {slot.name: Given(source, source, slot.place, readings=readings)}


def _stated_once(slot: CurveSlot, key: str, typed: object) -> tuple[str, float, Unit | None]:
    name, unit_text = split_header(key)
    own_unit = unit_typed_in(typed)
    if unit_text is None and own_unit is None:
        name, unit_text = unit_in_name(slot.rulebook, name)
    quantity, unit = slot.columns.resolve(name, unit_text or own_unit)
    if not quantity.is_numeric:
        raise UnreadableError(f"{key} names the pump, and goes above [{slot.name}].")
    reading = read_number(quantity, typed, unit if unit_text else None)
    if reading.spread:
        raise UnreadableError(f"{key}: a reading is one value. Take out the ±.")
    return quantity.name, reading.value, reading.unit
