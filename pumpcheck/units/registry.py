"""Units as pump people type them."""

import re
import unicodedata
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from typing import Any, Literal

from pumpcheck.support.errors import UnreadableError, quoted
from pumpcheck.units.definitions import definitions, product

BASE_UNITS = ("m", "kg", "s", "K", "rad", "A")

Dimension = tuple[float, ...]
Reference = Literal["gauge", "absolute"]

DIMENSIONLESS: Dimension = (0, 0, 0, 0, 0, 0)
LENGTH: Dimension = (1, 0, 0, 0, 0, 0)
PRESSURE: Dimension = (-1, 1, -2, 0, 0, 0)
ANGLE: Dimension = (0, 0, 0, 0, 1, 0)
SHAFT_SPEED: Dimension = (0, 0, -1, 0, 0, 0)
FREQUENCY: Dimension = (0, 0, -1, 0, 1, 0)

# Spellings that are not a product of the defined names, in the order in which they are applied.
PHRASES = [
    (re.compile(pattern, re.IGNORECASE), replacement)
    for pattern, replacement in (
        (r"^(?:°|deg(?:rees?)?\.?)\s*([CFK])$", r"deg\1"),
        (r"^o([CF])$", r"deg\1"),
        (r"^(?:deg(?:rees?)?\.? ?)(celsius|fahrenheit)$", r"\1"),
        (r"^°$", "deg"),
        (r"^%$", "percent"),
        (r"""^(?:"|''|”|′′)$""", "inch"),
        (r"^['’′]$", "ft"),
        (r"^[-–]$", ""),
        (r"^r\.p\.m\.?$|^(?:U|tr)/min$", "rpm"),
        (r"^rad/s(?:ec)?$", "radps"),
        (r"^mPa[ .*·-]?s$", "cP"),
        (r"^kg/cm\^?2", "kgf/cm2"),
        (r"^lbs?/in\^?2", "psi"),
        (r"^(?:lbf?[ .*·-]ft|ft[ .*·-]lbf?)$", "lbf.ft"),
        (r"^N-m$", "N.m"),
        (r"^m\.c\.a\.?$", "mca"),
        (r"^m\.?(?:c\.l|l\.c)\.?$|^mtrs?\.$", "m"),
        (r"^(?:cum|cbm|cubic met(?:re|er)s?)\b", "m3"),
        (r"/cc$", "/cm3"),
        (r"^per ?cent$", "percent"),
        (r"^(m|ft) ?(?:a\.?m?\.?s\.?l\.?|AOD|AHD|above (?:mean )?sea level)$", r"\1"),
        (r"^(m|ft|feet|metres|meters) (?:of )?(?:liquid|head|hd|TDH|fluid|LC)$", r"\1"),
        (r"""^(?:"|”|inches) ?(?:of )?(Hg|WC|H2O)$""", r"in\1"),
        (r"^(m|ft|in) ?w\.?[cg]\.?$", r"\1WC"),
        (r"^(k?V) ?AC$", r"\1"),
        (r"^(mm|in)/s(?:ec)? ?\(?rms\)?$", r"\1/s"),
        (r"^(m|mm|cm|ft|in) (?:of )?(H2O|WC|Hg)\b", r"\1\2"),
        (r"^(US|imp|UK)\.? ", r"\1"),
        (r"^cu\.? ?(m|ft)\b", r"\g<1>3"),
        (r"^h(?:r|ours)?/(?:a|y|yr|year)$", "h"),
        (r"μ", "u"),
        (r"\s+per\s+", "/"),
    )
]
MAX_LENGTH = 24
TERM = re.compile(r"(\d*)([A-Za-z]+)\^?(-?\d)?")
REFERENCE = re.compile(r"[\s(_-]*(g|gauge|gage|a|abs|absolute|vac|vacuum)\.?\)?$", re.IGNORECASE)
# A column of water is a head where a length is wanted, and a pressure otherwise.
WATER_COLUMNS = {"mWC": "m", "mmWC": "mm", "ftWC": "ft", "inWC": "inch"}
# Mm3 is a million cubic metres to some and a thousand to others, and never a cubic millimetre.
MEGAMETRE = re.compile(r"(?:Mm\^?[23]|MM\^?3|Mg)$")
# Without these, ignoring letter case would make milli into mega.
MILLI = {"mL", "ml", "mW", "mPa"}


