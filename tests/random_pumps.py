"""Seeded pumps, typed in any of several units."""

import random

import numpy as np

FOOT, GALLON = 0.3048, 3.785411784e-3
# Each unit's size in the first, from the definitions of the foot and the gallon.
UNITS = {
    "m": {"m": 1, "ft": FOOT, "mm": 1e-3, "in": FOOT / 12},
    "m3/h": {"m3/h": 1, "L/s": 3.6, "gpm": GALLON * 60},
    "rpm": {"rpm": 1, "rad/s": 30 / np.pi},
    "deg": {"deg": 1, "rad": 180 / np.pi},
    "K": {"K": 1},
    "": {"": 1},
}
RANGES = {
    "flow": (10, 120, "m3/h"),
    "head": (5, 40, "m"),
    "speed": (900, 3000, "rpm"),
    "npsh_required": (1, 7, "m"),
    "altitude": (0, 3000, "m"),
    "temperature": (278, 360, "K"),
    "suction_lift": (-3, 7, "m"),
    "suction_pipe_diameter": (0.08, 0.2, "m"),
    "suction_pipe_length": (2, 30, "m"),
    "suction_pipe_roughness": (1e-5, 3e-4, "m"),
    "suction_loss_coefficient": (0, 6, ""),
    "impeller_inlet_diameter": (0.06, 0.12, "m"),
    "impeller_outlet_diameter": (0.2, 0.3, "m"),
    "impeller_inlet_blade_angle": (15, 30, "deg"),
    "impeller_outlet_blade_angle": (15, 35, "deg"),
}


def random_pump(seed, units=None):
    chance = random.Random(seed)
    pump = {"impeller_blade_count": chance.randint(4, 8), "packs": ["suction", "impeller"]}
    for name, (low, high, base) in RANGES.items():
        unit = units.choice(list(UNITS[base])) if units else base
        pump[name] = f"{chance.uniform(low, high) / UNITS[base][unit]!r} {unit}"
    return pump
