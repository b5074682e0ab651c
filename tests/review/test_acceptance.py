"""The made-up pump gives H = k (50 - 10 x²) m and η = η0 (2x - x²), where x = Q / 100 m3/h."""

import json
import math

import numpy as np
import pytest
from support import checked, notes, numbers, statuses, without

import pumpcheck
from pumpcheck.kinds.acceptance.result import sheet_of

WEIGHT = 1000 * 9.80665
FLOWS = (0, 40, 70, 97, 103, 125, 150)
GUARANTEE = {
    "packs": ["acceptance"],
    "acceptance_grade": "1B",
    "flow": "100 m3/h",
    "head": "40 m",
    "speed": "2950 rpm",
    "density": "1000 kg/m3",
}
# Flow under and over, head under and over, power and efficiency, in per cent.
GRADES = {
    "1U": (0, 10, 0, 6, 10, 0),
    "1E": (5, 5, 3, 3, 4, 0),
    "1B": (5, 5, 3, 3, 4, 3),
    "2B": (8, 8, 5, 5, 8, 5),
    "2U": (0, 16, 0, 10, 16, 5),
    "3B": (9, 9, 7, 7, 9, 7),
    "api610": (0, 0, 3, 3, 4, None),
}


def readings(head=lambda x: 50 - 10 * x**2, flows=FLOWS, **more):
    heads = [head(flow / 100) for flow in flows]
    return {"flow [m3/h]": list(flows), "head [m]": heads, "speed": "2950 rpm", **more}


def judged(test, **changes):
    return checked(GUARANTEE | changes | {"test": test})


def status(check, test, **changes):
    result = judged(test, **changes)
    assert not result.errors
    return result.checks[check].status


@pytest.mark.parametrize("grade", GRADES)
@pytest.mark.parametrize(("beyond", "expected"), [(-0.001, "pass"), (0.001, "fail")])
def test_each_end_of_each_bar(grade, beyond, expected):
    flow_under, flow_over, head_under, head_over = (it / 100 for it in GRADES[grade][:4])
    # A flat curve can only touch the head bar, and a steep one only the flow bar.
    curves = [
        lambda x: 40 * (1 - head_under - beyond) - (x - 1),
        lambda x: 40 * (1 + head_over + beyond) - (x - 1),
    ]
    if flow_over:
        curves += [
            lambda x: 40 - 60 * (x - (1 - flow_under - beyond)),
            lambda x: 40 - 60 * (x - (1 + flow_over + beyond)),
        ]
    for curve in curves:
        assert status("test-duty", readings(curve), acceptance_grade=grade.swapcase()) == expected


@pytest.mark.parametrize("grade", GRADES)
@pytest.mark.parametrize(("beyond", "expected"), [(-0.001, "pass"), (0.001, "fail")])
def test_power_and_efficiency_at_their_edges(grade, beyond, expected):
    power, efficiency = GRADES[grade][4:]
    test = readings(**{"shaft_power [kW]": [14 * (1 + power / 100 + beyond)] * 7})
    assert status("test-power", test, acceptance_grade=grade, shaft_power="14 kW") == expected
    if efficiency is not None:
        best = 80 * (1 - efficiency / 100 - beyond)
        test = readings(**{"efficiency [%]": [best * (q / 50 - q**2 / 1e4) for q in FLOWS]})
        assert status("test-efficiency", test, acceptance_grade=grade, efficiency=0.8) == expected


@pytest.mark.parametrize(
    ("grade", "x"), [("2B", (-40 + math.sqrt(1600 + 40 * 52)) / 20), ("api610", 1)]
)
def test_power_is_read_where_the_grade_says(grade, x):
    test = readings(lambda x: 52 - 10 * x**2, **{"shaft_power [kW]": [8 + q / 16 for q in FLOWS]})
    found = numbers(judged(test, acceptance_grade=grade))
    assert found["test_shaft_power"] == pytest.approx(8000 + x * 6250, rel=1e-5)
    assert found["test_flow"] == pytest.approx(math.sqrt(1.2) / 36, rel=1e-5)


@pytest.mark.parametrize(("head", "band"), [(75, 0.10), (76, 0.08), (301, 0.05)])
@pytest.mark.parametrize("sign", [-1, 1])
def test_shutoff_bands(head, band, sign):
    for beyond, expected in ((-0.001, "pass"), (0.001, "fail")):
        top = 1.25 * head * (1 + sign * (band + beyond))
        test = readings(lambda x, top=top: top - (top - head) * x**2)
        stated = {"head": f"{head} m", "shutoff_head": f"{1.25 * head} m"}
        assert status("test-shutoff", test, acceptance_grade="API 610", **stated) == expected


