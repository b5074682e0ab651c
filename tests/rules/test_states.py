"""Every check in every state, and what becomes of stated figures."""

import random

import pytest
from pytest import approx
from support import checked, numbers

import pumpcheck

SUMP = {"packs": ["practice"], "suction_lift": "2 m", "suction_loss": "0.5 m"}
DUTY = SUMP | {"flow": "100 m3/h", "head": "40 m", "npsh_required": "3 m"}


def curve(flow, head, npsh=3.0):
    """A parabola with its best point at this flow and head, and 1.25 times the head at shut-off."""
    shares = [step / 6 for step in range(11)]
    points = [
        [flow * x, head * (1.25 - 0.25 * x**2), 80 * x * (2 - x), npsh * (0.6 + 0.4 * x**2.5)]
        for x in shares
    ]
    columns = ["flow [m3/h]", "head [m]", "efficiency [%]", "npsh_required [m]"]
    return {"speed": "2950 rpm", "columns": columns, "points": points}


def station(seed):
    draw = random.Random(seed).uniform
    case = {"packs": ["practice"], "static_head": f"{draw(22, 36):.2f} m"}
    case |= {"system_known_loss": f"{draw(2, 10):.2f} m", "system_known_flow": "200 m3/h"}
    case |= {"suction_known_loss": "0.6 m", "suction_known_flow": "100 m3/h"}
    return case | {"suction_lift": f"{draw(0, 4):.2f} m"}, draw


def verdict_of_unlike(seed, is_swapped):
    case, draw = station(seed)
    pumps = [(curve(draw(80, 130), draw(34, 44)), f"{draw(15, 26):.1f} kW") for _ in range(2)]
    (first, its_motor), (second, other_motor) = pumps[::-1] if is_swapped else pumps
    case |= {"arrangement": "parallel", "curve": first, "second_pump_curve": second}
    case |= {"motor_rating": its_motor, "second_pump_motor_rating": other_motor}
    return pumpcheck.check(case | {"casing_pressure_rating": f"{draw(4.2, 7):.2f} bar"}).verdict


def test_the_order_of_two_unlike_pumps_never_changes_the_verdict():
    verdicts = [verdict_of_unlike(seed, False) for seed in range(16)]
    assert [verdict_of_unlike(seed, True) for seed in range(16)] == verdicts
    assert {"pass", "fail"} <= set(verdicts)


def test_a_range_has_the_verdict_of_its_scenarios():
    verdicts = set()
    for seed in range(12):
        case, draw = station(seed)
        case |= {"curve": curve(100, 38), "motor_rating": f"{draw(14, 24):.1f} kW"}
        case |= {"minimum_flow": "35 m3/h", "rated_frequency": "50 Hz"}
        other = f"{draw(42, 55):.1f} Hz"
        ranged = pumpcheck.check(case | {"frequency": f"50 to {other}"})
        scenarios = {"frequency": "50 Hz", "scenarios": {"other": {"frequency": other}}}
        assert pumpcheck.check(case | scenarios).verdict == ranged.verdict, seed
        verdicts.add(ranged.verdict)
    assert verdicts == {"pass", "fail"}


def test_a_check_is_made_with_each_number_of_pumps():
    case = SUMP | {"curve": curve(100, 40), "arrangement": "parallel", "pump_count": 3}
    case |= {"static_head": "28 m", "system_known_loss": "12 m", "system_known_flow": "300 m3/h"}
    # At x times its best flow, 50 - 10 x² = 28 + 12 x² / 9 alone, and 28 + 12 x² 4 / 9 with two.
    alone = checked(case).checks["operating-region"]
    two = checked(case | {"least_pumps_running": 2}).checks["operating-region"]
    assert alone.value == approx((22 / (10 + 12 / 9)) ** 0.5, rel=0.01)
    assert two.value == approx((22 / (10 + 48 / 9)) ** 0.5, rel=0.01)


def test_a_users_check_runs_in_other_states_only_if_it_asks(write):
    case = SUMP | {"curve": curve(100, 40), "arrangement": "parallel", "static_head": "28 m"}
    case |= {"system_known_loss": "12 m", "system_known_flow": "200 m3/h"}
    rule = """
    [checks.own-flow]
    title = "Flow"
    require = "flow <= '110 m3/h'"
    why = "A site rule."
    source = "Site"
    packs = ["practice"]
    passes = { flow = "100 m3/h" }
    fails = { flow = "120 m3/h" }
    """
    for name, key, status in (("a.toml", "", "pass"), ("b.toml", "in_every_state = true", "fail")):
        (result,) = pumpcheck.check(case, rules=[write(name, rule + key)]).cases
        assert result.checks["own-flow"].status == status


def test_stated_figures_follow_the_affinity_laws():
    case = DUTY | {"speed": "2900 rpm", "shaft_power": "16.00 kW", "shutoff_head": "48 m"}
    _, faster = pumpcheck.check(case | {"scenarios": {"60 Hz": {"speed": "3480 rpm"}}}).cases
    found = numbers(faster)
    assert found["shaft_power"] == approx(16_000 * 1.2**3)
    assert found["flow"] == approx(120 / 3600)
    assert (found["npsh_required"], found["suction_loss"]) == approx((3 * 1.44, 0.5 * 1.44))


