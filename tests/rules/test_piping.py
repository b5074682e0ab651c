"""Lines of several parts, control valves and bypasses."""

import random
from math import pi, sqrt

import pytest
from pytest import approx
from support import SUMP, checked, numbers, solved, statuses, without

import pumpcheck

GRAVITY, DENSITY = 9.80665, 998.16
CURVE = {
    "columns": ["flow [m3/h]", "head [m]", "npsh_required [m]"],
    "points": [[flow, 50 - flow**2 / 1000, 2] for flow in range(0, 201, 10)],
}
STATION = {"packs": ["practice"], "suction_flooded_head": "4 m", "suction_loss": "0 m"}
STATION |= {"discharge_height": "20 m", "curve": CURVE}


def pipe(bore=0.15, length=300, k=1, **more):
    sizes = {"pipe_diameter": f"{bore} m", "pipe_length": f"{length} m"}
    return sizes | {"pipe_roughness": "0.05 mm", "loss_coefficient": k, **more}


def line(*parts, **more):
    return STATION | {"discharge": {"parts": list(parts)}} | more


def velocity_head(flow, bore):
    return (4 * flow / (pi * bore**2)) ** 2 / (2 * GRAVITY)


@pytest.mark.parametrize("seed", range(50))
def test_a_line_agrees_with_epanet(seed, tmp_path, monkeypatch):
    import wntr

    monkeypatch.chdir(tmp_path)
    pick = random.Random(seed)
    count, size = pick.choice([1, 2, 3]), pick.randint(1, 8)
    shutoff, runout = pick.uniform(60, 120), pick.uniform(0.03, 0.2)
    static = shutoff * pick.uniform(0.4, 0.6)
    points = [(runout * i / 40, shutoff * (1 - 0.9 * (i / 40) ** 2)) for i in range(41)]

    network = wntr.network.WaterNetworkModel()
    network.add_reservoir("sump", base_head=0)
    network.add_reservoir(str(size), base_head=static)
    network.add_junction("0")
    network.add_curve("curve", "HEAD", points)
    for pump in range(count):
        network.add_pump(f"p{pump}", "sump", "0", "HEAD", "curve")
    parts = []
    for number in range(1, size + 1):
        bore = sqrt(count * runout / pick.uniform(1.5, 3))
        length, c, k = pick.uniform(20, 300), pick.uniform(100, 150), pick.uniform(0, 5)
        part = {"pipe_diameter": f"{bore} m", "pipe_length": f"{length} m", "transition": "none"}
        parts.append(part | {"hazen_williams_c": c, "loss_coefficient": k})
        if number < size:
            height, offtake = pick.uniform(-20, 10), pick.choice([0, 0.04]) * runout * count
            network.add_junction(str(number), base_demand=offtake, elevation=height)
            parts[-1] |= {"end_height": f"{height} m", "offtake": f"{offtake} m3/s"}
        # The velocity head that is lost at the exit is a K of 1.
        ends = str(number - 1), str(number)
        network.add_pipe(f"l{number}", *ends, length, bore, c, k + (number == size))
    results = wntr.sim.EpanetSimulator(network).run_sim()

    case = {"suction_lift": "0 m", "suction_loss": "0 m", "discharge_height": f"{static} m"}
    case |= {"arrangement": "parallel", "pump_count": count, "discharge": {"parts": parts}}
    case["curve"] = {"columns": ["flow [m3/s]", "head [m]"], "points": [*map(list, points[::2])]}
    found = solved(case)
    for number in range(1, size + 1):
        own = f"discharge_parts_{number}"
        assert found[f"{own}_flow"] == approx(results.link["flowrate"][f"l{number}"][0], rel=0.01)
        if number < size:  # EPANET's pressure has the velocity head in it
            head = found[f"{own}_end_pressure"] / DENSITY / GRAVITY + found[f"{own}_velocity_head"]
            assert head == approx(results.node["pressure"][str(number)][0], rel=0.01)


@pytest.mark.parametrize("seed", range(5))
def test_splitting_a_pipe_changes_nothing(seed):
    share = random.Random(seed).uniform(0.05, 0.95)
    rest = [pipe(0.1, 40, end_height="5 m"), pipe(0.125, 80)]
    whole = numbers(checked(line(pipe(length=600, k=4), *rest)))
    halves = [pipe(length=600 * it, k=4 * it) for it in (share, 1 - share)]
    split = numbers(checked(line(*halves, *rest)))
    assert split["flow"] == approx(whole["flow"])
    assert split["discharge_parts_3_end_pressure"] == approx(
        whole["discharge_parts_2_end_pressure"]
    )


def test_a_plain_line_is_a_list_of_one():
    plain, listed = solved(STATION | {"discharge": pipe()}), solved(line(pipe()))
    assert listed["flow"] == approx(plain["flow"])


@pytest.mark.parametrize(
    ("bores", "transition", "k"),
    [
        ((0.1, 0.2), {}, 0.75**2),
        ((0.2, 0.1), {}, 0.5 * 0.75),
        ((0.1, 0.2), {"transition": "gradual"}, 2.6 * 0.258819 * 0.75**2),
        ((0.2, 0.1), {"transition": "gradual"}, 0.8 * 0.258819 * 0.75),
        ((0.1, 0.2), {"transition": "none"}, 0),
    ],
)
def test_a_change_of_bore(bores, transition, k):
    parts = pipe(bores[0], 0, 0), pipe(bores[1], 0, 0, **transition)
    found = solved(without(line(*parts, flow="20 L/s"), "curve"))
    assert found["discharge_loss"] == approx(k * velocity_head(0.02, 0.1), rel=1e-4)


