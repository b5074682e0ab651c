import pytest
from browsing import CASE
from client import serving
from playwright.sync_api import expect

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def served(tmp_path_factory):
    """`pumpcheck serve`, started once. Each test works under file names of its own."""
    with serving(tmp_path_factory.mktemp("served"), stderr=None) as server:
        yield server


@pytest.fixture
def page(browser, served):
    with browser.new_context(base_url=served.origin) as context:
        page, faults = context.new_page(), []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: faults.append(dialog))
        page.on("console", lambda it: "Content Security" in it.text and faults.append(it.text))
        context.request.get(served.address.replace("/?", "/static/icon.svg?"))
        yield page
    assert faults == []


@pytest.fixture
def opened(page, served, request):
    def open_case(text=CASE, suffix=".toml"):
        path = served.folder / (request.node.name + suffix)
        path.write_text(text)
        page.goto(f"/case?file={path.name}")
        expect(page.locator("#saved")).to_have_text("Saved")
        return path

    return open_case
