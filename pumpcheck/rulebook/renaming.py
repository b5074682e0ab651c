"""Moving built-in rules out of the way of a user's names, before either is built.

It goes by the types in the schema, so a new key that holds names, ids or formulas is followed.
"""

import ast
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any, Literal, NamedTuple, TypeVar, get_args, get_origin, get_type_hints

from pumpcheck.rulebook.names import normalise
from pumpcheck.rulebook.rules import PLACEHOLDER
from pumpcheck.rulebook.schema import Example, Id, QuantitySpec, RuleFile, Spec, TableSpec
from pumpcheck.rulebook.shadowing import (
    NAMED_WITH_UNDERSCORES,
    SECTIONS,
    Key,
    OwnRules,
    generated_id,
    generated_ids,
    new_names,
    written_names,
)
from pumpcheck.rulebook.sources import Source

PROSE = {"title", "why", "text", "source", "note", "if_missing", "leaves_out", "symbol"}
PROSE |= {"row_notes", "assumed_as", "in_words"}
UNITS = ("unit", "show", "range", "break_even_within", "money")
# The section that a key's ids are of. An id under any other key is looked for in all of them.
REFERS_TO = {
    **dict.fromkeys(("topic", "topics", "uses", "frees_topics"), "topics"),
    **dict.fromkeys(("packs", "adds", "running"), "packs"),
    **dict.fromkeys(("checks", "presumes", "only_with", "severity"), "checks"),
    **dict.fromkeys(("repeats", "replaces", "turns_on", "until", "judged_by"), "checks"),
    "used": "relations",
    **dict.fromkeys(("at", "then", "not_in"), "points"),
    "after": "adjustments",
}
ID_SECTIONS = tuple(section for section in SECTIONS if section not in NAMED_WITH_UNDERSCORES)
QUOTED = re.compile(r"""'[^']*'|"[^"]*\"""")
TOKEN = re.compile(
    rf"\b(?P<asks>used|running)\s*\((?P<ids>[^()]*)\)|{QUOTED.pattern}"
    r"|\b(?P<name>[a-z]\w*)(?:\.(?P<column>\w+)|(?P<call>\s*\())?"
)

AnySpec = TypeVar("AnySpec", bound=Spec)


def rename_built_ins(
    built_in: Sequence[Source], own: Sequence[Source]
) -> tuple[list[Source], OwnRules]:
    """The built-in sources, without the names that the user's have."""
    if not own:
        return list(built_in), OwnRules()
    taken = frozenset(key for source in own for key in names_in(source.spec))
    ours = {key for source in built_in for key in names_in(source.spec)}
    renamed = new_names(ours, taken)
    for pack, name in (it for source in built_in for it in generated_ids(source.spec)):
        new_pack = pack and renamed.get(("packs", pack), pack)
        new_id = generated_id(new_pack, renamed.get(("quantities", name), name))
        if new_id != generated_id(pack, name):
            renamed["relations", generated_id(pack, name)] = new_id
    sources = _renamed_sources(tuple(built_in), frozenset(renamed.items())) if renamed else built_in
    return list(sources), OwnRules([source.spec for source in own], taken, renamed)


@lru_cache(maxsize=8)
def _renamed_sources(
    built_in: tuple[Source, ...], renamed: frozenset[tuple[Key, str]]
) -> list[Source]:
    renamer = _Renamer(dict(renamed), [source.spec for source in built_in])
    return [renamer.source(source) for source in built_in]


def names_in(file: RuleFile) -> Iterator[Key]:
    """Every name that a file defines, with its aliases and the ids made up for its defaults."""
    yield from written_names(file)
    yield from (("relations", generated_id(*it)) for it in generated_ids(file))
    for aliases in (*(it.aliases for it in file.quantities.values()), *file.aliases.values()):
        yield from (("aliases", normalise(alias)) for alias in aliases)


