"""Made-up pumps on straight lines, so that each duty point is the root of a quadratic."""

import json
import math
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

import pumpcheck
from pumpcheck.api.calls import explained
from pumpcheck.api.reviews import run_to_sign, side_of_diff
from pumpcheck.cli.cases import solve
from pumpcheck.cli.check import check
from pumpcheck.inputs.case import Overrides
from pumpcheck.review.signing.diff import compare
from pumpcheck.review.verdicts import Policy

# Shut-off head in m, its fall for each m3/h, and the efficiency in %.
PUMPS = {
    "Big": (70, 0.30, 74),
    "Weak": (25, 0.20, 80),
    "Lean": (52, 0.25, 78),
    "Short": (46, 0.25, 80),
    "Thirsty": (53, 0.25, 60),
    "Shorter": (40, 0.25, 80),
    "Mute": (54, 0.25, ""),
}
SYSTEM = {"static_head": "30 m", "system_known_loss": "10 m", "system_known_flow": "40 m3/h"}


def duty(model, static=30):
    shutoff, fall, _ = PUMPS[model]
    resistance = 10 / 40**2
    flow = (math.sqrt(fall**2 + 4 * resistance * (shutoff - static)) - fall) / (2 * resistance)
    return flow, shutoff - fall * flow


def energy(model, static=30):
    return 998.2 * 9.80665 * duty(model, static)[1] / (PUMPS[model][2] / 100)


@pytest.fixture
def case(tmp_path):
    rows = ["model,diameter [mm],flow [m3/h],head [m],efficiency [%],NPSHr [m]"]
    for model, (shutoff, fall, efficiency) in PUMPS.items():
        rows += [f"{model},200,{q},{shutoff - fall * q},{efficiency},2" for q in (5, 30, 60, 90)]
    rows += [f"Broken,200,{q},{head},70,2" for q, head in ((5, 60), (30, -5), (60, 40))]
    (tmp_path / "pumps.csv").write_text("\n".join(rows))
    curve = {"file": str(tmp_path / "pumps.csv")}
    site = {"packs": ["practice"], "npsh_available": "8 m", **SYSTEM}
    return {"model": "?", "required_flow": "40 m3/h", **site, "curve": curve}


def without(case, *names):
    return {name: value for name, value in case.items() if name not in names}


def saved(case, tmp_path):
    (tmp_path / "case.json").write_text(json.dumps(case))
    return tmp_path / "case.json"


def candidates(result):
    return {it.candidate.model: it.candidate for it in result.cases}


def passing(result):
    return [it.candidate.model for it in result.cases if it.verdict == "pass"]


def test_those_that_pass_come_first_by_energy_and_then_the_nearest(case):
    result = pumpcheck.check(case)
    found, ranked = candidates(result), sorted(["Big", "Lean", "Thirsty"], key=energy)
    assert list(found) == [*ranked, "Mute", "Short", "Shorter", "Weak", "Broken"]
    assert (result.verdict, passing(result)) == ("pass", [*ranked, "Mute"])
    for model in ranked:
        assert found[model].figures.flow.value * 3600 == pytest.approx(duty(model)[0])
        assert found[model].figures.shaft_energy.value == pytest.approx(energy(model), rel=1e-3)
    assert found["Short"].miss.share == pytest.approx(1 - duty("Short")[0] / (0.98 * 40))
    assert found["Weak"].miss.check.id == "on-curve"
    assert "-5" in found["Broken"].miss.detail


def test_a_trim_just_meets_the_duty_or_stops_at_its_limit(case):
    found = candidates(pumpcheck.check(case))
    # 70 d² - 0.3 · 40 d = 40
    ratio = (12 + math.sqrt(12**2 + 4 * 70 * 40)) / (2 * 70)
    assert found["Big"].trim.diameter.value == pytest.approx(math.ceil(200 * ratio) / 1000)
    assert not found["Big"].trim.is_limited
    assert found["Short"].trim is None
    trim = candidates(pumpcheck.check(case | {"required_flow": "15 m3/h"}))["Big"].trim
    assert (trim.ratio, trim.is_limited) == (pytest.approx(0.8), True)


@pytest.mark.parametrize(
    "change", [{"scenarios": {"full": {"static_head": "38 m"}}}, {"static_head": "30 to 38 m"}]
)
def test_a_candidate_has_to_pass_everywhere(case, change):
    result = pumpcheck.check(case | change)
    assert passing(result) == [it for it in PUMPS if it != "Weak" and duty(it, 38)[0] >= 39.2]
    assert len(result.cases) == len(PUMPS) + 1
    usual = 30 if "scenarios" in change else 34
    figures = result.cases[0].candidate.figures
    assert figures.shaft_energy.value == pytest.approx(energy("Big", usual), rel=1e-3)
    assert candidates(result)["Lean"].miss.scenario == ("full" if "scenarios" in change else "")


def test_where_none_lifts_the_nearest_lacks_the_least_head(case):
    result = pumpcheck.check(case | {"static_head": "80 m"})
    best = result.cases[0].candidate
    assert (result.exit_code, best.model) == (1, "Big")
    assert best.miss.at_demand.margin == pytest.approx(70 - 0.3 * 40 - 0.98 * 90)


