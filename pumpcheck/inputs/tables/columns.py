"""Which columns of a table of pumps mean what: by their own headers, or by a column map."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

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

Meaning = tuple[str, str | None]  # a name, and its unit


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
    meaning_of = partial(_meaning, rulebook=rulebook, mapping=_by_plain_header(mapping))
    found = find_header(grids, lambda cell: meaning_of(cell) is not None, least=1)
    if found is None:
        wanted = "a header of [columns]" if mapping else 'a header such as "flow [m3/h]"'
        raise refuse(f"none of the first rows has {wanted}.", grids[0].file if grids else "")
    grid, row = found
    headers = [cell.strip() for cell in grid.head[row]]
    meanings = {i: meaning for i, header in enumerate(headers) if (meaning := meaning_of(header))}
    name_position = _name_position(meanings)
    named = {i: it for i, it in meanings.items() if normalise(it[0]) not in ("", *NAME_HEADERS)}
    numeric = [position for position, (name, _) in named.items() if _is_numeric(name, rulebook)]
    units, start = units_row(grid, row, numeric)

    misfits = _absent_headers(headers, mapping) if mapping else _near_misses(headers, rulebook)
    problems = list(misfits)
    columns: list[Column] = []
    for position, (name, unit) in named.items():
        header = headers[position]
        try:
            stated = _stated_unit(unit, units.get(position), header, rulebook)
            columns.append(_column(grid, start, position, header, name, stated, rulebook))
            _require_once(columns)
        except UnreadableError as error:
            problems.append(f"column {quoted(header)}: {error}")
    if not columns and not problems:
        problems.append(f'no column is a quantity. Head them like "flow [m3/h]". {USE_A_MAP}')
    if problems:
        raise InputError(*(Problem(problem, grid.place(row + 1)) for problem in problems))
    unused = [it for i, it in enumerate(headers) if it and i not in named and i != name_position]
    units_below = frozenset(i for i in units if name_and_unit(headers[i], rulebook)[1] is None)
    return Layout(grid, headers, start, columns, name_position, unused, units_below)


def _by_plain_header(mapping: Mapping[str, str] | None) -> dict[str, str] | None:
    return {normalise(header): it for header, it in mapping.items()} if mapping else None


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
