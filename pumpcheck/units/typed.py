"""Answering in the units that were typed."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable

from pumpcheck.units.registry import Unit, parse_unit
from pumpcheck.units.showing import TypedUnits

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
