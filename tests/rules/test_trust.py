"""The verdict is as wide as the case. Expected values are worked out here, from parabolas."""

import json
from math import pi, sqrt

import pytest
from fluids.friction import friction_factor
from pytest import approx
from scipy.optimize import brentq
from support import SUMP, SUMP_NPSH, as_toml, checked, notes, numbers, statuses, without

import pumpcheck

GRAVITY = 9.80665
WEIGHT = 998.16 * GRAVITY
OPEN_SUMP = (101325 - 2339.2) / WEIGHT
SUMP_WATER_POWER = WEIGHT * 60 / 3600 * 18
HI = {"packs": ["hi"], "service": "general", "bep_flow": "60 m3/h"}
STATED_NPSH = without(SUMP, "suction_lift", "suction_loss") | {"npsh_available": "8 m"}


# One pump, with its flow in m3/h.
def head_at(flow):
    return 50 - 0.001 * flow**2


def npsh_at(flow):
    return 1.5 + 0.0003 * flow**2


def power_at(flow):
    return 6000 + 76 * flow


CURVE = {
    "columns": ["flow [m3/h]", "head [m]", "shaft_power [W]", "npsh_required [m]"],
    "points": [[it, head_at(it), power_at(it), npsh_at(it)] for it in range(0, 170, 10)],
}
ON_CURVE = {
    "flow": "100 m3/h",
    "head": "40 m",
    "suction_lift": "1 m",
    "suction_loss": "0.5 m",
    "severity": {"cavitation-coefficient": "warning"},
    "curve": CURVE,
}
# Three pumps give 100 m3/h each. One alone: 50 - 0.001 q² = 22 + 18 (q / 300)².
STATION = without(ON_CURVE, "flow", "head") | {
    "arrangement": "parallel",
    "pump_count": 3,
    "static_head": "22 m",
    "system_known_loss": "18 m",
    "system_known_flow": "300 m3/h",
}
ALONE = sqrt(28 / 0.0012)
FLOODED_STATION = STATION | {"suction_lift": "-3 m"}
FIRE = ON_CURVE | {"packs": ["fire"], "suction_lift": "-3 m"}


def failed(result):
    return {id for id, it in result.checks.items() if (it.status, it.severity) == ("fail", "error")}


def sides(check):
    return check.value, check.limit


def remedied(result):
    return {remedy.quantity for check in result.checks.values() for remedy in check.remedies}


# Nothing given goes unread


@pytest.mark.parametrize(
    "format", ["text", "json", "html", "markdown", "csv", "junit", "sarif", "github"]
)
@pytest.mark.parametrize("is_table", [False, True])
def test_every_format_shows_what_went_unchecked(cli, write, format, is_table):
    case = SUMP | {"current": "9 A"}
    row = ",".join(case.values())
    table = f"name,{','.join(case)}\nA,{row}\nB,{row}\n"
    path = write("pumps.csv", table) if is_table else write("pump.toml", as_toml(case))
    ran = cli("check", path, "--format", format)
    assert ran.code == 0
    if format == "json":
        assert all("current" in it["unchecked"] for it in json.loads(ran.out)["cases"])
    else:
        assert "unchecked" in ran.out.lower() or "not checked" in ran.out.lower()
        assert "current" in ran.out


def test_an_input_that_a_check_rests_on_is_not_unchecked():
    assert not {"suction_lift", "suction_loss", "npsh_required"} & set(checked(SUMP).unchecked)


@pytest.mark.parametrize(
    ("added", "verdict"),
    [
        ({"discharge_pipe_diameter": "100 mm"}, "pass"),
        ({"discharge_pipe_length": "100 m"}, "incomplete"),
        ({"discharge_pipe_loss": "300 m"}, "incomplete"),
        ({"casing_pressure_rating": "16 bar"}, "incomplete"),
        ({"motor_rating": "7.5 kW"}, "incomplete"),
        ({"input_power": "4.7 kW"}, "pass"),
        (
            {"suction_gauge_pressure": "-0.4 bar", "discharge_gauge_pressure": "1.4 bar"},
            "incomplete",
        ),
    ],
)
def test_ratings_and_demands_must_be_decided_but_a_lone_reading_need_not(added, verdict):
    assert checked(SUMP | added).verdict == verdict


