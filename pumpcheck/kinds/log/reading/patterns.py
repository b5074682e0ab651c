"""A log's header, and the pumps that `{pump}` finds in it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from pumpcheck.inputs.tables.grid import Grid
from pumpcheck.inputs.tables.header import find_header, is_unit, name_and_unit
from pumpcheck.inputs.times.columns import role_and_unit
from pumpcheck.rulebook.model import Rulebook
from pumpcheck.rulebook.names import is_known, normalise, split_header
from pumpcheck.support.errors import quoted, refuse, suggest

PUMP = "{pump}"
PLACEHOLDER = re.compile(r"\{\s*pump\s*\}", re.IGNORECASE)
BETWEEN_WORDS = r"[\s._-]+"
LONGEST_HEADER = 200
MAX_PUMPS = 200


@dataclass(frozen=True)
class Pump:
    """One of the pumps of a log, and the columns that are its own."""

    name: str  # empty where the log is of one pump
    columns: Mapping[str, str] | None  # its own and the shared ones, without patterns
    lacks: tuple[str, ...] = ()  # headers that other pumps have their like of


def find_log_header(
    grids: list[Grid], book: Rulebook, mapping: Mapping[str, str] | None
) -> tuple[Grid, int]:
    plain = set(map(normalise, mapping or ()))
    patterns = _patterns(mapping or {})

    def recognises(cell: str) -> bool:
        if mapping:
            return normalise(cell) in plain or any(pump_in(cell, it) for it in patterns)
        return bool(role_and_unit(cell, book)[0]) or is_known(book, name_and_unit(cell, book)[0])

    found = find_header(grids, recognises, least=1)
    if found is None:
        wanted = "a header of [columns]" if mapping else 'headers such as "time" and "flow [m3/h]"'
        raise refuse(f"none of the first rows has {wanted}.", grids[0].file if grids else "")
    return found


def pumps_in(grid: Grid, header_row: int, mapping: Mapping[str, str] | None) -> list[Pump]:
    """In the order of their columns. A header that [columns] names in full is shared."""
    patterns = _patterns(mapping or {})
    if not mapping or not patterns:
        return [Pump("", mapping)]
    headers = [cell.strip() for cell in grid.head[header_row]]
    shared = {key: meaning for key, meaning in mapping.items() if key not in patterns}
    named_in_full = set(map(normalise, shared))
    names: dict[str, str] = {}
    found: dict[str, dict[str, str]] = {}  # by pump, the pattern of each header
    matched = set()
    for header in headers:
        pattern = next((it for it in patterns if pump_in(header, it)), None)
        if pattern is None or normalise(header) in named_in_full:
            continue
        matched.add(pattern)
        if mapping[pattern].strip():
            name = pump_in(header, pattern)
            found.setdefault(names.setdefault(normalise(name), name), {})[header] = pattern
    for pattern in patterns:
        if pattern not in matched:
            message = f"[columns] names {quoted(pattern)}, which fits no header of the log."
            raise refuse(message + suggest(pattern, headers), grid.file, header_row + 1)
    if len(found) > MAX_PUMPS:
        raise refuse(f"the patterns find more than the limit of {MAX_PUMPS} pumps.", grid.file)
    read = [pattern for pattern in patterns if mapping[pattern].strip()]
    pumps = [
        Pump(
            name,
            shared | {header: mapping[pattern] for header, pattern in own.items()},
            tuple(name.join(PLACEHOLDER.split(it)) for it in read if it not in own.values()),
        )
        for name, own in found.items()
    ]
    return pumps or [Pump("", shared)]


def undecided_for(pump: Pump, undecided: Sequence[str], headers: list[str]) -> Iterator[str]:
    """The case's undecided headers, each pattern as this pump's own column."""
    for entry in undecided:
        names = {it: pump_in(it, entry) for it in headers} if PLACEHOLDER.search(entry) else {}
        fitting = [header for header, name in names.items() if name]
        own = [header for header in fitting if normalise(names[header]) == normalise(pump.name)]
        yield from own or fitting or [entry]


def _patterns(mapping: Mapping[str, str]) -> list[str]:
    """The longest first: `Flow set {pump}` takes its headers before `Flow {pump}` can."""
    return sorted(filter(PLACEHOLDER.search, mapping), key=len, reverse=True)


def pump_in(header: str, pattern: str) -> str:
    """What stands for `{pump}` in this header, or nothing. A unit is no part of a name."""
    if len(header) > LONGEST_HEADER:
        return ""
    before, *after = (
        BETWEEN_WORDS.join(map(re.escape, re.split(BETWEEN_WORDS, part)))
        for part in PLACEHOLDER.split(pattern.strip())
    )
    expression = before + "(?P<pump>.+?)" + "(?P=pump)".join(after)
    name, unit = split_header(header)
    for text in (name, header) if unit and is_unit(unit) else (header,):
        if match := re.fullmatch(expression, " ".join(text.split()), re.IGNORECASE):
            return match["pump"].strip()
    return ""
