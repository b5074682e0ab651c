"""Text that is not Unicode: which code page it is in."""

import re

# Bytes that are not UTF-8, as Python escapes them, are read as Windows-1252. A file may mix both.
WESTERN = "cp1252"
ESCAPED_TO_WESTERN = {
    0xDC00 + byte: bytes([byte]).decode(WESTERN, "replace") for byte in range(128, 256)
}
# Western text has no long runs of accented letters, and none of five bytes.
NOT_WESTERN = re.compile(
    "[\udc81\udc8d\udc8f\udc90\udc9d]|(?=[^\x00-\x7f]{0,3}[\udc80-\udcff])[^\x00-\x7f\udca0]{4}"
)
# It seldom has the bytes that lead Japanese kana, or two together outside a Latin word.
HARDLY_WESTERN = re.compile(
    "[\udc82\udc83]|\udca1[\udca1-\udcff]|(?<![A-Za-z\udc80-\udcff])[\udca1-\udcff]{2,3}(?![A-Za-z])"
)
OTHERS = (
    *("cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp866", "koi8-r"),
    *("gb18030", "big5", "cp932", "euc-jp", "cp949"),
)
# No code page has one of these bytes within a character, so a word can be cut out whole.
WORD_BOUNDS = re.compile(rb'[\r\n\t,;"]')
NOT_ASCII = re.compile(rb"[\x80-\xff]")
SAMPLE_BYTES = 100_000


def from_code_page(data: bytes) -> tuple[str, str] | None:
    """The text and its likeliest code page, if any fits."""
    escaped = data.decode("utf-8", "surrogateescape")
    if NOT_WESTERN.search(escaped):
        ranked = _ranked(data, OTHERS)
    elif HARDLY_WESTERN.search(escaped):
        ranked = [*_ranked(data, (WESTERN, *OTHERS)), WESTERN]
    else:
        ranked = [WESTERN]
    for code_page in ranked:
        if code_page == WESTERN:
            return escaped.translate(ESCAPED_TO_WESTERN), WESTERN
        try:
            return data.decode(code_page), code_page
        except UnicodeDecodeError:
            continue
    return None


def _ranked(data: bytes, code_pages: tuple[str, ...]) -> list[str]:
    import chardet

    guesses = chardet.detect_all(
        _sample(data), ignore_threshold=True, include_encodings=code_pages, compat_names=False
    )
    names = (guess["encoding"] for guess in guesses)
    return [name for name in names if name and (name != WESTERN or WESTERN in code_pages)]


def _sample(data: bytes) -> bytes:
    """Only the foreign words: a table's numbers and English headers would drown them."""
    first = NOT_ASCII.search(data)
    start = max(0, first.start() - 100) if first else 0
    words = WORD_BOUNDS.split(data[start : start + SAMPLE_BYTES])
    if start + SAMPLE_BYTES < len(data):
        words.pop()  # it may be cut within a character
    return b" ".join(word for word in dict.fromkeys(words) if not word.isascii())
