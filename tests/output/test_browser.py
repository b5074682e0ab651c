import io
import re

import pytest
from pypdf import PdfReader
from support import EXAMPLES, HOSTILE, SUMP

import pumpcheck

LABELS_CUT_OFF = """[...document.querySelectorAll('figure svg text')].filter(text => {
    const box = text.getBoundingClientRect(), frame = text.ownerSVGElement.getBoundingClientRect();
    return box.left < frame.left - 1 || box.right > frame.right + 1 || box.top < frame.top - 3;
}).map(text => text.textContent)"""


@pytest.fixture(scope="module")
def page(browser):
    return browser.new_page()


def test_the_examples_fit_a_desktop_a_phone_and_paper(page):
    requests = []
    page.on("request", requests.append)
    for example in sorted(EXAMPLES.glob("*.toml")):
        page.set_content(pumpcheck.check(example).render("html"))
        for width in (1200, 360):
            page.set_viewport_size({"width": width, "height": 800})
            assert page.evaluate("document.documentElement.scrollWidth") == width, example.name
            assert page.evaluate(LABELS_CUT_OFF) == [], example.name
        assert page.locator(".verdict").first.is_visible()
    assert page.pdf(format="A4").startswith(b"%PDF")
    assert requests == []


def test_the_first_printed_page_of_the_field_audit_has_the_answer(page):
    page.set_content(pumpcheck.check(EXAMPLES / "field-audit.toml").render("html"))
    printed = PdfReader(io.BytesIO(page.pdf(format="A4"))).pages
    # A ligature, or a gap between letters, must not hide a word.
    first, *others = (re.sub(r"\s", "", it.extract_text()).replace("ﬁ", "fi") for it in printed)
    assert len(printed) <= 8
    duty = ["86m³/h", "Head", "2950rpm", "water", "Shaftpower", "NPSHavailable", "NPSHrequired"]
    findings = ["Cavitationcoefficient:", "Pumpefficiency:", "Wear:"]
    assert [it for it in (*duty, *findings, "Pumpandsystemcurves") if it not in first] == []
    assert not re.search("gravity|friction", first, re.I)
    assert "Gravity" in "".join(others)


def test_a_fleet_fits_a_phone(page):
    page.set_content(pumpcheck.check(EXAMPLES / "register.csv").render("html"))
    page.set_viewport_size({"width": 360, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_name_runs_no_script(page):
    dialogs = []
    page.on("dialog", dialogs.append)
    page.set_content(pumpcheck.check(SUMP | {"name": HOSTILE}).render("html"))
    assert page.locator("h1").inner_text() == HOSTILE
    assert dialogs == []
