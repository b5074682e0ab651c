"""From a keystroke to the verdict, in a real browser, for the field audit."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Page, sync_playwright
from timing import IS_QUICK, ROOT, verdict

import pumpcheck

CHROMIUM = (
    os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
CASE = "field-audit.toml"
ROUNDS = 2 if IS_QUICK else 20
# The browser's own clock runs from the key to the frame that follows each change.
STOPWATCH = """() => {
    const result = document.querySelector("#result");
    const said = () => result.querySelector("[data-verdict]").textContent;
    const before = said(), times = (window.times = {});
    let start;
    addEventListener("keydown", (event) => (start = event.timeStamp), { once: true });
    const note = (name) =>
        requestAnimationFrame(() => (times[name] ??= (performance.now() - start) / 1000));
    const observer = new MutationObserver(() => {
        if (said() === before) return;
        note("verdict");
        if (result.ariaBusy === "true") return;
        note("panel");
        observer.disconnect();
    });
    observer.observe(result, { childList: true, subtree: true, attributes: true });
}"""


def keystroke(page: Page, digit: str) -> dict[str, float]:
    """Type over the first digit of the motor's rating: 18.5 kW is enough, and 8.5 kW is not."""
    field = page.locator("#field-motor_rating")
    field.focus()
    field.evaluate("(it) => it.setSelectionRange(0, 1)")
    page.evaluate(STOPWATCH)
    page.keyboard.press(digit)
    while "panel" not in (times := page.evaluate("window.times")):
        if page.locator("#result > .problem").count():
            sys.exit(page.inner_text("#result"))
        page.wait_for_timeout(500)
    return dict(times)


def warm_check(case: Path, digit: str) -> float:
    start = time.perf_counter()
    pumpcheck.check(case, values={"motor_rating": f"{digit}8.5 kW"})
    return time.perf_counter() - start


def rounds(address: str, case: Path) -> list[dict[str, float]]:
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET).new_page()
        page.goto(address.replace("/?", f"/case?file={CASE}&"))
        page.wait_for_selector("#result[aria-busy=false] [data-verdict]")
        warm_check(case, "1")
        digits = "01" * (ROUNDS // 2)
        return [keystroke(page, digit) | {"check": warm_check(case, digit)} for digit in digits]


def main() -> int:
    if not CHROMIUM:
        print("This needs chromium on the PATH, or its path in CHROMIUM.")
        return 0 if IS_QUICK else 1
    with tempfile.TemporaryDirectory() as folder:
        for file in (ROOT / "examples").glob("field-audit*"):
            shutil.copy(file, folder)
        serve = [sys.executable, "-m", "pumpcheck", "serve", folder, "--port", "0", "--no-browser"]
        with subprocess.Popen(serve, stdout=subprocess.PIPE, text=True) as server:
            assert server.stdout
            try:
                times = rounds(server.stdout.readline().strip(), Path(folder) / CASE)
            finally:
                server.terminate()
    seconds = {name: statistics.median(it[name] for it in times) for name in times[0]}
    print(", ".join(f"{name} {median:.3f} s" for name, median in seconds.items()), end=", ")
    print(f"slowest verdict {max(it['verdict'] for it in times):.3f} s")
    print(f"verdict / warm check: {seconds['verdict'] / seconds['check']:.2f}")
    return 0 if verdict("keystroke to verdict, seconds", seconds["verdict"], "<=", 0.3) else 1


if __name__ == "__main__":
    sys.exit(main())
