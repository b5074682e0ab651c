"""A new case from pasted notes."""

import re

from browsing import CASE, expect_verdict, field, press
from playwright.sync_api import expect

NOTES = """Rated flow: 60 m3/h
TDH: 18 m
NPSHr: 2.8 m
Suction head: 3 m
Suction losses: 0.6 m
Widget gap: 4 mm
"""


def test_pasted_notes_become_a_case_with_questions(page):
    page.goto("/")
    page.get_by_label("Start from your notes").fill(NOTES)
    press(page, "Draft a case")
    expect_verdict(page, "incomplete")
    page.get_by_role("group", name="Suction head").get_by_role(
        "button", name="Suction lift"
    ).click()
    expect(field(page, "Suction lift")).to_have_value("3 m")
    expect_verdict(page, "incomplete")
    press(page, "Leave it out")
    expect_verdict(page, "pass")


def test_a_data_sheet_is_read_without_being_stored(page, served, tmp_path):
    (tmp_path / "sheet.csv").write_text("Capacity,60,m3/h\nTotal head,18,m\n")
    page.goto("/")
    page.locator("#notes-picker").set_input_files(tmp_path / "sheet.csv")
    expect(field(page, "Head")).to_have_value("18 m")
    assert not (served.folder / "sheet.csv").exists()


def test_search_knows_the_words_of_notes(page, opened):
    opened()
    page.locator("#search").fill("closed valve head")
    expect(page.locator("#found li").first).to_contain_text("shutoff_head")


def test_a_gauge_field_takes_a_plain_pressure(page, opened):
    opened(f'discharge_tank_pressure = "2 barg"\n{CASE}')
    field(page, "Delivery pressure, gauge").fill("40 psi")
    expect(page.locator("#text")).to_have_value(re.compile(r"40 psi\(g\)"))
    expect_verdict(page, "incomplete")
