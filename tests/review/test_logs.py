"""A log's totals and verdict. Each expected figure is worked out by hand from the rows."""

import json
import random
from datetime import date, datetime, timedelta

import pytest

import pumpcheck
from pumpcheck.api.reviews import side_of_diff
from pumpcheck.inputs.case import Overrides
from pumpcheck.kinds.log.result import history_of
from pumpcheck.review.signing.diff import compare
from pumpcheck.review.verdicts import Policy
from tests.support import SUMP, as_toml, checked, notes, numbers, run_process, statuses, without

START = datetime(2026, 3, 2)
SITE = {**without(SUMP, "flow"), "packs": ["practice"]}
# Head 50 - Q²/1000, and efficiency 80 % x (2x - x²) with x = Q/100.
CURVE = {
    "columns": ["flow [m3/h]", "head [m]", "efficiency [%]", "npsh_required [m]"],
    "points": [
        [q, 50 - q**2 / 1000, 80 * (q / 50 - (q / 100) ** 2), 1.5 + 3e-4 * q**2]
        for q in range(0, 161, 10)
    ],
}
ON_CURVE = {"curve": CURVE, "npsh_available": "9 m", "packs": ["practice"]}
FLOW_AND_POWER = "flow [m3/h],input_power [kW]"
FLOW_AND_LIFT = "flow [m3/h],suction_lift [m]"


@pytest.fixture
def log(tmp_path):
    def write(header, rows, minutes=1, shuffled_by=None):
        stamps = (START + timedelta(minutes=minutes * i) for i in range(len(rows)))
        lines = [f"{at:%Y-%m-%d %H:%M},{it}" for at, it in zip(stamps, rows, strict=True) if it]
        if shuffled_by:
            shuffled_by.shuffle(lines)
        path = tmp_path / "log.csv"
        path.write_text("\n".join([f"time,{header}", *lines]))
        return {"log": str(path)}

    return write


def test_totals_count_the_stops_and_leave_out_a_gap(log):
    rows = ["0,0.5"] * 60 + ["60,5"] * 120 + [None] * 600 + ["0,0"] * 30 + ["30,4"] * 30
    result = checked({**SITE, **log(FLOW_AND_POWER, rows), "energy_price": 0.2})
    expected = {
        "running_time": 2.5,
        "unknown_time": 10,
        "starts": 2,
        "pumped_volume": 135,
        "energy_used": 12.5,
        "specific_energy": 12.5 / 135,
        "annual_energy": 12.5 / 4 * 8760,
        "annual_cost": 12.5 / 4 * 8760 * 0.2,
        "stopped_flow": 1.2 / 3600,
    }
    assert {name: numbers(result)[name] for name in expected} == pytest.approx(expected)
    assert result.quantities["stopped_flow"].origin == "assumed"
    assert "10 h of the log, or 71.4 %, are unknown" in notes(result)


def test_a_missing_power_does_not_make_the_pump_look_thrifty(log):
    found = numbers(checked({**SITE, **log(FLOW_AND_POWER, ["60,6"] * 40 + ["60,"] * 20)}))
    assert found["energy_used"] == pytest.approx(4)
    assert found["specific_energy"] == pytest.approx(0.1)
    assert found["annual_energy"] == pytest.approx(6 * 8760)


def test_a_duty_profile_is_not_scaled_and_has_no_starts(tmp_path):
    path = tmp_path / "profile.csv"
    path.write_text(f"duration [h],{FLOW_AND_POWER}\n1000,60,5\n3000,50,4\n500,0,0\n")
    result = checked({**SITE, "log": str(path), "energy_price": 0.1, "service_life": "2 years"})
    assert numbers(result)["annual_energy"] == pytest.approx(17000)
    assert numbers(result)["life_cycle_cost"] == pytest.approx(3400)
    assert "starts" not in result.quantities
    assert result.checks["starts-per-hour"].status == "not_applicable"


