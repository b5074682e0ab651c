"""The value of a line of notes: its number, its unit, and the words around them."""

import re
from dataclasses import dataclass

from pumpcheck.rulebook.key_units import SPELT_OUT
from pumpcheck.rulebook.money import is_price_unit
from pumpcheck.rulebook.names import split_header
from pumpcheck.support.errors import UnreadableError
from pumpcheck.units.numbers import split_value
from pumpcheck.units.registry import parse_unit

NUMBER = r"[-+−]?(?:\d+ )?\d+/\d+(?![\d/])|[-+−]?(?:\d+(?:[ ,.'’]\d{3}(?!\d))*(?:[.,]\d+)?|\.\d+)"
FIGURE = re.compile(
    rf"(?P<before>[^\W\d][^\d]*?|[ ~≈]*)\s*(?P<first>{NUMBER})"
    rf"(?:\s*(?:to|–|-|\.\.+|…)\s*(?P<second>{NUMBER}))?(?P<rest>.*)"
)
SIZE = re.compile(r"(?i)((?:DN|NB|NPS) ?[\d.]+|\d+ ?(?:mm ?)?(?:NB|DN))\b(.*)")
FEET_AND_INCHES = re.compile(r"""(\d+)\s*(?:'|ft)[\s-]*(\d+(?:\.\d+)?)\s*(?:"|in)""")
# Words of a label that are a unit and a meaning at once, as in `motor_hp`.
TELLING_UNITS = {"hp": "hp", "bhp": "hp", "kw": "kW", "bkw": "kW", "rpm": "rpm", "hz": "Hz"}
TELLING_UNITS |= {"volts": "V", "amps": "A", "fla": "A", "dn": "mm", "nb": "mm", "hours": "h"}
TELLING_UNITS |= {"horsepower": "hp", "revs": "rpm", "horse": "hp", "kilowatts": "kW"}
MIXED_FRACTION = re.compile(r"(\d)-(?=\d/\d)")  # as in 7-1/2 HP
# In a label, these are words though they look like the start of a unit: `npsh_r_m`.
WORDS_BEFORE_UNITS = {"min", "hour", "year", "day", "d", "t", "n", "r", "a"}
LONGEST_VALUE = 100
BETWEEN_PIECES = re.compile(r",\s|;|@|\s(?:/|x|×|at)\s")
THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+")
UNITS_WITHOUT_DECIMAL_COMMA = re.compile(r"(?i)gp[mhd]|bp[dh]|bbl|^f(ee)?t|psi|hp$|lb|rpm")


@dataclass(frozen=True)
class Figure:
    """A line with its value taken apart. Words beside the number have joined the label."""

    label: str
    number: str  # empty where the value is no figure; a range has "to" in it
    unit: str | None

    @property
    def text(self) -> str:
        return f"{self.number} {self.unit or ''}".strip()


def starts_with_number(text: str) -> bool:
    try:
        return bool(split_value(text)[0])
    except UnreadableError:
        return False


def unit_spelling(text: str) -> str | None:
    """The unit as `check` reads it, or None."""
    typed = text.strip(" ,;[]").lstrip("-")
    for spelling in (typed, typed.rstrip("."), SPELT_OUT.get(typed.lower(), ""), typed.strip("()")):
        try:
            if spelling and (is_price_unit(spelling) or parse_unit(spelling)):
                return spelling
        except UnreadableError:
            continue
    return None


def figure_of(label: str, value: object, heading: str = "") -> Figure:
    text = MIXED_FRACTION.sub(r"\1 ", " ".join(str(value).split()))
    if isinstance(value, bool | list) or len(text) > LONGEST_VALUE:
        return Figure(label, "", None)
    if size := SIZE.fullmatch(text):
        (nominal, *_), size_unit = split_value(size[1])
        return Figure(f"{label} {size[2]}", f"{nominal:g}", size_unit)
    if length := FEET_AND_INCHES.fullmatch(text):
        return Figure(label, f"{int(length[1]) + float(length[2]) / 12:.4g}", "ft")
    found = FIGURE.fullmatch(text)
    if not found or text[: found.start("first")][-1:].isalpha():  # a name, such as SS316
        return Figure(label, "", None)
    own_unit, rest = _unit_and_rest(found["rest"])
    bare_label, label_unit = _without_unit(label)
    if own_unit and label_unit and not _are_alike(own_unit, label_unit):  # the A of `NPSH_A`
        bare_label = label
    unit = own_unit or label_unit or _without_unit(heading)[1]
    number = " to ".join(filter(None, [found["first"], found["second"]]))
    if THOUSANDS.fullmatch(number) and UNITS_WITHOUT_DECIMAL_COMMA.search(unit or ""):
        number = number.replace(",", "")
    sign = {"+": "plus", "-": "minus", "−": "minus"}.get(number[0], "")
    datum = "elevation" if re.search(r"(?i)A?OD|AHD", unit or "") else ""
    words = " ".join(filter(None, [bare_label, found["before"], rest, sign, datum]))
    return Figure(words, number.lstrip("+"), unit)


def pieces_of(value: object) -> list[str]:
    """The statements in a value such as "30 kW 2 pole, 2950 rpm", or "35 l/s @ 55 m"."""
    if not isinstance(value, str) or len(value) > LONGEST_VALUE:
        return []
    pieces = []
    for part in BETWEEN_PIECES.split(value):
        while part := part.strip():
            found = FIGURE.fullmatch(part)
            unit, rest = _unit_and_rest(found["rest"]) if found else (None, "")
            pieces.append(part.removesuffix(rest) if unit else part)
            part = rest if unit else ""
    return pieces


def _are_alike(one: str, other: str) -> bool:
    if is_price_unit(one) or is_price_unit(other):
        return True
    return parse_unit(one).dimension == parse_unit(other).dimension


def _unit_and_rest(text: str) -> tuple[str | None, str]:
    """The longest start of the text that is a unit."""
    ends = [match.start() for match in re.finditer(r"[\s,;(@]", text)]
    for end in (len(text), *reversed(ends)):
        if unit := unit_spelling(text[:end]):
            return unit, text[end:]
    return None, text


def _without_unit(label: str) -> tuple[str, str | None]:
    """`Flow (m3/h)` and `flow_m3_h` name their unit."""
    name, bracketed = split_header(label)
    if bracketed and (unit := unit_spelling(bracketed)):
        return f"{name} {bracketed}" if bracketed.lower() in TELLING_UNITS else name, unit
    words = re.split(r"[\s_,]+", label.strip())
    telling = next((TELLING_UNITS[it.lower()] for it in words if it.lower() in TELLING_UNITS), None)
    for cut in range(max(0, len(words) - 3), len(words)):
        ending = [it for it in words[cut:] if it.lower() != "per"]
        if ending and ending[-1].lower() in TELLING_UNITS:
            break
        is_one_letter = cut == 0 and len(label) < 3  # such as H, which is no henry
        if ending and not is_one_letter and ending[0].lower() not in WORDS_BEFORE_UNITS:
            joiner = " " if ending[0].lower() in ("deg", "bar", "psi", "kpa") else "/"
            if unit := unit_spelling(joiner.join(ending)):
                return " ".join(words[:cut]), unit
    return label, telling