class _Renamer:
    def __init__(self, renamed: Mapping[Key, str], files: Sequence[RuleFile]) -> None:
        self.renamed = renamed
        self.section = ""  # the one being read: an entry includes others of its own kind
        self.curves = {name for file in files for name in file.curves}
        quantities = (item for file in files for item in file.quantities.items())
        self.worded = {name for name, it in quantities if it.type not in ("number", "whole")}

    def name(self, name: str, *sections: str) -> str:
        found = (self.renamed.get((section, name)) for section in sections)
        return next(filter(None, found), name)

    def source(self, source: Source) -> Source:
        file, written_keys = source.spec, dict(source.written_keys)
        topic = self.name(source.topic, "topics")
        changes: dict[str, Any] = {"topic": file.topic and topic}
        changes["example"] = self.example(file.example)
        for section in SECTIONS:
            self.section, changes[section] = section, {}
            for name, entry in getattr(file, section).items():
                new_name = self.name(name, section)
                changes[section][new_name] = self.formulas(entry)
                written_keys[new_name] = written_keys.get(name, name)
        for section, extended in (("more_changes", "points"), ("more_scalings", "adjustments")):
            entries = getattr(file, section).items()
            changes[section] = {self.name(id, extended): self.formulas(it) for id, it in entries}
        spec = file.model_copy(update=changes | self.words(file))
        return replace(source, spec=spec, topic=topic, written_keys=written_keys)

    def words(self, file: RuleFile) -> dict[str, Any]:
        def named(entries: Mapping[str, Any]) -> dict[str, Any]:
            return {self.name(key, "quantities", "ambiguous"): it for key, it in entries.items()}

        return {
            "aliases": {key: self.aliases(it) for key, it in named(file.aliases).items()},
            "by_unit": {key: self.formulas(it) for key, it in named(file.by_unit).items()},
            "headers": {
                key: it.model_copy(update={"bears_on": self.formulas(it.bears_on)})
                for key, it in named(file.headers).items()
            },
            "meanings": {
                key: it.model_copy(
                    update={
                        "stands_in_for": self.formulas(it.stands_in_for),
                        "standard_sizes": [
                            self.name(table, "tables") for table in it.standard_sizes
                        ],
                    }
                )
                for key, it in named(file.meanings).items()
            },
            "fixes": {
                key: it.model_copy(
                    update={
                        "sizes": [self.name(table, "tables") for table in it.sizes],
                        "either_way_for": [self.name(id, "checks") for id in it.either_way_for],
                        "only_if": named(it.only_if),
                    }
                )
                for key, it in named(file.fixes).items()
            },
            "windows": named(file.windows),
            "sections": {id: self.spec(it) for id, it in file.sections.items()},
            "out_of_scope": {
                id: it.model_copy(update={"values": named(it.values)})
                for id, it in file.out_of_scope.items()
            },
        }

    def aliases(self, aliases: list[str]) -> list[str]:
        return [self.renamed.get(("aliases", normalise(it)), it) for it in aliases]

    def spec(self, spec: AnySpec) -> AnySpec:
        if isinstance(spec, TableSpec):
            return spec
        hints = _hints(type(spec))
        changes = {key: self.field(key, getattr(spec, key), hints[key]) for key in hints}
        if isinstance(spec, QuantitySpec):
            # These hold words for people to type, and no formulas.
            table = self.name(spec.choices, "tables") if isinstance(spec.choices, str) else None
            changes |= {"default": spec.default, "choices": table or spec.choices}
            changes["aliases"] = self.aliases(spec.aliases)
        return spec.model_copy(update=changes)

    def field(self, key: str, value: Any, hint: "_Hint") -> Any:
        if not value or key in UNITS:
            return value
        if key in PROSE and isinstance(value, dict):
            return {word: self.prose(text) for word, text in value.items()}
        if key in PROSE:
            return self.prose(value)
        if hint.has_example:
            return self.example(value)
        if not hint.has_id:
            return value if hint.has_keyword else self.formulas(value)
        sections = [REFERS_TO[key]] if key in REFERS_TO else ID_SECTIONS
        if key == "include":
            sections = [self.section]
        if isinstance(value, dict):
            return {
                self.name(id, *sections): it if hint.has_keyword else self.formulas(it)
                for id, it in value.items()
            }
        if isinstance(value, list):
            return [self.name(id, *sections) for id in value]
        return self.name(value, *sections)

    def formulas(self, value: Any) -> Any:
        """A name alone is the simplest formula."""
        if isinstance(value, Spec):
            return self.spec(value)
        if isinstance(value, list):
            return [self.formulas(item) for item in value]
        if isinstance(value, dict):
            # What a choice is set to is a word, even if a quantity is called the same.
            return {
                self.formulas(key): item if key in self.worded else self.formulas(item)
                for key, item in value.items()
            }
        if not isinstance(value, str):
            return value
        changed = TOKEN.sub(self.token, value)
        return changed if changed == value or _is_formula(value) else self.prose(value)

    def token(self, match: re.Match[str]) -> str:
        name, column = match["name"], match["column"]
        if match["asks"]:
            section = REFERS_TO[match["asks"]]
            ids = QUOTED.sub(lambda id: repr(self.name(id[0][1:-1], section)), match["ids"])
            return f"{match['asks']}({ids})"
        if not name:
            return match[0]
        if match["call"]:
            return self.name(name, "functions") + match["call"]
        if not column:
            return self.name(name, "quantities", "definitions", "curves")
        if name in self.curves:
            return f"{self.name(name, 'curves')}.{self.name(column, 'quantities')}"
        return f"{self.name(name, 'tables')}.{column}"

    def prose(self, text: str) -> str:
        return PLACEHOLDER.sub(lambda match: "{" + self.name(match[1], "quantities") + "}", text)

    def example(self, example: Any) -> Any:
        if isinstance(example, list):
            return [self.example(it) for it in example]
        sections = ("quantities", "aliases", "curves")
        return {self.name(key, *sections): value for key, value in example.items()}


class _Hint(NamedTuple):
    """What a key's type is made of."""

    has_keyword: bool
    has_example: bool
    has_id: bool


@cache
def _hints(kind: type) -> dict[str, _Hint]:
    assert issubclass(kind, Spec)
    types = get_type_hints(kind, include_extras=True)
    hints = {}
    for key in kind.model_fields:
        parts = list(_parts_of(types[key]))
        has_keyword = any(get_origin(part) is Literal for part in parts)
        hints[key] = _Hint(has_keyword, Example in parts, Id in parts)
    return hints


def _parts_of(hint: Any) -> Iterator[Any]:
    yield hint
    for argument in get_args(hint):
        yield from _parts_of(argument)


def _is_formula(text: str) -> bool:
    try:
        with warnings.catch_warnings(action="ignore"):
            ast.parse(" ".join(text.split()))
    except SyntaxError:
        return False
    return True
