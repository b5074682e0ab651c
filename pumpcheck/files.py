"""Reading text as people save it, and writing files whole or not at all."""

import codecs
import os
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pumpcheck.errors import refuse

MEGABYTE = 1024 * 1024

# UTF-32 first: its little-endian mark begins with that of UTF-16.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Bytes that are not UTF-8, as Python escapes them, are read as Windows-1252. A file may mix both.
WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
}
NOT_WESTERN = re.compile(
    "[\udc81\udc8d\udc8f\udc90\udc9d]|(?=[^\x00-\x7f]{0,3}[\udc80-\udcff])[^\x00-\x7f\udca0]{4}"
)


def shipped(folder: str) -> Path:
    """The folder `rules` or `reports`: beside the package in a checkout, inside it in a wheel."""
    package = Path(__file__).parent
    inside = package / "data" / folder
    return inside if inside.is_dir() else package.parent / folder


def read_bytes(path: Path, limit_mb: int) -> bytes:
    limit = limit_mb * MEGABYTE
    try:
        if path.is_dir():
            raise refuse("this is a folder, and a file is needed here.", path)
        too_large = path.stat().st_size > limit
        with path.open("rb") as stream:
            data = b"" if too_large else stream.read(limit + 1)
    except FileNotFoundError:
        raise refuse("there is no such file. Check the path and its spelling.", path) from None
    except (OSError, ValueError) as error:
        raise refuse(f"the file cannot be read: {_reason(error)}.", path) from None
    if too_large or len(data) > limit:
        raise refuse(f"the file is larger than the limit of {limit_mb} MB.", path)
    return data


def decode(data: bytes, path: Path) -> str:
    """Text with plain line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252."""
    encoding = _encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        # Western text has no long runs of accented letters. Another code page would be garbled.
        escaped = data.decode("utf-8", "surrogateescape")
        if encoding != "utf-8" or NOT_WESTERN.search(escaped):
            raise refuse("the text is in an unknown encoding. Save it as UTF-8.", path) from None
        text = escaped.translate(WINDOWS_1252)
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise refuse("this is not a text file. Save it as UTF-8 text.", path)
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _encoding_of(data: bytes) -> str:
    for mark, encoding in BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:200]
    if start[1::2].count(0) > len(start) / 4:
        return "utf-16-le"
    if start[0::2].count(0) > len(start) / 4:
        return "utf-16-be"
    return "utf-8"


def read_text(path: Path, limit_mb: int = 1) -> str:
    return decode(read_bytes(path, limit_mb), path)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a scratch path that takes the place of `path` only if the block ends well."""
    if path.exists() and not path.is_file():
        raise refuse("this is not a regular file, so nothing was written to it.", path)
    target = path.resolve()
    scratch = target.with_name(f".{target.name}.{secrets.token_hex(4)}.tmp")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise refuse(f"the file cannot be written: {_reason(error)}.", path) from None


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode("utf-8", errors="backslashreplace"))


def _reason(error: Exception) -> str:
    number = getattr(error, "errno", None)
    return os.strerror(number).lower() if number else str(error)
