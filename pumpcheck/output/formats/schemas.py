"""JSON Schemas of case files and rule files, for editors."""

from typing import Any

from pumpcheck.inputs.case_file import Settings
from pumpcheck.rulebook.lists import Entry
from pumpcheck.rulebook.model import Quantity, Rulebook
from pumpcheck.rulebook.schema import RuleFile

DIALECT = {"$schema": "https://json-schema.org/draft/2020-12/schema"}


def rule_schema() -> dict[str, Any]:
    schema = RuleFile.model_json_schema()
    # Until `for_each` has filled them in, names hold placeholders that their patterns would refuse.
    for section in schema["properties"].values():
        for entry in section.pop("patternProperties", {}).values():
            section["additionalProperties"] = entry
    return {**DIALECT, **_without_patterns(schema)}


def _without_patterns(schema: Any) -> Any:
    if isinstance(schema, list):
        return list(map(_without_patterns, schema))
    if not isinstance(schema, dict):
        return schema
    return {key: _without_patterns(value) for key, value in schema.items() if key != "pattern"}


def case_schema(book: Rulebook) -> dict[str, Any]:
    schema = Settings.model_json_schema()
    schema |= {"title": "pumpcheck case", "description": "A pump and its installation."}
    # Names may also be aliases, in any letter case, so other keys have to be allowed.
    del schema["additionalProperties"]
    properties = schema["properties"]
    entries = {name: _entry(it) for name, it in book.quantities.items() if not it.entry}
    for name, count in book.lists.items():
        own = (it for it in book.quantities.values() if it.entry == Entry(name, 1))
        keys = {it.name.removeprefix(f"{name}_1_"): _entry(it) for it in own}
        items = {"type": "object", "properties": keys}
        entries[count.name] = {"description": count.title, "type": "array", "items": items}
    properties |= entries
    for name, entry in entries.items():
        prefix, _, rest = name.partition("_")
        if rest and prefix not in book.quantities and prefix not in Settings.model_fields:
            table = properties.setdefault(prefix, {"type": "object", "properties": {}})
            table["properties"][rest] = entry
    return DIALECT | schema


def _entry(quantity: Quantity) -> dict[str, Any]:
    entry: dict[str, Any] = {"description": f"{quantity.title}. {quantity.note}".strip()}
    choices = list(dict.fromkeys(quantity.choices.values()))
    if quantity.type == "flag" or set(choices) == {"true", "false"}:
        return entry | {"type": ["boolean", "string"]}
    if quantity.is_identity:
        return entry | {"type": ["string", "number"]}
    if quantity.type == "list":
        return entry | {"type": ["array", "string"], "items": {"examples": choices}}
    if not quantity.is_numeric:
        return entry | {"type": ["string", "integer"], "examples": choices}
    if quantity.unit.text:
        return entry | {"type": "string", "examples": [f"1 {quantity.shown_in.text}"]}
    return entry | {"type": ["number", "string"]}
