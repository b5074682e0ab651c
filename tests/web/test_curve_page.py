import tomllib

from browsing import expect_verdict, press
from playwright.sync_api import expect

CASE = 'flow = "80 m3/h"  # by the meter\npacks = ["practice"]\nsuction_loss = "1 m"\n'
CASE += 'suction_lift = "3 m"\n'
CELLS = "0\t52,5\t2\n40\t50,25\t2,2\n80\t44\t3\n120\t31,5\t5\n"
HEADER = "Flow (m3/h)\tHead (m)\tNPSHr (m)\n"
CURVE = {
    "columns": ["flow [m3/h]", "head [m]", "npsh_required [m]"],
    "points": [[0, 52.5, 2], [40, 50.25, 2.2], [80, 44, 3], [120, 31.5, 5]],
}


def paste(page, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.get_by_label("Paste a curve").press("ControlOrMeta+V")


def saved(page, path):
    press(page, "Save")
    expect(page.locator("#saved")).to_have_text("Saved")
    return tomllib.loads(path.read_text())


def test_a_pasted_curve_is_drawn_stored_in_the_case_and_removed(page, opened):
    path = opened(CASE)
    paste(page, HEADER + CELLS)
    expect_verdict(page, "pass")
    expect(page.locator("#curve")).to_contain_text("NPSH required: 4 points")
    chart = page.get_by_role("img", name="Pump and system curves")
    expect(chart.locator(".main").first).to_have_css("fill", "none")  # the report's style
    assert saved(page, path)["curve"] == CURVE
    assert "# by the meter" in path.read_text()

    press(page, "Remove the curve")
    expect_verdict(page, "incomplete")
    expect(page.get_by_role("button", name="Remove the curve")).to_be_hidden()
    press(page, "Undo")
    expect_verdict(page, "pass")


def test_cells_without_a_header_are_confirmed(page, opened):
    path = opened(CASE)
    paste(page, CELLS)
    press(page, "Use this curve")
    expect(page.locator("#curve").get_by_role("alert")).to_contain_text("unit")
    page.get_by_label("What Column 3 holds").select_option("npsh_required")
    for column, unit in enumerate(["m3/h", "m", "m"], 1):
        page.get_by_label(f"Unit of Column {column}").fill(unit)
    press(page, "Use this curve")
    expect_verdict(page, "pass")
    assert saved(page, path)["curve"] == CURVE


def test_a_dropped_file_replaces_a_curve_that_cannot_be_read(page, opened, served):
    path = opened(CASE + '[curve]\nfile = "lost.csv"\n')
    expect(page.get_by_role("button", name="Remove the curve")).to_be_visible()
    dropped = page.evaluate_handle(
        """text => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([text], "dropped maker.tsv"));
            return transfer;
        }""",
        HEADER + CELLS,
    )
    page.dispatch_event("#curve .drop", "drop", {"dataTransfer": dropped})
    expect_verdict(page, "pass")
    assert saved(page, path)["curve"]["file"] == "dropped maker.tsv"
    assert (served.folder / "dropped maker.tsv").read_text() == HEADER + CELLS


def test_the_verdict_does_not_wait_for_the_remedies(page, opened):
    opened(CASE + 'npsh_required = "3 m"\nhead = "44 m"\n')
    page.route("**/case/check", lambda route: None)  # it is never answered
    page.get_by_label("Suction lift", exact=True).fill("8 m")
    expect(page.locator("#result[aria-busy=true] [data-verdict=fail]")).to_be_visible()
    expect(page.locator("#sketch .focused")).to_have_attribute("data-quantity", "suction_lift")
