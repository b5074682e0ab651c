"""Curves that are traced, picked by `where`, for one stage, or one of a catalogue."""

import pytest
from pytest import approx
from support import checked, numbers

import pumpcheck

WEIGHT = 998.2 * 9.80665
HEAD, EFFICIENCY = ["flow [m3/h]", "head [m]"], ["flow [m3/h]", "efficiency [%]"]
# Straight lines, so that any interpolation gives head = 50 - Q / 5 and efficiency = 20 + Q / 2.
EXPORT = """H,,eta,,P,
X,Y,X,Y,X,Y
-0.4,50,10,25,20,8.34
30,44,45,42.5,50,12.09
70,36,90,65,80,12.33
100,30,,,,
"""
CATALOGUE = """model,diameter [mm],speed [rpm],flow [m3/h],head [m]
A 1,158,2900,0,30
,,,40,27
,,,80,20
A 1,159,2900,0,31
,,,40,28
,,,80,21
A 1,200,2900,0,50
,,,40,45
,,,80,40
B,200,1450,0,12
,,,20,10
,,,40,7
B,200,2900,0,49
,,,40,41
,,,80,29
Bad,200,2900,0,12
,,,20,x
,,,40,7
"""


def traced(path, **series):
    return checked({"flow": "60 m3/h", "curve": {"file": str(path), "series": series}})


@pytest.mark.parametrize("text", [EXPORT, EXPORT.replace(",", ";").replace(".", ",")])
def test_each_data_set_has_its_own_flows(write, text):
    found = numbers(traced(write("chart.csv", text), H=HEAD, eta=EFFICIENCY))
    assert found["curve_efficiency"] == approx(0.5)
    assert found["curve_head"] == approx(38, rel=1e-3)
    assert found["shutoff_head"] == approx(50)
    assert found["curve_shaft_power"] == approx(WEIGHT * 38 / 60 / 0.5, rel=0.02)


@pytest.mark.parametrize(("unit", "is_sound"), [("kW", True), ("hp", False)])
def test_power_checks_the_units_across_series(write, unit, is_sound):
    power = ["flow [m3/h]", f"shaft_power [{unit}]"]
    errors = traced(write("chart.csv", EXPORT), H=HEAD, eta=EFFICIENCY, P=power).errors
    assert not errors if is_sound else "times its efficiency" in errors[0]


@pytest.mark.parametrize(
    ("text", "series", "words"),
    [
        (EXPORT, {"head": HEAD}, 'no data set "head". It has "H", "eta" and "P"'),
        (EXPORT, {"H": HEAD, "eta": HEAD}, "two series of head"),
        (EXPORT, {"H": ["head [m]"]}, "needs two columns"),
        (EXPORT.replace("-0.4", "-9"), {"H": HEAD}, 'row 3, column "H X"'),
    ],
)
def test_an_unclear_series_gets_a_message(write, text, series, words):
    assert words in " ".join(traced(write("chart.csv", text), **series).errors)


def test_a_series_in_a_file_of_its_own_joins_typed_points(write):
    path = write("eta.csv", "-0.5, -0.2\n40, 40\n100, 70\n")
    curve = {"columns": HEAD, "points": [[0, 50], [50, 40], [100, 30]]}
    result = checked({"flow": "40 m3/h", "curve": {**curve, "series": {str(path): EFFICIENCY}}})
    assert numbers(result)["curve_efficiency"] == approx(0.4)
    assert "curve.shaft_power" not in result.unchecked


@pytest.mark.parametrize("wanted", [90, 90.0, "90", "90 V", "0.09 kV", 75])
def test_where_picks_rows(write, wanted):
    text = "Voltage [V],flow [m3/h],head [m]\n60,0,15\n,20,13\n,40,7\n90,0,22\n,20,20\n,40,14\n"
    curve = {"file": str(write("dc.csv", text)), "where": {"voltage": wanted}}
    result = checked({"flow": "20 m3/h", "curve": curve})
    if wanted == 75:
        assert 'There is "60" and "90"' in result.errors[0]
    else:
        assert numbers(result)["head"] == approx(20)


def test_stages_multiply_head_and_power_but_not_npsh():
    columns = ["flow [m3/h]", "stage_head [m]", "shaft_power [kW]", "npsh_required [m]"]
    points = [[0, 12, 1, 2], [40, 10, 1.5, 3], [80, 6, 2, 5]]
    case = {"flow": "40 m3/h", "stages": 7, "curve": {"columns": columns, "points": points}}
    found = numbers(checked(case))
    assert (found["head"], found["shutoff_head"]) == approx((70, 84))
    assert (found["shaft_power"], found["npsh_required"]) == approx((10500, 3), rel=1e-3)
    assert found["bep_flow"] == approx(40 / 3600)
    assert found["bep_efficiency"] == approx(WEIGHT * 40 / 3600 * 10 / 1500)


@pytest.mark.parametrize(
    ("pump", "head"),
    [
        ({"model": "a1", "impeller_outlet_diameter": "158 mm"}, 27),
        ({"model": "A 1", "impeller_outlet_diameter": "159 mm"}, 28),
        ({"model": "A 1", "impeller_outlet_diameter": "180 mm", "flow": "36 m3/h"}, 45 * 0.81),
        ({"model": "B", "speed": "1450 rpm"}, 7),
        ({"model": "B", "speed": "2900 rpm"}, 41),
        ({"model": "B"}, "several curves"),
        ({"model": "A 1", "impeller_outlet_diameter": "220 mm"}, "no such curve"),
        ({"model": "A 2"}, 'no model "A 2"'),
        ({"model": "Bad"}, "row 18"),
        ({}, "Choose one with `model`"),
    ],
)
def test_a_pump_picks_its_curve(write, pump, head):
    result = checked({"flow": "40 m3/h", **pump, "curve": {"file": str(write("c.csv", CATALOGUE))}})
    if isinstance(head, str):
        assert head in result.errors[0]
    else:
        assert numbers(result)["head"] == approx(head)


def test_each_row_of_a_fleet_has_its_own_curve(write):
    write("c.csv", CATALOGUE)
    rows = "1,A 1,158,40\n2,A 1,200,40\n3,A 1,158,80\n4,Z,200,40\n5,,200,40\n6,Bad,200,40\n"
    write("rows.csv", "tag,model,impeller diameter [mm],flow [m3/h]\n" + rows)
    result = pumpcheck.check(write("fleet.toml", 'table = "rows.csv"\ncurve.file = "c.csv"\n'))
    cases = list(result.cases)
    assert [numbers(it)["head"] for it in cases[:3]] == approx([27, 45, 20])
    assert [it.verdict for it in cases[3:]] == ["invalid"] * 3
    assert 'row 5: c.csv has no model "Z"' in cases[3].errors[0]


def test_a_row_of_another_model_does_not_borrow_the_only_curve(write):
    write("c.csv", "\n".join(CATALOGUE.splitlines()[:4]))
    write("rows.csv", "model,flow [m3/h]\nA 1,40\nZ,40\n")
    result = pumpcheck.check(write("fleet.toml", 'table = "rows.csv"\ncurve.file = "c.csv"\n'))
    assert [it.verdict == "invalid" for it in result.cases] == [False, True]
