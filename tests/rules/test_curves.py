import random
from contextlib import nullcontext
from math import nan, sqrt

import pytest
from pytest import approx
from support import EXAMPLES, checked, notes, numbers, solved, statuses

import pumpcheck


def curve(head=lambda q: 50 - q**2 / 1000, flows=range(0, 181, 10), **settings):
    points = [[flow, head(flow)] for flow in flows]
    return {"columns": ["flow [m3/h]", "head [m]"], "points": points, **settings}


# The system asks 30 + q² / 1000 m, and meets the curve above at 100 m3/h.
SYSTEM = {"static_head": "30 m", "system_known_flow": "100 m3/h", "system_known_loss": "10 m"}
FULL = {
    "columns": ["flow [m3/h]", "head [m]", "efficiency [%]", "npsh_required [m]"],
    "points": [[0, 42, 0, nan], [40, 40, 62, 2.0], [80, 34, 76, 3.1], [110, 25, 70, nan]],
}


def flow_of(result):
    return numbers(result)["flow"] * 3600


def test_the_duty_point_is_the_intersection_and_not_the_old_point_scaled():
    assert flow_of(checked(SYSTEM | {"curve": curve()})) == approx(100)
    slower = checked(SYSTEM | {"speed": "1350 rpm", "curve": curve(speed="1500 rpm")})
    assert flow_of(slower) == approx(sqrt((50 * 0.81 - 30) * 500), rel=1e-3)


@pytest.mark.parametrize(
    ("name", "own", "full"),
    [("speed", "speed", "1500 rpm"), ("impeller_outlet_diameter", "diameter", "1.5 m")],
)
def test_the_speed_or_trim_for_a_wanted_flow(name, own, full):
    result = checked(SYSTEM | {name: "?", "flow": "80 m3/h", "curve": curve(**{own: full})})
    assert numbers(result)[name] == approx(float(full.split()[0]) * sqrt(42.8 / 50), rel=1e-4)
    assert result.checks["on-curve"].status == "pass"


@pytest.mark.parametrize(
    ("station", "expected"),
    [
        ({"arrangement": "parallel"}, sqrt(20 / 0.005)),
        ({"arrangement": "series"}, sqrt(70 / 0.003)),
        (
            {"arrangement": "series", "second_pump_curve": curve(lambda q: 20 - q**2 / 2000)},
            sqrt(40 / 0.0025),
        ),
        # The second gives half the flow of the first at any head.
        (
            {
                "arrangement": "parallel",
                "second_pump_curve": curve(lambda q: 50 - q**2 / 250, range(0, 91, 5)),
            },
            sqrt(20 / 0.00325),
        ),
    ],
)
def test_like_and_unlike_pumps_together(station, expected):
    assert flow_of(checked(SYSTEM | station | {"curve": curve()})) == approx(expected, rel=2e-3)


@pytest.mark.parametrize(
    "case",
    [
        SYSTEM | {"static_head": "60 m"},
        SYSTEM | {"static_head": "-30 m"},
        SYSTEM | {"flow": "181 m3/h"},
        {"flow": "181 m3/h", "head": "17 m"},
        {"head": "60 m"},
        SYSTEM
        | {"flow": "80 m3/h", "static_head": "5000 m", "speed": "?", "curve_speed": "1500 rpm"},
    ],
)
def test_nothing_is_read_from_beyond_a_curve(case):
    result = checked(case | {"curve": curve()})
    assert (result.checks["on-curve"].status, result.conflicts) == ("fail", ())
    assert "curve_head" not in result.quantities


@pytest.mark.parametrize(("flow", "required"), [(39.9, None), (40, 2), (80, 3.1), (80.1, None)])
def test_nothing_is_read_across_a_gap_at_an_end(flow, required):
    found = numbers(checked({"flow": f"{flow} m3/h", "curve": FULL}))
    assert found.get("npsh_required") == (required and approx(required))


def test_one_of_three_parallel_pumps_alone_is_a_scenario():
    case = SYSTEM | {"arrangement": "parallel", "pump_count": 3, "curve": curve()}
    _, alone = pumpcheck.check(case | {"scenarios": {"alone": {"arrangement": "single"}}}).cases
    assert (flow_of(alone), alone.conflicts) == (approx(100), ())
    assert checked({"pump_count": 3}).conflicts


def test_a_pump_too_slow_to_lift_is_told_the_speed_that_would():
    result = checked(SYSTEM | {"speed": "1100 rpm", "curve": curve(speed="1500 rpm")})
    remedies = {it.quantity: it.value for it in result.checks["on-curve"].remedies}
    assert remedies["speed"] == approx(1500 * sqrt(30 / 50), rel=1e-3)
    assert "suction_tank" in result.checks["on-curve"].assumes


def test_a_flow_read_off_the_curve_is_an_estimate_and_the_head_stays_given():
    result = pumpcheck.check({"head": "40 m", "curve": curve()})
    assert flow_of(result.cases[0]) == approx(100)
    assert "head" not in result.cases[0].checks["on-curve"].assumes
    assert "read off the curve" in result.render("html")


def test_a_duty_point_just_inside_the_end_of_the_curve_is_found():
    assert flow_of(checked(SYSTEM | {"curve": curve(flows=[0, 50, 99, 100.01])})) == approx(
        100, rel=1e-4
    )


@pytest.mark.parametrize("static", [31, 32.49])
def test_a_drooping_curve_uses_the_stable_point_and_reports_both(static):
    drooping = curve(lambda q: 30 + q / 5 - q**2 / 250, range(91))
    result = checked(
        {"static_head": f"{static} m", "system_resistance": "1 s2/m5", "curve": drooping}
    )
    assert flow_of(result) == approx(25 + sqrt((32.5 - static) * 250), rel=5e-3)
    assert result.checks["single-duty-point"].status == "fail"
    assert "stable" in notes(result)


