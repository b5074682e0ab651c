"""Remedies, uncertainty, scenarios and waivers."""

from datetime import date

import pytest
from pytest import approx
from random_pumps import random_pump
from support import EXAMPLES, SUMP, SUMP_NPSH, checked, notes, without

import pumpcheck

WAIVER = {"check": "npsh", "reason": "Tested.", "approved_by": "Lead engineer"}
SHORT = SUMP | {"npsh_required": "7 m"}


def remedies(result, id):
    return {remedy.quantity: remedy for remedy in result.checks[id].remedies}


def test_remedies_come_most_practical_first_and_rounded_to_the_safe_side():
    found = remedies(checked(SHORT), "npsh")
    assert list(found) == ["suction_lift", "suction_loss", "npsh_required"]
    assert found["suction_lift"].value == approx(3 + SUMP_NPSH - 7, abs=1e-3)
    assert [found[name].rounded for name in found] == ["2.51 m", "0.112 m", "6.51 m"]


def test_a_remedy_is_in_the_unit_and_by_the_name_that_was_typed():
    case = without(SUMP, "suction_lift") | {"suction_flooded_head": "-20 ft"}
    assert remedies(checked(case), "suction-lift")["suction_flooded_head"].rounded == "-16.4 ft"
    assert (
        remedies(checked(SUMP | {"suction_lift": "6 m"}), "suction-lift")["suction_lift"].rounded
        == "5 m"
    )


def test_a_remedy_says_what_it_breaks_and_where_nothing_helps():
    cho = checked(EXAMPLES / "cho.toml")
    assert "blade-count" in remedies(cho, "starting-speed")["impeller_inlet_diameter"].breaks
    assert "suction_loss" in checked(SUMP | {"npsh_required": "9 m"}).checks["npsh"].no_remedy


def test_a_whole_number_stays_whole():
    result = checked(EXAMPLES / "cho.toml", values={"impeller_blade_count": 11})
    assert remedies(result, "blade-count")["impeller_blade_count"].rounded == "7"


@pytest.mark.parametrize("seed", range(8))
def test_every_displayed_remedy_makes_its_check_pass(seed):
    pump = random_pump(100 + seed)
    offered = [(id, it) for id, check in checked(pump).checks.items() for it in check.remedies]
    assert offered
    changed = pumpcheck.check(*(pump | {remedy.quantity: remedy.rounded} for _, remedy in offered))
    for (id, remedy), case in zip(offered, changed.cases, strict=True):
        assert case.checks[id].status == "pass", (id, remedy)
        assert all(case.checks[other].status != "pass" for other in remedy.breaks)


@pytest.mark.parametrize(
    ("typed", "marginal"),
    [
        ("6.2 ± 0.5 m", True),
        ("6.2 m +/- 4 %", False),
        ("6.2 m ± 6 %", True),
        ("6.2 m ± 1 ft", False),
        ("6.7 ± 0.3 m", True),
        ("7 ± 0.3 m", False),
    ],
)
def test_a_check_is_marginal_where_the_other_status_is_within_reach(typed, marginal):
    assert checked(SUMP | {"npsh_required": typed}).checks["npsh"].marginal is marginal


def test_the_worst_case_adds_up_and_names_what_matters_most():
    case = SUMP | {"npsh_required": "5.9 ± 0.3 m", "suction_lift": "3 ± 0.35 m"}
    check = checked(case).checks["npsh"]
    assert (check.marginal, check.key_input) == (True, "suction_lift")
    assert (checked(case).verdict, checked(case, strict=True).verdict) == ("pass", "fail")


def test_scenarios_follow_the_base_case_and_the_worst_governs():
    result = pumpcheck.check(SUMP | {"name": "P", "scenarios": {"hot": {"temperature": "85 C"}}})
    assert [(case.name, case.verdict) for case in result.cases] == [
        ("P", "pass"),
        ("P / hot", "fail"),
    ]
    (row,) = [
        line
        for line in result.render("markdown").splitlines()
        if line.startswith("| NPSH available against")
    ]
    assert "governs" in row.split("|")[3]


def test_a_waiver_holds_through_its_last_day():
    case = SHORT | {"waivers": [WAIVER | {"expires": "2030-06-30"}]}
    assert checked(case, as_of=date(2030, 6, 30)).checks["npsh"].status == "waived"
    expired = checked(case, as_of=date(2030, 7, 1))
    assert (expired.verdict, "expired on 2030-06-30" in notes(expired)) == ("fail", True)


@pytest.mark.parametrize(
    ("case", "verdict", "words"),
    [
        (without(SHORT, "suction_loss"), "incomplete", "does not cover"),
        (SHORT | {"npsh_available": "4 m"}, "fail", "does not cover"),
        (SUMP, "pass", "not needed"),
    ],
)
def test_a_waiver_covers_a_failure_only(case, verdict, words):
    result = checked(case | {"waivers": [WAIVER]})
    assert (result.verdict, words in notes(result)) == (verdict, True)
    assert result.checks["npsh"].status != "waived"


@pytest.mark.parametrize(
    "fault", [{"reason": " "}, {"check": "nps"}, {"expires": "soon"}, {"by": "x"}]
)
def test_a_faulty_waiver_is_invalid(fault):
    assert checked(SHORT | {"waivers": [WAIVER | fault]}).verdict == "invalid"
