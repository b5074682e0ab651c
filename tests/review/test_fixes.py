"""One fix for the whole case, the window in which it passes, and the width of a verdict."""

import json
import re
from html import unescape

import pytest
from pytest import approx
from support import EXAMPLES, SUMP, SUMP_NPSH, checked, without

import pumpcheck

PUMP = SUMP | {"packs": ["practice"]}
DEEP = PUMP | {"suction_lift": "7.5 m"}
MOTOR = {"shaft_power": "11.6 kW", "motor_rating": "11 kW", "flow": "150 m3/h"}


def best(case):
    return {it.quantity: it.rounded for it in checked(case).fixes[0].changes}


def test_every_fix_makes_the_case_pass():
    fixes = checked(DEEP).fixes
    assert fixes
    for fix in fixes:
        assert checked(DEEP | {it.quantity: it.rounded for it in fix.changes}).verdict == "pass"


def test_a_fix_goes_as_far_as_the_warnings_need():
    assert checked(DEEP | best(DEEP)).warnings == 0


@pytest.mark.parametrize(
    ("given", "bought"),
    [({}, "15 kW"), ({"motor_rating": "15 hp"}, "20 hp"), ({"motor_rating": "11000 W"}, "15000 W")],
)
def test_a_motor_is_a_size_that_is_made(given, bought):
    assert best(PUMP | MOTOR | given) == {"motor_rating": bought}


def test_two_faults_take_two_changes():
    assert best(DEEP | MOTOR).keys() == {"suction_lift", "motor_rating"}


def test_a_fix_holds_in_every_scenario():
    case = DEEP | {"scenarios": {"hot": {"temperature": "85 degC"}}}
    (change,) = pumpcheck.check(case).cases[0].fixes[0].changes
    assert pumpcheck.check(case | {change.quantity: change.rounded}).verdict == "pass"


def test_a_lift_below_zero_is_said_as_a_depth():
    text = pumpcheck.check(EXAMPLES / "cavitating.toml").render()
    assert text.count("Lower the pump to 1.6 m below the water level.") == 1


def test_a_closed_loop_is_told_to_raise_its_fill_pressure():
    loop = without(PUMP, "suction_lift", "suction_loss") | {"suction_tank": "loop"}
    loop |= {"suction_pressure": "0.2 barg", "temperature": "105 degC"}
    assert "Raise the fill pressure" in pumpcheck.check(loop).render()


def test_no_loss_is_raised_to_hold_a_pump_back():
    curve = {"flow [m3/h]": [0, 60, 120], "head [m]": [40, 34, 15], "npshr [m]": [1, 3, 9]}
    case = without(PUMP, "flow", "head", "npsh_required") | {"curve": curve, "static_head": "15 m"}
    result = checked(case | {"system_known_loss": "2 m", "system_known_flow": "60 m3/h"})
    assert result.verdict == "fail"
    raised = {it.quantity for fix in result.fixes for it in fix.changes if it.is_increase}
    assert raised.isdisjoint({"system_known_loss", "static_head", "suction_loss", "temperature"})


def test_the_window_of_the_lift_ends_where_npsh_runs_out():
    data = json.loads(pumpcheck.check(PUMP, window=True).render("json"))["cases"][0]
    (lift,) = (it for it in data["window"] if it["quantity"] == "suction_lift")
    assert lift["high"] == approx(3 + SUMP_NPSH - 2.8, abs=0.01)
    assert (lift["low"], lift["low_check"], lift["high_check"]) == (None, None, "npsh")


def test_the_window_of_the_flow_says_what_it_holds():
    text = " ".join(pumpcheck.check(PUMP, window=True).render().split())
    assert "Without a curve, the stated head, power and NPSH required are held" in text


def test_stated_figures_move_with_the_speed_in_its_window():
    case = PUMP | {"speed": "2900 rpm", "shaft_power": "4 kW", "motor_rating": "5.5 kW"}
    (speed,) = (it for it in checked(case, window=True).window if it.quantity == "speed")
    assert speed.high == approx(2900 * (5.5 / 4) ** (1 / 3), rel=1e-3)


def test_the_verdict_says_what_was_judged():
    said = "suction side only. Not described: delivery side, motor."
    result = pumpcheck.check(PUMP)
    assert all(said in result.render(it) for it in ("text", "html", "markdown"))
    assert "only" not in pumpcheck.check(EXAMPLES / "rising-main.toml").render().splitlines()[-1]


def test_a_limit_is_shown_without_its_tolerance():
    case = PUMP | {"system_head": "23.5 m"}
    assert "must be ≥ 23.5 m, with 2 % tolerance" in pumpcheck.check(case).render()


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda it: it.stem)
def test_a_client_reads_nothing_of_the_case_file_before_the_appendix(path):
    html = pumpcheck.check(path).render("html", units="us")
    pages = [it.partition('class="appendix"')[0] for it in html.split("<article")[1:]]
    text = unescape(re.sub(r"(?s)<math.*?</math>|<[^>]*>", " ", " ".join(pages)))
    assert (
        re.findall(r"(?i)\bpacks?\b|severit|Slides|Lecture \d|\w = (?:true|\[)|\d K\b", text) == []
    )
