"""A drafted case file as TOML. The table's own text stays a string or a comment."""

import json
import re
import textwrap
from collections.abc import Iterator, Sequence

from pumpcheck.inputs.tables.draft import DraftColumn, Meaning, TableDraft
from pumpcheck.support.errors import listed

WIDTH = 98
LONGEST_SAMPLE = 24


def toml_string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def toml_key(text: str) -> str:
    return text if re.fullmatch(r"[A-Za-z0-9_-]+", text) else toml_string(text)


def comment(text: str) -> Iterator[str]:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return (f"# {line}" for line in textwrap.wrap(printable, WIDTH))


def table_case(
    draft: TableDraft, path: str, rules: Sequence[str] = (), encoding: str | None = None
) -> str:
    """The paths of the table and of the rule files start at the case file's folder."""
    return "".join(f"{line}\n" for line in _lines(draft, path, rules, encoding))


def _lines(
    draft: TableDraft, path: str, rules: Sequence[str], encoding: str | None
) -> Iterator[str]:
    kind = "log" if draft.is_log else "table"
    yield f"# A draft. Compare each line with your {kind} before you trust a result."
    yield f"{kind} = {toml_string(path)}"
    if draft.sheet:
        yield f"sheet = {toml_string(draft.sheet)}"
    if encoding:
        yield f"encoding = {toml_string(encoding)}"
    if rules:
        yield f"rules = [{', '.join(map(toml_string, rules))}]"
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
        yield f"undecided = [{', '.join(map(toml_string, draft.undecided))}]"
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
    text = " | ".join(cut) or "empty"
    return "".join(letter if letter.isprintable() else " " for letter in text)
