"""Installations as they are built. Expected values are worked out here, from the definitions."""

import math

import pytest
from pytest import approx
from support import SUMP, SUMP_NPSH, checked, notes, numbers, statuses, without

import pumpcheck

WEIGHT = 998.16 * 9.80665
AIR = (101325 - 2339.2) / WEIGHT
PRACTICE = {"packs": ["practice"]}
# H = 50 - 0.001 Q², with Q in m³/h.
CURVE = {
    "speed": "2950 rpm",
    "columns": ["flow [m3/h]", "head [m]", "efficiency [%]", "npsh_required [m]"],
    "points": [[q, 50 - q**2 / 1000, 1.6 * q - q**2 / 125, 2 + q / 50] for q in range(0, 161, 10)],
}
MOTOR = SUMP | {"shaft_power": "8 kW", "motor_rating": "10 kW"}


def velocity_head(flow_m3h, bore_m):
    return (flow_m3h / 3600 / (math.pi / 4 * bore_m**2)) ** 2 / (2 * 9.80665)


def test_practice_passes_a_high_head_pump_and_is_offered_for_it():
    pump = SUMP | {"head": "80 m", "suction_lift": "5.5 m"}
    assert (checked(pump).verdict, "practice" in notes(checked(pump))) == ("fail", True)
    eased = checked(pump | PRACTICE)
    assert (eased.verdict, eased.checks["suction-lift"].severity) == ("pass", "warning")


def test_practice_is_not_offered_for_a_real_fault_and_hides_none():
    pump = SUMP | {"head": "80 m", "suction_lift": "8 m"}
    assert "practice" not in notes(checked(pump))
    assert checked(pump | PRACTICE).verdict == "fail"
    assert checked(MOTOR | PRACTICE | {"motor_rating": "4 kW"}).verdict == "fail"
    jet = {"pump_type": "deep_well_jet", "suction_lift": "120 m"}
    assert checked(jet | PRACTICE).verdict == "fail"


def test_practice_keeps_sigma_where_nothing_else_is_known():
    pump = without(SUMP, "npsh_required") | PRACTICE | {"head": "80 m"}
    assert statuses(checked(pump))["cavitation-coefficient"] == "fail"


@pytest.mark.parametrize("liquid", ["raw water", "sewage", "Chilled Water"])
def test_waters_are_water(liquid):
    assert numbers(checked(SUMP | {"liquid": liquid}))["npsh_available"] == approx(SUMP_NPSH, 1e-3)


@pytest.mark.parametrize("liquid", ["condensate", "feedwater"])
def test_hot_waters_need_a_temperature(liquid):
    assert ("temperature",) in checked(SUMP | {"liquid": liquid}).checks["npsh"].needs
    assert checked(SUMP | {"liquid": liquid, "temperature": "30 degC"}).verdict == "pass"


def test_equipment_adds_to_the_loss_and_the_system():
    strainer = {"suction_equipment_loss": "1 m", "suction_equipment_flow": "40 m3/h"}
    valve = {"discharge_equipment_pressure_drop": "50 kPa"}
    found = numbers(checked(SUMP | strainer | valve | {"static_head": "5 m", "system_loss": "2 m"}))
    assert found["npsh_available"] == approx(SUMP_NPSH - 1.5**2, 1e-3)
    assert found["system_head"] == approx(5 + 2 + 1.5**2 + 50e3 / WEIGHT, 1e-3)


def test_fittings_beyond_the_gauges_count_in_head_and_npsh():
    gauges = {"flow": "90 m3/h", "suction_pressure": "0 barg", "discharge_pressure": "2 barg"}
    bores = {"suction_pipe_diameter": "100 mm", "discharge_pipe_diameter": "100 mm"}
    fittings = {"suction_gauge_loss_coefficient": 3, "discharge_gauge_loss_coefficient": 2}
    found, head = numbers(checked(gauges | bores | fittings)), velocity_head(90, 0.1)
    assert found["head"] == approx(2e5 / WEIGHT + 5 * head, 1e-3)
    assert found["npsh_available"] == approx(AIR + head - 3 * head, 1e-3)
    assert "npsh_available" not in numbers(checked(gauges | fittings))


def test_a_gauge_without_a_bore_leaves_out_the_velocity_head_and_says_so():
    result = checked({"flow": "60 m3/h", "suction_pressure": "1 barg", "npsh_required": "3 m"})
    assert numbers(result)["npsh_available"] == approx(AIR + 1e5 / WEIGHT, 1e-3)
    assert "velocity head" in notes(result)


def test_a_loop_has_no_static_head():
    loop = {"suction_tank": "loop", "suction_pressure": "3 barg", "curve": CURVE}
    loop |= {"system_known_loss": "40 m", "system_known_flow": "100 m3/h"}
    assert numbers(checked(loop))["flow"] * 3600 == approx(100, 1e-3)
    assert checked(loop | {"static_head": "12 m"}).conflicts