def test_power_that_follows_from_the_curve_is_summed_as_an_estimate(log):
    rows = log("flow [m3/h]", ["100"] * 45 + ["60"] * 15 + ["0"] * 60)
    result = checked({**ON_CURVE, **rows, "motor_efficiency": 0.9})
    kilowatts = [9.7886 * q / 3600 * h / e / 0.9 for q, h, e in [(100, 40, 0.8), (60, 46.4, 0.672)]]
    energy = result.quantities["energy_used"]
    assert energy.value == pytest.approx(0.75 * kilowatts[0] + 0.25 * kilowatts[1], rel=1e-3)
    assert energy.origin == "estimated"
    assert numbers(result)["preferred_region_share"] == pytest.approx(0.75)


@pytest.mark.parametrize(
    ("bad", "settings", "status", "marginal"),
    [
        (0, {}, "pass", False),
        (2, {}, "pass", True),
        (3, {}, "fail", False),
        (3, {"limit_failing_share": "2 %"}, "pass", True),
        (1, {"limit_failing_share": 0}, "fail", False),
        (3, {"waivers": [{"check": "npsh", "reason": "r", "approved_by": "a"}]}, "waived", False),
    ],
)
def test_a_check_fails_above_its_share_of_the_running_time(log, bad, settings, status, marginal):
    rows = ["60,3"] * (200 - bad) + [f"60,{7 + i / 10}" for i in range(bad)] + ["0,9"] * 100
    result = checked({**SITE, **log(FLOW_AND_LIFT, rows), **settings})
    check = result.checks["npsh"]
    assert (check.status, check.marginal) == (status, marginal)
    assert check.failing_share == pytest.approx(bad / 200)
    assert not bad or "Worst at 2026-03-02 03:19." in str(check.where)


def test_a_remedy_starts_from_the_worst_moment(log):
    text = pumpcheck.check({**SITE, **log(FLOW_AND_LIFT, ["60,3"] * 9 + ["60,8"])}).render()
    assert "from 8 m to" in text
    assert "from 3 m to" not in text


def test_a_pressure_rating_may_never_be_passed(log):
    rows = log("flow [m3/h],discharge_gauge_pressure [barg]", ["60,3"] * 999 + ["60,11"])
    case = {"discharge_pipe_pressure_rating": "10 bar", "shutoff_head": "40 m", **rows}
    check = checked({**case, "suction_gauge_pressure": "0 barg"}).checks["working-pressure"]
    assert (check.status, check.failing_share) == ("fail", pytest.approx(0.001))


@pytest.mark.parametrize("bad", ["60,", "60,#N/A", "bad,3"])
@pytest.mark.parametrize(("count", "status"), [(50, "pass"), (51, "undetermined")])
def test_a_check_needs_half_the_time(log, bad, count, status):
    result = checked({**SITE, **log(FLOW_AND_LIFT, ["60,3"] * (100 - count) + [bad] * count)})
    assert result.checks["npsh"].status == status
    assert result.verdict == ("pass" if status == "pass" else "incomplete")


def test_no_default_stands_in_for_a_missing_reading(log):
    rows = log("flow [m3/h],temperature [degC]", ["60,20"] * 10 + ["60,"] * 90)
    assert checked({**SITE, **rows}).checks["npsh"].status == "undetermined"


def test_a_wild_reading_does_not_turn_the_others_into_stops(log):
    found = numbers(checked({**SITE, **log("flow [m3/h]", ["60"] * 29 + ["99999"])}))
    assert (found["running_time"], found["stopped_flow"]) == pytest.approx((0.5, 1.2 / 3600))


def test_a_pump_that_never_ran_is_not_a_pass(log):
    result = checked({**ON_CURVE, **log("flow [m3/h]", ["0", "0.3", "0.1"] * 10)})
    assert (result.verdict, numbers(result)["running_time"]) == ("incomplete", 0)


@pytest.mark.parametrize(("count", "verdict"), [(5, "pass"), (30, "incomplete"), (60, "fail")])
def test_readings_in_conflict_are_told_of(log, count, verdict):
    # 60 m3/h against 18 m take 2.9 kW, so 1 kW cannot be.
    result = checked({**SITE, **log(FLOW_AND_POWER, ["60,5"] * (100 - count) + ["60,1"] * count)})
    assert result.verdict == verdict
    assert f"in conflict for {count} % of the running time" in notes(result)


