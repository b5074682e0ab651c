"""A table with one pump a row, over the values that a case file shares among them."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray

from pumpcheck.compat.legacy_columns import with_legacy_columns
from pumpcheck.inputs.case import ONE_NUMBER, Case, Given, rounding_of
from pumpcheck.inputs.case_file import CaseFile
from pumpcheck.inputs.names import Names
from pumpcheck.inputs.tables.cells import (
    ASKED,
    GIVEN,
    RANGE,
    Cells,
    Marks,
    decimal_marks,
    read_cells,
    without_marks,
)
from pumpcheck.inputs.tables.columns import Layout, find_layout
from pumpcheck.inputs.tables.grid import LINE, SPILL, Grid
from pumpcheck.inputs.tables.header import Column, open_grids
from pumpcheck.inputs.tables.totals import without_totals
from pumpcheck.inputs.times.columns import is_plainly_a_log
from pumpcheck.inputs.unread_columns import UnreadColumn, unread_columns
from pumpcheck.rulebook.series import Array, Series
from pumpcheck.rulebook.values import MAX_TEXT, unit_typed_in
from pumpcheck.support.errors import InputError, Place, Problem, UnreadableError, quoted
from pumpcheck.support.parallel import in_parallel
from pumpcheck.units.registry import parse_unit

SPILLED = "the row has more cells than the header. Is there a stray separator, or a decimal comma?"
LIKE_A_LOG = (
    "This looks like a log, and each row was checked as a pump. To check it over time, run:"
)

Reader = Callable[[Column, pl.Series, frozenset[str]], Cells]


@dataclass(frozen=True, eq=False)
class Fleet:
    """A table as it was read, under one scenario. Any row can be had as a case."""

    shared: Case
    layout: Layout
    rows: pl.DataFrame
    cells: list[Cells]
    faults: Mapping[int, tuple[Problem, ...]]  # by row
    scenario: tuple[str, Mapping[str, Given]] | None = None
    notes: tuple[str, ...] = ()  # on how the table was read
    missing: Marks = ()
    unread: tuple[UnreadColumn, ...] = ()
    curve_codes: NDArray[np.int32] | None = None  # by row, where a catalogue gives each its curve

    @property
    def size(self) -> int:
        return self.rows.height

    @property
    def title(self) -> str:
        return self.shared.name + (f" / {self.scenario[0]}" if self.scenario else "")

    @property
    def scenario_inputs(self) -> Mapping[str, Given]:
        """What the scenario puts in the place of the table's columns."""
        return self.scenario[1] if self.scenario else {}

    @cached_property
    def names(self) -> pl.Series:
        """A row without a name is called by its number. Names need not be distinct."""
        position = self.layout.name_position
        numbered = pl.lit("row ") + pl.col(LINE).cast(pl.String)
        if position is not None:
            own = pl.col(str(position)).cast(pl.String).str.strip_chars()
            numbered = pl.when(own.str.len_bytes() > 0).then(own).otherwise(numbered)
        return self.rows.select(numbered).to_series()

    @cached_property
    def _lines(self) -> NDArray[np.uint32]:
        return self.rows[LINE].to_numpy()

    def place(self, row: int, cells: Cells | None = None) -> Place:
        line = int(self._lines[row])
        if cells is None:
            return self.layout.grid.place(line)
        return self.layout.grid.place(line, cells.column.position, cells.column.header)

    def with_faults(self, messages: Mapping[int, str]) -> "Fleet":
        """With one more fault in each of these rows."""
        faults = dict(self.faults)
        for row, message in messages.items():
            faults[row] = (*faults.get(row, ()), Problem(message, self.place(row)))
        return replace(self, faults=dict(sorted(faults.items())))

    def case(self, row: int) -> Case:
        """One row as a case of its own."""
        return self.stated_case(row).with_curves(is_row=True)

    def stated_case(self, row: int) -> Case:
        inputs = {
            cells.column.quantity.name: self._given(cells, row)
            for cells in self.cells
            if cells.codes[row] >= ASKED
        }
        bad = self._bad_cells(row)
        # As if "?" stood there, so that no default or shared value takes the place of a bad number.
        inputs |= {
            it.column.quantity.name: Given(None, str(it.typed[row]), self.place(row, it))
            for it in bad
            if it.numbers is not None
        }
        case = replace(
            self.shared.overridden_by(inputs),
            name=self.names[row],
            place=self.place(row),
            table_notes=self.notes,
            problems=self.faults.get(row, ()),
            bad_cells=frozenset(it.column.quantity.name for it in bad),
            unread={it.header: it.may_hold for it in self.unread if it.is_filled[row]},
            identity={**self.shared.identity, **dict(self._identity(row))},
        )
        return case.in_scenario(*self.scenario) if self.scenario else case

    def _bad_cells(self, row: int) -> list[Cells]:
        """None where the row has a graver fault, which leaves nothing of it to be checked."""
        bad = [cells for cells in self.cells if row in cells.faults]
        messages = [cells.faults[row] for cells in bad]
        is_all = messages == [problem.message for problem in self.faults.get(row, ())]
        return bad if is_all else []

    def roundings(self, cells: Cells, rows: NDArray[np.intp]) -> Array:
        """`Given.rounding`, for many rows at once."""
        if cells.numbers is None or cells.column.quantity.shown_in.offset:
            return np.zeros(len(rows))
        typed = cells.typed.gather(rows)
        distinct = typed.unique()  # a column repeats itself, and reading the digits is slow
        text = distinct.cast(pl.String)
        if typed.dtype.is_float():
            text = text.str.strip_suffix(".0")
        text = text.set(text.str.contains("to"), None)
        whole, decimals = (text.str.extract(ONE_NUMBER, group) for group in (1, 2))
        digits = (whole + decimals.fill_null("")).cast(pl.Float64, strict=False)
        of_rows = typed.replace_strict(distinct, digits.fill_null(np.inf), return_dtype=pl.Float64)
        return np.asarray(rounding_of(cells.numbers[rows], of_rows.to_numpy()))

    def _identity(self, row: int) -> Iterator[tuple[str, str]]:
        for column in self.layout.identity:
            cell = self.rows[str(column.position)][row]
            is_whole = isinstance(cell, float) and cell.is_integer()
            text = "" if cell is None else str(int(cell) if is_whole else cell).strip()
            if text:
                yield column.quantity.name, text[:MAX_TEXT]

    def _given(self, cells: Cells, row: int) -> Given:
        column, typed, place = cells.column, str(cells.typed[row]).strip(), self.place(row, cells)
        if cells.numbers is None:
            return Given(cells.words[cells.codes[row] - GIVEN], typed, place)
        if cells.codes[row] == ASKED:
            return Given(None, typed, place)
        unit = column.unit
        if cells.typed.dtype.is_float():
            typed = typed.removesuffix(".0")
        if not (cells.is_plain or column.quantity.money) and (own_unit := unit_typed_in(typed)):
            if own_unit != "%" or not unit:
                unit = parse_unit(own_unit, column.quantity.unit.dimension)
        elif unit:
            typed = f"{typed} {unit.text}".strip()
        spread = 0.0 if cells.spreads is None else float(cells.spreads[row])
        is_range = cells.codes[row] == RANGE
        high = float(cells.highs[row]) if cells.highs is not None and is_range else None
        return Given(float(cells.numbers[row]), typed, place, unit, spread, high)

    def groups(self) -> Iterator[NDArray[np.intp]]:
        """The rows that can be checked, grouped by what they know and by their choices."""
        keys = [cells.codes for cells in self.cells]
        keys += [] if self.curve_codes is None else [self.curve_codes]
        codes = pl.DataFrame({str(i): key for i, key in enumerate(keys) if np.ptp(key)})
        is_sound = np.ones(self.size, dtype=bool)
        is_sound[[row for row in self.faults if not self._bad_cells(row)]] = False
        if not codes.width:
            yield from [np.flatnonzero(is_sound)] if is_sound.any() else []
            return
        sound = codes.with_row_index("row").filter(is_sound)
        for rows in sound.group_by(codes.columns, maintain_order=True).agg("row")["row"]:
            yield rows.to_numpy().astype(np.intp)


