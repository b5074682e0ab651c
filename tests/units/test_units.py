import pytest
from pytest import approx
from scipy import constants as si
from support import checked, solved

US_GALLON, IMPERIAL_GALLON = si.gallon_US, si.gallon_imp


@pytest.mark.parametrize(
    ("name", "typed", "expected"),
    [
        *(("flow", f"36 {unit}", 0.01) for unit in ("m3/h", "m³/hr", "cmh", "M3/H", "m^3/h")),
        *(("flow", f"10 {unit}", 0.01) for unit in ("L/s", "l/s", "lps")),
        ("flow", "600 lpm", 0.01),
        ("flow", "1,450.5 gpm", 1450.5 * US_GALLON / 60),
        ("flow", "1.450,5 US gpm", 1450.5 * US_GALLON / 60),
        ("flow", "100 igpm", 100 * IMPERIAL_GALLON / 60),
        ("flow", "1 MGD", 1e6 * US_GALLON / 86400),
        ("flow", "8.64 MLD", 0.1),
        *(("flow", f"2 {unit}", 2 * si.foot**3) for unit in ("cfs", "cusec")),
        *(("head", f"2,5 {unit}", 2.5) for unit in ("m", "M", "mWC", "mH2O", "mca")),
        ("head", "1\u202f200 ft", 1200 * si.foot),
        ("suction_lift", "−3 m", -3),
        ("suction_pipe_diameter", '3"', 3 * si.inch),
        *(
            ("suction_pipe_diameter", size, 1.5 * si.inch)
            for size in ("1 1/2 in", '1½"', "1-1/2 in")
        ),
        *(("speed", typed, 1450) for typed in ("1,450 RPM", "1450 1/min", "1450 min⁻¹")),
        ("speed", "100 rad/s", 100 * 30 / si.pi),
        *(("temperature", typed, 30) for typed in ("30 °C", "30C", "86 degF", "303.15 K", "30 ºC")),
        ("vapour_pressure", "2 psi", 2 * si.psi),
        ("vapour_pressure", "20 mmHg", 20 * 133.322387),
        ("vapour_pressure", "2 inHg", 2 * 3386.3886),
        ("vapour_pressure", "0.1 kg/cm2", 0.1 * si.kgf * 1e4),
        ("vapour_pressure", "2 mWC", 2000 * si.g),
        *(("suction_tank_gauge_pressure", f"1 {u}", 1e5) for u in ("barg", "bar g", "bar(g)")),
        ("suction_tank_absolute_pressure", "1 bar abs", 1e5),
        *(("viscosity", f"2 {unit}", 0.002) for unit in ("cP", "mPa.s", "mPa·s")),
        ("kinematic_viscosity", "320 cSt", 320e-6),
        ("impeller_outlet_blade_angle", "22.5°", 22.5),
        *(("mass_flow", f"36 {unit}", 10) for unit in ("t/h", "tph", "tonnes/hr")),
        ("mass_flow", "3600 lb/h", si.pound),
        *(("altitude", f"900 {unit}", 900) for unit in ("masl", "m a.s.l.", "m amsl")),
        ("altitude", "900 ft above sea level", 900 * si.foot),
        *(
            ("suction_tank_gauge_pressure", typed, -20 * 3386.3886)
            for typed in ("20 inHg vacuum", "-20 inHg vacuum", '20" Hg vac', "20 in Hg (vac)")
        ),
        ("suction_loss_gradient", "2.5 m/100m", 0.025),
    ],
)
def test_reads_units_as_people_type_them(name, typed, expected):
    assert solved({name: typed})[name] == approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("name", "typed", "words"),
    [
        ("suction_lift", 3, '"3 m"'),
        ("altitude", "1,450 m", "1450 or 1.45"),
        ("speed", "50 Hz", "supply frequency"),
        ("speed", "5 rpm", "at least 10 rpm"),
        ("flow", "60 m3/hh", "m3/hh"),
        ("flow", "60 mL/s", "not a unit"),
        ("flow", "60 m", "is a flow"),
        ("flow", "1.2.3 m3/h", "not a number"),
        ("npsh_required", "2 psi", "density times gravity"),
        ("head", "nan m", "number"),
        ("head", "1e999 m", "at most"),
        ("head", "10³ m", "not a unit"),
        ("head", True, "one value"),
        ("head", "1" * 200 + " m", "limit of 100"),
        ("stages", 2.5, "whole number"),
        ("tolerance", 5, '"5 %"'),
        ("suction_tank_gauge_pressure", "20 psia", "suction_tank_absolute_pressure"),
        ("vapour_pressure", "20 inHg vacuum", "vapour_pressure"),
        ("atmospheric_pressure", "1 barg", "says gauge"),
        ("suction_tank_pressure", "1 bar", "suction_tank_gauge_pressure or"),
        ("suction_head", "3 m", "suction_flooded_head"),
        ("suction_friction_factor", 0.02, "suction_fanning_factor"),
        ("temprature", "80 C", "Did you mean temperature"),
        ("pump_type", "centrifugl", "Did you mean centrifugal"),
        ("suction_fittings", ["elbo 90"], "elbow 90"),
    ],
)
def test_refuses_with_what_to_write_instead(name, typed, words):
    result = checked({name: typed})
    assert result.verdict == "invalid"
    assert words in result.errors[0]


def test_a_unit_settles_gauge_or_absolute():
    assert solved({"suction_tank_pressure": "0.5 barg"})["suction_tank_absolute_pressure"] == 151325
    assert solved({"suction_tank_pressure": "60 kPa(a)"})["suction_tank_gauge_pressure"] == -41325
