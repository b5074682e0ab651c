"""The form covers the whole installation, without the file's text."""

import tomllib

from browsing import CASE, expect_verdict, field, press
from playwright.sync_api import expect

CURVE = """flow [m3/h]\thead [m]\tefficiency [%]\tnpsh_required [m]
0\t50\t0\t1.5
30\t47\t60\t2
60\t40\t75\t3
90\t26\t62\t5
"""


def test_from_an_empty_folder_to_a_signed_booster(page, served):
    page.goto("/")
    page.get_by_role("link", name="Booster").click()
    field(page, "Name").fill("Block C")
    field(page, "Inlet pressure, gauge").fill("2 bar")
    page.get_by_label("Paste a curve").fill(CURVE)
    page.locator("#curve").get_by_role("button", name="Read these cells").click()
    expect(page.locator("#curve")).to_contain_text("4 points")
    field(page, "Flow").fill("60 m3/h")
    press(page, "Describe the motor")
    field(page, "Motor rating").fill("7.5 kW")
    expect_verdict(page, "fail")
    expect(page.locator('[data-id="section:motor"]')).to_contain_text("judged")

    page.get_by_text("Add a waiver").click()
    field(page, "Failing check").select_option("motor-overload")
    field(page, "Reason").fill("The motor is replaced in May.")
    field(page, "Approved by").fill("Lead engineer")
    press(page, "Add the waiver")
    expect_verdict(page, "pass")

    page.get_by_text("Add a scenario").click()
    field(page, "Name of the scenario").fill("Weak main")
    field(page, "What differs").select_option("suction_gauge_pressure")
    field(page, "Its value there").fill("1 bar")
    press(page, "Add the scenario")
    expect(page.locator("#result")).to_contain_text("Weak main")

    press(page, "Save")
    press(page, "Save file")
    field(page, "Your name").fill("Ada Byron")
    press(page, "Sign")
    expect(page.locator("#signatures")).to_contain_text("Signed Ada Byron")
    saved = tomllib.loads((served.folder / "Block-C.toml").read_text())
    assert {"curve", "waivers", "scenarios"} <= saved.keys()


def test_parts_are_added_moved_and_removed(page, opened):
    path = opened(CASE)
    page.get_by_text("Lines of several parts").click()
    for number, name in enumerate(["Valve", "Main", "Riser"], 1):
        press(page, "Add a discharge part")
        field(page, f"Discharge part {number} name").fill(name)
        expect(page.locator("#parts")).to_contain_text(name)
    field(page, "Discharge part 2 pipe length").fill("40 m")
    press(page, "Move discharge part 2 up")
    expect(field(page, "Discharge part 1 pipe length")).to_have_value("40 m")
    press(page, "Remove discharge part 2")
    expect(page.locator("#parts")).not_to_contain_text("Valve")
    press(page, "Save")
    expect(page.locator("#saved")).to_have_text("Saved")
    parts = tomllib.loads(path.read_text())["discharge"]["parts"]
    assert parts == [{"name": "Main", "pipe_length": "40 m"}, {"name": "Riser"}]


def test_one_button_applies_the_fix_and_the_window_comes_on_request(page, opened):
    opened(CASE.replace('"3 m"', '"7 m"'))
    page.get_by_role("button", name="Apply the fix").click()
    expect_verdict(page, "pass")
    page.locator("#window").check()
    expect(page.locator("#result")).to_contain_text("The window in which it passes")
    page.locator("#units").select_option("us")
    expect(page.locator("#result")).to_contain_text("gpm")
