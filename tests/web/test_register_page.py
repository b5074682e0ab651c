"""From a dropped register to one of its rows, in a browser."""

import tomllib

from playwright.sync_api import expect
from support import HOSTILE

import pumpcheck

# Water at 20 °C and sea level: lifts of 2 m and 9 m leave 7.6 m and 0.6 m, against 3 m required.
REGISTER = """\
Tag,Q,head [m],suction lift [m],suction loss [m],NPSHr [m],Max. T,Remark
P-1,60,18,2,0.5,3,20,new
P-1,60,18,9,0.5,3,20,noisy
"""
DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    const drop = new DragEvent("drop", {dataTransfer, bubbles: true});
    document.querySelector("#drop").dispatchEvent(drop);
}"""


def test_a_dropped_register_is_mapped_checked_and_opened(page, served):
    page.goto("/")
    page.evaluate(DROP, ["dropped.csv", REGISTER])
    expect(page.get_by_role("cell", name="noisy")).to_be_visible()
    expect(page.locator("#count")).to_contain_text("1 not decided")
    page.get_by_role("button", name="Take as Flow").click()
    page.keyboard.type("kg")
    page.get_by_role("button", name="Save and check").click()
    expect(page.get_by_role("alert")).to_contain_text('column "Q"')
    page.get_by_label("Unit of Q").fill("m3/h")
    page.get_by_role("button", name="Save and check").click()
    expect(page.locator("#rows .status")).to_have_text(["✗ fail", "? incomplete"])

    page.get_by_role("link", name="Map the columns").click()
    page.get_by_role("button", name="Take as Temperature").click()
    page.keyboard.type("degC")
    page.get_by_role("button", name="Add a value").click()
    page.get_by_label("Quantity for every row").select_option("altitude")
    page.get_by_label("Its value, with its unit").fill("10 m")
    page.get_by_role("button", name="Save and check").click()
    expect(page.locator("#rows .status")).to_have_text(["✗ fail", "✓ pass"])
    case = served.folder / "dropped.toml"
    saved = tomllib.loads(case.read_text())
    assert (saved["altitude"], saved["packs"]) == ("10 m", ["practice"])
    assert saved["columns"]["Max. T"] == "temperature [degC]"
    assert "undecided" not in saved
    assert [it.verdict for it in pumpcheck.check(case).cases] == ["pass", "fail"]

    with page.expect_download() as download:
        page.get_by_role("link", name="Download the report").click()
    assert "Fleet audit" in download.value.path().read_text("utf-8")
    page.get_by_role("link", name="P-1").last.click()
    expect(page.locator("[data-verdict=pass]")).to_be_visible()


def test_a_register_picked_by_keyboard_keeps_its_text_as_text(page, served):
    markup = '<img src=x onerror="alert(1)">'
    cell = markup.replace('"', '""')
    table = f'Tag,flow [m3/h],"{cell}"\n{HOSTILE},"{cell}","{cell}"\nB,60,\nC,60,\n'
    name = "a'&amp; #1.csv"
    page.set_viewport_size({"width": 768, "height": 1024})
    page.goto("/")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose a file").press("Enter")
    chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": table.encode()})

    def assert_shown_as_text(text):
        expect(page.locator("main")).to_contain_text(text)
        assert page.locator("main img, main script").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") <= 768

    assert_shown_as_text(markup)
    page.get_by_role("button", name="Save and check").press("Enter")
    expect(page.locator("#rows")).to_be_visible()
    assert_shown_as_text(HOSTILE)
    page.get_by_role("link", name=HOSTILE).click()
    expect(page.locator("#result")).to_be_visible()
    assert_shown_as_text(HOSTILE)
    page.get_by_role("link", name="pumpcheck").click()
    expect(page.get_by_role("row", name=name.replace(".csv", ".toml"))).to_contain_text("✗ invalid")
