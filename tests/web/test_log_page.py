"""From a dropped log to its timeline, in a browser."""

import tomllib

from browsing import expect_verdict, press
from playwright.sync_api import expect
from test_register_page import DROP

# Pump 2 takes power without flow for two hours. The dates could be in either order.
LOG = """\
Time,Flow 1 [m3/h],Flow 2 [m3/h],Input power 1 [kW],Input power 2 [kW]
02/03/2026 00:00,60,60,6,9
02/03/2026 01:00,60,0,6,4
02/03/2026 02:00,60,0,6,4
02/03/2026 03:00,60,60,6,9
02/03/2026 04:00,60,60,6,9
"""


def test_a_dropped_log_is_mapped_and_shown(page, served):
    page.goto("/")
    page.evaluate(DROP, ["station.csv", LOG])
    page.get_by_role("link", name="Read it as a table of pumps").click()
    page.get_by_role("link", name="Read it as a log").click()
    page.get_by_label("The dates do not show their order").select_option("day first")
    press(page, "Save and check")
    expect_verdict(page, "fail")
    saved = tomllib.loads((served.folder / "station.toml").read_text())
    assert (saved["log"], saved["date_order"]) == ("station.csv", "day first")

    # 30 kWh for 300 m³, and 35 kWh for 180 m³.
    expect(page.locator(".station td:nth-child(2)")).to_contain_text(["0.1 kWh", "0.1944 kWh"])
    worst = page.locator("#result details[open]").first
    expect(worst.locator(".period")).to_contain_text("From 2026-03-02 00:00 to 2026-03-02 05:00")
    expect(worst.locator("[data-check=dead-heading]")).to_be_visible()
    # The style sheet colours it, as the page's policy allows no style in the picture itself.
    spell = worst.get_by_role("img", name="Timeline").locator(".lane.failed").first
    assert spell.evaluate("it => getComputedStyle(it).fill") not in ("none", "rgb(0, 0, 0)")