def read_fleets(file: CaseFile, grids: list[Grid] | None = None) -> list[Fleet]:
    """The table, and once more for each scenario. Raises InputError for a fault of the whole."""
    shared = file.base
    if grids is None:
        assert file.table is not None
        shared = replace(shared, files_read=(*shared.files_read, file.table))
        grids = open_grids(file.table, file.sheet, file.encoding)
    logs = [grid for grid in grids if file.table and is_plainly_a_log(grid, shared.rulebook)]
    option = "--log" if logs and not file.columns else "--table"
    with offering_a_draft(file.table, option):
        layout = find_layout(grids, shared.rulebook, file.columns)
    rows = layout.grid.rows(layout.start, len(layout.headers), "table")
    # Each row of a data frame has its row in the result.
    rows, skipped = without_totals(layout, rows) if file.table else (rows, [])
    known = rows.with_columns(
        without_marks(rows[str(position)], file.missing) for position in range(len(layout.headers))
    )
    with offering_a_draft(file.table, option):
        layout = with_legacy_columns(layout, known, file.base.rulebook)
        cells = read_columns(layout, known)
    unread = tuple(unread_columns(file, layout, known))
    fleet = Fleet(shared, layout, rows, cells, {}, missing=file.missing, unread=unread)
    notes = [*layout.grid.notes, *skipped]
    if file.table and layout.grid in logs:
        notes.append(f"{LIKE_A_LOG} {_drafting_command(file.table, '--log')}")
    return in_scenarios(replace(fleet, faults=_faults(fleet), notes=tuple(notes)), file)