@pytest.mark.parametrize(
    ("shares", "failed"),
    [
        ((0.951, 0.951, 0.951), set()),
        ((0.949, 1, 1), {"test-shutoff"}),
        ((1, 0.949, 1), {"test-duty"}),
        ((1, 1, 0.949), {"test-overload"}),
    ],
)
def test_a_fire_pump_keeps_95_per_cent_at_three_points(shares, failed):
    heads = dict(zip((0, 1, 1.5), np.multiply(shares, (48, 40, 30)).tolist(), strict=True))
    stated = {"acceptance_grade": "NFPA25", "shutoff_head": "48 m", "overload_head": "30 m"}
    result = judged(readings(heads.get, (0, 100, 150)), **stated)
    assert {id for id, it in statuses(result).items() if it == "fail"} == failed
    assert result.verdict == ("fail" if failed else "pass")


def test_gauges_and_input_power_are_brought_to_the_guarantee():
    flows, ratio = np.array(FLOWS), 2950 / 2900
    test = {
        "flow [m3/h]": list(FLOWS),
        "suction_pressure [barg]": [-0.2] * 7,
        "discharge_gauge_pressure [bar]": (4.5 - flows**2 / 1e4).tolist(),
        "input_power [kW]": (9 + flows / 16).tolist(),
        "motor_efficiency": "90 %",
        "suction_pipe_diameter": "125 mm",
        "discharge_pipe_diameter": "100 mm",
        "discharge_gauge_height": "0.4 m",
        "speed": "2900 rpm",
        "density": "1000 kg/m3",
    }
    squares = [(flows / 3600 / (math.pi / 4 * bore**2)) ** 2 for bore in (0.1, 0.125)]
    heads = (4.7e5 - 10 * flows**2) / WEIGHT + 0.4 + (squares[0] - squares[1]) / 19.6133
    powers = 0.9 * (9000 + 62.5 * flows)
    corrected = sheet_of(judged(test, density="800 kg/m3")).corrected
    assert corrected["flow"] == pytest.approx(flows / 3600 * ratio)
    assert corrected["head"] == pytest.approx(heads * ratio**2)
    assert corrected["shaft_power"] == pytest.approx(powers * ratio**3 * 0.8)
    assert corrected["efficiency"] == pytest.approx(WEIGHT * flows / 3600 * heads / powers)


@pytest.mark.parametrize(
    ("check", "test", "changes"),
    [
        ("test-efficiency", readings(), {"efficiency": "80 %"}),
        ("test-npsh", readings(), {"npsh_required": "3 m"}),
        ("test-speed", without(readings(), "speed"), {}),
        ("test-shutoff", readings(flows=FLOWS[1:]), {"shutoff_head": "50 m"}),
        ("test-power", readings(**{"input_power [kW]": [15] * 7}), {"shaft_power": "15 kW"}),
        (
            "test-power",
            readings(**{"shaft_power [kW]": [14] * 7}),
            {"shaft_power": "14 kW", "density": "1200 kg/m3"},
        ),
        ("test-duty", readings(flows=(0, 30, 50, 70, 90)), {}),
        ("test-duty", readings(flows=(0, 30, 50, 70, 98)), {}),
        ("test-duty", readings(lambda x: 72 - 30 * x, (0, 30, 50, 70, 102)), {}),
    ],
)
def test_what_was_not_measured_is_undetermined(check, test, changes):
    result = judged(test, **changes)
    assert (result.checks[check].status, result.verdict) == ("undetermined", "incomplete")


def test_a_curve_that_ends_inside_the_bar_passes_where_it_touched():
    assert status("test-duty", readings(lambda x: 49.3 - 10 * x**2, (0, 30, 50, 70, 98))) == "pass"


@pytest.mark.parametrize("name", ["acceptance_grade", "speed"])
def test_no_default_stands_in(name):
    check = checked(without(GUARANTEE, name) | {"test": readings()}).checks["test-duty"]
    assert check.status == "undetermined"
    assert any(name in option for option in check.needs)


def test_a_contracts_tolerance_replaces_the_grades_and_no_remedy_moves_the_guarantee():
    low = readings(lambda x: 38.4 - (x - 1))
    check = judged(low).checks["test-duty"]
    assert (check.status, check.remedies) == ("fail", ())
    assert status("test-duty", low, limit_test_head_under="5 %") == "pass"


@pytest.mark.parametrize("packs", [None, ["efficiency"]])
def test_a_test_is_judged_without_its_pack(packs):
    result = judged(readings(lambda x: 45 - 10 * x**2), packs=packs)
    assert (result.checks["test-duty"].status, result.verdict) == ("fail", "fail")


def test_a_grade_without_a_test_is_incomplete():
    assert checked(GUARANTEE | {"packs": ["efficiency"], "efficiency": 0.8}).verdict == "incomplete"


def test_scatter_and_repeats_are_fitted_by_least_squares():
    flows = np.array([*FLOWS, 97, 103, 103])
    heads = 50 - flows**2 / 1000 + np.random.default_rng(1).normal(0, 0.4, len(flows))
    result = judged(readings(flows=flows.tolist()) | {"head [m]": heads.tolist()})
    assert numbers(result)["test_head"] == pytest.approx(
        np.polyval(np.polyfit(flows, heads, 4), 100)
    )
    assert "degree 4" in notes(result)


