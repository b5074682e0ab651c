import tomllib

from browsing import expect_verdict, field, press
from playwright.sync_api import expect
from support import EXAMPLES

CASE = """\
model = "An old pump"
required_flow = "55 m3/h"
static_head = "24 m"
system_known_loss = "8 m"
system_known_flow = "55 m3/h"
npsh_available = "5.5 m"
packs = ["practice"]
"""


def saved(page, path):
    press(page, "Save")
    expect(page.locator("#saved")).to_have_text("Saved")
    return tomllib.loads(path.read_text())


def test_a_dropped_catalogue_is_ranked_and_a_candidate_taken_and_given_back(page, opened):
    path = opened(CASE)
    page.locator("#curve [type=file]").set_input_files(EXAMPLES / "catalogue.csv")
    press(page, "Choose among all")
    expect_verdict(page, "pass")
    expect(page.locator("[data-verdict]")).to_contain_text("Of 13 candidates")
    chart = page.get_by_role("img", name="The leaders on the system curve")
    expect(chart.locator("polyline.rank-1").first).to_have_css("stroke-width", "3px")
    expect(page.locator("#fields")).not_to_contain_text("Needed")
    expect(page.locator("#why-not-sign")).to_contain_text("candidate")

    press(page, "Take Heron 50-160, 176 mm")
    expect(page.locator(".short-list")).to_be_hidden()
    expect_verdict(page, "pass")
    expect(field(page, "Model")).to_have_value("Heron 50-160")
    expect(field(page, "The diameter that the curve was measured at")).to_have_value("176 mm")
    press(page, "Undo this")
    expect(field(page, "Model")).to_have_value("?")
    assert "diameter" not in saved(page, path)["curve"]

    press(page, "Take Heron 50-160, 166 mm")
    expect(page.locator(".short-list")).to_be_hidden()
    expect_verdict(page, "pass")
    taken = saved(page, path)
    assert (taken["model"], taken["curve"]["diameter"]) == ("Heron 50-160", "166 mm")
