"""Writing a case file in the manner of the one that was opened, and never over another's work."""

import hashlib
import os
import re
import threading
from contextlib import suppress
from pathlib import Path
from statistics import mode

from pumpcheck.inputs.folders import SIGNOFF_SUFFIX
from pumpcheck.support.documents import MAX_MB
from pumpcheck.support.errors import InputError, Problem, quoted, refuse
from pumpcheck.support.files import (
    BYTE_ORDER_MARKS,
    DEVICE_NAME,
    MEGABYTE,
    decode,
    read_bytes,
    replacing,
)

LINE = re.compile(r"([^\r\n]*)(\r\n|\r|\n)")
# What every system takes as a name, and a check of the folder does not skip as hidden.
FILE_NAME = re.compile(r'[^./\\:*?"<>|\x00-\x1f][^/\\:*?"<>|\x00-\x1f]*')
# Two pages must not both find a file unchanged, and then both write it.
WRITING = threading.Lock()


class ChangedError(InputError):
    """The file on disk is not the one that the user saw."""


def digest_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def bytes_if_unchanged(path: Path, digest: str | None) -> bytes | None:
    with suppress(InputError):
        data = read_bytes(path, MAX_MB)
        return data if digest_of(data) == digest else None
    return None


def beside(path: Path, name: str) -> Path:
    """In the same folder and format, so that the case still finds its curve and its rules."""
    name = name.strip()
    whole = name if name.lower().endswith(path.suffix.lower()) else name + path.suffix
    if not FILE_NAME.fullmatch(whole) or DEVICE_NAME.match(whole) or whole.endswith(SIGNOFF_SUFFIX):
        raise refuse(f"{quoted(name)} cannot name a case file. Take a plain name, such as P-101.")
    return path.with_name(whole)


def save_new(path: Path, text: str) -> str:
    """Never replaces a file. Returns the digest of what it wrote."""
    data = _within_limit(text.encode())
    with WRITING, replacing(path) as scratch:
        scratch.write_bytes(data)
        if os.path.lexists(path):
            raise refuse(f"{path.name} is there already, and was left alone. Take another name.")
    return digest_of(data)


def save_over(path: Path, digest: str, text: str) -> str:
    """Replaces a file only if it still has this digest. Returns the new digest."""
    changed = ChangedError(Problem(f"{path.name} has changed on disk, and was left alone."))
    with WRITING, replacing(path) as scratch:
        if (old := bytes_if_unchanged(path, digest)) is None:
            raise changed
        data = _within_limit(_in_the_manner_of(old, text, path))
        scratch.write_bytes(data)
        if bytes_if_unchanged(path, digest) is None:  # another program is not held by our lock
            raise changed
    return digest_of(data)


def _within_limit(data: bytes) -> bytes:
    if len(data) > MAX_MB * MEGABYTE:
        raise refuse(f"the case is larger than the limit of {MAX_MB} MB.")
    return data


def _in_the_manner_of(old: bytes, text: str, path: Path) -> bytes:
    """With the old file's mark, encoding and line ends. Text that does not fit goes as UTF-8."""
    old_text, code_page = decode(old, path)
    if text == old_text:
        return old
    mark = next((mark for mark in BYTE_ORDER_MARKS if old.startswith(mark)), b"")
    encoding = code_page or BYTE_ORDER_MARKS.get(mark, "utf-8")
    ended = _with_line_ends(text, old.removeprefix(mark).decode(encoding, "replace"))
    with suppress(UnicodeError, InputError):
        data = mark + ended.encode(encoding)
        if decode(data, path)[0] == text:
            return data
    return ended.encode()


def _with_line_ends(text: str, old: str) -> str:
    """A line that was there keeps its own end, and a new one gets the commonest."""
    lines = LINE.findall(old)
    ends = dict(lines)
    usual = mode(end for _, end in lines) if lines else "\n"
    return LINE.sub(lambda line: line[1] + ends.get(line[1], usual), text)
