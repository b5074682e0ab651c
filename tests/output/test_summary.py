import pytest
from support import EXAMPLES, SUMP, checked, notes

import pumpcheck
from pumpcheck.kinds.case.report.case_report import CaseReport
from pumpcheck.kinds.case.report.view import Summary
from pumpcheck.render.wording.titles import with_titles

# 10 kW for 1000 h is 10,000 kWh, and at 0.15 that is 1500.
METERED = {"input_power": "10 kW", "operating_hours": "1000 h"}


@pytest.fixture(scope="module")
def audit():
    return checked(EXAMPLES / "field-audit.toml")


def view_of(result, id):
    return next(it for it in CaseReport(result, "si").view.checks if it.id == id)


def test_the_first_page_says_which_document_it_is():
    report = pumpcheck.check(SUMP | {"tag": "P-7", "project": "Weir", "revision": "C"})
    first_page = report.render("markdown").partition("## Duty")[0]
    for line in ("**Tag:** P-7", "**Project:** Weir", "**Revision:** C", "Not signed"):
        assert line in first_page


def test_a_finding_has_a_title_and_its_best_remedy():
    summary = Summary(checked(SUMP | {"npsh_required": "7 m"}), "si")
    first = summary.findings[0]
    assert (first.title, first.text) == ("NPSH available against required", "6.51 m, must be > 7 m")
    assert "reduce from 3 m to 2.5" in first.remedy
    assert "1 fails" in summary.sentence


def test_the_duty_shows_its_gaps_and_its_ranges():
    duty = Summary(checked(SUMP | {"temperature": "10 to 30 degC"}), "si").duty
    shown = {it.name: (it.value, it.remark) for it in duty}
    assert shown["speed"] == ("", "not known")
    assert shown["temperature"] == ("10 to 30 degC", "given")


def test_only_the_assumptions_that_matter_are_on_the_first_page():
    text = " ".join(Summary(checked(SUMP), "si").assumptions)
    assert "20 °C" in text
    assert "gravity" not in text.lower()


def test_a_yes_or_no_check_says_so(audit):
    assert view_of(audit, "on-curve").finding == "yes"
    assert audit.checks["on-curve"].value == 1


def test_the_load_is_the_value_and_the_rating_the_limit(audit):
    # √3 x 400 V x 26.5 A x 0.86 x 91 % is 14.4 kW.
    assert view_of(audit, "motor-overload").finding == "14.4 kW, must be ≤ 18.5 kW"
    assert audit.checks["motor-overload"].value > audit.checks["motor-overload"].limit


def test_the_makers_figure_is_not_listed_as_assumed(audit):
    view = CaseReport(audit, "si").view
    assert "npsh_required" not in [it.name for it in view.assumptions + view.other_assumptions]
    assert [it.name for it in view.from_curve] == ["npsh_required"]
    assert audit.quantities["npsh_required"].origin == "estimated"


def test_titles_replace_names_but_not_what_is_to_be_typed(audit):
    text = with_titles(
        "needs npsh_required or suction_lift; `suction_lift`", audit.calculation.case.rulebook
    )
    assert text == "needs NPSH required or suction lift; `suction_lift`"


@pytest.mark.parametrize(
    ("named", "cost"),
    [
        ({"energy_price": 0.15}, "1500"),
        ({"energy_price": "0.15 EUR/kWh"}, "1500 EUR"),
        ({"energy_price": "0,15 € per kWh"}, "1500 €"),
        ({"energy_price": "$0.15/kWh"}, "1500 $"),
        ({"energy_price": 0.15, "currency": "CHF"}, "1500 CHF"),
    ],
)
def test_money_has_its_currency(named, cost):
    view = CaseReport(checked(SUMP | METERED | named), "si").view
    assert [it.result for it in view.other_steps if it.name == "annual_cost"] == [cost]


@pytest.mark.parametrize("price", ["150 EUR/MWh", "15 ct/kWh", "0.15 KWH"])
def test_a_price_in_other_units_is_refused(price):
    (error,) = checked(SUMP | {"energy_price": price}).errors
    assert "EUR/kWh" in error


def test_two_currencies_are_pointed_out():
    result = checked(SUMP | METERED | {"energy_price": "0.15 EUR/kWh", "currency": "USD"})
    assert "not converted to USD" in notes(result)


def test_a_note_has_the_currency(audit):
    assert " EUR of that would be saved" in notes(audit)


def test_a_price_in_a_table_may_name_its_currency(write):
    header = "tag,input_power [kW],operating_hours [h],energy_price\n"
    table = write("pumps.csv", header + "A,10,1000,0.15 EUR/kWh\nB,10,1000,0.2\n")
    costs = [case.quantities["annual_cost"].value for case in pumpcheck.check(table).cases]
    assert costs == pytest.approx([1500, 2000])
