import pytest
from pytest import approx
from support import EXAMPLES, SUMP, checked, notes, numbers, statuses

import pumpcheck
from pumpcheck.rulebook.load import load_rulebook

PACKS = ["api610", "hi", "fire", "wastewater", "ecodesign", "irrigation", "surge"]
NPSH = {"npsh_available": "8 m", "npsh_required": "4 m"}
OIL = {
    "liquid": "lube oil",
    "specific_gravity": 0.9,
    "vapour_pressure": "1 kPa",
    "speed": "2950 rpm",
}
OIL["curve"] = {
    "columns": ["flow [m3/h]", "head [m]", "efficiency [%]"],
    "points": [[0, 92, 0], [66, 87, 60], [110, 77, 68], [132, 70, 66]],
}
ECODESIGN = {"ecodesign_type": "ESOB", "speed": "1450 rpm", "bep_flow": "7.26 m3/h"}
ECODESIGN |= {"bep_head": "7.1603 m", "bep_efficiency": "45 %"}


@pytest.mark.parametrize("pack", PACKS)
def test_a_pack_runs_only_by_name_and_does_not_pass_on_npsh_alone(pack):
    assert pack not in checked(SUMP).packs
    result = pumpcheck.check(NPSH, packs=pack)
    found = statuses(result.cases[0])
    assert (result.verdict, found["npsh"]) == ("incomplete", "pass")
    assert not {"cavitation-coefficient", "suction-lift"} & found.keys()
    assert "certif" in result.render("markdown")


@pytest.mark.parametrize("pack", [*PACKS, "suction"])
def test_a_stated_npsh_required_cannot_hide_the_curves_from_a_named_pack(pack):
    curve = {
        "columns": ["flow [m3/h]", "head [m]", "npsh_required [m]"],
        "points": [[0, 24, 1], [60, 18, 2.8], [90, 12, 4]],
    }
    case = {"curve": curve, "flow": "90 m3/h", "npsh_available": "3 m", "npsh_required": "1 m"}
    result = pumpcheck.check(case, packs=pack)
    found = statuses(result.cases[0])
    assert (result.verdict, found["npsh"], found["npsh-on-curve"]) == ("fail", "fail", "fail")


@pytest.mark.parametrize("pack", PACKS)
def test_each_check_says_how_well_it_is_confirmed(pack):
    book = load_rulebook()
    shared = {*book.packs["basics"].checks, "casing-pressure"}
    own = [id for id in book.packs[pack].checks if id not in shared]
    assert [id for id in own if book.checks[id].basis is None] == []


@pytest.mark.parametrize(
    ("pack", "case", "id", "status"),
    [
        ("api610", {"shaft_power": "21 kW", "motor_rating": "26 kW"}, "driver-rating", "fail"),
        ("api610", {"shaft_power": "22 kW", "motor_rating": "26 kW"}, "driver-rating", "pass"),
        ("api610", {"shaft_power": "68 kW", "motor_rating": "75 kW"}, "driver-rating", "pass"),
        (
            "api610",
            {"arrangement": "parallel", "head": "100 m", "shutoff_head": "108 m"},
            "head-rise",
            "fail",
        ),
        ("api610", {"vibration": "4 mm/s", "axis": "vertical"}, "vibration", "fail"),
        ("api610", {"vibration": "4 mm/s", "pump_type": "vertical_turbine"}, "vibration", "pass"),
        ("hi", {"service": "general", "npsh_available": "4.8 m"}, "hi-npsh-margin", "fail"),
        ("hi", {"service": "Hydrocarbon", "npsh_available": "5 m"}, "hi-npsh-margin", "pass"),
        ("hi", {"service": "chemical"}, "hi-npsh-margin", "undetermined"),
        ("hi", {"service": "cooling water"}, "hi-npsh-margin", "undetermined"),
        (
            "hi",
            {"service": "pulp", "Nss": 8000, "npsh_available": "4.9 m"},
            "hi-npsh-margin",
            "fail",
        ),
        (
            "hi",
            {"service": "pulp", "Nss": 7000, "npsh_available": "4.9 m"},
            "hi-npsh-margin",
            "pass",
        ),
        (
            "wastewater",
            {"flow": "30 L/s", "discharge_pipe_diameter": "300 mm"},
            "force-main-velocity",
            "fail",
        ),
        (
            "wastewater",
            {"flow": "30 L/s", "motor_rating": "11 kW", "wet_well_volume": "6.75 m3"},
            "wet-well-volume",
            "pass",
        ),
        ("ecodesign", ECODESIGN, "minimum-efficiency", "fail"),
        ("ecodesign", ECODESIGN | {"bep_flow": "5 m3/h"}, "minimum-efficiency", "undetermined"),
        ("ecodesign", ECODESIGN | {"speed": "2000 rpm"}, "minimum-efficiency", "undetermined"),
        (
            "irrigation",
            {"water_power": "10 kW", "input_power": "15.1 kW"},
            "nebraska-rating",
            "pass",
        ),
        (
            "irrigation",
            {"water_power": "10 kW", "input_power": "15.2 kW"},
            "nebraska-rating",
            "fail",
        ),
        (
            "irrigation",
            {"water_power": "50 hp", "fuel": "diesel", "fuel_flow": "4.1 gph"},
            "nebraska-rating",
            "fail",
        ),
    ],
)
def test_limits(pack, case, id, status):
    assert statuses(checked(NPSH | case, packs=pack))[id] == status