def test_a_shared_suction_line_carries_the_flow_of_all():
    line = {"pipe_diameter": "150 mm", "pipe_length": "0 m", "loss_coefficient": 4}
    pumps = without(SUMP, "suction_loss") | {"arrangement": "parallel", "pump_count": 3}
    pumps |= {"suction": line | {"pipe_material": "ductile iron"}}
    separate, shared = checked(pumps), checked(pumps | {"suction_shared": True})
    assert numbers(separate)["suction_loss"] == approx(4 * velocity_head(60, 0.15))
    assert numbers(shared)["suction_loss"] == approx(4 * velocity_head(180, 0.15))
    assert "suction_shared" in separate.checks["npsh"].assumes


@pytest.mark.parametrize(("crest", "status"), [("16 m", "pass"), ("18 m", "fail")])
def test_a_crest_must_be_filled(crest, status):
    line = {"static_head": "5 m", "system_loss": "10 m", "discharge_crest_height": crest}
    assert statuses(checked(SUMP | line | {"shutoff_head": "20 m"}))["can-start"] == status
    assert checked(SUMP | line).verdict == "incomplete"


@pytest.mark.parametrize(("water", "verdict"), [("92 m", "pass"), ("111 m", "fail")])
def test_a_borehole_pump_above_its_water_fails(water, verdict):
    well = {"setting_depth": "110 m", "water_depth": water}
    result = checked(PRACTICE | {"flow": "12 L/s", "npsh_required": "4 m", "well": well})
    assert (result.verdict, numbers(result)["suction_loss"]) == (verdict, 0)


def test_a_drive_scales_the_curve_and_the_motor():
    drive = {"frequency": "40 Hz", "rated_frequency": "50 Hz", "motor_rating": "10 kW"}
    result = checked(drive | {"flow": "80 m3/h", "curve": CURVE})
    assert numbers(result)["head"] == approx(0.8**2 * 40)
    assert result.checks["motor-overload"].value == approx(8000)
    assert checked(drive | {"speed": "2950 rpm", "flow": "80 m3/h", "curve": CURVE}).conflicts


def test_an_odd_frequency_needs_the_rated_one():
    assert checked(MOTOR | {"frequency": "50 Hz"}).verdict == "pass"
    needs = checked(MOTOR | {"frequency": "35 Hz"}).checks["motor-overload"].needs
    assert ("rated_frequency",) in needs


def test_a_slowed_motor_keeps_its_torque_only():
    slowed = MOTOR | {"speed": "2200 rpm", "motor_rated_speed": "2950 rpm"}
    assert statuses(checked(slowed))["motor-overload"] == "fail"
    assert statuses(checked(slowed | {"drive": "belt"}))["motor-overload"] == "pass"


def test_a_speed_below_the_curves_only_warns():
    # At 0.75 of the speed: 75 m³/h, 22.5 m and 80 %, so 5.7 kW of a motor that has 4.9 left.
    slowed = {"speed": "2212.5 rpm", "flow": "75 m3/h", "motor_rating": "6.5 kW", "curve": CURVE}
    found = statuses(checked(slowed))
    assert (found["motor-overload"], found["motor-on-a-drive"]) == ("pass", "fail")


def test_the_service_factor_is_no_reserve():
    found = statuses(checked(MOTOR | {"motor_rating": "7.5 kW", "service_factor": 1.15}))
    assert (found["motor-overload"], found["motor-allowance"]) == ("pass", "fail")


@pytest.mark.parametrize(
    ("more", "status"),
    [
        ({"current": "19 A"}, "pass"),
        ({"current": "21 A"}, "fail"),
        ({"voltage": "400 V"}, "pass"),
        ({"voltage": "300 V"}, "fail"),
        ({}, "undetermined"),
    ],
)
def test_the_rated_current(more, status):
    assert statuses(checked(MOTOR | {"rated_current": "20 A"} | more))["motor-current"] == status


def test_thin_air_derates_the_motor():
    check = checked(MOTOR | {"altitude": "2250 m"}).checks["motor-derating"]
    assert (check.value, check.severity) == (approx(9200), "warning")


def test_phases_are_asked_for_at_a_low_voltage():
    clamped = MOTOR | {"voltage": "230 V", "current": "40 A"}
    assert ("phases",) in checked(clamped).checks["motor-overload"].needs
    assert statuses(checked(clamped | {"phases": 1}))["motor-overload"] == "pass"
    assert statuses(checked(clamped | {"phases": 3}))["motor-overload"] == "fail"


def test_the_answer_is_in_the_units_of_the_case():
    case = {"flow": "500 gpm", "head": "60 ft", "npsh_available": "20 ft", "npsh_required": "9 ft"}
    result = pumpcheck.check(case)
    assert "20 ft" in result.render("text", verbose=True)
    assert "6.1 m" in result.render("text", units="si", verbose=True)
    assert "npsh margin [m]" in result.render("csv")
    metric = pumpcheck.check(SUMP | {"flow": "10 L/s", "minimum_flow": "4 L/s"})
    assert "10 L/s" in metric.render("markdown")
    assert "m³/h" not in metric.render("text", verbose=True)
