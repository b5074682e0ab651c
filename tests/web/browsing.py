"""What the tests of the case page share."""

from playwright.sync_api import expect

CASE = """\
flow = "60 m3/h"  # by the meter
head = "18 m"
npsh_required = "2.8 m"
packs = ["practice"]

[suction]
lift = "3 m"
loss = "0.6 m"
"""


def field(page, title):
    return page.get_by_label(title, exact=True)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def expect_verdict(page, verdict):
    expect(page.locator(f"#result[aria-busy=false] [data-verdict={verdict}]")).to_be_visible()
