"""What each column of an owner's table seems to be. It is data: `output.draft` writes it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import polars as pl

from pumpcheck.inputs.names import Names
from pumpcheck.inputs.tables.cells import BAD, GIVEN, decimal_marks, filled, read_cells, samples
from pumpcheck.inputs.tables.columns import NAME_HEADERS
from pumpcheck.inputs.tables.grid import MAX_COLUMNS, Grid
from pumpcheck.inputs.tables.header import (
    Column,
    find_header,
    is_unit,
    name_and_unit,
    near_names,
    units_row,
)
from pumpcheck.inputs.tables.header_words import (
    as_unit,
    hinted_quantities,
    squeezed,
    words_in,
)
from pumpcheck.rulebook.hints import MAX_HINTS, fitting
from pumpcheck.rulebook.key_units import is_same_unit
from pumpcheck.rulebook.matcher import matches, offered, sure_meaning
from pumpcheck.rulebook.model import Quantity, Rulebook
from pumpcheck.rulebook.names import (
    find_quantity,
    is_known,
    normalise,
    quantities_meant,
    split_header,
)
from pumpcheck.rulebook.values import MAX_TEXT, read_unit, unit_typed_in
from pumpcheck.support.errors import UnreadableError, listed, quoted, refuse

SAMPLES_SHOWN = 3
ROWS_PREVIEWED = 5
ROWS_TRIED = 2000
ROW_NAME = "name"
NAMING_WORDS = {"tag", "name", "id"}
MAX_MARKS = 5
WANTS_A_UNIT = "Put its unit"
IN_PER_CENT = "It does not read as fractions. Is it in per cent?"
IN_PART = "Only a part of the header says so."
SAMPLES_TRIED = 5


@dataclass(frozen=True)
class Guess:
    quantities: list[Quantity]  # the likeliest first
    unit: str | None
    doubt: str = ""  # empty where the first is sure enough for a draft

    @property
    def is_numeric(self) -> bool:
        return any(it.is_numeric for it in self.quantities)


@dataclass(frozen=True)
class Meaning:
    quantity: str  # or ROW_NAME
    unit: str | None = None
    needs_unit: bool = False  # the table states none


@dataclass(frozen=True)
class DraftColumn:
    header: str
    samples: tuple[str, ...]
    placed: Meaning | None = None
    candidates: tuple[Meaning, ...] = ()  # where it is not placed, the likeliest first
    doubt: str = ""
    may_be_assumed: bool = False  # while the column is left out, a default may stand in for it
    marks: tuple[str, ...] = ()  # cells that cannot be read, and that may mean "unknown"
    first_cells: tuple[str, ...] = ()


@dataclass(frozen=True)
class TableDraft:
    sheet: str | None
    rows: int
    columns: tuple[DraftColumn, ...]
    is_log: bool = False
    asks_date_order: bool = False  # a log's dates leave it open

    @property
    def marks(self) -> list[str]:
        found = (mark for column in self.columns for mark in column.marks)
        return list(dict.fromkeys(found))[:MAX_MARKS]

    @property
    def undecided(self) -> list[str]:
        """The headers that must not be left out by default."""
        return [it.header for it in self.columns if it.may_be_assumed and not it.placed]


def draft_table(grids: list[Grid], book: Rulebook) -> TableDraft:
    """Raises InputError where there is no table to draft."""
    grid, row = likely_header(grids, book)
    headers = [cell.strip() for cell in grid.head[row]]
    known = [i for i, it in enumerate(headers) if guess_header(it, None, book).is_numeric]
    units, start = units_row(grid, row, known)
    rows = grid.rows(start, len(headers), "table")
    tried = rows.gather_every(1 + rows.height // ROWS_TRIED)
    decimals = decimal_marks(tried[str(position)] for position in known)
    below = dict(enumerate(grid.head[start - 1])) if units else {}
    cells = {i: tried[str(i)] for i, header in enumerate(headers) if normalise(header)}
    columns = {
        i: draft_column(headers[i], below.get(i, ""), cells[i], decimals, book) for i in cells
    }
    if (position := _naming_column(columns, cells, book)) is not None:
        named = columns[position]
        columns[position] = DraftColumn(named.header, named.samples, Meaning(ROW_NAME))
    previewed = [replace(it, first_cells=first_cells(rows[str(i)])) for i, it in columns.items()]
    return TableDraft(grid.sheet, rows.height, tuple(without_repeats(previewed)))


def first_cells(cells: pl.Series) -> tuple[str, ...]:
    return tuple("" if it is None else str(it)[:MAX_TEXT] for it in cells.head(ROWS_PREVIEWED))


def likely_header(grids: list[Grid], book: Rulebook) -> tuple[Grid, int]:
    """By known names, or else the first of the rows with the most words."""

    def is_name(cell: str) -> bool:
        return normalise(cell) in NAME_HEADERS or is_known(book, name_and_unit(cell, book)[0])

    def is_word(cell: str) -> bool:
        return cell.strip()[:1].isalpha()

    found = find_header(grids, is_name, least=2) or find_header(grids, is_word, least=1)
    if found is None:
        message = f"none of the first rows is a header of up to {MAX_COLUMNS} names. Add one."
        raise refuse(message, grids[0].file if grids else "")
    grid, row = found
    if sum(map(is_name, grid.head[row])) < 2:
        widths = [sum(bool(cell.strip()) for cell in cells) for cells in grid.head[: row + 1]]
        row = next(i for i, width in enumerate(widths) if 2 * width > max(widths))
    return grid, row


def draft_column(
    header: str, below: str, cells: pl.Series, decimals: frozenset[str], book: Rulebook
) -> DraftColumn:
    shown = tuple(samples(cells, SAMPLES_SHOWN))
    unit = unit_shown(header, [below], cells)
    guess = guess_header(header, unit, book)
    in_cells = any(map(unit_typed_in, shown))
    meanings = tuple(_meaning(it, guess, in_cells) for it in guess.quantities)
    may_be_assumed = any(hinted_quantities(header, unit, book))
    column = DraftColumn(header, shown, None, meanings, guess.doubt, may_be_assumed)
    if guess.doubt == IN_PART and not shown:
        return DraftColumn(header, shown)
    if guess.doubt or not meanings:
        return column
    quantity, meaning = guess.quantities[0], meanings[0]
    if not shown:
        return replace(column, doubt="It is empty.")
    if meaning.needs_unit:
        doubt = f"{WANTS_A_UNIT}, such as {quantity.shown_in.text}, for the ?."
        return replace(column, doubt=doubt)
    try:
        marks = () if quantity.is_identity else _try_cells(quantity, meaning, cells, decimals)
    except UnreadableError as error:
        if quantity.shown_in.text == "%" and not meaning.unit:
            return replace(column, candidates=(Meaning(quantity.name, "%"),), doubt=IN_PER_CENT)
        return replace(column, doubt=str(error))
    return replace(column, placed=meaning, candidates=(), marks=marks)


def _meaning(quantity: Quantity, guess: Guess, has_units_in_cells: bool) -> Meaning:
    if not quantity.is_numeric:
        return Meaning(quantity.name)
    needs_unit = bool(quantity.unit.text) and not guess.unit and not has_units_in_cells
    return Meaning(quantity.name, guess.unit and _as_usually_written(guess.unit), needs_unit)


def _as_usually_written(unit: str) -> str:
    """A header in capitals has `GPM` for gpm."""
    lowered = unit.lower()
    is_word = (
        len(unit) > 1 and unit.isalpha() and unit.isupper() and is_unit(unit) and is_unit(lowered)
    )
    return lowered if is_word and is_same_unit(unit, lowered) else unit


def _try_cells(
    quantity: Quantity, meaning: Meaning, cells: pl.Series, decimals: frozenset[str]
) -> tuple[str, ...]:
    """The likely marks for "unknown". Raises UnreadableError if the column holds something else."""
    unit = read_unit(quantity, meaning.unit) if meaning.unit else None
    read = read_cells(Column(0, "", quantity, unit), cells, decimals)
    bad = [str(it).strip() for it in cells.filter(read.codes == BAD)]
    marks = [it for it in bad if quantity.is_numeric and _is_like_a_mark(it)]
    good = int((read.codes >= GIVEN).sum())
    if bad and (not good or good < len(bad) - len(marks)):
        raise UnreadableError(next(iter(read.faults.values())))
    return tuple(dict.fromkeys("0" if it[0] == "0" else it for it in marks))


def _is_like_a_mark(cell: str) -> bool:
    """Zero, -999 or a word, and not a spreadsheet's error."""
    digits = set(filter(str.isdigit, cell))
    is_code = digits == {"0"} or (digits == {"9"} and cell.startswith("-99"))
    return is_code or (not digits and cell[:1].isalpha())