def test_textbook_packs_run_alone_and_industry_packs_keep_the_basics():
    overloaded = STATED_NPSH | {"shaft_power": "22 kW", "motor_rating": "7.5 kW"}
    assert "motor-overload" not in checked(overloaded | {"packs": ["suction"]}).checks
    result = checked(overloaded | HI)
    assert failed(result) == {"motor-overload"}
    assert "cavitation-coefficient" not in result.checks


def test_hi_asks_for_submergence_only_of_an_open_sump():
    assert checked(STATED_NPSH | HI).verdict == "pass"
    assert statuses(checked(SUMP | HI))["submergence"] == "undetermined"


@pytest.mark.parametrize(("head", "verdict"), [("30 m", "pass"), ("200 m", "incomplete")])
def test_ecodesign_needs_no_site_but_has_a_scope(head, verdict):
    pump = {"ecodesign_type": "ESOB", "speed": "1450 rpm", "bep_flow": "200 m3/h"}
    case = pump | {"bep_head": head, "bep_efficiency": "85 %"}
    assert checked(case, packs=["ecodesign"]).verdict == verdict
    half_a_site = {"suction_lift": "12 m", "npsh_required": "3 m"}
    assert checked(case | half_a_site, packs=["ecodesign"]).verdict != "pass"


def test_the_curve_pack_alone_checks_npsh():
    assert failed(checked(ON_CURVE | {"suction_lift": "6 m"}, packs=["curve"])) == {"npsh-on-curve"}


@pytest.mark.parametrize(("gauge", "verdict"), [("-0.2 bar", "pass"), ("-0.95 bar", "fail")])
def test_a_stated_npsh_does_not_hide_the_suction_gauge(gauge, verdict):
    assert checked(STATED_NPSH | HI | {"suction_gauge_pressure": gauge}).verdict == verdict


OWN_RULES = """
[quantities.supply_limit]
title = "Most that the supply gives"
unit = "m3/s"
role = "rating"
turns_on = ["supply"]

[quantities.flush_flow]
title = "Flushing flow"
unit = "m3/s"

[points.surplus]
title = "at a fifth more flow"
include = ["other-flow"]
changes = [{ set = { flow = "1.2 * flow" } }]

[checks.supply]
title = "Supply"
require = "supply_limit >= greatest(flow, flush_flow)"
at = ["duty", "surplus"]
why = "The well runs dry."
source = "Site practice"
packs = ["soundness"]
passes = { supply_limit = "2 L/s", flow = "1 L/s" }
fails = { supply_limit = "2 L/s", flow = "3 L/s" }

[packs.site]
title = "Site practice"
named_only = true
checks = ["npsh"]
adds = ["drive"]
"""


@pytest.mark.parametrize(
    ("added", "most", "verdict"),
    [({}, 72, "pass"), ({"flush_flow": "90 m3/h"}, 90, "fail"), ({"flow": "70 m3/h"}, 84, "fail")],
)
def test_own_rules_mark_a_rating_and_check_it_at_their_own_point(write, added, most, verdict):
    rules = [write("own.toml", OWN_RULES)]
    result = checked(SUMP | {"supply_limit": "80 m3/h"} | added, rules=rules)
    assert result.verdict == verdict
    assert result.checks["supply"].limit == approx(most / 3600)


def test_an_own_pack_adds_the_packs_whose_data_is_given(write):
    settings = {"rules": [write("own.toml", OWN_RULES)], "packs": ["site"]}
    assert checked(SUMP, **settings).verdict == "pass"
    overloaded = SUMP | {"efficiency": 0.7, "motor_rating": "3 kW"}
    assert failed(checked(overloaded, **settings)) == {"motor-overload"}


# Of two sources, the worse counts


@pytest.mark.parametrize(
    ("case", "load"),
    [
        (SUMP | {"efficiency": 0.7}, SUMP_WATER_POWER / 0.7),
        (ON_CURVE | {"efficiency": 0.9}, power_at(100) * 0.99816),
        (SUMP | {"input_power": "20 kW", "motor_efficiency": 0.9}, 18000),
        (SUMP | {"efficiency": 0.7, "input_power": "30 kW"}, 30000 * 0.93),
        (SUMP | {"motor_load": "4.2 kW", "input_power": "30 kW"}, 30000 * 0.93),
    ],
)
def test_the_motor_is_checked_on_its_greatest_load(case, load):
    check = checked(case | {"motor_rating": "5.5 kW"}).checks["motor-overload"]
    assert check.limit == approx(load, rel=3e-3)
    assert check.status == ("pass" if load < 5500 else "fail")


