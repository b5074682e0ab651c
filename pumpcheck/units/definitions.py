"""Reading `definitions.txt`: each unit as a multiple of the base units.

The file is in Pint's syntax, and the tests hold every unit to what Pint makes of it. Importing
Pint would take longer than solving a case.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from pathlib import Path

BASES = ("[length]", "[mass]", "[time]", "[temperature]", "[angle]", "[current]")
FILE = Path(__file__).with_name("definitions.txt")
FACTOR = re.compile(r"([*/]) ([\w.]+)(?: \*\* (\d))?")


@dataclass(frozen=True)
class Definition:
    """The factor is exact, so that no rounding piles up from one unit to the next."""

    factor: Fraction
    dimension: tuple[int, ...] = (0,) * len(BASES)
    offset: float = 0.0
    name: str = ""


@cache
def definitions() -> Mapping[str, Definition]:
    """By each spelling. A unit is defined by those above it."""
    known: dict[str, Definition] = {}
    for line in FILE.read_text("utf-8").splitlines():
        if not line or line.startswith("#"):
            continue
        name, meaning, *aliases = line.split(" = ")
        formula, _, offset = meaning.partition("; offset: ")
        terms = offset.split(" + ") if offset else []
        shift = sum(_value_of(term, known).factor for term in terms)
        unit = replace(_value_of(formula, known), name=name, offset=float(shift))
        spellings = [spelling for spelling in (name, *aliases) if spelling != "_"]
        known |= dict.fromkeys(spellings, unit)
        if offset:
            difference = replace(unit, name=f"delta_{name}", offset=0.0)
            known |= {mark + it: difference for mark in ("delta_", "Δ") for it in spellings}
    return known


def product(powers: Iterable[tuple[Definition, int]]) -> Definition:
    result = Definition(Fraction(1))
    for unit, power in powers:
        pairs = zip(result.dimension, unit.dimension, strict=True)
        dimension = tuple(so_far + power * more for so_far, more in pairs)
        result = Definition(result.factor * unit.factor**power, dimension)
    return result


def _value_of(formula: str, known: Mapping[str, Definition]) -> Definition:
    if formula in BASES:
        return Definition(Fraction(1), tuple(int(base == formula) for base in BASES))
    powers = []
    for sign, word, power in FACTOR.findall(f"* {formula}"):
        unit = known.get(word) or Definition(Fraction(word))
        powers.append((unit, int(power or 1) * (1 if sign == "*" else -1)))
    return product(powers)
