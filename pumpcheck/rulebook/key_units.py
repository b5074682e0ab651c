"""A unit as a part of a name: `rpm`, `flow_gpm`, `density_kg_m3`."""

import re
from dataclasses import replace

from pumpcheck.rulebook.hints import LONGEST_NAME, fitting
from pumpcheck.rulebook.model import Rulebook
from pumpcheck.rulebook.names import is_known, normalise, quantities_meant
from pumpcheck.units.registry import parse_unit

BETWEEN_WORDS = re.compile(r"[\s_]+")
# What a bare key cannot hold, as people spell it there.
SPELT_OUT = {"pct": "%", "m3h": "m3/h", "m3hr": "m3/h", "m3s": "m3/s", "kgm3": "kg/m3"}
SPELT_OUT |= {"m3ph": "m3/h", "pc": "%", "ls": "l/s"}
# Last words of a known name that say its unit too: `motor_volts = 460`, `suction_dn = 150`.
IMPLIED = {"volts": "V", "amps": "A", "fla": "A", "dn": "mm"}


def unit_in_name(rulebook: Rulebook, key: str) -> tuple[str, str | None]:
    """The name and its unit. An ending counts only if it fits: `flow_min` is not in minutes."""
    if is_known(rulebook, key):
        unit = IMPLIED.get(normalise(key).rpartition("_")[2], key)
        return key, unit if fitting(quantities_meant(rulebook, key)[:1], unit) else None
    words = BETWEEN_WORDS.split(key.strip()) if len(key) <= LONGEST_NAME else []
    for length in range(len(words) - 1, 0, -1):
        name = "_".join(words[:length])
        ending = [SPELT_OUT.get(it.lower(), it) for it in words[length:] if it.lower() != "per"]
        for unit in ("/".join(ending), " ".join(ending)):
            if fitting(quantities_meant(rulebook, name), unit):
                return name, unit
    return key, None


def is_same_unit(first: str, second: str) -> bool:
    """However each is spelt."""
    return replace(parse_unit(first), text="") == replace(parse_unit(second), text="")