@pytest.mark.parametrize(("motor", "status"), [("1.12 kW", "fail"), ("1.2 kW", "pass")])
def test_of_two_figures_that_agree_by_rounding_the_worse_is_checked(motor, status):
    # 998.2 x 9.807 x 10 / 3600 x 25.00 / 0.595 is 1.142 kW, which a data sheet prints as 1.1 kW.
    case = DUTY | {"flow": "10.00 m3/h", "head": "25.00 m", "efficiency": "59.50 %"}
    result = checked(case | {"shaft_power": "1.1 kW", "motor_rating": motor})
    assert (result.conflicts, result.checks["motor-overload"].status) == ((), status)


@pytest.mark.parametrize(("reading", "load"), [("16.40 kW", 14_760), ("14.20 kW", 13_596)])
def test_of_a_reading_and_a_data_sheet_the_worse_is_checked(reading, load):
    # The data sheet gives 998.2 x 9.807 x 100 / 3600 x 40 / 0.8 = 13.596 kW.
    case = DUTY | {"efficiency": "80.0 %", "motor_efficiency": "90.0 %", "input_power": reading}
    result = checked(case | {"motor_rating": "13.5 kW"})
    check = result.checks["motor-overload"]
    assert (result.conflicts, check.status) == ((), "fail")
    assert check.limit == approx(load, rel=1e-3)


def test_a_gauge_that_differs_from_the_head_is_not_blamed_on_the_suction():
    # The gauges give 3.6 bar, which is 36.8 m. The 3.2 m that are left are not the suction's.
    bores = {"suction_pipe_diameter": "125 mm", "discharge_pipe_diameter": "125 mm"}
    case = {"packs": ["practice"], "flow": "100 m3/h", "head": "40.0 m", "npsh_required": "6 m"}
    case |= {"suction_pressure": "-0.20 barg", "discharge_pressure": "3.40 barg"}
    assert checked(case | bores).verdict == "pass"


def test_a_bound_decides_the_motor():
    assert checked(DUTY | {"motor_rating": "7.5 kW"}).verdict == "fail"  # the water takes 10.9 kW
    assert checked(DUTY | {"motor_rating": "15 kW"}).verdict == "incomplete"
    assert checked(DUTY | {"motor_rating": "15 kW", "max_curve_power": "14 kW"}).verdict == "pass"
    assert (
        checked(DUTY | {"motor_rating": "15 kW", "max_curve_power": "16 kW"}).verdict
        == "incomplete"
    )


def test_a_step_of_a_calculation_is_used_or_keeps_the_case_from_passing():
    before = numbers(checked(DUTY))["npsh_available"]
    with_strainer = checked(DUTY | {"suction_equipment_head": "1.5 m"})
    assert numbers(with_strainer)["npsh_available"] == approx(before - 1.5)
    assert checked(DUTY | {"npsh_required_governing": "9 m"}).verdict == "incomplete"


def test_a_motor_above_its_table_of_altitudes_cannot_pass():
    case = DUTY | {"suction_lift": "-2 m", "efficiency": "80 %", "motor_rating": "30 kW"}
    assert checked(case | {"altitude": "3400 m"}).verdict == "pass"
    assert checked(case | {"altitude": "4200 m"}).verdict == "incomplete"


def test_a_solution_is_not_given_the_vapour_pressure_of_the_pure_liquid():
    case = DUTY | {"liquid": "ammonia", "temperature": "20 degC", "vapour_pressure": "30 kPa"}
    assert checked(case | {"density": "930 kg/m3", "suction_lift": "0 m"}).verdict == "pass"


def test_a_root_at_zero_is_a_root():
    case = {"curve": curve(100, 40), "static_head": "50 m", "system_resistance": "1000 s2/m5"}
    assert pumpcheck.solve(case).quantities["flow"].value == approx(0, abs=1e-6)


def test_a_rounded_power_invents_no_other_flow():
    case = DUTY | {
        "flow": "10 m3/h",
        "head": "23 m",
        "efficiency": "59.4 %",
        "shaft_power": "1.1 kW",
    }
    system = {"static_head": "15 m", "system_known_loss": "8 m", "system_known_flow": "10 m3/h"}
    assert checked(case | system | {"required_flow": "10 m3/h"}).verdict == "pass"


def test_a_range_of_frequency_without_the_rated_one_asks_for_it():
    result = checked(DUTY | {"frequency": "35 to 50 Hz", "shaft_power": "14 kW"})
    assert result.verdict == "incomplete"
    assert "Give rated_frequency" in " ".join(map(str, result.notes))


def test_a_greatest_power_below_the_water_power_settles_nothing():
    assert checked(DUTY | {"motor_rating": "10 kW", "max_curve_power": "9 kW"}).verdict == "fail"


def test_the_second_pumps_figures_move_with_its_speed():
    case, _ = station(0)
    case |= {
        "arrangement": "parallel",
        "curve": curve(100, 40),
        "second_pump_curve": curve(100, 40),
    }
    case |= {"second_pump_speed": "2950 rpm", "second_pump_shutoff_head": "52 m"}
    _, faster = pumpcheck.check(
        case | {"scenarios": {"up": {"second_pump_speed": "3245 rpm"}}}
    ).cases
    assert numbers(faster)["second_pump_shutoff_head"] == approx(52 * 1.21)


def test_a_larger_impeller_takes_more_power():
    case = DUTY | {"impeller_outlet_diameter": "200 mm", "shaft_power": "14.0 kW"}
    _, larger = pumpcheck.check(
        case | {"scenarios": {"up": {"impeller_outlet_diameter": "220 mm"}}}
    ).cases
    assert numbers(larger)["shaft_power"] == approx(14_000 * 1.331)
