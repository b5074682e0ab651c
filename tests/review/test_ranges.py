import csv
import json

import pytest
from pytest import approx
from support import SUMP, SUMP_NPSH, as_toml, checked, notes, without

import pumpcheck

TIDAL = SUMP | {"packs": ["practice"], "suction_lift": "2 to 4.5 m"}
AT_LOW_WATER = SUMP_NPSH - 1.5
# Water at 32 °C, from steam tables: 4759.6 Pa and 995.03 kg/m3.
WARM_AT_LOW_WATER = (101325 - 4759.6) / (995.03 * 9.80665) - 5.1
CURVE = {
    "columns": ["flow [m3/h]", "head [m]", "npsh_required [m]"],
    "points": [[0, 24, 2], [60, 18, 2.8], [90, 12, 4]],
}
ON_CURVE = without(SUMP, "head", "npsh_required") | {"packs": ["practice"], "curve": CURVE}
# It fails only within 1 cm of a point that is on no grid.
NOTCH = """[checks.notch]
title = "Notch"
require = "(suction_lift - '3.217 m')**2 + (suction_loss - '0.733 m')**2 > '0.0001 m2'"
why = "A narrow fault."
source = "Ours"
packs = ["suction"]
passes = { suction_lift = "1 m", suction_loss = "1 m" }
fails = { suction_lift = "3.217 m", suction_loss = "0.733 m" }
"""


def npsh(case, **settings):
    return checked(case, **settings).checks["npsh"]


@pytest.mark.parametrize(("required", "status"), [("2.8 m", "pass"), ("5.5 m", "fail")])
def test_the_worst_end_gives_the_status(required, status):
    check = npsh(TIDAL | {"npsh_required": required})
    assert (check.status, check.marginal) == (status, False)
    assert check.value == approx(AT_LOW_WATER, abs=2e-3)
    assert "suction_lift 4.5 m" in str(check.where)


def test_ranges_are_taken_together():
    check = npsh(TIDAL | {"temperature": "18 to 32 C"})
    assert check.value == approx(WARM_AT_LOW_WATER, abs=2e-3)
    assert "suction_lift 4.5 m, temperature 32 °C" in str(check.where)


def test_a_failure_between_the_ends_is_found(write):
    write("own.toml", NOTCH)
    case = SUMP | {"rules": ["own.toml"], "suction_lift": "2 to 4 m", "suction_loss": "0.5 to 1 m"}
    check = checked(write("pump.toml", as_toml(case))).checks["notch"]
    assert check.status == "fail"
    assert "suction_lift 3.2" in str(check.where)


def test_a_range_that_runs_off_the_curve_is_no_pass():
    assert checked(ON_CURVE | {"flow": "50 to 70 m3/h"}).checks["npsh"].status == "pass"
    result = checked(ON_CURVE | {"flow": "50 to 120 m3/h"})
    assert result.verdict != "pass"
    assert result.checks["npsh"].status == "undetermined"


def test_a_conflict_in_part_of_a_range_is_no_pass():
    case = SUMP | {"npsh_available": f"{SUMP_NPSH:.3f} m"}
    assert checked(case).verdict == "pass"
    result = checked(case | {"suction_lift": "3 to 4.5 m"})
    assert (result.verdict, result.checks["npsh"].status) == ("fail", "undetermined")
    assert "suction_lift 4.5 m" in str(result.conflicts[0].message)


def test_a_range_that_reaches_boiling_is_no_pass():
    assert checked(TIDAL | {"temperature": "20 to 120 C"}).verdict != "pass"


def test_uncertainty_counts_from_the_worst_end():
    limit = npsh(TIDAL).limit
    spread = f"{AT_LOW_WATER - limit + 0.1:.2f}"
    check = npsh(TIDAL | {"suction_lift": f"2 to 4.5 ± {spread} m"})
    assert (check.status, check.marginal) == ("pass", True)
    assert not npsh(TIDAL | {"suction_lift": "2 to 4.5 ± 0.1 m"}).marginal


def test_a_remedy_holds_over_all_ranges():
    case = TIDAL | {"npsh_required": "5 m", "temperature": "18 to 32 C"}
    check = npsh(case)
    remedy = next(it for it in check.remedies if it.quantity == "suction_lift")
    assert remedy.value == approx(4.5 + WARM_AT_LOW_WATER - check.limit, abs=5e-3)
    assert npsh(case | {"suction_lift": f"2 to {remedy.rounded}"}).status == "pass"


def test_other_operating_points_are_made_at_the_points_of_a_range():
    case = {
        "packs": ["practice"],
        "curve": CURVE,
        "pump_count": 2,
        "arrangement": "parallel",
        "suction_lift": "3 m",
        "suction_pipe_diameter": "125 mm",
        "suction_pipe_length": "8 m",
        "suction_pipe_roughness": "0.05 mm",
        "discharge_pipe_diameter": "150 mm",
        "discharge_pipe_length": "400 m",
        "discharge_pipe_roughness": "0.05 mm",
        "suction_loss_coefficient": 2,
        "discharge_loss_coefficient": 5,
    }
    # One pump alone, against the least head, runs furthest out on its curve.
    ranged, low, high = (
        checked(case | {"static_head": head}).checks["fewest-pumps"]
        for head in ("10 to 15 m", "10 m", "15 m")
    )
    assert ranged.margin == approx(low.margin)
    assert ranged.margin < high.margin
    assert "static_head 10 m. With only 1 of the pumps" in str(ranged.where)


