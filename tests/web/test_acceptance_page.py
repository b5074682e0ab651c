import tomllib

from browsing import CASE, expect_verdict, field, press
from playwright.sync_api import expect
from support import EXAMPLES

# H = 50 m - Q²/1000, as gauges of one bore read it on a liquid of 1000 kg/m³.
CELLS = "Q (m3/h)\tInlet pressure (kPa)\tOutlet pressure (kPa)\tSpeed (rpm)\n" + "".join(
    f"{q}\t-10\t{9.80665 * (50 - q * q / 1000) - 10:.1f}\t2950\n".replace(".", ",")
    for q in (0, 40, 80, 100, 120, 140)
)


def test_from_nothing_to_a_signed_test(page, served):
    page.goto("/")
    page.get_by_role("link", name="Works test A pump").click()
    field(page, "Name").fill("P-9")
    field(page, "Acceptance grade").select_option("1B")
    for title, typed in {"Flow": "100 m3/h", "Head": "40 m", "Speed": "2950 rpm"}.items():
        field(page, title).fill(typed)
    page.get_by_label("Paste readings").fill(CELLS)
    press(page, "Read these cells")
    expect(page.locator("#test")).to_contain_text("gauge pressure, or an absolute one")
    page.locator("#test").get_by_label("Density of the test's liquid").last.fill("1000 kg/m3")
    for end in ("inlet", "outlet"):
        page.get_by_label(f"Bore at the {end} gauge").fill("100 mm")
    press(page, "Use these readings")
    expect_verdict(page, "pass")
    expect(page.locator(".guarantee tr").nth(1).locator("strong")).to_have_text("40 m")
    chart = page.get_by_role("img", name="Test curves")
    expect(chart.locator(".tolerance").first).to_have_css("stroke", "rgb(179, 96, 15)")
    expect(page.locator("#sketch")).to_be_hidden()
    expect(page.locator("#kept").get_by_role("link")).to_have_attribute("href", "#test")

    press(page, "Save")
    press(page, "Save file")
    field(page, "Your name").fill("Ada Byron")
    press(page, "Sign")
    expect(page.locator("#signatures")).to_contain_text("Signed Ada Byron")
    test = tomllib.loads((served.folder / "P-9.toml").read_text())["test"]
    assert (test["density"], test["points"][3]) == ("1000 kg/m3", [100, -10, 382.3, 2950])

    field(page, "In the test: discharge pipe bore").fill("50 mm")
    expect_verdict(page, "fail")


def test_a_dropped_file_keeps_what_was_stated_once(page, opened):
    path = opened((EXAMPLES / "works-test.toml").read_text())
    expect(page.locator("#test")).to_contain_text("9 readings")
    expect(page.locator("[aria-invalid=true]")).to_have_count(0)
    file = {"name": "rig.tsv", "mimeType": "text/plain", "buffer": CELLS.encode()}
    page.locator("#test [type=file]").set_input_files(file)
    press(page, "Use these readings")
    expect(page.locator("#test")).to_contain_text("6 readings")
    press(page, "Save")
    expect(page.locator("#saved")).to_have_text("Saved")
    test = tomllib.loads(path.read_text())["test"]
    assert (test["file"], test["suction_pipe_diameter"]) == ("rig.tsv", "125 mm")


def test_an_installation_is_not_asked_for_readings(page, opened):
    opened(CASE)
    expect_verdict(page, "pass")
    expect(page.locator("#test")).to_be_hidden()