def test_a_little_noise_does_not_condemn_a_sound_pump(log):
    noise = random.Random(1)
    rows = [
        ",".join(f"{it * noise.gauss(1, 0.01):.2f}" for it in (100, 40, 15.1)) for _ in range(500)
    ]
    header = "flow [m3/h],head [m],input_power [kW]"
    assert checked({**ON_CURVE, **log(header, rows), "motor_efficiency": 0.9}).verdict == "pass"


@pytest.mark.parametrize(
    ("spell", "minutes", "status"),
    [
        (["0,3"] * 5, 1, "pass"),
        (["0,3"] * 6, 1, "fail"),
        (["0,0.5"] * 6, 1, "pass"),
        (["0,3"], 15, "pass"),
        (["0,3"] * 2, 15, "fail"),
        (["0,3", *[None] * 20, "0,3"], 15, "pass"),
    ],
)
def test_dead_heading(log, spell, minutes, status):
    rows = log(FLOW_AND_POWER, ["60,5"] * 20 + spell + ["60,5"] * 20, minutes)
    assert checked({**SITE, **rows}).checks["dead-heading"].status == status


def test_starts_are_counted_in_any_sixty_minutes(log):
    rows = log("flow [m3/h]", ["60"] + ["0"] * 48 + ["0", "60"] * 11 + ["0"] * 60)
    result = checked({**SITE, **rows})
    check = result.checks["starts-per-hour"]
    assert (check.value, check.status) == (11, "fail")
    assert "00:50" in str(check.where)
    assert checked({**SITE, **rows, "limit_starts_per_hour": 12}).verdict == "pass"


@pytest.mark.parametrize("header", ["input_power [kW]", "current [A]", "frequency [Hz]"])
def test_without_a_flow_the_motor_says_when_the_pump_runs(log, header):
    found = numbers(checked({**SUMP, **log(header, ["0"] * 30 + ["50"] * 90)}))
    assert (found["running_time"], found["starts"]) == (1.5, 1)
    assert found["pumped_volume"] == pytest.approx(90)


def test_gauges_alone_are_refused_and_levels_alone_are_taken_as_running(log):
    gauges = checked({**SITE, **log("discharge_gauge_pressure [barg]", ["2"] * 5)})
    assert "does not say when the pump runs" in gauges.errors[0]
    levels = checked({**SUMP, **log("suction_lift [m]", ["3"] * 5 + ["8"] * 5)})
    assert levels.checks["npsh"].failing_share == 0.5
    assert "taken to run in every row" in notes(levels)


def test_a_date_of_wear_is_given_only_where_the_data_bear_it_out(log):
    def worn(deficits):
        rows = [f"100,{40 * (1 - it):.5f}" for it in deficits]
        return checked({**ON_CURVE, **log("flow [m3/h],head [m]", rows, minutes=1440)})

    steady = worn(0.05 * day / 365 for day in range(200))
    assert numbers(steady)["head_deficit_trend"] == pytest.approx(0.05, rel=1e-4)
    assert history_of(steady).forecasts == {"wear": date(2026, 3, 2) + timedelta(730)}
    noise = random.Random(2)
    assert not history_of(worn(noise.gauss(0.02, 0.01) for _ in range(60))).forecasts
    unmeasured = checked({**ON_CURVE, **log("flow [m3/h]", ["100"] * 60, minutes=1440)})
    assert "head_deficit_trend" not in unmeasured.quantities


def test_a_user_can_add_a_total_and_check_it(log, tmp_path):
    rules = tmp_path / "own.toml"
    rules.write_text(
        """
        [quantities.low_water_time]
        title = "Running at low water"
        unit = "h"
        over_log = { time = "suction_lift > '4 m'" }
        [checks.low-water]
        title = "Low water"
        require = "low_water_time <= '15 min'"
        packs = ["log"]
        why = "It draws air."
        source = "Ours"
        passes = { low_water_time = "0 h" }
        fails = { low_water_time = "1 h" }
        """
    )
    rows = log(FLOW_AND_LIFT, ["60,3"] * 30 + ["60,4.2"] * 30 + ["0,5"] * 30)
    check = checked({**SITE, **rows}, rules=[rules]).checks["low-water"]
    assert (check.status, check.value) == ("fail", 0.5)

    path = tmp_path / "pump.toml"
    rows = log(FLOW_AND_LIFT, ["60,3"] * 30)
    path.write_text(as_toml({**SITE, **rows, "rules": ["own.toml"]}))
    assert run_process("sign", path, "--by", "Ann", "--role", "Owner").returncode == 0
    rules.write_text(rules.read_text().replace("'4 m'", "'5 m'"))
    assert checked(path).signatures[0].changes == ("rule for low_water_time over a log changed",)


