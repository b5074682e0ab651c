"""Water, the atmosphere and friction, against the packages chemicals and fluids."""

import chemicals
import fluids
import numpy as np
import pytest
from pytest import approx
from scipy import special
from support import solved

from pumpcheck.solver.numeric import wright_omega


@pytest.mark.parametrize("celsius", [0, 4, *range(10, 301, 10)])
def test_water(celsius):
    kelvin = celsius + 273.15
    density = chemicals.iapws95_rhol_sat(kelvin)
    water = solved({"temperature": f"{celsius} C"})
    assert water["density"] == approx(density, rel=5e-4)
    assert water["vapour_pressure"] == approx(chemicals.iapws95_Psat(kelvin), rel=1e-3)
    assert water["viscosity"] == approx(chemicals.mu_IAPWS(kelvin, density), rel=0.012)


@pytest.mark.parametrize("altitude", range(-500, 11001, 500))
def test_atmosphere(altitude):
    # Altitudes above sea level are taken as geopotential, which errs low by up to 0.3 %.
    pressure = solved({"altitude": f"{altitude} m"})["atmospheric_pressure"]
    assert pressure == approx(
        fluids.ATMOSPHERE_1976(altitude).P, rel=3e-3 if altitude > 4000 else 4e-4
    )


def darcy(reynolds, roughness):
    pipe = {
        "reynolds": reynolds,
        "pipe_diameter": "500 mm",
        "pipe_roughness": f"{roughness * 500} mm",
    }
    return solved({"suction": pipe})["suction_darcy_factor"]


@pytest.mark.parametrize("roughness", [0, 1e-6, 1e-4, 1e-2, 0.05])
def test_turbulent_friction(roughness):
    for reynolds in np.geomspace(4000, 1e8, 12).tolist():
        assert darcy(reynolds, roughness) == approx(
            fluids.Colebrook(reynolds, roughness), rel=1e-10
        )


def test_laminar_friction_joins_the_turbulent():
    for reynolds in (1, 100, 2000):
        assert darcy(reynolds, 1e-3) == approx(fluids.friction_laminar(reynolds))
    assert darcy(2000.01, 1e-3) == approx(0.032, rel=1e-4)
    assert darcy(3999.99, 1e-3) == approx(fluids.Colebrook(4000, 1e-3), rel=1e-4)


def test_wright_omega():
    x = np.concatenate([np.linspace(-20, 20, 401), np.geomspace(20, 1e9, 100)])
    assert wright_omega(x) == approx(special.wrightomega(x).real, rel=1e-12)


@pytest.mark.parametrize(
    ("fitting", "expected"),
    [
        ("poppet foot valve", fluids.K_foot_valve_Crane(0.05, style=0)),
        ("hinged foot valve", fluids.K_foot_valve_Crane(0.05, style=1)),
        ("gate valve", fluids.K_gate_valve_Crane(0.05, 0.05, 0)),
        ("ball valve", fluids.K_ball_valve_Crane(0.05, 0.05, 0)),
        ("butterfly valve", fluids.K_butterfly_valve_Crane(0.05)),
        ("globe valve", fluids.K_globe_valve_Crane(0.05, 0.05)),
        ("check valve", fluids.K_swing_check_valve_Crane(0.05)),
        ("lift check valve", fluids.K_lift_check_valve_Crane(0.05, 0.05, angled=False)),
        ("entrance", fluids.entrance_sharp("Crane")),
        ("projecting entrance", fluids.entrance_distance(0.05, 0.002, method="Crane")),
        ("bellmouth", fluids.entrance_rounded(0.05, 0.01, method="Crane")),
        *(
            (fitting, fluids.Hooper2K(Di=2, Re=1e9, name=name))
            for fitting, name in {
                "elbow 90": "Elbow, 90°, Standard (R/D = 1), Screwed",
                "bend 90": "Elbow, 90°, Long-radius (R/D = 1.5), All types",
                "elbow 45": "Elbow, 45°, Standard (R/D = 1), All types",
                "tee run": "Tee, Run, Screwed",
                "tee branch": "Elbow, Elbow, Standard, Flanged/welded",
            }.items()
        ),
    ],
)
def test_fittings(fitting, expected):
    found = solved({"suction_fittings": [f"2 x {fitting}"]})["suction_loss_coefficient"]
    assert found / 2 == approx(expected, rel=0.05)