@dataclass(frozen=True)
class Unit:
    text: str
    dimension: Dimension
    factor: float = 1.0
    offset: float = 0.0
    reference: Reference | None = None
    is_water_column: bool = field(default=False, compare=False)  # and was read as a length
    is_vacuum: bool = False

    def to_si(self, value: Any) -> Any:
        if self.is_vacuum:
            # People write a vacuum with a minus sign or without one, and mean the same.
            return -abs(value) * self.factor
        return value * self.factor + self.offset

    def from_si(self, value: Any) -> Any:
        if self.is_vacuum:
            return -value / self.factor
        return (value - self.offset) / self.factor


@cache
def _names_by_spelling() -> dict[str, str]:
    return {spelling.lower(): unit.name for spelling, unit in definitions().items()}


@lru_cache(maxsize=1024)
def parse_unit(text: str, wanted: Dimension | None = None) -> Unit:
    """Read a unit. `wanted` settles what the spelling alone cannot, and is not enforced."""
    spelling = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", text)).replace("−", "-").strip()
    if unit := _pressure_with_reference(spelling) or _parse(spelling, wanted):
        return replace(unit, text=text.strip())
    raise UnreadableError(f"{quoted(text.strip())} is not a unit that pumpcheck knows.")


def _pressure_with_reference(spelling: str) -> Unit | None:
    suffix = REFERENCE.search(spelling)
    pressure = _parse(spelling[: suffix.start()], PRESSURE) if suffix else None
    if not suffix or not pressure or pressure.dimension != PRESSURE:
        return None
    initial = suffix[1][0].lower()
    reference: Reference = "absolute" if initial == "a" else "gauge"
    return replace(pressure, reference=reference, is_vacuum=initial == "v")


def _parse(spelling: str, wanted: Dimension | None) -> Unit | None:
    for pattern, replacement in PHRASES:
        spelling = pattern.sub(replacement, spelling)
    terms = _terms(spelling) if len(spelling) <= MAX_LENGTH else None
    if terms is None:
        return None
    scale, powers = terms
    known = definitions()
    is_water_column, offset = False, 0.0
    if len(powers) == 1 and scale == 1 and set(powers.values()) == {1}:
        (name,) = powers
        if wanted == LENGTH and name in WATER_COLUMNS:
            powers, is_water_column = {WATER_COLUMNS[name]: 1}, True
        offset = known[name].offset
    unit = product((known[name], power) for name, power in powers.items())
    factor = scale * float(unit.factor)
    return Unit("", unit.dimension, factor, offset, is_water_column=is_water_column)


def _terms(spelling: str) -> tuple[float, dict[str, int]] | None:
    """`m/100m` is a scale of 0.01 and no units; `kg/m3` a scale of 1, kg and m to the -3."""
    names = _names_by_spelling()
    scale = 1.0
    powers: dict[str, int] = {}
    # A bracket below the line may hold a product, but no further division.
    parts = re.sub(r"/\(([^/]*)\)$", r"/\1", spelling.replace("**", "^")).split("/")
    for position, part in enumerate(parts):
        sign = -1 if position else 1
        terms = [term for term in re.split(r"[\s.*·]+", part) if term]
        if position and not terms:
            return None
        for term in terms:
            if MEGAMETRE.match(term):
                return None
            if position and term.isdecimal() and int(term) > 0:
                scale /= int(term)
            elif term.lower() in names and term not in MILLI:
                name = names[term.lower()]
                powers[name] = powers.get(name, 0) + sign
            elif (match := TERM.fullmatch(term)) and match[2].lower() in names:
                count = int(match[1] or 1)
                if match[2] in MILLI or count == 0 or (match[1] and not position):
                    return None
                name = names[match[2].lower()]
                scale *= count**sign
                powers[name] = powers.get(name, 0) + sign * int(match[3] or 1)
            elif term != "1" or len(parts) == 1:
                return None
    return scale, {name: power for name, power in powers.items() if power}
