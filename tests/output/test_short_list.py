"""Pumps on straight lines, so that each duty point is the root of a quadratic."""

import csv
import io
import json
import math
import re
import tomllib

import pytest
from support import EXAMPLES, HOSTILE, SUMP, without

import pumpcheck

# Shut-off head in m and efficiency in %. Each loses 0.25 m for each m3/h.
PUMPS = {"Lean": (54, 78), "=Big": (70, 74), HOSTILE: (55, 60), "Short": (46, 80), "Weak": (25, 80)}
READ = ("text", "html", "markdown", "summary")


def duty(model):
    resistance, shutoff = 10 / 40**2, PUMPS[model][0]
    flow = (math.sqrt(0.25**2 + 4 * resistance * (shutoff - 30)) - 0.25) / (2 * resistance)
    return flow, shutoff - 0.25 * flow


@pytest.fixture
def case(write):
    rows = ["model,diameter [mm],flow [m3/h],head [m],efficiency [%],NPSHr [m]"]
    for model, (shutoff, efficiency) in PUMPS.items():
        rows += [f"{model},200,{q},{shutoff - q / 4},{efficiency},2" for q in (5, 30, 60, 90)]
    rows += [f"Broken,200,{q},{head},70,2" for q, head in ((5, 60), (30, -5), (60, 40))]
    return {
        "packs": ["practice"],
        "model": "?",
        "required_flow": "40 m3/h",
        "static_head": "30 m",
        "system_known_loss": "10 m",
        "system_known_flow": "40 m3/h",
        "npsh_available": "6.5 m",
        "curve": {"file": str(write("pumps.csv", "\n".join(rows)))},
    }


def row_of(label, text):
    return next(it for it in text.splitlines() if re.match(rf"  [✓✗] \d  {label}", it)).split()


def test_the_short_list_has_the_duty_and_the_cost(case):
    priced = {"operating_hours": "4000 h", "energy_price": "0.2 EUR/kWh", "motor_efficiency": 0.9}
    text = pumpcheck.check(case | priced).render()
    flow, head = duty("Lean")
    shaft = 998.2 * 9.80665 * flow / 3600 * head / 0.78 / 1000
    # 6.7 kW and its allowance of 15 % are just too much for a motor of 7.5 kW.
    expected = [flow, head, 78, shaft / flow, 4.5, 11, shaft / 0.9 * 4000 * 0.2]
    assert list(map(float, row_of("Lean", text)[5:12])) == pytest.approx(expected, rel=5e-3)
    assert "Of 6 candidates, 3 pass. The best is Lean, 200 mm. 1 could not be judged." in text
    assert text.count("Verdict: ") == 1


def test_a_cost_without_the_motors_efficiency_says_what_it_assumes(case):
    result = pumpcheck.check(case | {"operating_hours": "4000 h", "energy_price": 0.2})
    for format in READ:
        assert "usual motor" in result.render(format)
    assert "Cost" not in pumpcheck.check(case).render()


def test_the_rest_are_counted_and_listed_on_request(case):
    result = pumpcheck.check(case)
    assert len(re.findall(r"(?m)^ +1  Not met: ", result.render())) == 2
    assert "Broken" in result.render()
    assert "Weak" not in result.render()
    assert all(model in result.render(verbose=True) for model in PUMPS)


@pytest.mark.parametrize("format", READ)
def test_where_none_passes_the_nearest_says_what_it_misses_by(case, format):
    text = pumpcheck.check(case | {"required_flow": "80 m3/h"}).render(format)
    flow, _ = duty("=Big")
    assert "none passes. The nearest is =Big, 200 mm." in text
    limit = "80 m³/h, with 2 % tolerance"
    assert f"{flow:.1f} m³/h, must be ≥ {limit} (off by {100 - flow / 0.784:.0f} %)" in " ".join(
        text.split()
    )
    assert "To take" not in text


def test_a_report_has_one_chart_of_the_leaders_and_one_case_in_full(case):
    html = pumpcheck.check(case).render("html")
    assert html.count("<article") == 1
    assert re.findall(r'<circle class="rank-(\d)"', html) == ["3", "2", "1"]
    assert "<script" not in html


def test_each_scenario_of_the_best_is_shown_and_another_file_still_counts(case):
    scenarios = {"scenarios": {"full": {"static_head": "31 m"}}}
    result = pumpcheck.check(case | scenarios, SUMP | {"suction_lift": "9 m"})
    html = result.render("html")
    assert html.count("<article") == 3
    assert re.findall(r'class="verdict (\w+)"', html)[:2] == ["fail", "pass"]
    assert result.render().endswith("Verdict: fail\n")


@pytest.mark.parametrize("demand", [{}, {"flow": "40 m3/h"}, {"flow": "40 m3/h", "head": "40 m"}])
def test_what_it_says_to_write_gives_the_best_candidate(case, demand):
    system = ("static_head", "system_known_loss", "system_known_flow") if "head" in demand else ()
    case = without(case, "required_flow", *system) | demand if demand else case
    result = pumpcheck.check(case)
    old, new = re.search(r"replace (.*) with (.*)\.", result.render("markdown")).groups()
    lines = tomllib.loads("\n".join(re.findall("`(.*?)`", new)))
    (taken,) = pumpcheck.check(without(case, *re.findall(r"`(\w+)`", old)) | lines).cases
    assert (taken.verdict, taken.candidate) == ("pass", None)
    for name in ("flow", "head", "shaft_power"):
        assert taken.quantities[name].value == pytest.approx(result.cases[0].quantities[name].value)


def test_a_table_has_a_row_for_each_candidate_and_no_formula(case, tmp_path):
    result = pumpcheck.check(case)
    rows = list(csv.DictReader(io.StringIO(result.render("csv"))))
    assert [it["rank"] for it in rows] == list("123456")
    assert [it["model"] for it in rows] == ["Lean", HOSTILE, "'=Big", "Short", "Weak", "Broken"]
    assert float(rows[0]["compared flow [m3/h]"]) == pytest.approx(duty("Lean")[0], rel=1e-5)
    result.write(tmp_path / "all.xlsx")


def test_a_template_from_before_choosing_sees_the_best(case, write):
    template = write("own.html.j2", "{% for it in cases %}{{ it.verdict }}{% endfor %}")
    assert pumpcheck.check(case).render("html", template=template) == "pass"


def test_the_example_has_no_invalid_curve_and_fits_a_terminal():
    result = pumpcheck.check(EXAMPLES / "choose.toml")
    assert {it["verdict"] for it in json.loads(result.render("json"))["cases"]} == {"pass", "fail"}
    assert max(map(len, result.render().splitlines()[1:])) <= 100


def test_a_speed_that_is_left_open_is_a_column(case):
    text = pumpcheck.check(
        case | {"flow": "40 m3/h", "speed": "?", "curve_speed": "2900 rpm"}
    ).render()
    # 54 n² - 0.25 · 40 n = 40
    ratio = (10 + math.sqrt(10**2 + 4 * 54 * 40)) / (2 * 54)
    assert float(row_of("Lean", text)[7]) == pytest.approx(2900 * ratio, abs=1)
