"""A drafted case file as TOML. The table's own text stays a string or a comment."""

import json
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence

from pumpcheck.inputs.curves.draft import CurveDraft
from pumpcheck.inputs.tables.draft import DraftColumn, Meaning, TableDraft
from pumpcheck.support.errors import listed

WIDTH = 98
LONGEST_SAMPLE = 24
CHOICES_SHOWN = 6


def toml_string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def toml_key(text: str) -> str:
    return text if re.fullmatch(r"[A-Za-z0-9_-]+", text) else toml_string(text)


def toml_array(texts: Iterable[str]) -> str:
    return f"[{', '.join(map(toml_string, texts))}]"


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def comment(text: str) -> Iterator[str]:
    return (f"# {line}" for line in textwrap.wrap(_printable(text), WIDTH))


def _reading(path: str, sheet: str | None, encoding: str | None, key: str) -> Iterator[str]:
    """The lines that name the file, and say how it is read."""
    settings = {key: path, "sheet": sheet, "encoding": encoding}
    return (f"{name} = {toml_string(it)}" for name, it in settings.items() if it)


def table_lines(
    draft: TableDraft, path: str, rules: Sequence[str], encoding: str | None
) -> Iterator[str]:
    """The paths of the table and of the rule files start at the case file's folder."""
    kind = "log" if draft.is_log else "table"
    yield f"# A draft. Compare each line with your {kind} before you trust a result."
    yield from _reading(path, draft.sheet, encoding, kind)
    if rules:
        yield f"rules = {toml_array(rules)}"
    if draft.asks_date_order:
        yield ""
        yield "# The dates do not show their order. Take the # out of one of these."
        yield '# date_order = "day first"'
        yield '# date_order = "month first"'
    if draft.marks:
        marks = [it if re.fullmatch(r"0|-9+", it) else toml_string(it) for it in draft.marks]
        yield ""
        yield '# These cells make their rows invalid. If they mean "unknown", take out the #.'
        yield f"# missing = [{', '.join(marks)}]"
    if draft.undecided:
        yield ""
        yield "# These may hold something that would be assumed, and keep the rows from passing."
        yield "# Map each one below, or take it off this list to leave it out."
        yield f"undecided = {toml_array(draft.undecided)}"
    yield ""
    yield '# What holds for every row goes here, as in: altitude = "900 m"'
    yield ""
    yield "[columns]  # only these are read"
    if draft.is_log and any("{pump}" in column.header for column in draft.columns):
        yield "# {pump} stands for a pump's name. Each pump that it finds is a case of its own."
    for column in draft.columns:
        if column.placed:
            yield f"{_entry(column, column.placed)}  # {samples_of(column)}"
    for column in draft.columns:
        if column.candidates:
            yield ""
            yield from comment(doubt_of(column))
            yield f"# {_entry(column, column.candidates[0])}  # {samples_of(column)}"
    if others := [it for it in draft.columns if not it.placed and not it.candidates]:
        yield ""
        yield "# Not recognised. `pumpcheck rules list` shows every name."
        yield from (f'# {toml_key(it.header)} = ""  # {samples_of(it)}' for it in others)


def _entry(column: DraftColumn, meaning: Meaning) -> str:
    return f"{toml_key(column.header)} = {toml_string(meaning_of(meaning))}"


def meaning_of(meaning: Meaning) -> str:
    unit = "?" if meaning.needs_unit else meaning.unit
    return f"{meaning.quantity} [{unit}]" if unit else meaning.quantity


def doubt_of(column: DraftColumn) -> str:
    sentences = [column.doubt]
    if others := [it.quantity for it in column.candidates[1:]]:
        sentences.append(f"It may also be {listed(others, 'or')}.")
    return " ".join(sentences)


def samples_of(column: DraftColumn) -> str:
    cut = [it if len(it) <= LONGEST_SAMPLE else f"{it[:LONGEST_SAMPLE]}…" for it in column.samples]
    return _printable(" | ".join(cut) or "empty")


def curve_lines(
    draft: CurveDraft, path: str, rules: Sequence[str], encoding: str | None
) -> Iterator[str]:
    yield "# A draft. Compare each line with your file before you trust a result."
    if rules:
        yield f"rules = {toml_array(rules)}"
    yield '# The duty and the installation go here, as in: flow = "70 m3/h"'
    if "model" in draft.labels:
        yield from _choice("model", draft.labels["model"])
        yield '# Or write model = "?" to choose among them all.'
    yield ""
    yield "[curve]"
    yield from _reading(path, draft.sheet, encoding, "file")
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
    more = ", …" if len(values) > CHOICES_SHOWN else ""
    yield ""
    yield from comment(
        f"The file has several. Pick one of: {', '.join(values[:CHOICES_SHOWN])}{more}"
    )
    yield f"# {key} = {toml_string(values[0])}"


def _column(column: DraftColumn) -> Iterator[str]:
    (about,) = comment(f"{column.header[:40] or 'No header'}: {samples_of(column)}"[:96])
    if column.placed:
        yield f"{toml_string(meaning_of(column.placed))},  {about}"
    elif column.candidates:
        yield from comment(doubt_of(column))
        yield f'"",  # or {toml_string(meaning_of(column.candidates[0]))}  {about}'
    else:
        yield f'"",  {about}'


def _series(series: list[DraftColumn]) -> Iterator[str]:
    yield ""
    yield "# Take the # off the data sets of one impeller, and put the chart's unit for each ?."
    yield "[curve.series]"
    for column in series:
        meant = toml_string(meaning_of(column.candidates[0]) if column.candidates else "?")
        yield f'# {toml_string(column.header)} = ["flow [?]", {meant}]  # {samples_of(column)}'
