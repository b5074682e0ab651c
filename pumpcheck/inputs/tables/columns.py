"""Which columns of a table of pumps mean what: by their own headers, or by a column map."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from pumpcheck.errors import InputError, Problem, UnreadableError, quoted, refuse, suggest
from pumpcheck.inputs.tables.grid import Grid
from pumpcheck.inputs.tables.header import (
    Column,
    find_header,
    is_unit,
    name_and_unit,
    near_names,
    units_row,
)
from pumpcheck.rulebook.model import Rulebook
from pumpcheck.rulebook.names import find_quantity, is_known, normalise
from pumpcheck.rulebook.values import read_unit, unit_typed_in
from pumpcheck.units.registry import parse_unit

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


@dataclass(frozen=True)
class Layout:
    grid: Grid
    headers: list[str]
    start: int  # the first row of data
    columns: list[Column]
    name_position: int | None
    unused: list[str]
    units_below: frozenset[int]  # the columns whose unit is in a row of units alone


def find_layout(grids: list[Grid], rulebook: Rulebook, mapping: Mapping[str, str] | None) -> Layout:
    by_key = {normalise(header): meaning for header, meaning in (mapping or {}).items()}

    def recognises(cell: str) -> bool:
        if mapping is not None:
            return normalise(cell) in by_key
        name = name_and_unit(cell, rulebook)[0]
        return is_known(rulebook, name) or normalise(name) in NAME_HEADERS

    found = find_header(grids, recognises, least=1)
    if found is None:
        wanted = (
            "one of the headers under [columns]" if mapping else 'a header such as "flow [m3/h]"'
        )
        raise refuse(f"none of the first rows has {wanted}.", grids[0].file if grids else "")
    grid, row = found
    headers = [cell.strip() for cell in grid.head[row]]
    if mapping is None:
        meanings = dict(enumerate(headers))
        problems = list(_near_misses(headers, rulebook))
    else:
        meanings = {i: by_key[normalise(it)] for i, it in enumerate(headers) if recognises(it)}
        problems = list(_absent_headers(headers, mapping))
    named = {position: name_and_unit(meaning, rulebook) for position, meaning in meanings.items()}
    names = [
        (NAME_HEADERS.index(key), i)
        for i, (it, _) in named.items()
        if (key := normalise(it)) in NAME_HEADERS
    ]
    name_position = min(names)[1] if names else None
    named = {
        position: meaning
        for position, meaning in named.items()
        if position != name_position and meaning[0] and (mapping or is_known(rulebook, meaning[0]))
    }
    units, start = units_row(
        grid, row, [i for i, (it, _) in named.items() if _is_numeric(it, rulebook)]
    )
    columns: list[Column] = []
    for position, (name, unit) in named.items():
        try:
            stated = _stated_unit(unit, units.get(position), headers[position], rulebook)
            columns.append(
                _column(grid, start, position, headers[position], name, stated, rulebook)
            )
            _require_once(columns)
        except UnreadableError as error:
            problems.append(f"column {quoted(headers[position])}: {error}")
    if not columns and not problems:
        problems.append(f'no column is a quantity. Head them like "flow [m3/h]". {USE_A_MAP}')
    if problems:
        raise InputError(*(Problem(problem, grid.place(row + 1)) for problem in problems))
    unused = [it for i, it in enumerate(headers) if it and i not in named and i != name_position]
    units_below = frozenset(i for i in units if name_and_unit(headers[i], rulebook)[1] is None)
    return Layout(grid, headers, start, columns, name_position, unused, units_below)


def _is_numeric(name: str, rulebook: Rulebook) -> bool:
    quantity = rulebook.quantities.get(rulebook.spellings.get(normalise(name), ""))
    return quantity is None or quantity.is_numeric


def _stated_unit(
    named: str | None, below: str | None, header: str, rulebook: Rulebook
) -> str | None:
    """The unit of the map or the header, else of the row of units, else of a mapped header."""
    if named and below and is_unit(named) and is_unit(below):
        first, second = (replace(parse_unit(unit), text="") for unit in (named, below))
        if first != second:
            raise UnreadableError(f"its header says {named}, and the row below says {below}.")
    return named if named is not None else below or name_and_unit(header, rulebook)[1]


def _column(
    grid: Grid, start: int, position: int, header: str, name: str, unit: str | None, book: Rulebook
) -> Column:
    cells = (row[position] for row in grid.head[start:] if position < len(row))
    in_cells = next(filter(None, map(unit_typed_in, cells)), None)
    quantity = find_quantity(book, name, unit or in_cells)
    has_unit = unit is not None and quantity.is_numeric
    return Column(position, header, quantity, read_unit(quantity, unit or "") if has_unit else None)


def _require_once(columns: list[Column]) -> None:
    *earlier, last = columns
    for column in earlier:
        if column.quantity is last.quantity:
            twice = f"{last.quantity.name} is already in the column {quoted(column.header)}."
            raise UnreadableError(f"{twice} Keep one. {USE_A_MAP}")


def _near_misses(headers: list[str], rulebook: Rulebook) -> Iterator[str]:
    """A misspelt `temprature` must not turn into 20 °C."""
    for header in headers:
        name = name_and_unit(header, rulebook)[0]
        if normalise(name) in SHARED_ONLY:
            yield f"column {quoted(header)}: this holds for all rows. Give it in a case file."
        if is_known(rulebook, name) or normalise(name) in (*NAME_HEADERS, *ORDINARY_WORDS):
            continue
        if near := next(near_names(name, rulebook.spellings), None):
            meant = rulebook.spellings[near]
            yield f"column {quoted(header)} looks like {meant}. Correct its name. {USE_A_MAP}"


def _absent_headers(headers: list[str], mapping: Mapping[str, str]) -> Iterator[str]:
    present = set(map(normalise, headers))
    for header in mapping:
        if normalise(header) not in present:
            nearest = suggest(header, headers)
            yield f"[columns] names {quoted(header)}, which the table lacks.{nearest}"
