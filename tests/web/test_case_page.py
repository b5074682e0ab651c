import re
import shutil
import subprocess
import sys
import tomllib

from browsing import CASE, expect_verdict, field, press
from playwright.sync_api import expect
from support import EXAMPLES, HOSTILE, ROOT

DEEP = CASE.replace('"3 m"', '"7 m"')  # NPSH available is 2.5 m


def save(page):
    expect(page.locator("#saved")).to_have_text("Not saved")
    press(page, "Save")
    expect(page.locator("#saved")).to_have_text("Saved")


def test_from_nothing_to_a_signed_case_by_keyboard(page, served):
    page.goto("/")
    page.get_by_role("link", name="Open sump").press("Enter")
    field(page, "Name").focus()
    for typed in ("Canal P-7", "60 m3/h", "18 m", "2.8 ± 0.2 m", "", "", "2 to 3 m", "0.6 m"):
        page.keyboard.insert_text(typed)
        page.keyboard.press("Tab")
    expect_verdict(page, "pass")
    expect(field(page, "Your name")).to_be_hidden()

    page.keyboard.press("Control+s")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Sign…").press("Enter")
    page.keyboard.type("Ada Byron")
    page.keyboard.press("Tab")
    page.keyboard.type("Lead engineer\n")
    expect(page.locator("#signatures")).to_contain_text("Signed Ada Byron (Lead engineer)")

    path = served.folder / "Canal-P-7.toml"
    command = [sys.executable, "-m", "pumpcheck", "check", path, "--require-signoff"]
    assert subprocess.run(command, cwd=ROOT, capture_output=True).returncode == 0
    assert tomllib.loads(path.read_text())["suction_lift"] == "2 to 3 m"

    page.reload()
    field(page, "Head").fill("19 m")
    expect(page.locator("#signatures")).to_contain_text("Stale")


def test_an_example_keeps_its_comments_and_fits_a_tablet(page, served, opened):
    shutil.copy(EXAMPLES / "field-audit-curve.csv", served.folder)
    text = (EXAMPLES / "field-audit.toml").read_text()
    page.set_viewport_size({"width": 768, "height": 1024})
    path = opened(text)
    expect(page.locator("#kept code")).to_have_text(["curve", "severity"])
    assert page.evaluate("document.documentElement.scrollWidth") == 768
    field(page, "Flow").fill("84 m3/h")
    field(page, "Suction pipe material").select_option("cast iron")
    field(page, "Add to: Suction fittings").select_option("strainer")
    press(page, "Add the item to: Suction fittings")
    save(page)
    expected = text.replace("86 m3/h", "84 m3/h").replace('"steel"', '"cast iron"', 1)
    assert path.read_text() == expected.replace('"2 x elbow 90"', '"2 x elbow 90", "strainer"')


def test_what_is_needed_is_asked_for_and_the_rest_is_found(page, opened):
    path = opened(CASE.replace('npsh_required = "2.8 m"\n', ""))
    expect_verdict(page, "incomplete")
    field(page, "NPSH required").press_sequentially("2.8 m", delay=100)
    expect_verdict(page, "pass")
    expect(field(page, "NPSH required")).to_be_focused()
    field(page, "Add another quantity").press_sequentially("altitu\n")
    expect(field(page, "Altitude")).to_be_focused()
    page.keyboard.insert_text("100 m")
    page.get_by_text("Notes and packs").click()
    field(page, "Surge screening").check()
    save(page)
    added = {"altitude": "100 m", "packs": ["practice", "surge"]}
    assert tomllib.loads(path.read_text()) == tomllib.loads(CASE) | added


def test_no_pass_stays_up_beside_an_error_or_without_an_answer(page, opened):
    opened()
    field(page, "Flow").fill("60 kg")
    expect_verdict(page, "invalid")
    expect(field(page, "Flow")).to_have_accessible_description(re.compile("kg"))
    field(page, "Flow").fill("61 m3/h")
    expect_verdict(page, "pass")
    page.route("**/case/check", lambda route: route.abort())
    field(page, "Suction lift").fill("9 m")
    expect(page.locator("#result")).to_contain_text("Not checked: pumpcheck does not answer")
    expect(page.locator("#chip")).to_be_hidden()