def in_scenarios(fleet: Fleet, file: CaseFile) -> list[Fleet]:
    """The fleet itself, and then in each of the file's scenarios."""
    scenarios = (None, *file.scenarios.items())
    return [_with_curve_codes(replace(fleet, scenario=it)) for it in scenarios]


@contextmanager
def offering_a_draft(path: Path | None, option: str = "--table") -> Iterator[None]:
    """Adds to an error the command that would draft the mapping of the table's columns."""
    try:
        yield
    except InputError as error:
        if path is None:
            raise
        offer = f"To draft [columns], run: {_drafting_command(path, option)}"
        *others, last = error.problems
        raise InputError(*others, replace(last, message=f"{last.message} {offer}")) from None


def _drafting_command(path: Path, option: str) -> str:
    argument = str(path) if re.fullmatch(r"[\w./\\:-]+", str(path)) else f'"{path}"'
    return f"pumpcheck init NEW.toml {option} {argument}"


def read_columns(layout: Layout, rows: pl.DataFrame, reader: Reader = read_cells) -> list[Cells]:
    """Raises InputError with each column that is faulty as a whole."""
    numeric = [rows[str(it.position)] for it in layout.columns if it.quantity.is_numeric]
    marks = decimal_marks(numeric if layout.grid.may_have_commas else [])

    def read(column: Column) -> Cells | Problem:
        try:
            return reader(column, rows[str(column.position)], marks)
        except UnreadableError as error:
            return Problem(f"column {quoted(column.header)}: {error}", Place(layout.grid.file))

    outcomes = list(in_parallel(read, layout.columns))
    if problems := [outcome for outcome in outcomes if isinstance(outcome, Problem)]:
        raise InputError(*problems)
    return [outcome for outcome in outcomes if isinstance(outcome, Cells)]


def _faults(fleet: Fleet) -> dict[int, tuple[Problem, ...]]:
    faults: dict[int, tuple[Problem, ...]] = {}
    for cells in fleet.cells:
        for row, message in cells.faults.items():
            faults[row] = (*faults.get(row, ()), Problem(message, fleet.place(row, cells)))
    # In a row that has spilt, every cell may be in the wrong column.
    for row in (fleet.rows[SPILL].str.len_bytes().fill_null(0) > 0).arg_true():
        faults[row] = (Problem(SPILLED, fleet.place(row)),)
    return dict(sorted(faults.items()))


def _with_curve_codes(fleet: Fleet) -> Fleet:
    """Rows of one curve share a code, and so a batch. A row that has no sound curve is faulty."""
    catalogues = fleet.stated_case(0).catalogues
    if not catalogues:
        return fleet
    codes, faults = np.zeros(fleet.size, dtype=np.int32), dict[int, str]()
    known: dict[tuple[int, ...], int] = {}
    picked_by = {name for it in catalogues.values() for name in it.picked_by}
    for rows in _rows_by_curve(fleet, picked_by):
        case = replace(fleet.stated_case(rows[0]), problems=()).with_curves(is_row=True)
        series = tuple(id(it) for it in case.constants.values() if isinstance(it, Series))
        codes[rows] = known.setdefault(series, len(known))
        for first in case.problems[:1]:
            fault = first.message if first.place == case.place else str(first)
            faults |= dict.fromkeys(rows, fault)
    return replace(fleet.with_faults(faults), curve_codes=codes)


def _rows_by_curve(fleet: Fleet, numbers: set[str]) -> list[list[int]]:
    """The rows, grouped by all that picks a curve."""
    names = Names.of(fleet.shared.rulebook)
    texts = {names.model, names.manufacturer}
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
