"""What each column of a log seems to be, with a pattern for those that each pump has."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import polars as pl

from pumpcheck.inputs.tables.cells import decimal_marks, samples
from pumpcheck.inputs.tables.columns import NAME_HEADERS
from pumpcheck.inputs.tables.draft import (
    ROW_NAME,
    ROWS_TRIED,
    SAMPLES_SHOWN,
    DraftColumn,
    Meaning,
    TableDraft,
    draft_column,
    first_cells,
    likely_header,
    without_repeats,
)
from pumpcheck.inputs.tables.grid import Grid
from pumpcheck.inputs.tables.header import is_unit, units_row
from pumpcheck.inputs.tables.header_words import known_name
from pumpcheck.inputs.times.columns import DURATION, holds_times, role_and_unit, spelt_for
from pumpcheck.inputs.times.dates import HOW_TO_STATE
from pumpcheck.inputs.times.stamps import plain_numbers, read_stamps
from pumpcheck.kinds.log.names import LogNames as Names
from pumpcheck.kinds.log.reading.long_format import with_a_column_for_each_tag
from pumpcheck.kinds.log.reading.patterns import PUMP, pump_in
from pumpcheck.kinds.log.reading.quality import QUALITY, holds_qualities
from pumpcheck.kinds.log.reading.unread import may_hold
from pumpcheck.rulebook.hints import fitting
from pumpcheck.rulebook.model import Rulebook
from pumpcheck.rulebook.names import normalise, split_header
from pumpcheck.support.errors import UnreadableError

# As in P-101A, PU7, 1.4 or B.
LIKE_A_PUMP = re.compile(
    r"(?<![A-Za-z])[A-Z]{1,3}-?\d+(?:\.\d+)*(?:[A-Z](?![A-Za-z]))?"
    r"|(?<![\d/])(?<!\bm)(?<!_m)\d+(?:\.\d+)*|(?<![A-Za-z°])[A-Z](?![A-Za-z\d])"
)
SAYS_PUMP = re.compile(r"(?i)pump|^PU?-?\d")
SAYS_NO_PUMP = re.compile(r"(?i)\b(phase|ph|transmitter|sensor|probe)[\s_.-]*\{pump\}")
ELECTRIC = re.compile(r"(?i)curr|amp|volt|power|kw|^[iuv][\s_]*\{")
SIGN_OF_RUNNING = re.compile(r"(?i)flow|curr|amp|power|kw|speed|rpm|freq|hz|run|stat|^[a-z][\s_]")
PHASES = [set(it) for it in ("ABC", "RST", "RYB", "UVW", "123", ("L1", "L2", "L3"))]
NEEDED = "The log cannot pass until this column is mapped or left out."
BY_UNIT = "Only its unit says so."
LEFT_OUT = Meaning("")


def draft_log(grids: list[Grid], book: Rulebook) -> TableDraft:
    """Raises InputError where there is no table to draft."""
    grid, row = likely_header(list(map(with_a_column_for_each_tag, grids)), book)
    row = 0 if grid.has_one_reading_a_row else row
    if row and _is_of_units(grid.head[row]) and any(grid.head[row - 1]):
        row -= 1
    headers = {i: cell.strip() for i, cell in enumerate(grid.head[row]) if normalise(cell)}
    numeric = set(headers) if grid.has_one_reading_a_row else _holding_numbers(grid, row)
    units, start = units_row(grid, row, numeric)
    rows = grid.rows(start, len(grid.head[row]), "log")
    clock = _clock_meanings(headers, units, rows, book)
    columns = [_as_it_is(headers[i], rows[str(i)], meaning) for i, meaning in clock.items()]
    others = {i: header for i, header in headers.items() if i not in clock}
    tried = rows.gather_every(1 + rows.height // ROWS_TRIED)
    groups = _groups_of_pumps(others, tried)
    readings = [
        _draft_group(key, {i: (others[i], units.get(i, "")) for i in group}, tried, book)
        for key, group in groups.items()
    ]
    columns += without_repeats(readings)
    patterns = [it.header for it in columns if it.placed and PUMP in it.header]
    for key, (position, *more) in groups.items():
        # `Flow {pump}` would make a pump of `Flow total`.
        if not more and any(pump_in(key, pattern) for pattern in patterns):
            columns = [it for it in columns if it.header != key]
            columns.append(_as_it_is(key, rows[str(position)], LEFT_OUT))
    if patterns:
        columns = [_as_shared_meter(it, Names.of(book)) for it in columns]
    asks_order = _leaves_order_open([rows[str(position)] for position in clock])
    return TableDraft(grid.sheet, rows.height, tuple(columns), True, asks_order)


def _as_shared_meter(column: DraftColumn, names: Names) -> DraftColumn:
    """In a log of several pumps, a flow that is not one pump's is split among them."""

    def shared(it: Meaning) -> Meaning:
        return replace(it, quantity=names.flow) if it.quantity == names.station_flow else it

    candidates = tuple(dict.fromkeys(map(shared, column.candidates)))
    return replace(column, placed=column.placed and shared(column.placed), candidates=candidates)


