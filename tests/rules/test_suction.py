"""The five headline rules, and the ways in which a pump must not get a pass."""

import pytest
from pytest import approx
from support import SUMP, SUMP_NPSH, checked, notes, numbers, solved, statuses, without

import pumpcheck

CHO = {
    "packs": ["impeller"],
    "head": "30 m",
    "speed": "1880 rpm",
    "impeller": {
        "inlet_diameter": "115 mm",
        "outlet_diameter": "256 mm",
        "inlet_blade_angle": "19.5 deg",
        "outlet_blade_angle": "22.5 deg",
        "blade_count": 6,
    },
}


def test_an_open_sump_passes_and_names_its_assumptions():
    result = checked(SUMP)
    npsh = result.checks["npsh"]
    assert result.verdict == "pass"
    assert (npsh.value, npsh.limit, npsh.margin) == approx(
        (SUMP_NPSH, 2.8, SUMP_NPSH - 2.8), abs=1e-3
    )
    assert {"altitude", "temperature", "liquid", "suction_tank"} <= set(npsh.assumes)


def test_a_formula_of_given_values_is_derived():
    assert checked(SUMP).quantities["density"].origin == "assumed"
    assert checked(SUMP | {"temperature": "30 C"}).quantities["density"].origin == "derived"


@pytest.mark.parametrize("missing", ["npsh_required", "suction_lift", "suction_loss"])
def test_missing_data_is_never_a_pass(missing):
    result = checked(without(SUMP, missing))
    assert result.verdict == "incomplete"
    assert (missing,) in result.checks["npsh"].needs


def test_fittings_must_be_stated_if_only_as_zero():
    pipe = without(SUMP, "suction_loss", "flow") | {"suction_pipe_loss": "0.6 m"}
    assert checked(pipe).verdict == "incomplete"
    for stated in ({"loss_coefficient": 0}, {"fittings": []}, {"equivalent_length": "0 m"}):
        assert numbers(checked(pipe | {"suction": stated}))["suction_loss"] == 0.6


@pytest.mark.parametrize(
    "liquid", [{"density": "958 kg/m3"}, {"sg": 0.74}, {"liquid": "lime slurry"}]
)
def test_what_is_not_cold_water_gets_no_vapour_pressure(liquid):
    result = checked(SUMP | liquid)
    assert result.verdict == "incomplete"
    assert "vapour_pressure" not in result.quantities


def test_a_closed_tank_needs_its_pressure():
    needs = checked(SUMP | {"suction_tank": "closed"}).checks["npsh"].needs
    assert ("suction_tank_gauge_pressure",) in needs


def test_a_boiling_tank_is_not_assumed_to_be_cold():
    deaerator = {"suction_tank": "saturated", "suction_tank_gauge_pressure": "2 bar"}
    assert numbers(checked(SUMP | deaerator))["npsh_available"] == approx(-3.6)


def test_a_given_value_that_the_other_data_belie_is_pointed_out():
    pipe = {
        "pipe_diameter": "50 mm",
        "pipe_length": "40 m",
        "pipe_material": "steel",
        "fittings": [],
    }
    assert statuses(checked(SUMP | {"suction": pipe}))["suction-loss-plausible"] == "fail"
    hot = {"temperature": "90 C", "vapour_pressure": "2.3 kPa"}
    assert statuses(checked(SUMP | hot))["vapour-pressure-plausible"] == "fail"


def test_a_column_of_water_is_not_silently_a_head_of_petrol():
    case = SUMP | {"suction_loss": "0.6 mWC"}
    assert "column of water" not in notes(checked(case))
    assert "suction_loss: the column of water" in notes(checked(case | {"sg": 0.74}))


def test_a_value_on_its_limit_is_not_tipped_by_its_unit():
    on_limit = {"head": "30 ft", "npsh_available": "9 ft", "npsh_required": "108 in"}
    result = checked(on_limit | {"suction_lift": "16 ft", "limit_suction_lift": "192 in"})
    assert [result.checks[id].status for id in ("npsh", "cavitation-coefficient")] == ["fail"] * 2
    assert result.checks["suction-lift"].status == "pass"