@pytest.mark.parametrize(("current", "verdict"), [("9 A", "pass"), ("30 A", "fail")])
def test_a_power_meter_does_not_hide_the_current(current, verdict):
    meters = {"input_power": "4.7 kW", "voltage": "400 V", "current": current}
    assert checked(SUMP | meters | {"motor_rating": "5.5 kW"}).verdict == verdict


def test_a_water_efficiency_does_not_hide_the_load_on_oil():
    oil = {"liquid": "oil", "density": "900 kg/m3", "kinematic_viscosity": "150 cSt"}
    best = {"bep_flow": "60 m3/h", "bep_head": "18 m", "bep_efficiency": 0.7, "speed": "1450 rpm"}
    values = numbers(checked(SUMP | oil | best | {"efficiency": 0.7, "motor_rating": "4 kW"}))
    b = 16.5 * 150**0.5 * 18**0.0625 / (60**0.375 * 1450**0.25)
    corrected = 0.7 * b ** -(0.0547 * b**0.69)
    assert values["efficiency"] == 0.7
    assert values["motor_load"] == approx(900 * GRAVITY * 60 / 3600 * 18 / corrected, rel=1e-2)


@pytest.mark.parametrize("pack", ["suction", "hi", "api610", "wastewater"])
@pytest.mark.parametrize(("stated", "governing"), [("2 m", npsh_at(100)), ("6 m", 6)])
def test_the_larger_npsh_required_counts(pack, stated, governing):
    result = checked(ON_CURVE | {"npsh_required": stated}, packs=[pack])
    assert result.checks["npsh"].limit == approx(governing)


@pytest.mark.parametrize(
    "slower",
    [
        {"reference_speed": "3000 rpm", "speed": "2700 rpm"},
        {"reference_diameter": "200 mm", "impeller_outlet_diameter": "180 mm"},
    ],
)
def test_a_reference_moves_a_curve_that_states_none(slower):
    result = checked(without(ON_CURVE, "head") | slower | {"flow": "90 m3/h"})
    assert numbers(result)["head"] == approx(0.81 * head_at(100), rel=1e-3)


# The pump is checked where it will really run


def test_one_pump_alone_cavitates_with_its_stated_loss_grown():
    result = checked(STATION)
    assert failed(result) == {"fewest-pumps", "allowable-region"}
    available = OPEN_SUMP - 1 - 0.5 * (ALONE / 100) ** 2
    assert sides(result.checks["fewest-pumps"]) == approx((available, npsh_at(ALONE)), rel=3e-3)
    assert checked(STATION | {"least_pumps_running": 2}).verdict == "pass"


def test_one_pump_alone_overloads_its_motor():
    result = checked(FLOODED_STATION | {"motor_rating": "16 kW"})
    assert failed(result) == {"fewest-pumps", "allowable-region"}
    assert result.checks["fewest-pumps"].limit == approx(power_at(ALONE), rel=5e-3)


def test_one_pump_alone_runs_off_its_curve():
    steep = FLOODED_STATION | {"static_head": "10 m", "system_known_loss": "30 m"}
    assert failed(checked(steep)) == {"fewest-pumps"}


def test_one_pump_alone_needs_at_least_the_npsh_stated_for_the_duty():
    curve = {"columns": CURVE["columns"][:2], "points": [it[:2] for it in CURVE["points"]]}
    result = checked(STATION | {"curve": curve, "npsh_required": "4.5 m", "suction_lift": "4.6 m"})
    assert failed(result) == {"fewest-pumps"}
    available = OPEN_SUMP - 4.6 - 0.5 * (ALONE / 100) ** 2
    assert sides(result.checks["fewest-pumps"]) == approx((available, 4.5), rel=3e-3)


