"""A new case as TOML, drafted from a table, a log or a curve.

The file's own text stays a string or a comment.
"""

import json
import os
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pumpcheck.inputs.curves.draft import CurveDraft, draft_curve
from pumpcheck.inputs.tables.draft import DraftColumn, Meaning, TableDraft, draft_table
from pumpcheck.inputs.tables.grid import Grid
from pumpcheck.inputs.tables.header import open_grids
from pumpcheck.inputs.times.columns import is_plainly_a_log
from pumpcheck.kinds.log.reading.draft import draft_log
from pumpcheck.rulebook.load import load_rulebook
from pumpcheck.rulebook.model import Rulebook
from pumpcheck.support.errors import listed

WIDTH = 98
LONGEST_SAMPLE = 24
CHOICES_SHOWN = 6


@dataclass(frozen=True)
class DraftSource:
    """A file to draft from. `folder` is where the drafted case will be saved."""

    file: Path
    sheet: str | None = None
    encoding: str | None = None
    rules: Sequence[Path] = ()

    def grids(self) -> list[Grid]:
        return open_grids(self.file, self.sheet, self.encoding)

    def table_draft(self, is_log: bool = False, book: Rulebook | None = None) -> TableDraft:
        draft = draft_log if is_log else draft_table
        return draft(self.grids(), book or load_rulebook(self.rules))

    def is_plainly_a_log(self) -> bool:
        book = load_rulebook(self.rules)
        return any(is_plainly_a_log(grid, book) for grid in self.grids())

    def table_case(self, draft: TableDraft, folder: Path) -> str:
        return "\n".join(_table_lines(draft, self, folder)) + "\n"

    def curve_case(self, folder: Path) -> str:
        draft = draft_curve(self.grids(), load_rulebook(self.rules))
        return "\n".join(_curve_lines(draft, self, folder)) + "\n"

    def file_lines(self, key: str, sheet: str | None, folder: Path) -> Iterator[str]:
        """The lines that name the file, and say how it is read."""
        settings = {key: path_from(folder, self.file), "sheet": sheet, "encoding": self.encoding}
        return (f"{name} = {toml_string(it)}" for name, it in settings.items() if it)

    def rule_lines(self, folder: Path) -> Iterator[str]:
        if self.rules:
            yield f"rules = {toml_array(path_from(folder, it) for it in self.rules)}"


def path_from(folder: Path, path: Path) -> str:
    """A case names its files from its own folder. On Windows, another drive has no such path."""
    target = path.parent.resolve() / path.name
    with suppress(ValueError):
        target = Path(os.path.relpath(target, folder.resolve()))
    return target.as_posix()


def toml_string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def toml_key(text: str) -> str:
    return text if re.fullmatch(r"[A-Za-z0-9_-]+", text) else toml_string(text)


def toml_array(texts: Iterable[str]) -> str:
    return f"[{', '.join(map(toml_string, texts))}]"


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _comment(text: str) -> Iterator[str]:
    return (f"# {line}" for line in textwrap.wrap(printable(text), WIDTH))


def _table_lines(draft: TableDraft, source: DraftSource, folder: Path) -> Iterator[str]:
    kind = "log" if draft.is_log else "table"
    yield f"# A draft. Compare each line with your {kind} before you trust a result."
    yield from source.file_lines(kind, draft.sheet, folder)
    yield from source.rule_lines(folder)
    if draft.asks_date_order:
        yield "\n# The dates do not show their order. Take the # out of one of these."
        yield '# date_order = "day first"'
        yield '# date_order = "month first"'
    if draft.marks:
        marks = [it if re.fullmatch(r"0|-9+", it) else toml_string(it) for it in draft.marks]
        yield '\n# These cells make their rows invalid. If they mean "unknown", take out the #.'
        yield f"# missing = [{', '.join(marks)}]"
    if draft.undecided:
        yield "\n# These may hold something that would be assumed, and keep the rows from passing."
        yield "# Map each one below, or take it off this list to leave it out."
        yield f"undecided = {toml_array(draft.undecided)}"
    yield '\n# What holds for every row goes here, as in: altitude = "900 m"'
    yield "\n[columns]  # only these are read"
    if draft.is_log and any("{pump}" in column.header for column in draft.columns):
        yield "# {pump} stands for a pump's name. Each pump that it finds is a case of its own."
    for column in draft.columns:
        if column.placed:
            yield f"{_entry(column, column.placed)}  # {samples_of(column)}"
    for column in draft.columns:
        if column.candidates:
            yield ""
            yield from _comment(_doubt_of(column))
            yield f"# {_entry(column, column.candidates[0])}  # {samples_of(column)}"
    if others := [it for it in draft.columns if not it.placed and not it.candidates]:
        yield "\n# Not recognised. `pumpcheck rules list` shows every name."
        yield from (f'# {toml_key(it.header)} = ""  # {samples_of(it)}' for it in others)