@pytest.mark.parametrize(
    ("flow", "verdict", "marginal"), [(100, "fail", False), (103, "pass", True)]
)
def test_a_reading_at_the_guarantee_governs_and_any_other_makes_it_marginal(
    flow, verdict, marginal
):
    flows = (0, 40, 70, flow, 115, 130, 150)
    heads = [50, 48.4, 45.1, 50 - flow**2 / 1000 - 1.55, 36.8, 33.1, 27.5]
    assert np.polyval(np.polyfit(flows, heads, 4), 100) > 38.8 > heads[3]
    case = GUARANTEE | {"acceptance_grade": "api610"}
    result = checked(case | {"test": readings(flows=flows) | {"head [m]": heads}})
    assert (result.verdict, result.checks["test-duty"].marginal) == (verdict, marginal)


def test_a_typing_slip_is_named():
    flows = (0, 30, 60, 80, 100, 120, 135)
    heads = [50 - flow**2 / 1000 + 9 * (flow == 120) for flow in flows]
    case = GUARANTEE | {"acceptance_grade": "1B"}
    check = checked(case | {"test": readings(flows=flows) | {"head [m]": heads}}).checks[
        "test-scatter"
    ]
    assert check.status == "fail"
    assert "reading 6" in str(check.where)


def test_a_rounded_power_does_not_conflict_with_the_efficiency():
    # 10.9 kW of water power at 80 % is 13.6 kW.
    assert not judged(readings(), efficiency="80.0 %", shaft_power="14 kW").conflicts
    assert judged(readings(), efficiency="80 %", shaft_power="16 kW").conflicts


@pytest.mark.parametrize(("npsh", "expected"), [(2.8, "pass"), (2.95, "fail")])
def test_npsh_is_corrected_for_speed(npsh, expected):
    column = [math.nan] * 4 + [npsh] + [math.nan] * 2
    test = readings(speed="2900 rpm", **{"npsh_required [m]": column})
    assert status("test-npsh", test, npsh_required="3 m") == expected


@pytest.mark.parametrize("flows", [(0, 100, 150), (0, 30, 60, 90, 120, 150)])
def test_too_few_readings_or_none_near_is_a_warning(flows):
    result = judged(readings(flows=flows))
    assert (result.verdict, result.checks["test-points"].status) == ("pass", "fail")


@pytest.mark.parametrize(
    ("test", "words"),
    [
        (readings(**{"shaft_power [kW]": [5] * 7}), "reading 2"),
        (readings(densty="1000 kg/m3"), "density"),
        (readings(**{"speed [rpm]": [2950] * 7}), "twice"),
        (without(readings(), "head [m]"), "column of head"),
    ],
)
def test_faulty_readings_are_refused(test, words, write, cli):
    path = write("case.json", json.dumps(GUARANTEE | {"test": test}))
    run = cli("check", path)
    assert run.code == 2
    assert words in run.out + run.err


def test_a_changed_reading_makes_a_signature_stale(write, cli):
    def saved(test):
        return write("case.json", json.dumps(GUARANTEE | {"test": test}))

    path = saved(readings())
    assert cli("sign", path, "--by", "A. Witness", "--role", "Buyer").code == 0
    assert checked(path).signatures[0].valid
    changed = saved(readings(lambda x: 50 - 10 * x**2 + 0.1 * (x == 0.4)))
    assert checked(changed).signatures[0].changes == ("input test.head changed",)


@pytest.mark.parametrize("name", ["test", "test_head", "test_density"])
def test_a_users_own_name_stays_theirs(name, write):
    rules = write("own.toml", f'[quantities.{name}]\ntitle = "Own"\nunit = "m"\n')
    table = "builtin_test" if name == "test" else "test"
    result = checked(GUARANTEE | {name: "7 m", table: readings()}, rules=[rules])
    assert (numbers(result)[name], result.verdict) == (7, "pass")


def test_a_file_is_read_by_its_header_and_solve_sees_it(write):
    rows = [f"{q};{50 - q * q / 1000:.3f};2950;ok".replace(".", ",") for q in FLOWS]
    path = write("test.csv", "\n".join(["Flow (m3/h);Head (m);Speed (rpm);Remarks", *rows]))
    case = GUARANTEE | {"test": {"file": str(path)}}
    assert numbers(pumpcheck.solve(case))["test_head"] == pytest.approx(40)
    assert '"Remarks"' in notes(checked(case))


def test_a_test_without_its_pack_says_how_to_leave_the_site_out():
    result = checked(without(GUARANTEE, "packs") | {"test": readings()})
    assert (result.verdict, result.checks["test-duty"].status) == ("incomplete", "pass")
    assert 'packs = ["acceptance"]' in notes(result)


def test_a_row_with_a_grade_gets_the_acceptance_pack(write, cli):
    table = write("register.csv", "tag,flow [m3/h],head [m],acceptance_grade\nP-1,100,40,2B\n")
    done = cli("check", table, "--row", "P-1", "--pack", "suction", "--format", "json")
    (case,) = json.loads(done.out)["cases"]
    assert "acceptance" in case["packs"]
