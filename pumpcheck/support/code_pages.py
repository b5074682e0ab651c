"""Text that is not Unicode: which code page it is in."""

import re
from contextlib import suppress

# Bytes that are not UTF-8, as Python escapes them, are read as Windows-1252. A file may mix both.
WESTERN = "cp1252"
ESCAPED_TO_WESTERN = {
    0xDC00 + byte: bytes([byte]).decode(WESTERN, "replace") for byte in range(128, 256)
}
# Western text has no long runs of accented letters, and none of five bytes.
NOT_WESTERN = re.compile(
    "[\udc81\udc8d\udc8f\udc90\udc9d]|(?=[^\x00-\x7f]{0,3}[\udc80-\udcff])[^\x00-\x7f\udca0]{4}"
)
# It seldom has the bytes that lead Japanese kana. Its accents mostly stand alone, within a word.
KANA_LEAD = re.compile("[\udc82\udc83]")
LONE_BYTE = re.compile(rb"(?<![\x80-\xff])[\x80-\xff](?![\x80-\xff])")
OUTSIDE_A_WORD = re.compile(rb"(?<![A-Za-z\x80-\xff])[\xa1-\xff]{2,}+(?![A-Za-z])|\xa1")
CENTRAL = "cp1250"
# Polish letters, read as Western, are signs such as £ and ³ in the middle of a word.
SIGN_IN_A_WORD = re.compile(r"[£¥¯¿ŒŸ¼¾¹][^\W\d_]{2}|[^\W\d_]{2}[£¥¯¿Ÿ¾¹³][^\W\d_]")
OTHER_LETTER_IN_CENTRAL = re.compile("[£¥¯¿ŒœŸ¼¾¹ÀàÃãÅåÆæÈèÊêÌìÏïÐðÑñÒòÕõØøÙùÛûÞþ]|[a-z]{2}³[a-z]")
IDEOGRAPH = re.compile("[\u4e00-\u9fff\uf900-\ufaff]")
# A word or two fit many code pages. The usual ones then count for more.
USUAL = ("cp1251", "gb18030", "cp932", "cp949")
RARER = ("big5", "euc_jis_2004", "cp866", "koi8-r", "cp1250", "cp1253", "cp1255", "cp1256", "cp874")
USUAL_WEIGHT = 1.5
# No code page has one of these bytes within a character, so a word can be cut out whole.
WORD_BOUNDS = re.compile(rb'[\r\n\t,;"]')
NOT_ASCII = re.compile(rb"[\x80-\xff]")
SAMPLE_BYTES = 100_000


def from_code_page(data: bytes) -> tuple[str, str] | None:
    """The text and its likeliest code page, if any fits."""
    escaped = data.decode("utf-8", "surrogateescape")
    if NOT_WESTERN.search(escaped):
        ranked = _ranked(data, (*USUAL, *RARER))
    elif KANA_LEAD.search(escaped) or (OUTSIDE_A_WORD.search(data) and not LONE_BYTE.search(data)):
        ranked = [*_ranked(data, (WESTERN, *USUAL, *RARER)), WESTERN]
    elif SIGN_IN_A_WORD.search(escaped.translate(ESCAPED_TO_WESTERN)):
        ranked = [*_ranked(data, (WESTERN, CENTRAL)), WESTERN]
    else:
        ranked = [WESTERN]
    for code_page in ranked:
        if code_page == WESTERN:
            return escaped.translate(ESCAPED_TO_WESTERN), WESTERN
        with suppress(UnicodeDecodeError):
            return data.decode(code_page), code_page
    return None


def may_be_central_european(text: str) -> bool:
    """Whether text that was read as Western would have other letters in Windows-1250."""
    return not text.isascii() and bool(OTHER_LETTER_IN_CENTRAL.search(text))


def _ranked(data: bytes, code_pages: tuple[str, ...]) -> list[str]:
    import chardet

    sample = _sample(data)
    guesses = chardet.detect_all(
        sample, ignore_threshold=True, include_encodings=code_pages, compat_names=False
    )
    weights = dict.fromkeys((WESTERN, *USUAL), USUAL_WEIGHT)
    if IDEOGRAPH.search(sample.decode("cp949", "ignore")):
        weights["cp949"] = 1  # Korean is seldom written with them, so this may be Chinese
    guesses.sort(key=lambda it: -it["confidence"] * weights.get(it["encoding"] or "", 1))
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
