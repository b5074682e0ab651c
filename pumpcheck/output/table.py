"""A fleet's results as a table: the owner's columns as they were, and ours after them."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from pumpcheck.inputs.tables.grid import SPILL
from pumpcheck.kinds.choice.report import wording
from pumpcheck.kinds.choice.result import Candidate
from pumpcheck.kinds.fleet.result import FleetResult
from pumpcheck.kinds.log.report.table import log_columns
from pumpcheck.output.stacking import stacked
from pumpcheck.render.columns import coded, figures, header_of
from pumpcheck.render.wording import basis
from pumpcheck.review.model import STATUSES, CaseResult
from pumpcheck.review.verdicts import VERDICTS
from pumpcheck.rulebook.series import Mask
from pumpcheck.support.plaintext import printable
from pumpcheck.units.showing import System, in_system

LAST_COLUMNS = ("marginal", "needs", "conflict", "assumed", "unchecked", "errors")
MAKERS_TEXT = ("model", "remarks")  # of a candidate, which may quote its catalogue


@dataclass(frozen=True)
class ResultTable:
    frame: pl.DataFrame
    own_columns: list[str]  # those that hold a user's own text or numbers
    numeric_columns: list[str]  # those of the owner's that hold a quantity's numbers
    plain_columns: Sequence[str] = ()  # those of them that hold nothing else
    renamed: Mapping[str, str] = field(default_factory=dict)  # ours that gave way, and from what
    moments: Collection[str] = ()  # the columns that hold a log's times

    def with_plain_labels(self) -> pl.DataFrame:
        """Our statuses are kept as categories, which saves memory. Others expect text."""
        ours = [name for name in self.frame.columns if name not in self.own_columns]
        return self.frame.cast({it: pl.String for it in ours if self.frame[it].dtype == pl.Enum})


def result_table(entries: Sequence[CaseResult | FleetResult], system: System) -> ResultTable:
    tables = [_table_of(entry, system) for entry in entries]
    if len(tables) == 1:
        return tables[0]
    sources = [
        entry.fleet.title if isinstance(entry, FleetResult) else entry.file for entry in entries
    ]
    return _joined(tables, sources)


def _table_of(entry: CaseResult | FleetResult, system: System) -> ResultTable:
    if isinstance(entry, FleetResult):
        return _fleet_table(entry, system)
    if history := entry.calculation.history:
        columns: dict[str, pl.Series] = {}
        for name, series in log_columns(entry, history, system):
            columns[_free_name(name, columns)] = series
        moments = [] if history.times is None else ["time"]
        return ResultTable(pl.DataFrame(columns), [*moments, "pump"], [], moments=moments)
    return _case_table(entry, system)


def _joined(tables: Sequence[ResultTable], sources: Sequence[str]) -> ResultTable:
    """Each of our columns is one column throughout, and never shares it with an owner's."""
    heights = [table.frame.height for table in tables]
    own: dict[str, dict[int, pl.Series]] = {}
    ours: dict[str, dict[int, pl.Series]] = {}
    for position, table in enumerate(tables):
        for series in table.with_plain_labels().get_columns():
            side = own if series.name in table.own_columns else ours
            side.setdefault(table.renamed.get(series.name, series.name), {})[position] = (
                series.alias("")
            )
    columns = {name: stacked(parts, heights) for name, parts in own.items()}
    source = pl.Series([printable(it) for it in sources], dtype=pl.String)
    columns[_free_name("source", [*own, *ours])] = source.gather(
        np.repeat(np.arange(len(tables)), heights)
    )
    own_columns = list(columns)
    first = [name for name in ours if name not in LAST_COLUMNS]
    for name in (*first, *(name for name in LAST_COLUMNS if name in ours)):
        columns[_free_name(name, columns)] = stacked(ours[name], heights)
    numeric = [
        name
        for name, parts in own.items()
        if all(name in tables[position].numeric_columns for position in parts)
    ]
    moments = {it for table in tables for it in table.moments if columns[it].dtype == pl.Datetime}
    return ResultTable(pl.DataFrame(columns), own_columns, numeric, moments=moments)


def _free_name(name: str, taken: Collection[str]) -> str:
    candidates = (name if count == 1 else f"{name} ({count})" for count in range(1, len(taken) + 2))
    # Excel takes two headers that differ in letter case alone for one.
    return next(it for it in candidates if it.lower() not in {other.lower() for other in taken})