def _naming_column(
    columns: dict[int, DraftColumn], cells: dict[int, pl.Series], book: Rulebook
) -> int | None:
    """The one that `check` would take, or else the first of text that is headed like an id."""
    by_header = {normalise(it.header): i for i, it in reversed(columns.items())}
    if usual := [by_header[header] for header in NAME_HEADERS if header in by_header]:
        return usual[0]
    for position, column in columns.items():
        is_tag = column.placed == Meaning(Names.of(book).tag)
        is_like_id = not column.placed and not NAMING_WORDS.isdisjoint(words_in(column.header))
        if (is_tag or is_like_id) and not all(it.isdigit() for it in column.samples):
            values = cells[position].filter(filled(cells[position]))
            if 2 * values.n_unique() > len(cells[position]):
                return position
    return None


def without_repeats(columns: list[DraftColumn]) -> Iterator[DraftColumn]:
    """It is for the owner to say which of two columns holds a quantity."""
    for column in columns:
        if not column.placed:
            yield column
            continue
        rivals = [quoted(it.header) for it in columns if it is not column and _compete(it, column)]
        doubt = f"It competes with {listed(rivals)}. Choose one."
        doubted = replace(column, placed=None, candidates=(column.placed,), doubt=doubt, marks=())
        yield doubted if rivals else column