def test_one_pump_alone_is_found_from_the_pipes():
    def line(flow, bore, length):
        velocity = flow / 3600 / (pi * bore**2 / 4)
        darcy = friction_factor(velocity * bore / 1.0034e-6, 0.05e-3 / bore)
        return (darcy * length / bore + 2) * velocity**2 / (2 * GRAVITY), velocity

    def excess(flow):
        loss, velocity = line(flow, 0.2, 500)
        return head_at(flow) - 22 - line(flow, 0.15, 10)[0] - loss - velocity**2 / (2 * GRAVITY)

    case = without(STATION, "suction_loss", "system_known_loss", "system_known_flow")
    for side, bore, length in (("suction", "150 mm", "10 m"), ("discharge", "200 mm", "500 m")):
        case |= {f"{side}_pipe_diameter": bore, f"{side}_pipe_length": length}
        case |= {f"{side}_pipe_roughness": "0.05 mm", f"{side}_loss_coefficient": 2}
    alone = brentq(excess, 50, 160)
    expected = (OPEN_SUMP - 2 - line(alone, 0.15, 10)[0], npsh_at(alone))
    check = checked(case | {"suction_lift": "2 m"}).checks["fewest-pumps"]
    assert sides(check) == approx(expected, rel=5e-3)


def test_a_stated_npsh_available_is_held_with_a_note():
    result = checked(without(STATION, "suction_lift", "suction_loss") | {"npsh_available": "7 m"})
    assert sides(result.checks["fewest-pumps"]) == approx((7, npsh_at(ALONE)), rel=3e-3)
    assert "held" in notes(result)


def test_boosters_on_a_gauge_are_checked_alone_too():
    fed = {"suction_gauge_pressure": "2 bar", "suction_pipe_diameter": "1000 mm"}
    case = without(STATION, "suction_lift", "suction_loss", "static_head") | fed
    result = checked(case | {"discharge_height": f"{22 + 2e5 / WEIGHT} m", "motor_rating": "16 kW"})
    assert numbers(result)["flow"] == approx(100 / 3600, rel=2e-3)
    assert result.checks["fewest-pumps"].limit == approx(power_at(ALONE), rel=5e-3)


def test_a_throttling_valve_stays_as_it_is_set():
    # At 80 m3/h each, valve and pipes together lose all of the head above the static 22 m.
    resistance = (head_at(80) - 22) / 240**2
    result = checked(STATION | {"flow": "80 m3/h", "throttled": True, "suction_lift": "2 m"})
    alone = sqrt(28 / (0.001 + resistance))
    assert result.checks["fewest-pumps"].limit == approx(npsh_at(alone), rel=3e-3)


def test_without_a_curve_the_fewest_pumps_are_an_open_warning():
    result = checked(SUMP | {"arrangement": "parallel", "pump_count": 2})
    check = result.checks["fewest-pumps"]
    assert (result.verdict, check.status, check.severity) == ("pass", "undetermined", "warning")


def test_each_station_of_a_fleet_has_its_own_fewest_pumps(write):
    table = write(
        "stations.csv", "name,suction_lift [m],least_pumps_running\nA,1,1\nB,-3,1\nC,1,2\n"
    )
    shared = without(STATION, "suction_lift", "curve", "severity")
    columns, points = json.dumps(CURVE["columns"]), json.dumps(CURVE["points"])
    text = (
        f"table = '{table.name}'\n{as_toml(shared)}[curve]\ncolumns = {columns}\npoints = {points}"
    )
    cases = pumpcheck.check(write("fleet.toml", text)).cases
    assert [it.checks["fewest-pumps"].status for it in cases] == ["fail", "pass", "pass"]


def test_the_remedy_for_one_pump_alone_is_the_lift_at_its_flow():
    remedies = {it.quantity: it.value for it in checked(STATION).checks["fewest-pumps"].remedies}
    lift = OPEN_SUMP - 0.5 * (ALONE / 100) ** 2 - npsh_at(ALONE)
    assert remedies["suction_lift"] == approx(lift, abs=0.02)


def test_the_force_main_is_checked_with_the_fewest_pumps():
    case = FLOODED_STATION | {"discharge_pipe_diameter": "350 mm"}
    check = checked(case, packs=["wastewater"]).checks["force-main-velocity"]
    assert check.status == "fail"
    assert check.value == approx(ALONE / 3600 / (pi * 0.35**2 / 4), rel=3e-3)


