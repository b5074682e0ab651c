"""Putting what was typed in a form into the text of a case file."""

import re
from collections.abc import Mapping
from dataclasses import replace

import tomlkit
from tomlkit.items import Item

from pumpcheck.api.editing.entries import CaseText
from pumpcheck.api.editing.statements import Statement, statements_of
from pumpcheck.inputs.entries import CURVE_KEYS, Keys
from pumpcheck.output.page.form import SETTINGS, UNPLACED_ID, FormEntry
from pumpcheck.rulebook.model import Quantity
from pumpcheck.rulebook.names import normalise
from pumpcheck.support.errors import quoted, refuse
from pumpcheck.support.files import FENCED

PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?")


def with_values(case: CaseText, values: Mapping[str, str]) -> str:
    """`values` are by the id of their field. An empty one takes its key out."""
    text = case.text
    for id, typed in values.items():
        if id.startswith(UNPLACED_ID):
            text = _with_value(text, ("unplaced", id.removeprefix(UNPLACED_ID)), None)
            continue
        entry = case.entries.get(id)
        quantity = entry.quantity if entry else case.rulebook.quantities.get(id)
        if not (entry or quantity or id in SETTINGS):
            raise refuse(f"the rules no longer have {quoted(id)}. Undo, or discard your changes.")
        keys = entry.keys if entry else _new_keys(case, id)
        value = _toml_value(id, quantity, _as_labelled(case, keys, quantity, typed.strip()))
        text = _with_value(text, keys, value)
    return text


def _as_labelled(case: CaseText, keys: Keys, quantity: Quantity | None, typed: str) -> str:
    """The field says "gauge" or "absolute". If its key does not, the unit must."""
    if quantity is None or not quantity.reference or case.meaning(keys, typed)[0]:
        return typed
    marked = f"{typed}({quantity.reference[0]})"
    return marked if case.meaning(keys, marked)[0] is quantity else typed


def edited_entries(
    case: CaseText, values: Mapping[str, str], now: CaseText
) -> dict[str, FormEntry]:
    """Each field keeps its id, though a unit such as t/h may change what its key means."""
    written = {entry.keys: entry for entry in now.entries.values()}
    entries = {}
    for id in dict.fromkeys([*case.entries, *values]):
        if id.startswith(UNPLACED_ID):
            continue
        old = case.entries.get(id)
        keys = old.keys if old else _new_keys(case, id)
        quantity = old.quantity if old else case.rulebook.quantities.get(id)
        # A key of the curve is written, but is no entry.
        typed = values.get(id, "").strip()
        entry = written.get(keys) or FormEntry(id, keys, typed, quantity, is_sample=not typed)
        entries[id] = replace(entry, quantity=entry.quantity or quantity)
    return entries


def with_section(text: str, name: str, section: str | None) -> str:
    """The new section stands where the old one stood, and comments on lines of their own stay."""
    statements = statements_of(text)
    old = [index for index, it in enumerate(statements) if _is_in_section(it, name)]
    pieces = ["" if index in old else it.text for index, it in enumerate(statements)]
    if section:
        section = section.strip() + "\n"
        if not any(statement.is_header for statement in statements_of(section)):
            section = f"[{name}]\n{section}"
        headers = [index for index in old if statements[index].is_header]
        if headers:
            pieces[headers[0]] = section
        else:
            pieces.insert(_end(statements), "\n" + section)
    return "".join(pieces)


def _is_in_section(statement: Statement, name: str) -> bool:
    every = [statement.table] if statement.is_header else statement.values
    flat = [f"{name}_{key}" for key in CURVE_KEYS]
    return any(normalise(keys[0]) in (name, *flat) for keys in every if keys)


def _toml_value(id: str, quantity: Quantity | None, typed: str) -> Item | None:
    kind = quantity.type if quantity else "text"
    if not typed:
        return None
    if id == "packs" or kind == "list":
        items = [item.strip() for item in re.split("[,;+]", typed) if item.strip()]
        array = tomlkit.array()
        array.extend([] if typed.lower() in ("none", "0") else items)
        return array
    is_number = kind in ("number", "whole") and PLAIN_NUMBER.fullmatch(typed)
    if is_number or (kind == "flag" and typed in ("true", "false")):
        return tomlkit.value(typed)
    return tomlkit.string(typed)


def _new_keys(case: CaseText, name: str) -> Keys:
    """Under a section that the file has, such as `[suction]`, if it means the same there."""
    for statement in statements_of(case.text):
        if statement.is_header and (len(statement.table) == 1 or statement.starts_an_entry):
            first = normalise(statement.table[0])
            prefix = "_".join([case.rulebook.prefixes.get(first, first), *statement.table[1:]])
            keys = (*statement.table, name.removeprefix(f"{prefix}_"))
            if keys[-1] != name and keys[0] not in case.settings:
                quantity, _ = case.meaning(keys)
                if quantity and quantity.name == name:
                    return keys
    return (name,)


def _with_value(text: str, keys: Keys, value: Item | None) -> str:
    statements = statements_of(text)
    pieces = [statement.text for statement in statements]
    given = [index for index, it in enumerate(statements) if keys in it.values]
    samples = [index for index, it in enumerate(statements) if keys in it.samples]
    changed = given if value is None else (given or samples)[:1]
    for index in changed:
        pieces[index] = statements[index].with_value(keys, value)
    if value is not None and not changed:
        line = f"{tomlkit.key(keys[-1]).as_string()} = {value.as_string()}\n"
        pieces.insert(_place_for(statements, keys), line)
    return "".join(pieces)


def _place_for(statements: list[Statement], keys: Keys) -> int:
    """After the last key of its table, as the comments that follow belong to the next one."""
    own = [
        index
        for index, it in enumerate(statements)
        if it.table == keys[:-1] and (it.values or it.samples or it.is_header)
    ]
    if own:
        return own[0] if keys == ("name",) else own[-1] + 1
    headers = [index for index, it in enumerate(statements) if it.is_header]
    place = headers[0] if headers else _end(statements)
    while headers and place and statements[place - 1].is_comment:
        place -= 1
    return place


def _end(statements: list[Statement]) -> int:
    """Before the closing fence, if the text was copied with one."""
    if not FENCED.fullmatch("".join(statement.text for statement in statements)):
        return len(statements)
    return max(index for index, it in enumerate(statements) if it.text.startswith("```"))