def test_surge():
    pipe = {"pipe_diameter": "0.2 m", "pipe_wall_thickness": "6 mm", "pipe_material": "steel"}
    pipe |= {"velocity": "2 m/s", "gauge_pressure": "6 bar", "pipe_pressure_rating": "25 bar"}
    check = checked({"discharge": pipe}, packs="surge").checks["surge-pressure"]
    assert (check.status, check.limit) == ("fail", approx(31.42e5, rel=1e-3))


@pytest.mark.parametrize("example", ["api610.toml", "fire-pump.toml"])
def test_the_examples_pass(example):
    assert checked(EXAMPLES / example).verdict == "pass"


def test_a_fire_curve_that_stops_short_is_not_extrapolated():
    result = checked(EXAMPLES / "fire-pump.toml", values={"flow": "900 gpm", "head": "200 ft"})
    assert statuses(result)["overload-head"] == "undetermined"
    assert "does not reach 150 %" in notes(result)


def test_a_curve_is_corrected_for_viscosity():
    found = numbers(checked(OIL | {"kinematic_viscosity": "120 cSt", "flow": "103.15 m3/h"}))
    assert (found["head"], found["efficiency"], found["shaft_power"]) == approx(
        (72.21, 0.5018, 36400), rel=1e-3
    )


def test_the_duty_point_of_a_viscous_liquid():
    system = {
        "static_head": "52.21 m",
        "system_known_flow": "103.15 m3/h",
        "system_known_loss": "20 m",
    }
    assert numbers(checked(OIL | system | {"kinematic_viscosity": "120 cSt"}))[
        "flow"
    ] * 3600 == approx(103.15, rel=1e-3)


@pytest.mark.parametrize(
    ("viscosity", "head"),
    [
        ({"kinematic_viscosity": "3 cSt"}, 77),
        ({"kinematic_viscosity": "9000 cSt"}, None),
        ({}, None),
    ],
)
def test_thin_liquids_need_no_correction_and_others_are_never_taken_for_water(viscosity, head):
    result = checked(OIL | viscosity | {"flow": "110 m3/h"})
    assert numbers(result).get("head") == (head and approx(head))
    assert statuses(result)["on-curve"] == ("pass" if head else "undetermined")


def test_the_saving_at_an_achievable_efficiency():
    # At 2000 gpm and a US specific speed of 1170: (83.970844 - 1.894277) x 86.995842 / 83.970844.
    case = {"flow": "2000 gpm", "specific_speed_us": 1170, "efficiency": 0.6, "annual_cost": 1000}
    assert numbers(checked(case))["annual_saving"] == approx(1000 * (1 - 60 / 85.0333), rel=1e-4)


def test_a_companys_pack_tightens_a_limit_and_adds_a_check():
    rules = EXAMPLES / "company" / "acme-rules.toml"
    case = SUMP | {"npsh_required": "5.5 m", "suction_velocity": "2 m/s"}
    assert checked(case).verdict == "pass"
    result = checked(case, rules=rules)
    assert (result.checks["npsh-margin"].limit, result.checks["npsh-margin"].severity) == (
        1.5,
        "error",
    )
    assert [statuses(result)[id] for id in ("npsh-margin", "suction-velocity")] == ["fail", "fail"]
