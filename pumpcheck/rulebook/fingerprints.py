"""Digests of rules as they are written, without their prose, examples and spacing."""

import hashlib
import json
from collections.abc import Iterable
from functools import cache
from typing import Any

from pumpcheck.rulebook.load import built_in_sources
from pumpcheck.rulebook.prepared import prepared
from pumpcheck.rulebook.renaming import PROSE
from pumpcheck.rulebook.schema import RuleFile, Spec
from pumpcheck.rulebook.shadowing import SECTIONS
from pumpcheck.version import __version__

WITHOUT_EFFECT = {*PROSE, "example", "example_within", "passes", "fails", "advice", "basis", "show"}
WITHOUT_EFFECT |= {"break_even_within", "money", "limit_first", "accounts_for"}


def digest(data: object) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()


@cache
def built_in_digest() -> str:
    """The version is a part of it, since the engine too decides what a rule comes to."""
    return prepared("digest", _built_in_digest)


def _built_in_digest() -> str:
    files = [source.spec for source in built_in_sources()]
    return digest([__version__, fingerprints(files)])[:16]


def fingerprints(files: Iterable[RuleFile]) -> dict[str, str]:
    """For each entry, by a label such as "checks.npsh"."""
    return {
        f"{section}.{name}": digest([file.topic, _effective_part(entry)])[:16]
        for file in files
        for section in SECTIONS
        if section != "notes"
        for name, entry in getattr(file, section).items()
    }


def _effective_part(entry: Spec | str) -> Any:
    if isinstance(entry, str):
        return "".join(entry.split())
    # Keys that are left at their defaults are left out, so that a new key changes nothing.
    data = entry.model_dump(exclude=WITHOUT_EFFECT, exclude_defaults=True)
    return {key: _effective_part(it) if isinstance(it, str) else it for key, it in data.items()}
