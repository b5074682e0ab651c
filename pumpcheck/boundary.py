"""Keeping every read and write inside one folder, and reading unsaved text as if it were saved."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path

from pumpcheck.errors import refuse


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
    """Links are followed, so that none leads out."""
    boundary = _current.get()
    return boundary is None or _real(path).is_relative_to(boundary.folder)


def require_allowed(path: Path) -> None:
    """The message is the same whether or not such a file exists."""
    if not is_allowed(path):
        raise refuse("this is outside the folder that is served. Copy the file into it.", path)


def unsaved_bytes(path: Path) -> bytes | None:
    boundary = _current.get()
    return boundary.unsaved.get(_real(path)) if boundary and boundary.unsaved else None


def _real(path: Path) -> Path:
    try:
        return Path(os.path.realpath(path))
    except ValueError:
        raise refuse("this cannot be the name of a file.", path) from None