def test_a_changed_file_is_not_overwritten_and_nothing_is_lost(page, opened):
    path = opened()
    field(page, "Flow").fill("55 m3/h")
    path.write_text(DEEP)
    press(page, "Save")
    expect(page.locator("#trouble")).to_contain_text("Not saved")
    page.reload()
    press(page, "Save mine as a copy")
    field(page, "File name").fill(path.name)
    press(page, "Save file")
    expect(page.locator("#naming-error")).to_contain_text("there already")
    field(page, "File name").fill("my copy")
    press(page, "Save file")
    expect(page.locator("#saved")).to_have_text("Saved")
    assert path.read_text() == DEEP
    assert path.with_name("my copy.toml").read_text() == CASE.replace("60 m3/h", "55 m3/h")


def test_unsaved_work_survives_a_reload_and_is_in_the_report(page, opened):
    path = opened()
    field(page, "Flow").fill("57.5 m3/h")
    page.reload()
    expect(field(page, "Flow")).to_have_value("57.5 m3/h")
    with page.expect_download() as download:
        press(page, "Download report")
    assert "57.5 m³/h" in download.value.path().read_text()
    press(page, "Discard them")
    expect(field(page, "Flow")).to_have_value("60 m3/h")
    assert path.read_text() == CASE


def test_a_slow_answer_never_overwrites_a_newer_one(page, opened):
    opened()
    held = []
    page.route("**/case/check", lambda route: held.append(route), times=1)
    with page.expect_request("**/case/check"):
        field(page, "Suction lift").fill("2 m")
    field(page, "Suction lift").fill("9 m")
    expect_verdict(page, "fail")
    with page.expect_request_finished() as slow:
        held[0].continue_()
    assert slow.value.response().json()["verdict"] == "pass"
    page.evaluate("fetch('/static/icon.svg').then(() => new Promise(requestAnimationFrame))")
    assert page.locator("[data-verdict]").get_attribute("data-verdict") == "fail"


def test_a_remedy_is_applied_and_undone(page, opened):
    opened(DEEP)
    page.get_by_text("Other ways").first.click()
    page.locator("[data-remedy][data-name=suction_lift]").first.click()
    expect_verdict(page, "pass")
    # 10.112 m of atmosphere above the vapour pressure, less 0.6 m of loss and 2.8 m required.
    expect(field(page, "Suction lift")).to_have_value("6.71 m")
    page.keyboard.press("Enter")
    expect_verdict(page, "fail")
    expect(field(page, "Suction lift")).to_have_value("7 m")
    expect(page.locator("#saved")).to_have_text("Saved")


def test_a_file_that_does_not_parse_is_mended_as_text(page, opened):
    path = opened(CASE.replace('"18 m"', "18 m"))
    expect_verdict(page, "invalid")
    field(page, "The file's text").fill(CASE)
    expect_verdict(page, "pass")
    field(page, "Head").fill("17 m")
    expect(field(page, "The file's text")).to_have_value(CASE.replace("18 m", "17 m"))
    save(page)
    assert path.read_text() == CASE.replace("18 m", "17 m")


def test_hostile_text_stays_text(page, opened):
    markup = f'"></textarea><img src=x id=injected>{HOSTILE}'
    opened(f"name = '{markup}'\nnotes = '{markup}'\n{CASE}")
    expect(field(page, "Name")).to_have_value(markup)
    field(page, "Your name").fill(markup)
    press(page, "Sign")
    expect(page.locator("#signatures")).to_contain_text(markup)
    page.locator("#source summary").click()
    field(page, "The file's text").fill(f"'{markup}' = 1\ncasing = '{markup}'\n")
    expect(field(page, markup)).to_have_value("1")
    assert page.locator("#injected, main script").count() == 0