def test_eight_feet_a_second_is_within_the_limit():
    result = checked(SUMP | {"discharge_velocity": "8 ft/s"}, packs=["wastewater"])
    assert statuses(result)["force-main-velocity"] == "pass"


def test_the_faster_of_unlike_pumps_is_checked_on_its_own_curve():
    def flow_at(head, ratio):
        return sqrt((50 * ratio**2 - head) / 0.001)

    def excess(head):
        return head - 22 - 18 * ((flow_at(head, 0.9) + flow_at(head, 1)) / 300) ** 2

    curve = CURVE | {"speed": "3000 rpm"}
    case = without(FLOODED_STATION, "pump_count") | {"curve": curve, "second_pump_curve": curve}
    case |= {"speed": "2700 rpm", "second_pump_speed": "3000 rpm"}
    result = checked(case | {"second_pump_motor_rating": "15 kW", "least_pumps_running": 2})
    second = flow_at(brentq(excess, 22, 40), 1)
    assert result.checks["second-pump-npsh"].limit == approx(npsh_at(second), rel=3e-3)
    assert result.checks["second-pump-motor"].limit == approx(power_at(second), rel=5e-3)
    assert failed(result) == {"second-pump-motor"}

    alone = checked(case | {"second_pump_motor_rating": "17.2 kW"})
    assert failed(alone) == {"fewest-pumps", "allowable-region"}
    assert alone.checks["fewest-pumps"].limit == approx(power_at(ALONE), rel=5e-3)


@pytest.mark.parametrize(("count", "status"), [(1, "fail"), (2, "pass")])
def test_pumps_in_series_start_against_level_and_pressure(count, status):
    system = {"static_head": "10 m", "discharge_tank_gauge_pressure": "1.5 bar"}
    pumps = {"shutoff_head": "22 m", "arrangement": "series", "pump_count": count}
    check = checked(SUMP | system | pumps).checks["can-start"]
    assert check.status == status
    assert sides(check) == approx((22 * count, 10 + 1.5e5 / WEIGHT), rel=1e-3)


@pytest.mark.parametrize("check", ["casing-pressure", "working-pressure"])
def test_the_last_pump_in_series_holds_all_the_shutoff_heads(check):
    ratings = {"casing_pressure_rating": "6 bar", "discharge_pipe_pressure_rating": "6 bar"}
    pumps = {"shutoff_head": "24 m", "arrangement": "series", "pump_count": 3}
    found = checked(SUMP | ratings | pumps).checks[check]
    assert (found.status, found.limit) == ("fail", approx(WEIGHT * (3 * 24 - 3), rel=1e-3))


def test_a_fire_pump_is_checked_at_150_percent_and_over_its_curve():
    result = checked(FIRE | {"suction_lift": "1 m", "motor_rating": "17 kW"})
    assert failed(result) == {"fire-npsh", "fire-driver"}
    expected = (OPEN_SUMP - 1 - 0.5 * 1.5**2, npsh_at(150))
    assert sides(result.checks["fire-npsh"]) == approx(expected, rel=1e-3)
    assert result.checks["fire-driver"].limit == approx(power_at(160), rel=3e-3)


@pytest.mark.parametrize(("static_head", "verdict"), [("25 m", "pass"), ("32 m", "fail")])
def test_a_fire_pump_is_judged_at_its_demand(static_head, verdict):
    system = {"system_known_loss": "5 m", "system_known_flow": "130 m3/h"}
    result = checked(FIRE | system | {"static_head": static_head, "required_flow": "130 m3/h"})
    assert result.verdict == verdict
    assert result.checks["fire-demand-head"].value == approx(head_at(130), rel=1e-3)
    assert not {"duty-met", "unthrottled"} & set(result.checks)


def test_part_of_a_fire_pumps_system_is_not_passed_over():
    case = FIRE | {"required_flow": "100 m3/h", "discharge_pipe_loss": "300 m"}
    assert checked(case).verdict == "incomplete"


def test_a_fire_pump_must_give_its_rated_head():
    assert failed(checked(FIRE | {"head": "41.5 m"})) == {"fire-rated-head"}


# What no sound pump does