def _is_of_units(cells: list[str]) -> bool:
    """Such a row may well have more known names than the header: kW and rpm are names too."""
    texts = [text for cell in cells if (text := cell.strip("[]() "))]
    return 2 * sum(map(is_unit, texts)) > len(texts)


def _holding_numbers(grid: Grid, header_row: int) -> set[int]:
    below = (cell for row in grid.head[header_row + 1 :] for cell in enumerate(row))
    return {position for position, cell in below if re.fullmatch(r"[-+−]?[\d.,]+", cell.strip())}


def _as_it_is(header: str, cells: pl.Series, meaning: Meaning) -> DraftColumn:
    shown = tuple(samples(cells, SAMPLES_SHOWN))
    return DraftColumn(header, shown, meaning, first_cells=first_cells(cells))


def _clock_meanings(
    headers: dict[int, str], units: dict[int, str], rows: pl.DataFrame, book: Rulebook
) -> dict[int, Meaning]:
    """By their headers, or else the first that hold dates and times of day."""
    roles = {i: role_and_unit(header, book) for i, header in headers.items()}
    timed = {i: role for i, (role, _) in roles.items() if role and role != DURATION}
    if not timed:
        for position, (role, unit) in roles.items():
            if role == DURATION:
                stated = unit or units.get(position)
                return {position: Meaning(spelt_for(role, book), stated, needs_unit=not stated)}
        timed = {i: "time" for i in headers if holds_times(rows[str(i)])}
    return {i: Meaning(spelt_for(role, book)) for i, role in list(timed.items())[:2]}


def _leaves_order_open(columns: list[pl.Series]) -> bool:
    try:
        return bool(columns) and not read_stamps(columns, None)
    except UnreadableError as error:
        return HOW_TO_STATE in str(error)


def _groups_of_pumps(headers: dict[int, str], rows: pl.DataFrame) -> dict[str, list[int]]:
    """The phases of one motor, or two transmitters on one pipe, are no pumps."""
    groups = _groups(headers)
    patterns = {key: members for key, members in groups.items() if len(members) > 1}
    by_names: dict[frozenset[str], list[str]] = {}
    for key, members in patterns.items():
        by_names.setdefault(frozenset(pump_in(headers[it], key) for it in members), []).append(key)
    of_one_pump = set()
    for names, keys in by_names.items():
        says_pump = any(SAYS_PUMP.search(it.replace(PUMP, "")) for it in (*keys, *names))
        is_alike = all(_read_alike(rows, patterns[key]) for key in keys)
        is_electric = all(ELECTRIC.search(key) for key in keys)
        of_phases = is_electric and {it.upper() for it in names} in PHASES
        has_no_sign = not any(SIGN_OF_RUNNING.search(headers[patterns[it][0]]) for it in keys)
        # Two pumps that always run together would each have a flow and an electric reading.
        is_one_kind = of_phases or len(keys) == 1 or not any(map(ELECTRIC.search, keys))
        if not says_pump and (has_no_sign or (is_alike and is_one_kind)):
            of_one_pump.update(keys)
        of_one_pump.update(key for key in keys if SAYS_NO_PUMP.search(key))
    found = {key: members for key, members in groups.items() if key not in of_one_pump}
    return found | {headers[it]: [it] for key in sorted(of_one_pump) for it in patterns[key]}


