"""The loop that an engineer would write: python benchmarks/baseline.py FLEET.csv RESULT.csv

It is kept lean, so that it flatters nobody: columns go by position, and the formulas are explicit.
"""

import csv
import math
import sys
from pathlib import Path

from chemicals import Psat_IAPWS, iapws92_rhol_sat, mu_IAPWS
from fluids import friction_factor
from fluids.constants import atm, g, zero_Celsius

RESULTS = ["npsha", "sigma", "npsh_ok", "sigma_ok", "lift_ok"]


def results_of(cells: list[str]) -> list[float | bool]:
    """The cells are in the order of make_fleet.py."""
    flow, head, celsius, altitude, lift, mm, length, roughness, fittings, npshr = map(float, cells)
    kelvin, bore = celsius + zero_Celsius, mm / 1000
    density = iapws92_rhol_sat(kelvin)
    velocity = flow / (900 * math.pi * bore * bore)
    darcy = friction_factor(density * velocity * bore / mu_IAPWS(kelvin, density), roughness / mm)
    loss = (darcy * length / bore + fittings) * velocity * velocity / 2
    barometer = atm * (1 - altitude / 44330.8) ** 5.25588
    npsha = ((barometer - Psat_IAPWS(kelvin)) / density - loss) / g - lift
    sigma = npsha / head
    return [npsha, sigma, npsha > npshr, sigma > 0.3, lift <= 5]


def check_fleet(source: Path, target: Path) -> None:
    with source.open(newline="") as given, target.open("w", newline="") as results:
        pumps, writer = csv.reader(given), csv.writer(results)
        writer.writerow(next(pumps) + RESULTS)
        writer.writerows([*pump, *results_of(pump[1:])] for pump in pumps)


if __name__ == "__main__":
    check_fleet(Path(sys.argv[1]), Path(sys.argv[2]))
