"""The loop that an engineer would write: python benchmarks/baseline.py FLEET.csv RESULT.csv"""

import csv
import math
import sys
from pathlib import Path

from chemicals import iapws95_Psat, iapws95_rhol_sat, mu_IAPWS
from fluids import ATMOSPHERE_1976, Reynolds, friction_factor
from fluids.constants import g


def npsh_available(pump: dict[str, str]) -> float:
    kelvin = float(pump["temperature [degC]"]) + 273.15
    density = iapws95_rhol_sat(kelvin)
    bore = float(pump["suction_pipe_diameter [mm]"]) / 1000
    velocity = float(pump["flow [m3/h]"]) / 3600 / (math.pi * bore**2 / 4)
    reynolds = Reynolds(V=velocity, D=bore, rho=density, mu=mu_IAPWS(kelvin, density))
    darcy = friction_factor(reynolds, eD=float(pump["suction_pipe_roughness [mm]"]) / 1000 / bore)
    k = darcy * float(pump["suction_pipe_length [m]"]) / bore + float(
        pump["suction_loss_coefficient"]
    )
    pressure = ATMOSPHERE_1976(float(pump["altitude [m]"])).P - iapws95_Psat(kelvin)
    return float(
        pressure / (density * g) - float(pump["suction_lift [m]"]) - k * velocity**2 / (2 * g)
    )


def check_fleet(source: Path, target: Path) -> None:
    with source.open(newline="") as given, target.open("w", newline="") as results:
        pumps, writer = csv.DictReader(given), csv.writer(results)
        writer.writerow(
            [*(pumps.fieldnames or ()), "npsha", "sigma", "npsh", "sigma_ok", "lift_ok"]
        )
        for pump in pumps:
            npsh = npsh_available(pump)
            sigma = npsh / float(pump["head [m]"])
            checks = (
                npsh > float(pump["npsh_required [m]"]),
                sigma > 0.3,
                float(pump["suction_lift [m]"]) <= 5,
            )
            writer.writerow([*pump.values(), f"{npsh:.4f}", f"{sigma:.4f}", *checks])


if __name__ == "__main__":
    check_fleet(Path(sys.argv[1]), Path(sys.argv[2]))