@pytest.mark.parametrize(
    ("added", "errors"),
    [
        ({"efficiency": "95 %", "motor_rating": "4 kW"}, set()),
        ({"efficiency": "97 %", "motor_rating": "4 kW"}, {"efficiency-plausible"}),
        ({"shutoff_head": "14.5 m"}, set()),
        ({"shutoff_head": "14.3 m"}, {"shutoff-plausible"}),
        ({"bep_flow": "230 m3/h"}, set()),
        ({"bep_flow": "250 m3/h"}, {"allowable-region"}),
        ({"bep_flow": "39 m3/h"}, {"allowable-region"}),
        ({"bep_flow": "250 m3/h", "minimum_flow": "50 m3/h"}, set()),
        ({"vibration_velocity": "8.4 mm/s"}, set()),
        ({"vibration_velocity": "8.6 mm/s"}, {"vibration-zone"}),
        ({"vibration_velocity": "7 mm/s", "vibration_category": "I"}, {"vibration-zone"}),
    ],
)
def test_limits_that_no_sound_pump_crosses(added, errors):
    assert failed(checked(SUMP | added)) == errors


def test_zone_c_is_a_warning():
    case = SUMP | {"vibration_velocity": "6 mm/s"}
    assert checked(case).warnings == checked(SUMP).warnings + 1


@pytest.mark.parametrize(("head", "status"), [(31, "pass"), (29, "fail")])
def test_gauges_far_below_the_curve(head, status):
    gauges = {"suction_gauge_pressure": "0 bar", "discharge_gauge_pressure": f"{WEIGHT * head} Pa"}
    bores = {"suction_pipe_diameter": "150 mm", "discharge_pipe_diameter": "150 mm"}
    result = checked({"flow": "100 m3/h", "curve": CURVE} | gauges | bores)
    assert statuses(result)["far-below-curve"] == status


def test_a_trickle_overheats():
    check = checked(SUMP | {"flow": "0.2 m3/h", "shaft_power": "3 kW"}).checks["temperature-rise"]
    mass_flow = 998.16 * 0.2 / 3600
    rise = (3000 - mass_flow * GRAVITY * 18) / (mass_flow * 4186)
    assert (check.status, check.value) == ("fail", approx(rise, rel=1e-3))


def test_api_610_allows_more_vibration_to_a_suspended_pump():
    case = STATED_NPSH | {"packs": ["api610"], "vibration_velocity": "4 mm/s"}
    assert statuses(checked(case))["vibration"] == "fail"
    assert statuses(checked(case | {"pump_type": "vertical_turbine"}))["vibration"] == "pass"


def test_a_trim_leaves_the_suction_specific_speed():
    points = [[it, head_at(it), 0.008 * it * (200 - it), npsh_at(it)] for it in range(0, 170, 10)]
    columns = ["flow [m3/h]", "head [m]", "efficiency [%]", "npsh_required [m]"]
    curve = {"columns": columns, "points": points, "diameter": "200 mm"}
    case = {"curve": curve, "speed": "2950 rpm", "impeller_outlet_diameter": "180 mm"}
    values = numbers(checked(case | {"flow": "90 m3/h"}, packs=["api610"]))
    expected = 2950 * sqrt(100 * 4.40287) / (4.5 / 0.3048) ** 0.75
    assert values["suction_specific_speed_us"] == approx(expected, rel=5e-3)


# No default hides a hazard

DRUM = SUMP | {
    "suction_tank": "saturated",
    "suction_tank_absolute_pressure": "10 bar",
    "suction_lift": "-3 m",
}


def test_a_saturated_tank_gives_its_level_less_the_loss():
    result = checked(DRUM | {"temperature": "120 degC"})
    assert numbers(result)["npsh_available"] == approx(2.4)
    assert numbers(result)["density"] == approx(887.1, rel=1e-3)  # steam tables, at 1 MPa
    assert "does not boil" in notes(result)


@pytest.mark.parametrize(
    "added",
    [
        {"suction_tank_gauge_pressure": "3 bar"},
        {"suction_tank_gauge_pressure": "-0.2 bar"},
        {"liquid": "toluene"},
    ],
)
def test_no_vapour_pressure_is_assumed_without_a_temperature(added):
    result = checked(SUMP | added)
    assert result.verdict == "incomplete"
    assert "vapour_pressure" not in numbers(result)


