"""Which columns of a table of pumps mean what: by their own headers, or by a column map."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from pumpcheck.inputs.tables.grid import Grid
from pumpcheck.inputs.tables.header import (
    Column,
    find_header,
    is_unit,
    name_and_unit,
    near_names,
    plain_name_and_unit,
    units_row,
)
from pumpcheck.inputs.tables.header_words import squeezed
from pumpcheck.rulebook.hints import possible_spellings
from pumpcheck.rulebook.key_units import is_same_unit
from pumpcheck.rulebook.model import Rulebook
from pumpcheck.rulebook.names import find_quantity, is_known, normalise, quantities_meant
from pumpcheck.rulebook.values import read_unit, unit_typed_in
from pumpcheck.support.errors import InputError, Problem, UnreadableError, quoted, refuse, suggest

# Headers that name a row, the most telling first.
NAME_HEADERS = (
    "name",
    "pump_name",
    "tag",
    "pump_tag",
    "tag_no",
    "pump",
    "pump_id",
    "pump_no",
    "id",
)
# Settings of a case, which cannot differ from row to row.
SHARED_ONLY = ("packs", "rules", "severity", "waivers")
# Usual in a register, and near to a known name by chance.
ORDINARY_WORDS = ("latitude", "serviced", "header")
USE_A_MAP = "If it means something else, read the table through a case file with [columns]."
NO_QUANTITY = f'no column is a quantity. Head them like "flow [m3/h]". {USE_A_MAP}'

Meaning = tuple[str, str | None]  # a name, and its unit


@dataclass(frozen=True)
class Layout:
    grid: Grid
    headers: list[str]
    header_row: int
    start: int  # the first row of data
    columns: list[Column]
    name_position: int | None
    units_below: frozenset[int]  # the columns whose unit is in a row of units alone
    candidates: list[Column]  # headed like a newer name: their cells decide what they are
    near_misses: frozenset[int]  # the candidates whose header is only near that name
    identity: list[Column]  # text that is only passed on, and that no row is grouped by
    clock: frozenset[int] = frozenset()  # a log's columns of times, durations or qualities

    @property
    def unused(self) -> list[str]:
        return [self.headers[it] for it in self.unused_positions if self.headers[it]]

    @property
    def unused_positions(self) -> list[int]:
        read = (column.position for column in (*self.columns, *self.identity))
        used = {self.name_position, *self.clock, *read}
        return [position for position in range(len(self.headers)) if position not in used]


def find_layout(grids: list[Grid], rulebook: Rulebook, mapping: Mapping[str, str] | None) -> Layout:
    by_header = {normalise(header): it for header, it in mapping.items()} if mapping else None
    meaning_of = partial(_meaning, rulebook=rulebook, mapping=by_header)

    def is_certain(header: str) -> bool:
        meaning = meaning_of(header)
        if meaning is None or mapping:
            return meaning is not None
        name, unit = plain_name_and_unit(header, rulebook)
        is_plain = (squeezed(meaning[0]), meaning[1]) == (squeezed(name), unit)
        key = normalise(meaning[0])
        return is_plain and (key in NAME_HEADERS or not rulebook.own.is_newer_spelling(key))

    # A title block or a sheet of revisions must not become the table by its newer names.
    found = find_header(grids, is_certain, least=1)
    found = found or find_header(grids, lambda cell: meaning_of(cell) is not None, least=1)
    if found is None:
        wanted = "a header of [columns]" if mapping else 'a header such as "flow [m3/h]"'
        raise refuse(f"none of the first rows has {wanted}.", grids[0].file if grids else "")
    grid, row = found
    headers = [cell.strip() for cell in grid.head[row]]
    meanings = {i: meaning for i, header in enumerate(headers) if (meaning := meaning_of(header))}
    named = {i: it for i, it in meanings.items() if normalise(it[0]) not in ("", *NAME_HEADERS)}
    identity = _identity_columns(meanings, headers, rulebook)
    named = {i: it for i, it in named.items() if not _is_identity(it[0], rulebook)}
    numeric = [position for position, (name, _) in named.items() if _is_numeric(name, rulebook)]
    units, start = units_row(grid, row, numeric)
    if not units:
        units, start = units_row(grid, row, [i for i in numeric if is_certain(headers[i])])

    misfits = _absent_headers(headers, mapping) if mapping else _near_misses(headers, rulebook)
    problems = list(misfits)
    near = {} if mapping else dict(_near_newer_names(headers, rulebook))

    def column_at(position: int, name: str, unit: str | None) -> Column:
        stated = _stated_unit(unit, units.get(position), headers[position], rulebook)
        cells = (it[position] for it in grid.head[start:] if position < len(it))
        in_cells = next(filter(None, map(unit_typed_in, cells)), None)
        quantity = find_quantity(rulebook, name, stated or in_cells)
        read = read_unit(quantity, stated) if stated is not None and quantity.is_numeric else None
        return Column(position, headers[position], quantity, read)

    columns: list[Column] = []
    candidates: list[Column] = []
    for position, meaning in (named | near).items():
        if not is_certain(headers[position]):
            with suppress(UnreadableError):
                candidates.append(column_at(position, *meaning))
            continue
        try:
            columns.append(column_at(position, *meaning))
            _require_once(columns)
        except UnreadableError as error:
            problems.append(f"column {quoted(headers[position])}: {error}")
    if not columns and not candidates and not problems:
        problems.append(NO_QUANTITY)
    if problems:
        raise InputError(*(Problem(problem, grid.place(row + 1)) for problem in problems))
    return Layout(
        grid=grid,
        headers=headers,
        header_row=row,
        start=start,
        columns=columns,
        name_position=_name_position(meanings),
        units_below=frozenset(i for i in units if name_and_unit(headers[i], rulebook)[1] is None),
        candidates=candidates,
        near_misses=frozenset(near),
        identity=identity,
    )


def _is_identity(name: str, rulebook: Rulebook) -> bool:
    return any(it.is_identity for it in quantities_meant(rulebook, name))


def _identity_columns(
    meanings: Mapping[int, Meaning], headers: list[str], rulebook: Rulebook
) -> list[Column]:
    """Of two for one thing, as `Make` and `Manufacturer`, the second stays unused."""
    columns: dict[str, Column] = {}
    for position, (name, _) in meanings.items():
        if _is_identity(name, rulebook):
            quantity = quantities_meant(rulebook, name)[0]
            columns.setdefault(quantity.name, Column(position, headers[position], quantity, None))
    return list(columns.values())


def _meaning(header: str, rulebook: Rulebook, mapping: Mapping[str, str] | None) -> Meaning | None:
    if mapping is not None:
        mapped = mapping.get(normalise(header))
        return None if mapped is None else name_and_unit(mapped, rulebook)
    name, unit = name_and_unit(header, rulebook)
    return (name, unit) if is_known(rulebook, name) or normalise(name) in NAME_HEADERS else None


def _name_position(meanings: Mapping[int, Meaning]) -> int | None:
    positions = {normalise(name): position for position, (name, _) in reversed([*meanings.items()])}
    return next((positions[header] for header in NAME_HEADERS if header in positions), None)


def _is_numeric(name: str, rulebook: Rulebook) -> bool:
    return all(it.is_numeric for it in quantities_meant(rulebook, name))


def _stated_unit(
    named: str | None, below: str | None, header: str, rulebook: Rulebook
) -> str | None:
    """The unit of the map or the header, else of the row of units, else of a mapped header."""
    if named and below and is_unit(named) and is_unit(below) and not is_same_unit(named, below):
        raise UnreadableError(f"its header says {named}, and the row below says {below}.")
    return named if named is not None else below or name_and_unit(header, rulebook)[1]


def _require_once(columns: list[Column]) -> None:
    *earlier, last = columns
    for column in earlier:
        if column.quantity is last.quantity:
            twice = f"{last.quantity.name} is already in the column {quoted(column.header)}."
            raise UnreadableError(f"{twice} Keep one. {USE_A_MAP}")


def _near_misses(headers: list[str], rulebook: Rulebook) -> Iterator[str]:
    """A misspelt `temprature` must not turn into 20 °C."""
    certain = [it for it in rulebook.spellings if not rulebook.own.is_newer_spelling(it)]
    for header in headers:
        name, unit = name_and_unit(header, rulebook)
        if normalise(name) in SHARED_ONLY:
            yield f"column {quoted(header)}: this holds for all rows. Give it in a case file."
        if near := _near_spelling(name, unit, certain, rulebook):
            yield misspelling(header, rulebook.spellings[near])


def _near_newer_names(headers: list[str], rulebook: Rulebook) -> Iterator[tuple[int, Meaning]]:
    # Anything reads as free text, so its cells could never show that a header is misspelt.
    newer = [
        spelling
        for spelling, name in rulebook.spellings.items()
        if rulebook.own.is_newer_spelling(spelling)
        and rulebook.quantities[name].type not in ("text", "identity")
    ]
    for position, header in enumerate(headers):
        name, unit = name_and_unit(header, rulebook)
        if near := _near_spelling(name, unit, newer, rulebook):
            yield position, (near, unit)


def _near_spelling(name: str, unit: str | None, among: list[str], book: Rulebook) -> str | None:
    if is_known(book, name) or normalise(name) in (*NAME_HEADERS, *ORDINARY_WORDS):
        return None
    possible = possible_spellings(book, normalise(name), unit, among)
    return next(near_names(name, possible), None)


def misspelling(header: str, meant: str) -> str:
    return f"column {quoted(header)} looks like {meant}. Correct its name. {USE_A_MAP}"


def _absent_headers(headers: list[str], mapping: Mapping[str, str]) -> Iterator[str]:
    present = set(map(normalise, headers))
    for header in mapping:
        if normalise(header) not in present:
            nearest = suggest(header, headers)
            yield f"[columns] names {quoted(header)}, which the table lacks.{nearest}"
