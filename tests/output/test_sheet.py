"""What a reader sees of a test. The pump is H = 50 m - Q²/1000 at 80 %, with Q in m³/h."""

import io
import re

import pytest
from pypdf import PdfReader
from support import EXAMPLES, HOSTILE, SUMP

import pumpcheck
from pumpcheck.rulebook.load import load_rulebook

FLOWS = (20, 50, 80, 100, 120, 140)
GUARANTEE = {"flow": "100 m3/h", "head": "40 m", "speed": "3000 rpm", "acceptance_grade": "1B"}


def case(flows=FLOWS, **changes):
    """Tested at 0.8 of the speed, so at 0.8 of each flow and 0.64 of each head."""
    points = [[round(0.8 * q, 6), round(0.64 * (50 - q * q / 1000), 6), 80] for q in flows]
    columns = ["flow [m3/h]", "head [m]", "efficiency [%]"]
    test = {"columns": columns, "points": points, "speed": "2400 rpm", "density": "1000 kg/m3"}
    return GUARANTEE | {"packs": ["acceptance"], "test": test} | changes


def row(markdown, start):
    line = next(it for it in markdown.splitlines() if it.startswith(f"| {start}"))
    return [cell.strip(" *").replace("\\", "") for cell in line.strip("|").split("|")][1:]


def test_each_figure_stands_beside_its_guarantee_and_tolerance():
    text = pumpcheck.check(case(head="39.5 m", efficiency="84 %")).render("markdown")
    # 40 / 39.5 = 1.0127, and 39.5 m is reached at 102.47 m³/h.
    assert row(text, "Head at")[:4] == ["39.5 m", "40 m", "+1.27 %", "±3 %"]
    assert row(text, "Flow at") == [
        "100 m³/h",
        "102.5 m³/h",
        "+2.47 %",
        "±5 %",
        "95 to 105 m³/h",
        "✓ pass",
    ]
    assert row(text, "Efficiency") == ["84 %", "80 %", "−4.76 %", "−3 %", "≥ 81.48 %", "✗ fail"]
    assert "Witness" in text


def test_a_bar_that_is_missed_is_not_shown_as_passed():
    # The curve has 30.4 m at 140 m³/h, 3.5 % short, and 31.5 m at 136 m³/h, 2.8 % short.
    steep = case((40, 80, 120, 140, 160), flow="140 m3/h", head="31.5 m")
    text = pumpcheck.check(steep).render("markdown")
    assert row(text, "Head at")[-1] == "– met by flow"
    assert row(text, "Flow at")[-1] == "✓ pass"


def test_a_tolerance_is_about_the_point_of_a_range_that_is_shown():
    for flows in ("96 to 101 m3/h", "99 to 104 m3/h"):
        assert row(pumpcheck.check(case(flow=flows)).render("markdown"), "Flow at")[3] == "±5 %"


def test_the_readings_stand_as_taken_and_as_corrected():
    taken, corrected = pumpcheck.check(case()).render("markdown").split("Readings as corrected")
    assert row(taken, "4 ") == ["80", "25.600", "80"]
    assert "2400 rpm" in taken
    assert row(corrected, "4 ")[:2] == ["100.0", "40.00"]


def test_a_contract_is_not_put_in_the_mouth_of_the_grade():
    text = pumpcheck.check(case(limit_test_head_under="1 %")).render("markdown")
    assert row(text, "Head at")[3] == "−1 to +3 %"
    assert "The contract has its own tolerance below the guaranteed head" in text


@pytest.mark.parametrize("table", ["duty_tolerances", "power_tolerances", "efficiency_tolerances"])
def test_each_grade_says_how_well_it_is_confirmed(table):
    spec = load_rulebook().tables[table]
    assert list(spec.row_notes) == [it[0] for it in spec.rows]


@pytest.mark.parametrize("grade", ["1U", "2B", "api610", "nfpa25"])
def test_the_terminal_compares_in_a_few_lines(grade):
    text = pumpcheck.check(case(acceptance_grade=grade)).render("text")
    assert re.search(r"Head +40 m +40 m", text)
    assert f"Grade: {grade}. Flow and head: " in text


def test_the_fit_ends_at_the_readings():
    html = pumpcheck.check(case(flows=(20, 35, 50, 65, 80))).render("html")
    line = re.search(r'<polyline class="main" points="([^"]+)"', html)[1].split()
    dots = re.findall(r'<circle class="reading" cx="([^"]+)"', html)
    assert [it.split(",")[0] for it in (line[0], line[-1])] == [dots[0], dots[4]]


@pytest.mark.parametrize("missing", ["flow", "head", "speed", "acceptance_grade"])
def test_half_a_guarantee_has_a_sheet_that_does_not_pass_the_duty(missing):
    result = pumpcheck.check({key: it for key, it in case(name=HOSTILE).items() if key != missing})
    assert "pass" not in row(result.render("markdown"), "Head at")[-1]
    assert "Readings as taken" in result.render("html")
    assert HOSTILE not in result.render("html")


def test_a_case_without_a_test_has_no_sheet():
    assert not re.search("Witness|Guaranteed", pumpcheck.check(SUMP).render("html"))


def test_the_answer_is_on_the_first_page_and_the_witnesses_below_the_readings(browser):
    page = browser.new_page()
    page.set_content(pumpcheck.check(EXAMPLES / "works-test.toml").render("html"))
    printed = PdfReader(io.BytesIO(page.pdf(format="Letter"))).pages
    page.close()
    first, second, *_ = (re.sub(r"\s", "", it.extract_text()).replace("ﬁ", "fi") for it in printed)
    for words in ("P-204", "Pass", "2B", "confirmed", "least-squares", "Enlarged", "Shaftpower"):
        assert words in first
    for words in ("astaken", "ascorrected", "Witnessforthemaker", "Witnessforthebuyer"):
        assert words in second
