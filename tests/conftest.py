import os
import shutil
from types import SimpleNamespace

import pytest

from pumpcheck.cli import run
from pumpcheck.rulebook import prepared

# Some tests put other built-in rules in place. Those that start a process use the prepared copy.
prepared.FOLDER = None

CHROMIUM = (
    os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def cli(capfd):
    def cli(*arguments):
        code = run([str(argument) for argument in arguments])
        out, err = capfd.readouterr()
        assert "fault in pumpcheck" not in err
        return SimpleNamespace(code=code, out=out, err=err)

    return cli


@pytest.fixture(scope="session")
def browser():
    """One for all tests, as Playwright cannot be started twice in a thread."""
    if not CHROMIUM:
        pytest.skip("Chromium is not on the PATH or in $CHROMIUM")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)