def _compete(one: DraftColumn, other: DraftColumn) -> bool:
    if one.placed and other.placed and one.placed.quantity == other.placed.quantity:
        return True
    return normalise(one.header) == normalise(other.header)


def guess_header(header: str, unit_elsewhere: str | None, book: Rulebook) -> Guess:
    name, unit = name_and_unit(header, book)
    unit = unit or unit_elsewhere
    if usual := _by_usual_header(name, unit, book) or _by_usual_header(header, unit, book):
        return usual
    if is_known(book, name):
        try:
            return Guess([find_quantity(book, name, unit)], unit)
        except UnreadableError:
            options = quantities_meant(book, name)
            return Guess(fitting(options, unit) or options, unit, "It has several meanings.")
    return _by_parts(name, unit, book)


def _by_usual_header(name: str, unit: str | None, book: Rulebook) -> Guess | None:
    last_word = "".join(words_in(name)[-1:])
    for quantity_name, spec in book.headers.items():
        if squeezed(name) in map(squeezed, spec.usual):
            quantity = book.quantities[quantity_name]
            return Guess(
                [quantity], unit or (last_word if fitting([quantity], last_word) else None)
            )
    return None


def _by_parts(name: str, unit: str | None, book: Rulebook) -> Guess:
    words = words_in(name)
    if not unit and len(words) > 1 and len(words[-1]) > 1 and is_unit(as_unit(words[-1])):
        unit = as_unit(words.pop())
        name = " ".join(words)
    matched = matches(book, name, unit=unit if unit and is_unit(unit) else None)
    if (sure := sure_meaning(matched)) and not sure.is_identity:
        return Guess([sure], unit)
    slips = near_names(name, book.spellings) if len(normalise(name)) > 5 else []
    named = [*offered(matched), *(it for known in slips for it in quantities_meant(book, known))]
    named = [it for it in named if not it.is_identity]
    hinted = list(hinted_quantities(name, unit, book))
    found = {it.name: it for it in (*hinted, *(fitting(named, unit) if unit else named))}
    return Guess(list(found.values())[:MAX_HINTS], unit, IN_PART if found else "")


def unit_shown(header: str, below: list[str], cells: pl.Series) -> str | None:
    """As it stands in the column's header, below that, or in its cells."""
    typed = samples(cells, SAMPLES_TRIED)
    in_cells = {unit_typed_in(cell) for cell in typed}
    last_word = as_unit(header.replace("_", " ").rpartition(" ")[2])
    stated = [split_header(header)[1], *(cell.strip("[]() ") for cell in below)]
    # A letter is a unit only by chance in `Block C`, or in the cells `1C` and `2C`.
    guessed = [last_word, in_cells.pop() if len(in_cells) == 1 else None]
    guessed = [it for it in guessed if it and (not it.isalpha() or it.lower().startswith("deg"))]
    return next((it for it in (*stated, *guessed) if it and is_unit(it)), None)
