"""How Python refers to built-in rules, whose usual names a user's rule file may have taken."""

from functools import lru_cache
from typing import Self

from pumpcheck.compat.first_release import first_release
from pumpcheck.rulebook.model import Rulebook

SECTION_BY_SUFFIX = {"check": "checks", "pack": "packs", "table": "tables"}


class BuiltInNames:
    """A subclass lists names as annotations, and `of` says what a rulebook calls each of them.

    `flow: str` is a quantity, and `on_curve_check: str` is the check `on-curve`. A name that no
    user can take, because the first release had it, can also be read on the class.
    """

    def __init_subclass__(cls) -> None:
        for attribute, (section, name) in cls.listed().items():
            if first_release().had(section, name):
                setattr(cls, attribute, name)

    def __init__(self, rulebook: Rulebook) -> None:
        self._rulebook = rulebook
        for attribute, (section, name) in self.listed().items():
            setattr(self, attribute, rulebook.built_in(name, section))

    @classmethod
    @lru_cache(maxsize=64)
    def of(cls, rulebook: Rulebook) -> Self:
        return cls(rulebook)

    @classmethod
    def listed(cls) -> dict[str, tuple[str, str]]:
        """For each attribute, its section of the rules and its usual name there."""
        attributes = (it for base in cls.__mro__ for it in vars(base).get("__annotations__", ()))
        return {attribute: _section_and_name(attribute) for attribute in attributes}

    def composed(self, name: str) -> str:
        """One of a family of quantities, such as the one for each column of a curve."""
        return self._rulebook.built_in(name)


def _section_and_name(attribute: str) -> tuple[str, str]:
    name, _, suffix = attribute.rpartition("_")
    if suffix not in SECTION_BY_SUFFIX:
        return "quantities", attribute
    return SECTION_BY_SUFFIX[suffix], name if suffix == "table" else name.replace("_", "-")
