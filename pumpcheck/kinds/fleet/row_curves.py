"""Which curve of a catalogue each row of a fleet has."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from pumpcheck.rulebook.series import Series
from pumpcheck.support.errors import Problem

if TYPE_CHECKING:
    from pumpcheck.kinds.fleet.reading import Fleet


def with_curve_codes(fleet: "Fleet") -> "Fleet":
    """Rows of one curve share a code, and so a batch. A row that has no sound curve is faulty."""
    catalogues = fleet.stated_case(0).catalogues
    if not catalogues:
        return fleet
    codes, faults = np.zeros(fleet.size, dtype=np.int32), dict(fleet.faults)
    known: dict[tuple[int, ...], int] = {}
    for rows in _alike(fleet, {name for it in catalogues.values() for name in it.picked_by}):
        case = replace(fleet.stated_case(rows[0]), problems=()).with_curves(is_row=True)
        series = tuple(id(it) for it in case.constants.values() if isinstance(it, Series))
        codes[rows] = known.setdefault(series, len(known))
        for row in rows if case.problems else ():
            own = [
                Problem(it.message if it.place == case.place else str(it), fleet.place(row))
                for it in case.problems[:1]
            ]
            faults[row] = (*faults.get(row, ()), *own)
    return replace(fleet, curve_codes=codes, faults=dict(sorted(faults.items())))


def _alike(fleet: "Fleet", numbers: set[str]) -> list[list[int]]:
    """The rows, grouped by all that picks a curve."""
    texts = {fleet.shared.rulebook.built_in(name) for name in ("model", "manufacturer")}
    keys = [
        fleet.rows[str(it.position)] for it in fleet.layout.identity if it.quantity.name in texts
    ]
    for cells in fleet.cells:
        if cells.column.quantity.name in numbers:
            parts = (cells.codes, cells.numbers, cells.highs)
            keys += [pl.Series(part) for part in parts if part is not None]
    if not keys:
        return [list(range(fleet.size))]
    frame = pl.DataFrame({str(index): key for index, key in enumerate(keys)})
    return frame.with_row_index("row").group_by(frame.columns).agg("row")["row"].to_list()