def test_a_scenario_may_set_or_replace_a_range():
    scenarios = {"full": {"suction_lift": "2 m"}, "summer": {"temperature": "18 to 32 C"}}
    cases = pumpcheck.check(TIDAL | {"scenarios": scenarios}).cases
    expected = [AT_LOW_WATER, SUMP_NPSH + 1, WARM_AT_LOW_WATER]
    assert [it.checks["npsh"].value for it in cases] == approx(expected, abs=2e-3)


def test_cells_of_a_table_may_be_ranges(write, cli):
    rows = ["a,2 to 4.5", "b,3", "c,1 to 8", "d,1 to 2"]
    header = "name,suction_lift [m],head [m],suction_loss [m],npsh_required [m]\n"
    table = write("in.csv", header + "".join(f"{row},18,0.6,2.8\n" for row in rows))
    result = pumpcheck.check(table)
    values = [it.checks["npsh"].value for it in result.cases]
    assert values == approx([SUMP_NPSH + 3 - lift for lift in (4.5, 3, 8, 2)], abs=2e-3)
    verdicts = [row["verdict"] for row in csv.DictReader(result.render("csv").splitlines())]
    assert verdicts == [it.verdict for it in result.cases]
    assert verdicts[1:] == ["pass", "fail", "pass"]


def test_json_holds_both_ends_and_the_point():
    text = pumpcheck.check(TIDAL).render("json")
    (case,) = json.loads(text)["cases"]
    ends = {"low": 2, "high": 4.5, "unit": "m", "typed": "2 to 4.5 m"}
    assert case["ranges"] == {"suction_lift": ends}
    assert "4.5 m" in next(it for it in case["checks"] if it["id"] == "npsh")["where"]


@pytest.mark.parametrize("format", ["text", "markdown", "html"])
def test_reports_say_where(format):
    report = pumpcheck.check(TIDAL | {"npsh_required": "5.5 m"}).render(format)
    assert "Worst at" in report
    assert "2 to 4.5 m" in report


@pytest.mark.parametrize("other", ["1 to 4.5 m", "2 to 4.4 m", "2 m"])
def test_either_end_counts_in_a_diff_and_a_signoff(write, cli, other):
    old = write("old.toml", as_toml(TIDAL))
    new = write("new.toml", as_toml(TIDAL | {"suction_lift": other}))
    assert "2 m to 4.5 m" in cli("diff", old, new).out
    assert cli("sign", old, "--by", "A. Engineer").code == 0
    assert cli("check", old, "--require-signoff").code == 0
    old.write_text(new.read_text())
    assert cli("check", old, "--require-signoff").code != 0


def test_explain_shows_a_check_at_its_own_worst_point(write, cli):
    # The lift governs the case, and the flooded end of it is the worst for the casing.
    case = without(SUMP, "suction_lift") | {
        "suction_flooded_head": "1 to 20 m",
        "npsh_required": "12 m",
    }
    case |= {"packs": ["practice"], "casing_pressure_rating": "10 barg", "shutoff_head": "24 m"}
    path = write("pump.toml", as_toml(case))
    assert "suction_flooded_head = 20 m" in cli("explain", path, "casing-pressure").out
    assert "suction_flooded_head = 1 m" in cli("explain", path, "npsh").out


def test_solve_gives_the_span_of_what_is_asked():
    result = pumpcheck.solve(without(TIDAL, "packs") | {"npsh_available": "?"})
    assert "npsh_available goes from 5.01" in notes(result)


def test_too_many_ranges_are_refused_by_name(write, cli):
    case = TIDAL | {
        "flow": "50 to 60 m3/h",
        "head": "17 to 18 m",
        "npsh_required": "2 to 2.8 m",
        "suction_loss": "0.5 to 0.6 m",
        "temperature": "18 to 32 C",
    }
    assert npsh(case).value == approx(WARM_AT_LOW_WATER, abs=2e-3)
    done = cli("check", write("pump.toml", as_toml(case | {"speed": "1400 to 1450 rpm"})))
    assert done.code == 2
    assert "the limit is 6" in done.out + done.err
    assert "pump.toml" in done.out + done.err


def test_a_row_with_too_many_ranges_spoils_no_other(write):
    table = (
        "suction_lift [m],head [m],suction_loss [m],npsh_required [m],flow [m3/h],"
        "temperature [C],speed [rpm]\n"
        "1 to 2,17 to 18,0.1 to 0.2,1 to 2,50 to 60,10 to 20,1400 to 1450\n"
        "1 to 2,18,0.1,2,50,20,1450\n"
    )
    result = pumpcheck.check(write("in.csv", table), packs=["practice"])
    assert [it.verdict for it in result.cases] == ["invalid", "pass"]
    assert "the limit is 6" in result.render("csv")
    assert "the limit is 6" in result.render("text")