def test_other_ways_to_state_the_demand(case):
    expected = {"Big", "Lean", "Thirsty", "Mute"}
    bare = without(case, "required_flow")
    rated = without(bare, *SYSTEM) | {"flow": "40 m3/h", "head": "40 m"}
    assert set(passing(pumpcheck.check(bare | {"flow": "40 m3/h"}))) == expected
    assert set(passing(pumpcheck.check(rated))) == expected
    assert "Add required_flow" in str(pumpcheck.check(bare).cases[0].notes[0])
    assert pumpcheck.check(without(case, *SYSTEM)).verdict == "incomplete"


def test_named_packs_do_not_let_a_short_pump_pass(case):
    result = pumpcheck.check(case | {"packs": ["efficiency"]})
    assert not {"Short", "Shorter", "Weak"} & set(passing(result))
    assert passing(result)[0] == "Lean"


@pytest.mark.parametrize("change", [{"impeller_outlet_diameter": "230 mm"}, {"speed_ratio": 1.5}])
def test_a_curve_is_not_scaled_up_to_make_it_pass(case, change):
    assert not passing(pumpcheck.check(case | change))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"severity": {"duty-met": "warning"}}, "duty-met cannot be waived"),
        ({"scenarios": {"other": {"model": "Big"}}}, "picks a curve"),
        ({"curve_diameter": "300 mm"}, "has no curve with"),
    ],
)
def test_what_would_spoil_the_choice_is_refused_once(case, change, words):
    (refused,) = pumpcheck.check(case | change).cases
    assert words in refused.errors[0]


def test_a_file_of_diameters_and_speeds_alone(case, tmp_path):
    rows = ["diameter [mm],speed [rpm],flow [m3/h],head [m],NPSHr [m]"]
    for size, speed, shutoff in ((180, 2900, 40), (200, 1450, 14), (200, 2900, 56)):
        rows += [f"{size},{speed},{q},{shutoff * (1 - q / 200)},2" for q in (0, 30, 60, 90)]
    (tmp_path / "pumps.csv").write_text("\n".join(rows))
    labels = [it.candidate.label for it in pumpcheck.check(case).cases]
    assert labels == ["200 mm, 2900 rpm", "180 mm", "200 mm, 1450 rpm"]


@pytest.mark.parametrize(("flow", "verdict"), [("40 m3/h", "pass"), ("80 m3/h", "fail")])
def test_every_format_agrees_with_the_verdict(case, flow, verdict):
    result = pumpcheck.check(case | {"required_flow": flow})
    data, sarif = (json.loads(result.render(it)) for it in ("json", "sarif"))
    junit, fails = ElementTree.fromstring(result.render("junit")), verdict == "fail"
    assert data["verdict"] == verdict
    assert all(it["candidate"] and math.isclose(it["curve_diameter"], 0.2) for it in data["cases"])
    assert not any(it["break_even"] for it in data["cases"][1:])
    assert bool(junit.findall(".//failure") + junit.findall(".//error")) == fails
    assert any(it["level"] == "error" for it in sarif["runs"][0]["results"]) == fails
    assert sarif["runs"][0]["invocations"][0]["executionSuccessful"]
    assert ("::error" in result.render("github")) == fails


def test_the_worst_of_several_files_counts(case):
    assert pumpcheck.check(case, case | {"name": "Twin"}).verdict == "pass"
    assert pumpcheck.check(case, case | {"required_flow": "80 m3/h"}).verdict == "fail"


def test_an_invalid_curve_is_no_error_of_the_run(case, tmp_path):
    ran = CliRunner().invoke(check, [str(saved(case, tmp_path)), "--format", "json"])
    assert ran.stderr == ""
    assert json.loads(ran.stdout)["cases"][-1]["verdict"] == "invalid"


def test_what_needs_one_pump_says_so(case, tmp_path):
    path = saved(case, tmp_path)
    for call in (
        lambda: pumpcheck.solve(path),
        lambda: explained(path, "flow", Overrides()),
        lambda: run_to_sign(path, Overrides()),
    ):
        with pytest.raises(pumpcheck.InputError, match="leaves the pump open"):
            call()
    for options in ({"row": "Big"}, {"require_signoff": True}):
        assert "leaves the pump open" in pumpcheck.check(path, **options).cases[0].errors[0]


def test_the_chosen_pump_can_be_solved(case, tmp_path):
    ran = CliRunner().invoke(solve, [str(saved(case, tmp_path)), "--set", "model=Lean"])
    assert ran.exception is None
    assert ["model", "Lean", "given"] in [line.split() for line in ran.stdout.splitlines()]


@pytest.mark.parametrize("kind", ["table", "log"])
def test_a_table_or_a_log_needs_its_model(case, tmp_path, kind):
    times = ["time,", "2025-01-01 00:00,", "2025-01-01 01:00,"] if kind == "log" else [""] * 3
    cells = ["flow [m3/h]", "40", "41"]
    (tmp_path / "rows.csv").write_text("\n".join(map("".join, zip(times, cells, strict=True))))
    result = pumpcheck.check(case | {kind: str(tmp_path / "rows.csv")})
    assert result.verdict == "invalid"
    assert "leaves the pump open" in result.cases[0].errors[0]


def test_a_diff_compares_the_best_of_each_side(case, tmp_path):
    pumpcheck.check(case).write(tmp_path / "old.json")
    paths = tmp_path / "old.json", saved(case | {"required_flow": "50 m3/h"}, tmp_path)
    (change,) = compare(*(side_of_diff(path, Overrides(), Policy()).cases for path in paths))
    models = next((old.value, new.value) for name, old, new in change.inputs if name == "model")
    assert models == ("Lean", "Big")