def test_surplus_inputs_that_disagree_are_a_conflict():
    assert checked(SUMP | {"npsh_available": "6.5 m"}).verdict == "pass"
    result = checked(SUMP | {"npsh_available": "9 m"})
    (conflict,) = result.conflicts
    assert result.verdict == "fail"
    assert {"npsh_available", "suction_lift", "temperature"} <= set(conflict.inputs)
    assert conflict.values == approx((9, SUMP_NPSH), abs=1e-3)
    assert "pass" not in statuses(result).values()


def test_a_default_is_solved_for_only_when_asked():
    # 2 m less than at sea level is 81748 Pa, which fluids' 1976 atmosphere has at 1775 m.
    case = SUMP | {"npsh_available": f"{SUMP_NPSH - 2} m"}
    assert checked(case).conflicts
    assert solved(case | {"altitude": "?"})["altitude"] == approx(1775, abs=2)


def test_the_lower_of_gauge_and_levels_counts():
    result = checked(SUMP | {"suction_gauge_pressure": "-0.8 bar", "suction_velocity": "1 m/s"})
    assert numbers(result)["npsh_available"] == approx((21325 - 2339.2) / 9788.6 + 0.051, abs=1e-3)
    assert not result.conflicts
    assert (result.checks["npsh"].status, result.checks["suction-readings"].status) == (
        "fail",
        "fail",
    )


def test_a_low_gauge_is_not_ignored_for_want_of_a_velocity():
    assert checked(SUMP | {"suction_gauge_pressure": "-0.8 bar"}).verdict == "fail"


def test_an_npsh_measured_at_the_inlet_counts_like_a_reading():
    result = pumpcheck.check(SUMP | {"npsh_from_gauge": "2 m"})
    assert result.cases[0].checks["npsh"].value == 2
    assert "NPSH budget" not in result.render("html")


def test_a_gauge_gives_the_missing_loss():
    case = without(SUMP, "suction_loss") | {
        "suction_gauge_pressure": "-0.4 bar",
        "suction_velocity": "1 m/s",
    }
    result = checked(case)
    assert numbers(result)["suction_loss"] == approx(40000 / 9788.6 - 3 - 0.051, abs=1e-3)
    assert result.checks["suction-readings"].status == "not_applicable"


def test_an_impossible_lift_is_a_failure_and_no_conflict():
    pipe = {"lift": "12 m", "pipe_diameter": "100 mm", "pipe_length": "14 m"}
    pipe |= {"pipe_roughness": "0.1 mm", "fittings": ["foot valve"]}
    result = checked(without(SUMP, "suction_lift", "suction_loss") | {"suction": pipe})
    assert (result.checks["npsh"].status, result.conflicts) == ("fail", ())
    assert "jet" in str(result.checks["suction-lift"].advice[0])
    assert "poppet" in notes(result)


def test_strict_fails_on_a_warning():
    case = SUMP | {"suction_lift": "4.8 m", "head": "10 m"}
    assert (checked(case).verdict, checked(case).warnings) == ("pass", 1)
    assert checked(case, strict=True).verdict == "fail"


def test_no_decided_check_is_no_pass():
    assert checked({"pump_type": "airlift"}).verdict == "incomplete"
    assert checked(SUMP | {"packs": []}).verdict == "incomplete"


def test_chos_pump():
    result = checked(CHO)
    # 6.5 x 371 / 141 x sin 21°, and 60 / π x √(2 g 30 / (0.256² - 0.115²))
    assert numbers(result)["impeller_blade_count_ideal"] == approx(6.129, abs=1e-3)
    assert result.checks["starting-speed"].limit == approx(2025.5, abs=0.1)
    assert (result.checks["blade-count"].status, result.verdict) == ("pass", "fail")
    assert "npsh" not in result.checks
    assert "npsh" in checked(CHO, packs=["impeller", "auto"]).checks


def test_an_inlet_larger_than_the_outlet_is_a_conflict():
    result = checked(CHO, values={"impeller_inlet_diameter": "300 mm"})
    assert "impeller_inlet_diameter" in result.conflicts[0].inputs
    assert result.checks["blade-count"].status != "pass"
