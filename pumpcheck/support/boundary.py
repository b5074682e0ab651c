"""Keeping every read and write inside one folder, and reading unsaved text as if it were saved."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path

from pumpcheck.support.errors import refuse


@dataclass(frozen=True)
class _Boundary:
    folder: Path
    unsaved: Mapping[Path, bytes]


_current: ContextVar[_Boundary | None] = ContextVar("boundary", default=None)


@contextmanager
def within(folder: Path, unsaved: Mapping[Path, bytes] | None = None) -> Iterator[None]:
    """It holds for this thread or task alone."""
    contents = {_real(path): data for path, data in (unsaved or {}).items()}
    token = _current.set(_Boundary(_real(folder), contents))
    try:
        yield
    finally:
        _current.reset(token)


def is_allowed(path: Path) -> bool:
    """Whether a path may be opened. With no folder served, any may."""
    return _why_refused(path) is None


def require_allowed(path: Path) -> None:
    """The message is the same whether or not such a file exists."""
    if objection := _why_refused(path):
        raise refuse(objection, path)


def _why_refused(path: Path) -> str | None:
    """Links are followed, so that none leads out."""
    boundary = _current.get()
    if boundary is None:
        return None
    # A way out and back in would tell whether the folder that it passes exists.
    turns = [Path(*path.parts[: i + 1]) for i, part in enumerate(path.parts) if part == ".."]
    real = _real(path)
    if not all(it.is_relative_to(boundary.folder) for it in (real, *map(_real, turns))):
        return "this is outside the folder that is served. Copy the file into it."
    if any(part.startswith(".") for part in real.relative_to(boundary.folder).parts):
        return "a hidden file is not served. Take the leading dot out of its name."
    return None


def unsaved_bytes(path: Path) -> bytes | None:
    """What an editor holds for this file, if it is to be read in the file's place."""
    boundary = _current.get()
    return boundary.unsaved.get(_real(path)) if boundary and boundary.unsaved else None


def _real(path: Path) -> Path:
    try:
        return Path(os.path.realpath(path))
    except ValueError:
        raise refuse("this cannot be the name of a file.", path) from None
