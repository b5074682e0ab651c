"""The built-in rules, built once and kept as data, so that a run need not build them again.

A copy is used only if the rule files, our code and the libraries are those that it was made with,
and if it is whole. Otherwise, or where it cannot be written, the rules are simply built again.
Reading it can call nothing but the constructors that `_Reader` lists.
"""

import hashlib
import io
import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import is_dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
import pydantic
import sympy

from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.schema import Spec
from pumpcheck.support.files import data_path

PACKAGE = Path(__file__).parents[1]
# Beside Python's own bytecode: whoever can write there can change the program itself.
FOLDER: Path | None = PACKAGE / "__pycache__"
MOST_COPIES = 12
CODE_THAT_BUILDS = ("rulebook", "units", "support", "compat")
DATA_MODULES = {
    f"pumpcheck.{it}"
    for it in (
        *("rulebook.model", "rulebook.schema", "rulebook.series", "rulebook.shadowing"),
        *("rulebook.parse", "rulebook.lists", "rulebook.rules", "rulebook.sources"),
        "units.registry",
    )
}
CONSTRUCTORS = {("numpy", "array"), ("pumpcheck.rulebook.nodes", "restored")}

Kept = TypeVar("Kept")


def prepared(label: object, build: Callable[[], Kept]) -> Kept:
    """What `build` gives, from an earlier run if that is sure to be the same."""
    if FOLDER is None:
        return build()
    path = FOLDER / f"rules-{_checksum(repr((label, sys.version)).encode()).hex()[:16]}.bin"
    with suppress(Exception):  # whatever is wrong with a copy, building again mends it
        saved = path.read_bytes()
        seal, data = saved[:32], saved[32:]
        if seal == _checksum(_origin() + repr(label).encode() + data):
            return cast(Kept, _Reader(io.BytesIO(data)).load())
    built = build()
    with suppress(OSError):
        _save(path, label, built)
    return built


def _checksum(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()


@cache
def _origin() -> bytes:
    """Of all that a copy is made from."""
    origin = hashlib.sha256(repr((sympy.__version__, np.__version__, pydantic.VERSION)).encode())
    origin.update((PACKAGE / "version.py").read_bytes())
    for top in (data_path("rules"), *(PACKAGE / it for it in CODE_THAT_BUILDS)):
        for path in sorted(it for it in top.rglob("*.*") if it.suffix != ".pyc"):
            origin.update(os.fsencode(path) + path.read_bytes())
    return origin.digest()


def _save(path: Path, label: object, built: object) -> None:
    path.parent.mkdir(exist_ok=True)
    scratch = path.with_suffix(f".{os.urandom(8).hex()}.tmp")
    try:
        with scratch.open("wb") as file:
            _Writer(stream := io.BytesIO(), pickle.HIGHEST_PROTOCOL).dump(built)
            data = stream.getvalue()
            file.write(_checksum(_origin() + repr(label).encode() + data) + data)
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)
    copies = sorted(path.parent.glob("rules-*.bin"), key=lambda it: -it.stat().st_mtime)
    for old in copies[MOST_COPIES:]:
        old.unlink()


class _Writer(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, sympy.Basic):
            return nodes.restored, nodes.parts_of(value)
        if isinstance(value, np.ndarray | np.generic):
            return (
                (np.array, (value.tolist(),))
                if value.ndim
                else (nodes.restored, ("", value.item()))
            )
        return NotImplemented


class _Reader(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        if "." not in name and (module in DATA_MODULES or (module, name) in CONSTRUCTORS):
            found = super().find_class(module, name)
            is_ours = isinstance(found, type) and found.__module__ == module
            is_data = is_ours and (is_dataclass(found) or issubclass(found, Spec | tuple))
            if is_data or (module, name) in CONSTRUCTORS:
                return found
        raise pickle.UnpicklingError(f"{module}.{name} is no part of a rulebook")
