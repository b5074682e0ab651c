"""Which built-in names step aside for a user's own, and what they are called then."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from pumpcheck.compat.first_release import first_release
from pumpcheck.rulebook.schema import RuleFile

Key = tuple[str, str]  # a section, and a name in it

# These define nothing that a rule could refer to. They say how a case may be typed.
WORD_SECTIONS: tuple[str, ...] = (
    "aliases",
    "by_unit",
    "prefixes",
    "sides",
    "headers",
    "out_of_scope",
)
WORD_SECTIONS += ("synonyms", "word_lists", "meanings", "fixes", "windows", "sections")
SECTIONS = tuple(
    key
    for key, it in RuleFile.model_fields.items()
    if isinstance(it.default, dict)
    and key not in ("example", "sources", "more_changes", "more_scalings", *WORD_SECTIONS)
)
SPELLINGS = ("quantities", "aliases", "ambiguous")
# The sections whose names can be mistaken for one another: in a case, or in a formula.
RIVALS = (SPELLINGS, ("quantities", "definitions"), ("tables", "curves"), ("quantities", "curves"))
NAMED_WITH_UNDERSCORES = (*SPELLINGS, "definitions", "functions", "tables", "curves")


@dataclass(frozen=True)
class OwnRules:
    """A user's rule files, and the built-in names that they have taken."""

    files: Sequence[RuleFile] = ()
    names: frozenset[Key] = frozenset()
    renamed: Mapping[Key, str] = field(default_factory=dict)

    @cached_property
    def spellings(self) -> frozenset[str]:
        return frozenset(name for section, name in self.names if section in SPELLINGS)

    def is_newer_spelling(self, spelling: str) -> bool:
        """Whether a known spelling is neither the user's nor one of the first release."""
        was_known = any(first_release().had(section, spelling) for section in SPELLINGS)
        return not was_known and spelling not in self.spellings


def written_names(file: RuleFile) -> Iterator[Key]:
    for section in SECTIONS:
        yield from ((section, name) for name in getattr(file, section))
    if file.topic:
        yield "topics", file.topic


def generated_ids(file: RuleFile) -> Iterator[tuple[str | None, str]]:
    """The pack and quantity of each relation that stands for a default or for a pack's limit."""
    for name, quantity in file.quantities.items():
        if quantity.default is not None and quantity.type in ("number", "whole"):
            yield None, name
    for id, pack in file.packs.items():
        yield from ((id, name) for name in pack.limits)


def generated_id(pack: str | None, quantity: str) -> str:
    return f"{pack or 'default'}-{quantity.replace('_', '-')}"


def new_names(built_in: set[Key], own: frozenset[Key]) -> dict[Key, str]:
    """A name of the first release stays, so that to define it again is still an error."""
    in_use = {name for _, name in built_in | own}
    renamed = {}
    for section, name in built_in:
        rivals = {section}.union(*(group for group in RIVALS if section in group))
        if any((it, name) in own for it in rivals) and not first_release().had(section, name):
            renamed[section, name] = _free_name(section, name, in_use)
    return renamed


def _free_name(section: str, name: str, in_use: set[str]) -> str:
    prefix = "builtin_" if section in NAMED_WITH_UNDERSCORES else "builtin-"
    # A limit is known by how its name starts.
    start = "limit_" if name.startswith("limit_") else ""
    while name in in_use:
        name = start + prefix + name.removeprefix(start)
    return name
