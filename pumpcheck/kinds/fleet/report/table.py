"""A fleet's results as a table: the owner's columns as they were, and ours after them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import polars as pl

from pumpcheck.inputs.tables.grid import SPILL
from pumpcheck.kinds.fleet.result import FleetResult
from pumpcheck.render.columns import ResultTable, coded, figures, free_name, header_of
from pumpcheck.review.model import STATUSES
from pumpcheck.review.verdicts import VERDICTS
from pumpcheck.rulebook.series import Mask
from pumpcheck.units.showing import System, in_system


def _names_by_row(rows_by_name: Mapping[str, Mask], size: int) -> pl.Series:
    """In each row, the names whose mask holds there. Few rows differ, so they are coded."""
    codes, labels = np.zeros(size, dtype=np.int32), [""]
    for name, rows in sorted(rows_by_name.items()):
        present, positions = np.unique(codes[rows], return_inverse=True)
        codes[rows] = len(labels) + positions
        labels += [f"{labels[code]} {name}".strip() for code in present]
    return coded(codes, labels)


def fleet_table(result: FleetResult, system: System) -> ResultTable:
    fleet = result.fleet
    columns: dict[str, pl.Series] = {}
    units = {column.position: column.unit for column in fleet.layout.columns}
    is_plain = {cells.column.position: cells.is_plain for cells in fleet.cells}
    numeric, plain = [], []
    for position, header in enumerate(fleet.layout.headers):
        series = fleet.rows[str(position)]
        if header or series.cast(pl.String, strict=False).str.len_bytes().sum():
            # A unit from a row of units moves into the header, so that the result has one header.
            unit = units.get(position) if position in fleet.layout.units_below else None
            wanted = header_of(header, unit) if unit else header or f"column {position + 1}"
            name = free_name(wanted, columns)
            columns[name] = series
            numeric += [name] if position in units else []
            # A mark for "unknown" was read as an empty cell, but is written as it was typed.
            plain += [name] if is_plain.get(position) and not fleet.missing else []
    if fleet.rows[SPILL].str.len_bytes().sum():
        columns[free_name("further cells", columns)] = fleet.rows[SPILL]
    own, renamed = list(columns), dict[str, str]()
    for name, series in _our_columns(result, system):
        free = free_name(name, columns)
        columns[free] = series
        renamed |= {free: name} if free != name else {}
    return ResultTable(fleet.title, pl.DataFrame(columns), own, numeric, plain, renamed)


def _our_columns(result: FleetResult, system: System) -> Iterator[tuple[str, pl.Series]]:
    size = result.fleet.size
    yield "verdict", coded(result.verdicts, VERDICTS)
    for id, column in result.checks.items():
        yield f"{id} status", coded(column.status, STATUSES)
        if column.unit and not np.isnan(column.margin).all():
            unit = in_system(column.unit, system)
            margins = figures(column.margin, replace(unit, offset=0.0, is_vacuum=False))
            yield header_of(f"{id} margin", unit), margins
    for name, quantity in result.fleet.shared.rulebook.quantities.items():
        if name in result.worked_out:
            unit = in_system(quantity.shown_in, system)
            yield header_of(name, unit), figures(result.values[name], unit)
    if marginal := {id: it.marginal for id, it in result.checks.items() if it.marginal.any()}:
        yield "marginal", _names_by_row(marginal, size)
    for name in ("needs", "conflict", "assumed"):
        labels = [" ".join(getattr(row_notes, name)) for row_notes in result.row_notes]
        yield name, coded(result.note_codes, labels)
    yield "unchecked", _names_by_row(result.unchecked, size)
    faults = result.fleet.faults
    messages = [" ".join(f"{it.place.cell}: {it.message}" for it in row) for row in faults.values()]
    codes = np.full(size, -1, dtype=np.int32)
    codes[list(faults)] = np.arange(len(faults))
    yield "errors", coded(codes, messages)
