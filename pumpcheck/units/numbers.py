"""Numbers as people type them: decimal commas, grouped thousands, fractions of an inch."""

import re
import unicodedata

from pumpcheck.support.errors import UnreadableError, quoted

MAX_LENGTH = 100

FRACTION = re.compile(r"(?:(\d+)[ -])?(\d+)/([1-9]\d*)")
DECIMAL = re.compile(r"(?:\d+(?:[ '’]\d{3}(?!\d)|[.,]\d+)*\.?|[.,]\d+)(?:[eE][+-]?\d+)?")
# Accountants write a negative number as (1.5) or 1.5-. A unit may follow, or stand in the brackets.
IN_BRACKETS = re.compile(r"\( ?([\d.,][^()]*?) ?\)( ?[^\d\s()][^()]*)?")
MINUS_AFTER = re.compile(r"([\d.,][\d.,'’ ]*)(?<=\d)-( [^\d\s.,+-].*)?")
PRESSURE_CLASS = re.compile(r"PN ?(\d+)", re.IGNORECASE)
PIPE_SIZE = re.compile(r"(DN|NPS) ?([\d ./-]+)", re.IGNORECASE)
NOMINAL_BORE = re.compile(r"(\d+) ?(?:mm ?)?(?:NB|DN)|NB ?(\d+)", re.IGNORECASE)
GROUPED = {
    ",": re.compile(r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?|[1-9]\d?(?:,\d\d)+,\d{3}(?:\.\d+)?"),
    ".": re.compile(r"[1-9]\d{0,2}(?:\.\d{3})+,\d+|[1-9]\d{0,2}(?:\.\d{3}){2,}"),
}


def split_value(text: str) -> tuple[list[float], str]:
    """The possible readings of the number that `text` starts with, and the unit after it.

    `1,450` has two readings, 1450 and 1.45; every other number has one.
    """
    if len(text) > MAX_LENGTH:
        raise UnreadableError(f"a value is longer than the limit of {MAX_LENGTH} characters.")
    typed = _plain(text)
    if size := NOMINAL_BORE.fullmatch(typed):
        typed = f"{size[1] or size[2]} mm"
    if size := PIPE_SIZE.fullmatch(typed):
        typed = f"{size[2]} {'mm' if size[1].upper() == 'DN' else 'in'}"
    if PRESSURE_CLASS.fullmatch(typed):
        raise UnreadableError(f"{typed} is a pressure class, which only a case's rating can be.")
    if negative := IN_BRACKETS.fullmatch(typed) or MINUS_AFTER.fullmatch(typed):
        typed = f"-{negative[1]}{negative[2] or ''}"
    sign = -1 if typed.startswith("-") else 1
    digits = typed[1:].lstrip() if typed.startswith(("+", "-")) else typed
    if match := FRACTION.match(digits):
        readings = [int(match[1] or 0) + int(match[2]) / int(match[3])]
    elif match := DECIMAL.match(digits):
        readings = _readings(match[0])
    else:
        raise UnreadableError(f"{quoted(text)} does not start with a number.")
    return [sign * reading for reading in readings], digits[match.end() :].strip()


def _plain(text: str) -> str:
    # Compatibility forms would make "1½" into "11/2", and "10³" into "103".
    text = re.sub(r"(?<=\d)(?=[¼½¾⅛⅜⅝⅞⁰¹²³⁴-⁹])", " ", re.sub("[º˚]", "°", text))
    text = unicodedata.normalize("NFKC", text).replace("⁄", "/")
    return " ".join(re.sub("[−–]", "-", text).replace("\u200b", "").split())


def _readings(number: str) -> list[float]:
    digits, _, exponent = re.sub(r"[ '’]", "", number).lower().partition("e")
    spellings = []
    if GROUPED[","].fullmatch(digits):
        spellings.append(digits.replace(",", ""))
    if GROUPED["."].fullmatch(digits):
        spellings.append(digits.replace(".", "").replace(",", "."))
    if digits.count(",") + digits.count(".") <= 1:
        spellings.append(digits.replace(",", "."))
    if not spellings:
        raise UnreadableError(f"{quoted(number)} is not a number.")
    return [float(f"{spelling}e{exponent or 0}") for spelling in spellings]
