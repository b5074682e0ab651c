"""A log's cells. Instruments fail and drift, so a bad cell is an unknown reading and no error."""

from dataclasses import replace

import numpy as np
import polars as pl

from pumpcheck.inputs.case import Case
from pumpcheck.inputs.tables.cells import ASKED, GIVEN, Cells, read_cells, with_decimal_points
from pumpcheck.inputs.tables.columns import Layout
from pumpcheck.inputs.tables.grid import LINE, SPILL
from pumpcheck.inputs.tables.header import Column
from pumpcheck.kinds.fleet.reading import read_columns
from pumpcheck.kinds.log.names import LogNames as Names
from pumpcheck.rulebook.series import Mask
from pumpcheck.support.errors import quoted
from pumpcheck.units.registry import DIMENSIONLESS

# How far from zero an instrument at rest may read, as a share of its high readings.
DRIFT = 0.05
ZERO_WITH_UNIT = r"^[-+−]?0+(?:\.0*)?\s*[^\d\s.,]"
SPILLED = "Rows with more cells than the header, whose readings count as unknown"


def read_readings(
    shared: Case, layout: Layout, rows: pl.DataFrame
) -> tuple[list[Cells], list[str]]:
    """The columns, none of which has a fault, and notes on the readings that are unknown."""
    # In a row that has spilt, every cell may be in the wrong column.
    has_spilt = (rows[SPILL].str.len_bytes().fill_null(0) > 0).to_numpy()

    def read(column: Column, typed: pl.Series, marks: frozenset[str]) -> Cells:
        typed = _without(typed, has_spilt)
        if column.quantity.is_numeric:
            return _read_numbers(column, typed, marks, _known_drift(shared, column))
        return read_cells(column, typed, marks)

    columns = read_columns(layout, rows, read)
    notes = [note for it in columns if (note := _note(it, rows, has_spilt))]
    if has_spilt.any():
        lines = rows[LINE].filter(has_spilt)
        notes.append(f"{SPILLED}: {len(lines):,}, such as row {lines[0]}.")
    return [replace(it, faults={}) for it in columns], notes


def _without(typed: pl.Series, is_dropped: Mask) -> pl.Series:
    if not is_dropped.any():
        return typed
    return pl.select(pl.when(~pl.Series(is_dropped)).then(typed)).to_series()


def _known_drift(shared: Case, column: Column) -> float:
    """A pump that never ran has no high readings, but the case may say what counts as no flow."""
    is_flow = column.quantity.name == Names.flow
    return shared.numbers.get(Names.of(shared.rulebook).stopped_flow, 0.0) if is_flow else 0.0


def _read_numbers(column: Column, typed: pl.Series, marks: frozenset[str], drift: float) -> Cells:
    quantity, unit = column.quantity, column.unit
    if not typed.dtype.is_numeric():
        typed = with_decimal_points(typed.cast(pl.String).str.strip_chars(), marks)
    bare = typed.cast(pl.Float64, strict=False).to_numpy()
    values = np.asarray(unit.to_si(bare) if unit else bare, dtype=float)
    has_scale = unit is not None or quantity.unit.dimension == DIMENSIONLESS
    # Set aside in bulk: half the rows may be at rest, and each would cost an error's wording.
    is_outside = np.isfinite(values) & ~quantity.range.holds(values) & has_scale
    cells = read_cells(column, _without(typed, is_outside), frozenset())
    assert cells.numbers is not None
    is_read = cells.codes >= GIVEN
    numbers = np.where(is_read, cells.numbers, np.nan)
    codes = np.where(is_read, cells.codes, np.int8(ASKED))
    if quantity.range.low >= 0 and not (unit and unit.offset):
        positive = numbers[numbers > 0]
        high = np.quantile(positive, 0.99) if len(positive) and is_outside.any() else 0.0
        is_at_rest = is_outside & (np.abs(values) <= max(DRIFT * high, drift))
        if cells.faults and typed.dtype == pl.String:
            is_at_rest |= typed.str.contains(ZERO_WITH_UNIT).fill_null(False).to_numpy() & ~is_read
        numbers[is_at_rest] = 0.0
        codes[is_at_rest] = GIVEN if quantity.range.holds(0.0) else ASKED
    return replace(cells, typed=typed, codes=codes, numbers=numbers)


def _note(cells: Cells, rows: pl.DataFrame, has_spilt: Mask) -> str | None:
    is_unknown = cells.codes < GIVEN if cells.numbers is None else np.isnan(cells.numbers)
    unknown = np.flatnonzero(is_unknown & ~has_spilt)
    if not len(unknown):
        return None
    typed = cells.typed.gather(unknown).cast(pl.String).fill_null("")
    shown = (typed != "").arg_max() or 0
    example = quoted(typed[shown]) if typed[shown] else "an empty cell"
    return (
        f"Bad or missing readings in {quoted(cells.column.header)}: {len(unknown):,}, "
        f"such as {example} in row {rows[LINE][int(unknown[shown])]}."
    )