@pytest.mark.parametrize("seed", range(4))
def test_totals_do_not_depend_on_the_order_of_rows(log, seed):
    chance = random.Random(seed)
    kinds = ["0,0", "0,8", "100,", "bad,15", None]
    rows = [
        chance.choice(kinds) if chance.random() < 0.3 else f"{chance.uniform(40, 150):.1f},16"
        for _ in range(150)
    ]
    ordered = checked({**ON_CURVE, **log(FLOW_AND_POWER, rows)})
    shuffled = checked({**ON_CURVE, **log(FLOW_AND_POWER, rows, shuffled_by=chance)})
    assert numbers(ordered)["starts"] > 0
    assert numbers(shuffled) == numbers(ordered)
    assert shuffled.checks == ordered.checks


@pytest.mark.parametrize("seed", range(10))
def test_a_steady_log_has_the_verdict_of_its_one_case(log, seed):
    chance = random.Random(seed)
    flow, lift = round(chance.uniform(15, 175), 1), round(chance.uniform(0, 6), 2)
    extras = [
        {"motor_rating": chance.choice(["11 kW", "22 kW"])},
        {"temperature": chance.choice(["10 to 70 degC", "30 ± 20 degC"])},
        {"head": "40 m", "efficiency": "70 %", "shaft_power": "16 kW"},
        {"casing_pressure_rating": chance.choice(["3 bar", "16 bar"])},
        {"waivers": [{"check": "npsh", "reason": "r", "approved_by": "a"}]},
        {"packs": [chance.choice(["api610", "hi", "auto"])]},
    ]
    case = {"curve": CURVE, "suction_loss": "0.5 m", "packs": ["practice"]}
    for extra in chance.sample(extras, 2):
        case |= extra
    strict = chance.random() < 0.3
    single = checked({**case, "flow": f"{flow} m3/h", "suction_lift": f"{lift} m"}, strict=strict)
    steady = checked({**case, **log(FLOW_AND_LIFT, [f"{flow},{lift}"] * 5)}, strict=strict)
    assert steady.verdict == single.verdict
    assert without(statuses(steady), "dead-heading", "starts-per-hour") == statuses(single)


def test_a_changed_reading_stales_a_signature(log, tmp_path):
    path = tmp_path / "pump.toml"
    rows = ["60,3"] * 50 + ["0,3"] * 10
    path.write_text(as_toml({**SITE, **log(FLOW_AND_LIFT, rows)}))
    assert run_process("sign", path, "--by", "Ann", "--role", "Owner").returncode == 0
    log(FLOW_AND_LIFT, rows, shuffled_by=random.Random(1))
    assert checked(path, require_signoff=True).verdict == "pass"
    log(FLOW_AND_LIFT, [*rows[:-1], "0,3.1"])
    assert checked(path).signatures[0].changes == ("log changed",)


def test_diff_sees_a_check_fail_for_longer(log, tmp_path):
    def saved(count):
        case = {**SITE, **log(FLOW_AND_LIFT, ["60,3"] * (100 - count) + ["60,8"] * count)}
        path = tmp_path / f"{count}.json"
        pumpcheck.check(case).write(path)
        checks = json.loads(path.read_text())["cases"][0]["checks"]
        assert next(it for it in checks if it["id"] == "npsh")["failing_share"] == count / 100
        return side_of_diff(path, Overrides(), Policy()).cases

    better, worse = saved(10), saved(20)
    assert [it.is_worse for it in (*compare(better, worse), *compare(worse, better))] == [
        True,
        False,
    ]


def test_solve_refuses_a_log(log):
    with pytest.raises(pumpcheck.InputError, match="this case has a log"):
        pumpcheck.solve({**SITE, **log("flow [m3/h]", ["60"] * 3)})
