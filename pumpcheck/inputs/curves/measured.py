"""What a case file says under `[test]`. Its readings may repeat and scatter."""

from collections.abc import Iterable, Mapping

import numpy as np

from pumpcheck.inputs.case import Given
from pumpcheck.inputs.curves.building import Points
from pumpcheck.inputs.curves.slot import CurveSlot
from pumpcheck.inputs.names import Names
from pumpcheck.inputs.readings import AcceptanceReadings
from pumpcheck.rulebook.key_units import unit_in_name
from pumpcheck.rulebook.names import split_header
from pumpcheck.rulebook.values import read_number, unit_typed_in
from pumpcheck.support.errors import UnreadableError
from pumpcheck.units.registry import Unit

MAX_READINGS = 1000


def readings_input(
    slot: CurveSlot,
    points: Points,
    units: Mapping[str, Unit | None],
    once: Mapping[str, object],
    source: str,
    unread: Iterable[str] = (),
) -> dict[str, Given]:
    along = slot.columns.spec.along
    columns = {name: values for name, values in points.items() if np.isfinite(values).any()}
    if along not in columns:
        raise UnreadableError(f"it needs a column of {along}.")
    is_filled = np.isfinite(list(columns.values())).any(axis=0)
    columns = {name: values[is_filled] for name, values in columns.items()}
    size = len(columns[along])
    if size > MAX_READINGS:
        raise UnreadableError(f"it has {size:,} readings, and the limit is {MAX_READINGS:,}.")
    in_rows, units = set(columns), dict(units)
    for key, typed in once.items():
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
