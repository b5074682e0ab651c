"""Values as a report shows them."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from pumpcheck.units.registry import BASE_UNITS, Dimension, Unit, parse_unit

SystemName = Literal["si", "us"]


@dataclass(frozen=True)
class TypedUnits:
    """The units that a case was typed in, by the unit that each stands in for."""

    base: SystemName  # for every kind of value that the case does not have
    chosen: tuple[tuple[str, str], ...]


System = SystemName | TypedUnits

EVERYDAY = {"m3/s": "m3/h", "Pa": "kPa", "W": "kW", "Pa.s": "cP", "m2/s": "cSt"}
US_CUSTOMARY = {
    "K": "degF",
    "m": "ft",
    "mm": "in",
    "um": "mil",
    "mm2": "in2",
    "m3": "gal",
    "m3/h": "gpm",
    "L/h": "gph",
    "m/s": "ft/s",
    "mm/s": "in/s",
    "m/s2": "ft/s2",
    "m/100m": "ft/100ft",
    "kg/m3": "lb/ft3",
    "kPa": "psi",
    "MPa": "ksi",
    "GPa": "ksi",
    "kW": "hp",
    "kN": "lbf",
    "N.m": "lbf.ft",
    "degC": "degF",
}
# Units in which a formula's numbers give its result with no conversion, and that have a name.
COHERENT = {"": "", "Pa": "Pa", "W": "W", "Pa.s": "Pa.s", "N": "N", "V": "V", "N.m": "N.m"}
COHERENT |= {"rps": "rev/s", "deg": "deg", "Hz": "Hz"}
SIGNS = {"degC": "°C", "degF": "°F", "deg": "°", "um": "µm"}
KINDS = {
    "": "a pure number",
    "m": "a length or head",
    "m2": "an area",
    "m3": "a volume",
    "m3/s": "a flow",
    "m/s": "a velocity",
    "Pa": "a pressure",
    "W": "a power",
    "K": "a temperature",
    "deg": "an angle",
    "rpm": "a shaft speed",
    "Hz": "a supply frequency",
    "kg/s": "a mass flow",
    "s": "a time",
    "kg/m3": "a density",
    "Pa.s": "a dynamic viscosity",
    "m2/s": "a kinematic viscosity",
}

# What may stand in for each unit of ours. A pipe length in km, or a vacuum in inHg, suits its own
# value and no other of its kind.
STAND_INS = {
    "m": ("m", "ft"),
    "m3/h": ("m3/h", "L/s", "L/min", "m3/min", "m3/s", "MLD", "gpm", "igpm", "MGD", "cfs", "bpd"),
    "kPa": ("kPa", "bar", "MPa", "kgf/cm2", "psi"),
    "degC": ("degC", "degF"),
    "kW": ("kW", "PS", "hp"),
    "mm": ("mm", "in"),
    "mm/s": ("mm/s", "in/s"),
}
CUSTOMARY = {"ft", "gpm", "igpm", "MGD", "cfs", "bpd", "psi", "degF", "hp", "in", "in/s"}
# Metric engineers, too, give motors in hp and pipes in inches.
TELLS_THE_SYSTEM = ("m", "m3/h", "kPa", "degC")


def typed_units(inputs: Iterable[tuple[Unit, Unit]]) -> TypedUnits:
    """From each input's usual unit and the one that it was typed in. The commonest wins."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for usual, typed in inputs:
        for text in STAND_INS.get(usual.text, ()):
            if _is_same(parse_unit(text), typed):
                counts[usual.text][text] += 1
    chosen = {usual: count.most_common(1)[0][0] for usual, count in counts.items()}
    telling = next((chosen[usual] for usual in TELLS_THE_SYSTEM if usual in chosen), None)
    return TypedUnits("us" if telling in CUSTOMARY else "si", tuple(sorted(chosen.items())))


def _is_same(ours: Unit, typed: Unit) -> bool:
    return math.isclose(ours.factor, typed.factor) and math.isclose(ours.offset, typed.offset)


def in_system(unit: Unit, system: System) -> Unit:
    """The unit that a system of units shows in place of this one."""
    chosen = dict(system.chosen) if isinstance(system, TypedUnits) else {}
    base = system.base if isinstance(system, TypedUnits) else system
    text = chosen.get(unit.text, US_CUSTOMARY.get(unit.text) if base == "us" else None)
    if text in (None, unit.text):
        return unit
    # A temperature without an offset is a difference, and stays one.
    return parse_unit(text) if unit.offset else replace(parse_unit(text), offset=0.0)


@lru_cache(maxsize=256)
def coherent_unit(dimension: Dimension) -> Unit:
    for probe, name in COHERENT.items():
        if parse_unit(probe).dimension == dimension:
            return parse_unit(name)
    powers = list(zip(BASE_UNITS, dimension, strict=True))
    above = [_power(base, power) for base, power in powers if power > 0]
    below = [_power(base, -power) for base, power in powers if power < 0]
    return Unit("/".join([".".join(above) or "1", *below]), dimension)


def _power(base: str, power: float) -> str:
    return base if power == 1 else f"{base}{power:g}"


def describe(dimension: Dimension) -> str:
    """A dimension in words, for a message."""
    for unit, kind in KINDS.items():
        if parse_unit(unit).dimension == dimension:
            return kind
    return f"a value in {coherent_unit(dimension).text}"


@lru_cache(maxsize=1024)
def show_unit(text: str) -> str:
    raised = str.maketrans("2345", "²³⁴⁵")
    text = re.sub(r"(?<=[a-z])[2-5](?![\dO])", lambda power: power[0].translate(raised), text)
    return SIGNS.get(text, text).replace(".", "·")


def show_number(value: float, digits: int = 4) -> str:
    """Significant digits, with no exponent unless the value is very large or small."""
    if abs(value) < 1e-12:
        return "0"
    if not math.isfinite(value) or not 1e-4 <= abs(value) < 1e9:
        return re.sub(r"e\+?(-?)0*", r"e\1", f"{value:.{digits}g}")
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def with_unit(number: str, unit: str) -> str:
    shown = show_unit(unit)
    return f"{number}{shown}" if shown in ("", "°") else f"{number} {shown}"


def show(value_si: float, unit: Unit, digits: int = 4) -> str:
    """An SI value as text in the given unit."""
    return with_unit(show_number(unit.from_si(value_si), digits), unit.text)