def test_a_finding_names_its_part_and_a_scenario_reaches_it():
    case = line(pipe(name="Hill", end_height="25 m"), pipe())
    case["scenarios"] = {"higher": {"discharge": {"parts": {"Hill": {"end_height": "45 m"}}}}}
    base, higher = pumpcheck.check(case).cases
    assert (base.verdict, statuses(higher)["line-vapour"]) == ("pass", "fail")
    assert 'part 1, "Hill"' in higher.checks["line-vapour"].where.show("si")


def test_a_pressure_is_needed_with_one_pump_running_too():
    parts = pipe(end_height="5 m", least_pressure="2.2 barg"), pipe(length=900)
    station = line(*parts, arrangement="parallel", pump_count=3)
    assert statuses(checked(station | {"least_pumps_running": 3}))["least-pressure"] == "pass"
    weak = checked(line(parts[0] | {"least_pressure": "3.3 barg"}, parts[1], **PARALLEL))
    assert "only 1 of the pumps" in weak.checks["least-pressure"].where.show("si")


PARALLEL = {"arrangement": "parallel", "pump_count": 3}


@pytest.mark.parametrize(
    "part", [{"name": "Strainer"}, {"end_height": "3 m"}, {"pipe_diameter": "0.1 m"}]
)
def test_a_part_that_is_not_described_is_no_pass(part):
    assert checked(line(pipe(), part)).verdict == "incomplete"


def test_a_pipe_without_a_stated_height_may_lie_as_low_as_the_next_one():
    parts = pipe(pipe_pressure_rating="8 bar"), pipe(end_height="-40 m"), pipe()
    assert statuses(checked(line(*parts)))["working-pressure"] == "fail"


def test_a_line_is_not_described_twice():
    assert checked(
        line({"kv": 200}, discharge_known_loss="9 m", discharge_known_flow="9 L/s")
    ).conflicts


def test_an_open_control_valve_is_a_part():
    as_valve = solved(line(pipe(), control_valve={"cv": 100}))
    assert as_valve["flow"] == approx(solved(line({"kv": 86.5}, pipe()))["flow"])


def test_the_pressure_drops_behind_the_control_valve():
    parts = pipe(name="A", end_height="0 m"), pipe()
    before, behind = (
        solved(line(*parts, flow="60 m3/h", control_valve={"kv": 100, **where}))
        for where in ({"after": "A"}, {})
    )
    name = "discharge_parts_1_end_pressure"
    assert before[name] - behind[name] == approx(before["control_valve_pressure_drop"])


def test_the_required_flow_is_compared_with_what_the_bypass_leaves():
    case = SUMP | {"required_flow": "50 m3/h", "minimum_flow": "55 m3/h", "bypass_flow": "20 m3/h"}
    found = statuses(checked(case))
    assert (found["duty-met"], found["minimum-flow"]) == ("fail", "pass")


def test_too_many_parts_are_refused_at_once():
    with pytest.raises(pumpcheck.InputError, match="limit of 200"):
        solved(line(*[pipe()] * 201))


def test_a_fault_is_placed_in_its_part(write, cli):
    text = '[[suction.parts]]\npipe_length = "1 m"\n[[suction.parts]]\npipe_length = "1 kg"\n'
    assert "line 4" in cli("check", write("case.toml", text)).err


LOADS = """
for_each = [{ each = "loads" }]
[quantities.THIS_power]
title = "Load NTH"
unit = "W"
[quantities.THIS_so_far]
title = "Loads up to NTH"
unit = "W"
[relations.THIS-so-far]
exact = "THIS_so_far = BEFORE_so_far + THIS_power"
source = "Definition"
example = { THIS_power = "1 kW", THIS_so_far = "1 kW" }
"""
SUPPLY = """
[quantities.loads]
title = "Loads"
type = "whole"
most_entries = 10
[definitions]
loads_start_so_far = "'0 W'"
[checks.supply]
title = "Supply"
require = "sum(loads.power) <= '10 kW' and last(loads.so_far) <= '10 kW'"
why = "The cable is small."
source = "Ours"
passes = { loads_1_power = "1 kW", loads_1_so_far = "1 kW" }
fails = { loads_1_power = "11 kW", loads_1_so_far = "11 kW" }
[packs.site]
title = "Site"
checks = ["supply"]
"""


def test_users_declare_lists_of_their_own(write):
    rules = [write("loads.toml", LOADS), write("supply.toml", SUPPLY)]
    result = checked({"loads": [{"power": "4 kW"}] * 3}, rules=rules)
    assert (statuses(result)["supply"], numbers(result)["loads_3_so_far"]) == ("fail", 12000)


def test_the_liquid_may_not_boil_behind_a_control_valve_on_a_hill():
    parts = pipe(name="Hill", end_height="28 m"), pipe()
    case = line(*parts, flow="60 m3/h", control_valve={"kv": 100, "after": "Hill"})
    assert statuses(checked(case | {"discharge_height": "5 m"}))["line-vapour"] == "fail"


def test_the_pump_must_fill_the_line_to_its_highest_part():
    case = line(pipe(length=10, end_height="55 m"), pipe(0.08, 900), discharge_height="44 m")
    assert statuses(checked(case))["can-start"] == "fail"


def test_the_last_offtake_cannot_take_more_than_there_is():
    assert checked(line(pipe(), pipe(offtake="300 m3/h"))).verdict in ("fail", "incomplete")