def test_a_crossing_on_the_rising_part_alone_is_no_duty_point():
    rising = curve(lambda q: 30 + q / 5 - q**2 / 250, range(0, 31, 5))
    result = checked({"static_head": "31 m", "system_resistance": "1 s2/m5", "curve": rising})
    assert result.checks["on-curve"].status == "fail"


def test_efficiency_and_npsh_move_with_the_head():
    found = solved({"flow": "40 m3/h", "speed": "1450 rpm", "curve": FULL | {"speed": "2900 rpm"}})
    assert (found["head"], found["efficiency"], found["npsh_required"]) == approx(
        (8.5, 0.76, 0.775)
    )


def test_a_stated_duty_that_the_curve_cannot_give_fails():
    result = checked({"flow": "80 m3/h", "head": "40 m", "curve": FULL})
    assert (result.checks["head-within-curve"].status, result.verdict) == ("fail", "fail")


def test_a_stated_npsh_required_does_not_hide_the_curves():
    result = checked(
        {"flow": "80 m3/h", "npsh_required": "1 m", "npsh_available": "3 m", "curve": FULL}
    )
    assert (statuses(result)["npsh"], statuses(result)["npsh-on-curve"]) == ("fail", "fail")


def test_a_flow_below_the_duty_point_needs_a_throttle():
    case = SYSTEM | {"flow": "60 m3/h", "curve": curve()}
    assert statuses(checked(case))["unthrottled"] == "fail"
    assert statuses(checked(case | {"throttled": True}))["unthrottled"] == "not_applicable"


def test_the_field_audit():
    # Water at 28 °C weighs 9769 N/m3; the velocities are 1.947 and 3.042 m/s.
    head = 372000 / 9769 + (3.042**2 - 1.947**2) / 19.613 + 0.4
    electric = sqrt(3) * 400 * 26.5 * 0.86
    result = checked(EXAMPLES / "field-audit.toml")
    found = numbers(result)
    assert found["head"] == approx(head, rel=1e-3)
    assert found["efficiency"] == approx(9769 * 86 / 3600 * head / (0.91 * electric), rel=1e-3)
    assert found["annual_cost"] == approx(electric * 6 * 0.14)
    assert result.checks["wear"].status == "fail"


def test_the_chart_names_its_parts():
    html = pumpcheck.check(EXAMPLES / "field-audit.toml").render("html")
    for part in (
        "PCHIP",
        "Preferred region",
        "System",
        "Duty point",
        "Measured",
        "Shaft power, kW",
    ):
        assert part in html


@pytest.mark.parametrize("seed", range(50))
def test_the_duty_point_agrees_with_epanet(seed, tmp_path, monkeypatch):
    import wntr

    monkeypatch.chdir(tmp_path)
    pick = random.Random(seed)
    shutoff, runout, count = (
        pick.uniform(25, 120),
        pick.uniform(0.02, 0.2),
        pick.choice([1, 1, 2, 3]),
    )
    speed, static, formula = (
        pick.uniform(0.85, 1.1),
        shutoff * pick.uniform(0.3, 0.6),
        pick.choice(["H-W", "D-W"]),
    )
    points = [(runout * i / 40, shutoff * (1 - 0.9 * (i / 40) ** 2)) for i in range(41)]
    bore, length, k = (
        sqrt(count * runout / pick.uniform(2, 4)),
        pick.uniform(50, 900),
        pick.uniform(1, 12),
    )
    friction = pick.uniform(100, 150) if formula == "H-W" else pick.uniform(2e-5, 5e-4)

    network = wntr.network.WaterNetworkModel()
    with pytest.warns() if formula == "D-W" else nullcontext():
        network.options.hydraulic.headloss = formula
    network.add_reservoir("sump", base_head=0)
    network.add_reservoir("tank", base_head=static)
    network.add_junction("outlet")
    network.add_curve("curve", "HEAD", points)
    for pump in range(count):
        network.add_pump(f"p{pump}", "sump", "outlet", "HEAD", "curve", speed=speed)
    # The velocity head that is lost at the exit is a K of 1.
    network.add_pipe("main", "outlet", "tank", length, bore, friction, k + 1)
    expected = wntr.sim.EpanetSimulator(network).run_sim().link["flowrate"]["main"][0]

    pipe = {"pipe_diameter": f"{bore} m", "pipe_length": f"{length} m", "loss_coefficient": k}
    pipe |= (
        {"hazen_williams_c": friction} if formula == "H-W" else {"pipe_roughness": f"{friction} m"}
    )
    case = {
        "static_head": f"{static} m",
        "suction_loss": "0 m",
        "speed_ratio": speed,
        "discharge": pipe,
    }
    case |= {"arrangement": "parallel", "pump_count": count}
    case["curve"] = {
        "columns": ["flow [m3/s]", "head [m]"],
        "points": [list(it) for it in points[::2]],
    }
    assert solved(case)["station_flow"] == approx(expected, rel=0.01)


def test_a_curve_can_be_typed_as_columns():
    curve = {"flow [m3/h]": [0, 40, 80], "head": ["42 m", "40 m", "34 m"], "npshr [m]": ["-", 2, 3]}
    values = solved({"flow": "80 m3/h", "curve": curve})
    assert (values["head"], values["npsh_required"]) == approx((34, 3))


def test_columns_of_a_curve_must_be_equally_long():
    with pytest.raises(pumpcheck.InputError, match="flow has 3 and head has 2"):
        solved({"curve": {"flow": ["0 gpm", "1 gpm", "2 gpm"], "head": ["9 m", "8 m"]}})