def _entry(column: DraftColumn, meaning: Meaning) -> str:
    return f"{toml_key(column.header)} = {toml_string(_meaning_of(meaning))}"


def _meaning_of(meaning: Meaning) -> str:
    unit = "?" if meaning.needs_unit else meaning.unit
    return f"{meaning.quantity} [{unit}]" if unit else meaning.quantity


def _doubt_of(column: DraftColumn) -> str:
    sentences = [column.doubt]
    if others := [it.quantity for it in column.candidates[1:]]:
        sentences.append(f"It may also be {listed(others, 'or')}.")
    return " ".join(sentences)


def samples_of(column: DraftColumn) -> str:
    cut = [it if len(it) <= LONGEST_SAMPLE else f"{it[:LONGEST_SAMPLE]}…" for it in column.samples]
    return printable(" | ".join(cut) or "empty")


def _curve_lines(draft: CurveDraft, source: DraftSource, folder: Path) -> Iterator[str]:
    yield "# A draft. Compare each line with your file before you trust a result."
    yield from source.rule_lines(folder)
    yield '# The duty and the installation go here, as in: flow = "70 m3/h"'
    if "model" in draft.labels:
        yield from _choice("model", draft.labels["model"])
        yield '# Or write model = "?" to choose among them all.'
    yield "\n[curve]"
    yield from source.file_lines("file", draft.sheet, folder)
    if draft.series:
        yield from _series(draft.series)
        return
    yield 'columns = [  # in the file\'s order, with "" for a column to skip'
    for column in draft.columns:
        yield from (f"    {line}" for line in _column(column))
    yield "]"
    if not any(column.header for column in draft.columns):
        yield '# The file has no header. Name each column with its unit, as in "flow [m3/h]".'
    for key, values in draft.labels.items():
        if key != "model":
            yield from _choice(key, values)
    for header, values in draft.where.items():
        yield from _choice(f"where.{toml_key(header)}", values)


def _choice(key: str, values: list[str]) -> Iterator[str]:
    shown = ", ".join(values[:CHOICES_SHOWN]) + (", …" if len(values) > CHOICES_SHOWN else "")
    yield ""
    yield from _comment(f"The file has several. Pick one of: {shown}")
    yield f"# {key} = {toml_string(values[0])}"


def _column(column: DraftColumn) -> Iterator[str]:
    (about,) = _comment(f"{column.header[:40] or 'No header'}: {samples_of(column)}"[:96])
    if column.placed:
        yield f"{toml_string(_meaning_of(column.placed))},  {about}"
    elif column.candidates:
        yield from _comment(_doubt_of(column))
        yield f'"",  # or {toml_string(_meaning_of(column.candidates[0]))}  {about}'
    else:
        yield f'"",  {about}'


def _series(series: list[DraftColumn]) -> Iterator[str]:
    yield "\n# Take the # off the data sets of one impeller, and put the chart's unit for each ?."
    yield "[curve.series]"
    for column in series:
        meant = toml_string(_meaning_of(column.candidates[0]) if column.candidates else "?")
        yield f'# {toml_string(column.header)} = ["flow [?]", {meant}]  # {samples_of(column)}'