def test_a_static_head_beside_a_gauge_under_pressure_is_ambiguous():
    fed = {"suction_gauge_pressure": "3 bar", "suction_pipe_diameter": "100 mm"}
    system = {"static_head": "10 m", "system_loss": "3 m"}
    result = checked(without(SUMP, "suction_lift", "suction_loss") | fed | system | HI)
    assert result.verdict == "incomplete"
    assert "discharge_height" in result.checks["head-meets-system"].reason + notes(result)


KNOWN_LOSS = {"static_head": "5 m", "system_known_loss": "20 m", "system_known_flow": "120 m3/h"}
OIL = {"liquid": "oil", "density": "900 kg/m3", "kinematic_viscosity": "500 cSt"}


@pytest.mark.parametrize(("liquid", "loss"), [({}, 5), (OIL, 10)])
def test_a_laminar_loss_falls_in_proportion(liquid, loss):
    result = checked(SUMP | KNOWN_LOSS | liquid | {"discharge_pipe_diameter": "100 mm"})
    assert numbers(result)["system_loss"] == approx(loss)


@pytest.mark.parametrize(
    ("added", "id"),
    [
        (KNOWN_LOSS | OIL, "loss-law"),
        (
            {"suction_pipe_length": "200 m", "suction_pipe_diameter": "100 mm"},
            "suction-loss-plausible",
        ),
        ({"temperature": "80 degC", "vapour_pressure": "2 kPa"}, "vapour-pressure-plausible"),
    ],
)
def test_a_doubtful_figure_is_a_warning(added, id):
    check = checked(SUMP | added).checks[id]
    assert (check.status, check.severity) == ("fail", "warning")


def test_a_remedy_is_never_a_reading():
    gauge = {"suction_gauge_pressure": "-0.8 bar", "suction_pipe_diameter": "100 mm"}
    meter = {"input_power": "20 kW", "motor_rating": "7.5 kW", "vibration_velocity": "18 mm/s"}
    result = checked(without(SUMP, "suction_lift", "suction_loss") | gauge | meter)
    assert {"npsh", "motor-overload", "vibration-zone"} <= failed(result)
    assert "motor_rating" in remedied(result)
    assert not remedied(result) & {"suction_gauge_pressure", "input_power", "vibration_velocity"}


def test_a_remedy_is_never_the_pressure_of_a_saturated_tank():
    remedies = remedied(checked(DRUM))
    assert "suction_lift" in remedies
    assert not [name for name in remedies if "tank" in name]


def test_a_remedy_is_a_whole_number_of_stages():
    check = checked(SUMP | {"head": "100 m", "stages": 2}).checks["cavitation-coefficient"]
    assert 4 < 0.3 * 100 / SUMP_NPSH < 5
    assert [it.value for it in check.remedies if it.quantity == "stages"] == [5]


def test_temperature_stays_a_remedy():
    assert "temperature" in remedied(checked(SUMP | {"temperature": "85 degC"}))


@pytest.mark.parametrize("packs", [{}, HI | {"intake_submergence": "2 m"}])
@pytest.mark.parametrize(("greatest", "status"), [("5.4 kW", "pass"), ("5.6 kW", "fail")])
def test_a_data_sheets_greatest_power_meets_the_motor_without_a_curve(packs, greatest, status):
    motor = {"motor_rating": "5.5 kW", "efficiency": "72 %", "max_curve_power": greatest}
    assert statuses(checked(SUMP | motor | packs))["non-overloading"] == status


@pytest.mark.parametrize(
    ("pack", "given"),
    [
        ("api610", {"bearing_life": "200 h"}),
        ("fire", {"overload_pressure": "0.5 bar"}),
        ("irrigation", {"fuel": "diesel", "fuel_flow": "9 L/h"}),
        ("surge", {"wave_speed": "1200 m/s"}),
        ("wastewater", {"solids_passage": "20 mm"}),
    ],
)
def test_an_industrys_input_points_to_the_pack_that_checks_it(pack, given):
    pointer = f"Only the pack {pack} checks"
    assert pointer in notes(checked(SUMP | given))
    assert pointer not in notes(checked(SUMP | given, packs=[pack]))