def _names_by_row(rows_by_name: Mapping[str, Mask], size: int) -> pl.Series:
    """In each row, the names whose mask holds there. Few rows differ, so they are coded."""
    codes, labels = np.zeros(size, dtype=np.int32), [""]
    for name, rows in sorted(rows_by_name.items()):
        present, positions = np.unique(codes[rows], return_inverse=True)
        codes[rows] = len(labels) + positions
        labels += [f"{labels[code]} {name}".strip() for code in present]
    return coded(codes, labels)


def _fleet_table(result: FleetResult, system: System) -> ResultTable:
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
            name = _free_name(
                header_of(header, unit) if unit else header or f"column {position + 1}", columns
            )
            columns[name] = series
            numeric += [name] if position in units else []
            # A mark for "unknown" was read as an empty cell, but is written as it was typed.
            plain += [name] if is_plain.get(position) and not fleet.missing else []
    if fleet.rows[SPILL].str.len_bytes().sum():
        columns[_free_name("further cells", columns)] = fleet.rows[SPILL]
    own, renamed = list(columns), dict[str, str]()
    for name, series in _our_columns(result, system):
        free = _free_name(name, columns)
        columns[free] = series
        renamed |= {free: name} if free != name else {}
    return ResultTable(pl.DataFrame(columns), own, numeric, plain, renamed)


def _our_columns(result: FleetResult, system: System) -> Iterator[tuple[str, pl.Series]]:
    size = result.fleet.size
    yield "verdict", coded(result.verdicts, VERDICTS)
    for id, column in result.checks.items():
        yield f"{id} status", coded(column.status, STATUSES)
        if column.unit and not np.isnan(column.margin).all():
            unit = in_system(column.unit, system)
            yield (
                header_of(f"{id} margin", unit),
                figures(column.margin, replace(unit, offset=0.0, is_vacuum=False)),
            )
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


def _case_table(case: CaseResult, system: System) -> ResultTable:
    row: dict[str, str | float | None] = {"name": case.name, "verdict": case.verdict}
    if case.candidate:
        row |= _candidate_cells(case.candidate, system)
    for check in case.checks.values():
        row[f"{check.id} status"] = check.status
        if check.comparison:
            unit = in_system(check.comparison.margin.unit, system)
            row[header_of(f"{check.id} margin", unit)] = check.comparison.margin.value / unit.factor
    for name, quantity in case.calculation.case.rulebook.quantities.items():
        if quantity.headline and name in case.quantities:
            unit = in_system(quantity.shown_in, system)
            row.setdefault(
                header_of(name, unit), float(unit.from_si(case.calculation.values[name]))
            )
    needs = [
        check.needs[0]
        for check in case.checks.values()
        if check.needs and check.severity == "error"
    ]
    words = {
        "marginal": [check.id for check in case.checks.values() if check.marginal],
        "needs": sorted(set().union(*needs)),
        "conflict": sorted({name for conflict in case.conflicts for name in conflict.inputs}),
        "assumed": sorted(basis.assumptions(case)[0]),
        "unchecked": list(case.unchecked),
        # An error starts with the name of its file, which must not be able to start a formula.
        "errors": [f"error: {error}" for error in case.errors],
    }
    row |= {name: " ".join(parts) or None for name, parts in words.items()}
    return ResultTable(pl.DataFrame([row]), ["name", *(MAKERS_TEXT if case.candidate else ())], [])


def _candidate_cells(candidate: Candidate, system: System) -> dict[str, str | float | None]:
    """What the short list says of it."""
    cells: dict[str, str | float | None] = {"rank": candidate.rank, "model": candidate.model}
    cells["remarks"] = " ".join(wording.remarks(candidate, system)) or None
    amounts = {"curve_diameter": candidate.diameter, "curve_speed": candidate.speed}
    amounts |= {f"compared {name}": it for name, it in vars(candidate.figures).items()}
    amounts["trim"] = candidate.trim.diameter if candidate.trim else None
    for name, amount in amounts.items():
        if amount:
            unit = in_system(amount.unit, system)
            cells[header_of(name, unit)] = float(unit.from_si(amount.value))
    return cells
