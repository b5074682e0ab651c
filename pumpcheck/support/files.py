"""Reading text as people save it, and writing files whole or not at all."""

import codecs
import os
import re
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pumpcheck.support.boundary import is_allowed, require_allowed, unsaved_bytes
from pumpcheck.support.code_pages import from_code_page
from pumpcheck.support.errors import InputError, quoted, refuse

MEGABYTE = 1024 * 1024

# UTF-32 first: its little-endian mark begins with that of UTF-16.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}

# An export of fixed width pads its texts with NUL, and a README or a chat puts a fence around.
PADDING = re.compile(r'(?<=[^\x00\n])\x00++(?=[,;\t|"\n])')
FENCED = re.compile(r"(\s*+)```[\w-]*[ \t]*(\n.*\n)```\s*", re.DOTALL)
# Windows keeps these names for its devices, whatever their suffix.
DEVICE_NAME = re.compile(r"(?:con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]) *(?:\.|$)", re.IGNORECASE)
SAVE_AS_UTF_8 = 'Save it as UTF-8, or name that of a table or curve, like encoding = "gbk".'


def data_path(folder: str) -> Path:
    """The folder `rules` or `reports`: beside the package in a checkout, inside it in a wheel."""
    package = Path(__file__).parents[1]
    inside = package / "data" / folder
    return inside if inside.is_dir() else package.parent / folder


def read_bytes(path: Path, limit_mb: int) -> bytes:
    if not is_allowed(path) and not _is_shipped(path):
        require_allowed(path)
    limit = limit_mb * MEGABYTE
    data = unsaved_bytes(path)
    if data is None:
        data = _read_at_most(path, limit)
    if data is None or len(data) > limit:
        raise refuse(f"the file is larger than the limit of {limit_mb} MB.", path)
    return data


def _is_shipped(path: Path) -> bool:
    """By its spelling, so that no link or `..` from a served folder leads there."""
    is_below = any(path.is_relative_to(data_path(it)) for it in ("rules", "reports"))
    return is_below and ".." not in path.parts[len(data_path("rules").parts) :]


def _read_at_most(path: Path, limit: int) -> bytes | None:
    try:
        if path.is_dir():
            raise refuse("this is a folder, and a file is needed here.", path)
        if path.stat().st_size > limit:
            return None
        with path.open("rb") as stream:
            return stream.read(limit + 1)
    except FileNotFoundError:
        raise refuse("there is no such file. Check the path and its spelling.", path) from None
    except (OSError, ValueError) as error:
        raise refuse(f"the file cannot be read: {_reason(error)}.", path) from None


def decode(data: bytes, path: Path, encoding: str | None = None) -> tuple[str, str | None]:
    """Text with plain line ends, and its code page if that had to be guessed."""
    marked = next((it for mark, it in BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
    tried, guessed = marked or encoding or _unmarked_unicode(data), None
    try:
        text = data.decode(tried)
    except (LookupError, ValueError) as error:
        if encoding and not marked:
            raise _misnamed(encoding, error, path) from None
        found = from_code_page(data) if tried == "utf-8" else None
        if found is None:
            raise refuse(f"the text is in an unknown encoding. {SAVE_AS_UTF_8}", path) from None
        text, guessed = found
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    text = text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
    if "\x00" in text and "\x00" in (text := PADDING.sub("", text)):
        raise refuse("this is not a text file. Save it as UTF-8 text.", path)
    return text, guessed


def _misnamed(encoding: str, error: Exception, path: Path) -> InputError:
    if not isinstance(error, UnicodeDecodeError):
        usual = "utf-8, cp1250, cp1251, cp1252, gbk, big5, shift_jis and cp949"
        return refuse(f"there is no encoding {quoted(encoding)}. Usual ones are {usual}.", path)
    line = error.object.count(b"\n", 0, error.start) + 1
    return refuse(f"this is not {encoding} text. Correct `encoding`, or take it out.", path, line)


def _unmarked_unicode(data: bytes) -> str:
    start = data[:200]
    if start[1::2].count(0) > len(start) / 4:
        return "utf-16-le"
    if start[0::2].count(0) > len(start) / 4:
        return "utf-16-be"
    return "utf-8"


def read_text(path: Path, limit_mb: int = 1) -> str:
    return decode(read_bytes(path, limit_mb), path)[0]


def without_fence(text: str) -> str:
    """Every line keeps its number."""
    fenced = FENCED.fullmatch(text)
    return fenced[1] + fenced[2] if fenced else text


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a scratch path that takes the place of `path` only if the block ends well."""
    require_allowed(path)
    try:
        old = _file_at(path)
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        # Not named after the target, whose name may be as long as a name can be.
        scratch = target.with_name(f".pumpcheck-{secrets.token_hex(8)}.tmp")
        scratch.touch(mode=0o600 if old else 0o666, exist_ok=False)
        try:
            yield scratch
            if old:
                _inherit_access(scratch, old)
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise refuse(f"the file cannot be written: {_reason(error)}.", path) from None


def _file_at(path: Path) -> os.stat_result | None:
    try:
        found = path.stat()
    except FileNotFoundError:
        return None
    except ValueError as error:
        raise refuse(f"the file cannot be written: {error}.", path) from None
    if not stat.S_ISREG(found.st_mode):
        raise refuse("this is not a regular file, so nothing was written to it.", path)
    # By its marks too, since the administrator may write to any file.
    if not found.st_mode & 0o222 or not os.access(path, os.W_OK):
        raise refuse("the file is read-only, so it was left as it is. Choose another name.", path)
    return found


def _inherit_access(path: Path, old: os.stat_result) -> None:
    """As far as this user and this file system allow it."""
    if hasattr(os, "chown"):
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(path, owner, group)
    with suppress(OSError):
        path.chmod(stat.S_IMODE(old.st_mode))


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode("utf-8", errors="backslashreplace"))


def _reason(error: Exception) -> str:
    number = getattr(error, "errno", None)
    return os.strerror(number).lower() if number else str(error)
