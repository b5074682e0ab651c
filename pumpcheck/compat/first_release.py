"""What the first release had built in. Every other built-in name gives way to a user's own.

The data beside this module is history: it never changes. Every layer may import this module, so
it imports none of them.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

from pydantic import TypeAdapter


@dataclass(frozen=True)
class PackOutline:
    checks: list[str]
    severity: dict[str, Literal["error", "warning"]]
    trigger: str = "False"


@dataclass(frozen=True)
class Release:
    names: Mapping[str, frozenset[str]]  # by section of a rule file, and "aliases" and "settings"
    packs: Mapping[str, PackOutline]
    warnings: frozenset[str]  # the checks whose own severity was not "error"

    def had(self, section: str, name: str) -> bool:
        return name in self.names.get(section, ())


@cache
def first_release() -> Release:
    return TypeAdapter(Release).validate_json(Path(__file__).with_suffix(".json").read_bytes())
