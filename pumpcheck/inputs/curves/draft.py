"""What a curve file seems to hold. It is data: `output.curve_draft` writes it."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

import polars as pl

from pumpcheck.inputs.curves.columns import LABELS, CurveColumns
from pumpcheck.inputs.curves.file import Export, find_export, is_number
from pumpcheck.inputs.curves.where import as_labels
from pumpcheck.inputs.names import Names
from pumpcheck.inputs.tables.draft import DraftColumn, Meaning
from pumpcheck.inputs.tables.grid import Grid
from pumpcheck.inputs.tables.header import is_unit, name_and_unit, units_row
from pumpcheck.inputs.tables.header_words import as_unit
from pumpcheck.rulebook.hints import fitting
from pumpcheck.rulebook.matcher import best_of, matches, offered, sure_meaning
from pumpcheck.rulebook.model import Rulebook
from pumpcheck.rulebook.values import read_unit, unit_typed_in
from pumpcheck.support.errors import UnreadableError, refuse
from pumpcheck.units.numbers import split_value

MAX_COLUMNS = 100
LEAST_POINTS = 3
POWERS = {Names.shaft_power, Names.input_power}
WHICH_PRESSURE = "Is this a gauge pressure, or an absolute one?"
WHICH_POWER = "Is this the power at the shaft, or the motor's input?"


@dataclass(frozen=True)
class CurveDraft:
    sheet: str | None
    columns: list[DraftColumn] = field(default_factory=list)  # of a table, in order
    series: list[DraftColumn] = field(default_factory=list)  # of an export: the Y of each
    labels: dict[str, list[str]] = field(default_factory=dict)  # what tells its curves apart
    where: dict[str, list[str]] = field(default_factory=dict)  # other headers that may do so


def draft_curve(grids: list[Grid], book: Rulebook, name: str = "curve") -> CurveDraft:
    """Raises InputError where there are no points."""
    allowed = CurveColumns(book, book.curves[name])
    is_test = bool(allowed.spec.readings)
    if not is_test and (export := find_export(grids)):
        return CurveDraft(export.grid.sheet, series=list(_data_sets(export, allowed)))
    grid, start = _first_points(grids)
    margin = grid.margin
    headers, units = _headers(grid, start)
    width = max(len(headers), len(grid.head[start]))
    if width - margin > MAX_COLUMNS:
        raise refuse(f"a curve file has at most {MAX_COLUMNS} columns.", grid.file)
    rows, headers = grid.body(start, width), headers + [""] * (width - len(headers))
    cells = [rows[str(position)] for position in range(margin, width)]
    drafted = [
        _column(headers[position], units.get(position), _samples(its_cells), allowed)
        for position, its_cells in enumerate(cells, margin)
    ]
    draft = CurveDraft(grid.sheet, _settled(drafted))
    for column, its_cells in zip(draft.columns, cells, strict=True):
        counts = Counter(as_labels(its_cells))
        if len(counts) < 2 or min(counts.values()) < LEAST_POINTS:
            continue
        if column.placed and not is_test and not allowed.is_plotted(column.placed.quantity):
            key = LABELS.get(column.placed.quantity, "model")
            draft.labels[key] = [f"{it} {column.placed.unit or ''}".strip() for it in counts]
        elif column.header and not column.placed and not column.candidates:
            draft.where[column.header] = list(counts)
    return draft


def _first_points(grids: list[Grid]) -> tuple[Grid, int]:
    found = []
    for grid in grids:
        rows = [i for i, row in enumerate(grid.head) if sum(map(is_number, row)) >= 2]
        if rows:
            found.append((len(rows), grid, rows[0]))
    if not found:
        raise refuse("none of the first rows has two numbers.", grids[0].file if grids else "")
    return max(found, key=lambda it: it[0])[1:]


def _headers(grid: Grid, start: int) -> tuple[list[str], dict[int, str]]:
    above = [i for i in range(start) if sum(bool(it.strip()) for it in grid.head[i]) >= 2]
    if not above:
        return [], {}
    units: dict[int, str] = {}
    if len(above) > 1:
        units, _ = units_row(grid, above[-2], range(len(grid.head[above[-1]])))
    is_units_row = 2 * sum(map(is_unit, units.values())) > len(units)
    row = above[-2] if is_units_row else above[-1]
    return [cell.strip() for cell in grid.head[row]], units if is_units_row else {}


def _samples(cells: pl.Series) -> tuple[str, ...]:
    """The first, the middle and the last show a column's span, and so hint at its unit."""
    values = [text for cell in cells.drop_nulls() if (text := str(cell).strip())]
    picked = [values[0], values[len(values) // 2], values[-1]] if values else []
    return tuple(dict.fromkeys(map(_short, picked)))


def _span(cells: pl.Series) -> str:
    """A tracer's points are in the order that they were clicked."""
    texts = [str(cell) for cell in cells.drop_nulls()]
    numbers = [split_value(text)[0][-1] for text in texts if is_number(text)]
    return f"{min(numbers):.4g} to {max(numbers):.4g}" if numbers else "empty"


def _short(cell: str) -> str:
    with suppress(ValueError):
        return f"{float(cell):.6g}"
    return cell


def _data_sets(export: Export, allowed: CurveColumns) -> Iterator[DraftColumn]:
    rows = export.grid.body(export.start, len(export.grid.head[export.start - 1]))
    for name, position in export.data_sets:
        flows, values = (_span(rows[str(position + axis)]) for axis in (0, 1))
        column = _column(name, None, (f"X {flows}", f"Y {values}"), allowed)
        meanings = (column.placed,) if column.placed else column.candidates
        yield replace(column, placed=None, candidates=meanings)


def _column(
    header: str, below: str | None, samples: tuple[str, ...], allowed: CurveColumns
) -> DraftColumn:
    book, column = allowed.rulebook, DraftColumn(header, samples)
    name, unit = name_and_unit(header, book)
    if allowed.is_model(name):
        return replace(column, placed=Meaning("model"))
    if not (unit := unit or below) and (unit := _last_word_as_unit(name)):
        name = name.replace(" ", "_").rpartition("_")[0]
    names, doubt = _quantities(name, unit, allowed)
    if not names or not samples:
        return column
    quantity = book.quantities[names[0]]
    is_fraction = all(re.match(r"0($|[.,])", it) for it in samples)
    if unit is None and not quantity.unit.text and not is_fraction:
        unit = "%"
    needs_unit = bool(quantity.unit.text) and not unit and not any(map(unit_typed_in, samples))
    try:
        if unit:
            read_unit(quantity, unit)
    except UnreadableError as error:
        doubt, needs_unit = str(error), True
    meanings = tuple(Meaning(it, unit, needs_unit) for it in names)
    if needs_unit and not doubt:
        doubt = f"Put its unit, such as {quantity.shown_in.text}, for the ?."
    if doubt:
        return replace(column, candidates=meanings, doubt=doubt)
    return replace(column, placed=meanings[0])


def _last_word_as_unit(name: str) -> str | None:
    """As in `p_bar`, and in `Vdot_m3ph`, whose p is for "per"."""
    _, *words = name.replace(" ", "_").split("_")
    spellings = [it for word in words[-1:] for it in (word, re.sub("p(?=[hs]$)", "/", word))]
    return next((unit for it in spellings if it and is_unit(unit := as_unit(it))), None)


def _quantities(name: str, unit: str | None, allowed: CurveColumns) -> tuple[list[str], str]:
    """What a header may mean, and the doubt about it."""
    if allowed.has(name):
        with suppress(UnreadableError):
            return [allowed.resolve(name, None)[0].name], ""
    found = matches(allowed.rulebook, name, unit=unit if unit and is_unit(unit) else None)
    # A curve has few quantities, so a label that might be others too is plain among these.
    best = best_of([it for it in found if it.quantity.name in allowed.names])
    if sure := sure_meaning(found):
        return [sure.name] if sure.name in allowed.names else [], ""
    if len(best) == 1 and best[0].spare_words == frozenset() and len(best[0].phrase) == 1:
        return [best[0].quantity.name], ""
    if names := [it.name for it in offered(found) if it.name in allowed.names]:
        if any(it.endswith("_gauge_pressure") for it in names[:2]):
            return names, WHICH_PRESSURE
        return names, WHICH_POWER if set(names) == POWERS else "Its header has several meanings."
    if found or not unit or not is_unit(unit):
        return [], ""
    quantities = [allowed.rulebook.quantities[it] for it in allowed.names]
    return [it.name for it in fitting(quantities, unit)], "Only its unit says so."


def _settled(columns: list[DraftColumn]) -> list[DraftColumn]:
    """Of two columns for one quantity, the owner picks."""
    placed = Counter(it.placed.quantity for it in columns if it.placed)
    order = "".join("q" if it.placed.quantity == Names.flow else "v" for it in columns if it.placed)
    in_series = re.fullmatch("(qv+)+", order)  # each series has its own column of flows
    settled = []
    for column in columns:
        is_power = column.doubt == WHICH_POWER and not column.candidates[0].needs_unit
        is_along = column.placed is not None and column.placed.quantity == Names.flow
        if column.placed and placed[column.placed.quantity] > 1 and not (is_along and in_series):
            doubt = "Another column may hold it too. Choose one."
            column = replace(column, placed=None, candidates=(column.placed,), doubt=doubt)
        elif is_power and placed[Names.efficiency] and not placed[Names.shaft_power]:
            # Reading the curve will test this guess against the efficiency, and every unit with it.
            column = replace(column, placed=column.candidates[0], candidates=(), doubt="")
            placed[Names.shaft_power] += 1
        settled.append(column)
    return settled