def _read_alike(rows: pl.DataFrame, positions: list[int]) -> bool:
    """Pumps take turns, or share unequally. Instruments on one pump agree in nearly every row."""
    values = np.array([plain_numbers(rows[str(it)]) for it in positions])
    values = values[:, np.isfinite(values).all(axis=0)]
    if not values.size:
        return False
    return bool(np.mean(np.ptp(values, axis=0) <= 0.15 * np.abs(values).max()) > 0.95)


def _groups(headers: dict[int, str]) -> dict[str, list[int]]:
    """By pattern, the headers that differ only in a pump's name. The others stand alone."""
    options = {position: list(_patterns_of(header)) for position, header in headers.items()}
    counts = Counter(pattern for patterns in options.values() for pattern in patterns)
    groups: dict[str, list[int]] = {}
    for position, patterns in options.items():
        best = max(patterns, key=counts.__getitem__, default="")
        groups.setdefault(best if counts[best] > 1 else headers[position], []).append(position)
    return groups


def _patterns_of(header: str) -> Iterator[str]:
    name, unit = split_header(header)
    text = name if unit and is_unit(unit) else header
    for match in LIKE_A_PUMP.finditer(text):
        if match[0] != text:
            yield text[: match.start()] + PUMP + text[match.end() :]


def _draft_group(
    key: str, members: dict[int, tuple[str, str]], rows: pl.DataFrame, book: Rulebook
) -> DraftColumn:
    """`members` has each column's header, and the unit below it."""
    cells = pl.concat(rows[str(position)].cast(pl.String) for position in members)
    if normalise(key) in NAME_HEADERS and 2 * cells.n_unique() <= len(cells):
        return _as_it_is(key, cells, Meaning(ROW_NAME))
    # A pump at rest tells nothing of what a column holds.
    running = cells.filter(~(plain_numbers(cells) <= 0))
    stated = {below or split_header(header)[1] or "" for header, below in members.values()}
    unit = min(stated)
    stem = re.sub(r"(?i)(?:pump[\s_.-]*)?\{pump\}", " ", key).strip(" _.-:")
    decimals = decimal_marks([running])
    needed = may_hold(stem, cells, book)
    if needed == QUALITY and holds_qualities(cells):
        return _as_it_is(key, cells, Meaning(QUALITY))
    column = draft_column(stem, unit, running, decimals, book)
    if needed and (needed == Names.of(book).running or not column.placed):
        is_status = needed == Names.of(book).running
        candidates = (() if is_status else column.candidates) or (Meaning(needed, unit or None),)
        column = replace(
            column, placed=None, candidates=candidates, doubt=NEEDED, may_be_assumed=True
        )
        if needed == Names.of(book).running and known_name(stem, book):
            return _as_it_is(key, cells, Meaning(needed))
    if not column.placed and (bare := re.sub(r"(?i)^pump[\s_.-]+", "", stem)) != stem:
        column = draft_column(bare, unit, running, decimals, book)
    if not column.placed and unit and is_unit(unit):
        column = _by_unit(column, unit, book)
    if column.placed and len(stated) > 1:
        column = replace(column, placed=replace(column.placed, unit=None))  # each has its own
    return replace(column, header=key, marks=(), first_cells=first_cells(cells))


def _by_unit(column: DraftColumn, unit: str, book: Rulebook) -> DraftColumn:
    """The header says nothing, or its unit contradicts it."""
    if fitting([book.quantities[it.quantity] for it in column.candidates], unit):
        return column
    names = Names.of(book)
    often_logged = (names.flow, names.input_power, names.shaft_power, names.frequency, names.speed)
    usual = fitting([book.quantities[name] for name in often_logged], unit)
    meanings = tuple(Meaning(it.name, unit) for it in usual)
    return replace(column, candidates=meanings, doubt=BY_UNIT) if meanings else column
