"""Notes in any form, as lines that each have a heading, a label and a value."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pumpcheck.inputs.notes.values import starts_with_number, unit_spelling
from pumpcheck.support.documents import TOO_DEEP, is_too_deep, parse_document
from pumpcheck.support.errors import InputError, refuse
from pumpcheck.support.files import read_text

MAX_LINES = 1000
TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
DOCUMENT_SUFFIXES = (".toml", ".json", ".yaml", ".yml")
SEPARATOR = re.compile(r"\s*(?::(?!\d\d)|=|\t|\.{3,}|…+|\s[–—-]\s|\s{2,})[\s.:=]*")
BULLET = re.compile(r"^\s*(?:[-*•·▪]\s+|\d{1,3}[.)]\s+|\d{1,3}\s+(?=[A-Z][a-z]))")
FIRST_VALUE = re.compile(r"(?<=\s)(?:[-+−]?\d|(?:DN|PN|NB)\s?\d)")
VALUE_HEADERS = {"value", "val", "values", "data", "figure"}
UNIT_HEADERS = {"unit", "units", "uom"}
LONGEST_HEADING = 5  # words


@dataclass(frozen=True)
class NoteLine:
    heading: str
    label: str
    value: Any  # text, a number, a truth value or a list

    @property
    def title(self) -> str:
        return f"{self.heading}: {self.label}" if self.heading else self.label


def read_notes(path: Path, sheet: str | None = None, encoding: str | None = None) -> list[NoteLine]:
    if path.suffix.lower() not in TABLE_SUFFIXES:
        return lines_in(read_text(path), path)
    from pumpcheck.inputs.tables.header import open_grids

    grids = open_grids(path, sheet, encoding)
    # A text file gives one grid for each separator that it might have, and a workbook its sheets.
    grids = [it for it in grids if it.sheet] or sorted(grids, key=_rows_with_cells, reverse=True)[
        :1
    ]
    return _limited([line for grid in grids for line in _of_rows(_rows_of(grid))], path)


def _rows_with_cells(grid: Any) -> int:
    return sum(len(row) > 1 for row in grid.head)


def lines_in(text: str, path: Path) -> list[NoteLine]:
    """Text that is no valid TOML or JSON, as notes seldom are, is read line by line."""
    suffix = path.suffix.lower()
    for attempt in [suffix] if suffix in DOCUMENT_SUFFIXES else [".json", ".toml"]:
        try:
            data = parse_document(text, path.with_name(f"notes{attempt}"))
        except InputError:
            continue
        if is_too_deep(data):
            raise refuse(TOO_DEEP, path)
        if isinstance(data, Mapping):
            return _limited(list(_of_mapping(data, "")), path)
    return _limited(list(_of_text(text)), path)


def _limited(lines: list[NoteLine], path: Path) -> list[NoteLine]:
    if len(lines) > MAX_LINES:
        raise refuse(f"the notes have more than the limit of {MAX_LINES:,} lines.", path)
    if not lines:
        raise refuse('there is nothing to draft from. Write lines such as "Flow: 60 m3/h".', path)
    return lines


def _of_mapping(data: Mapping[str, Any], heading: str) -> Iterator[NoteLine]:
    for key, value in data.items():
        label = str(key)
        if isinstance(value, Mapping) and (figure := _as_figure(value)):
            yield NoteLine(heading, label, figure)
        elif isinstance(value, Mapping):
            yield from _of_mapping(value, f"{heading} {label}".strip())
        elif isinstance(value, list) and value and all(isinstance(it, Mapping) for it in value):
            columns = {name: [it.get(name) for it in value] for name in value[0]}
            yield from _of_mapping(columns if value[1:] else value[0], f"{heading} {label}".strip())
        elif value is not None and value != "":
            yield NoteLine(heading, label, value)


def _as_figure(table: Mapping[str, Any]) -> str:
    """As in `{ value = 60, unit = "m3/h" }`."""
    values = [str(it) for key, it in table.items() if key in VALUE_HEADERS]
    units = [str(it) for key, it in table.items() if key in UNIT_HEADERS]
    return " ".join([*values, *units]) if len(values) == 1 == len(table) - len(units) else ""


def _of_text(text: str) -> Iterator[NoteLine]:
    heading, has_lines = "", False
    for raw in text.splitlines()[: 5 * MAX_LINES]:
        line = BULLET.sub("", raw[:1000]).strip().strip("|").strip()
        if not re.search(r"\w", line):
            heading = "" if has_lines and not line else heading
            continue
        parts = re.split(r"\s*[;|]\s*|,\s+(?=[^,:=]+[:=])", line)
        for part in (
            parts if all(re.search("[:=]", it) for it in parts) else [line.replace("|", "\t")]
        ):
            label, value = _label_and_value(part)
            if value:
                has_lines = True
                yield NoteLine(heading, label, value)
            elif len(label.split()) <= LONGEST_HEADING:
                if heading and not has_lines:
                    yield NoteLine("", "remark", heading)
                heading, has_lines = label.strip("[]#* "), False
            else:
                yield NoteLine(heading, "remark", label)
    if heading and not has_lines:
        yield NoteLine("", "remark", heading)


def _label_and_value(line: str) -> tuple[str, str]:
    label, *rest = (it for it in SEPARATOR.split(line, maxsplit=1))
    if not rest and not line.startswith("[") and (number := FIRST_VALUE.search(line)):
        label, rest = line[: number.start()].strip(), [line[number.start() :]]
    value = " ".join("".join(rest).split())
    value = value[1:-1] if value[:1] == value[-1:] == '"' else value
    unit, _, number_after = value.partition(" ")
    if starts_with_number(number_after) and not starts_with_number(unit) and unit_spelling(unit):
        value = f"{number_after} {unit}"
    return label, value


def _rows_of(grid: Any) -> list[list[str]]:
    width = max(map(len, grid.head), default=0)
    body = grid.body(0, width).head(5 * MAX_LINES).select(map(str, range(width))) if width else None
    rows = [] if body is None else body.rows()
    return [
        ["" if it is None else str(it).strip().removesuffix(".0") for it in row] for row in rows
    ]


def _of_rows(rows: list[list[str]]) -> Iterator[NoteLine]:
    """Labels run down the page. Several values of one label are told apart by the row above."""
    heading, headers = "", dict[int, str]()
    for row in rows:
        cells = {at: cell for at, cell in enumerate(row) if cell}
        words = {cell.lower() for cell in cells.values()}
        if len(cells) == 1:
            (text,) = cells.values()
            label, value = _label_and_value(text)
            if value and re.search("[:=]", text):
                yield NoteLine(heading, label, value)
            else:
                heading = text
        elif words & (VALUE_HEADERS | UNIT_HEADERS) or {"rated", "normal"} <= words:
            headers = {at: it for at, it in cells.items() if it.lower() not in VALUE_HEADERS}
        elif cells:
            yield from _of_cells(cells, heading, headers)


def _of_cells(cells: dict[int, str], heading: str, headers: dict[int, str]) -> Iterator[NoteLine]:
    """One row may hold several labels side by side, each with its unit and values."""
    groups: list[tuple[str, list[str], dict[int, str]]] = []
    for at, cell in cells.items():
        is_number, is_unit = starts_with_number(cell), bool(unit_spelling(cell)) or cell == "-"
        # As in "m bgl", right after its number.
        is_unit |= bool(groups and at - 1 in groups[-1][2] and unit_spelling(cell.split()[0]))
        if not groups:
            groups += [] if cell.replace(".", "").isdigit() else [(cell, [], {})]
        elif (is_unit and not cell[:1].isdigit()) or cell.startswith("1/"):
            groups[-1][1].append(cell.strip("[]()"))
        elif is_number or not groups[-1][2]:
            groups[-1][2][at] = cell
        else:
            groups.append((cell, [], {}))
    for label, units, values in groups:
        unit = "".join(units[:1]).strip("-")
        for at, value in values.items():
            qualifier = headers.get(at, "") if len(values) > 1 or len(headers) > 3 else ""
            # The least flow of a process is not the maker's minimum flow.
            qualifier += " of range" if qualifier.lower().startswith("min") else ""
            yield NoteLine(
                heading, f"{label.rstrip(': ')} {qualifier}".strip(), f"{value} {unit}".strip()
            )
        if not values and (units or len(groups) > 1):
            yield NoteLine(heading, label if units else f"{groups[0][0]} remark", unit or label)
