"""How soon Paper and Compare are whole, on the first visit to a server that has been warmed."""

import subprocess
import sys
import time
from statistics import median

from playwright.sync_api import Browser

from benchmarks.timing import Measurements
from tests.pages import driver

_STARTS = 5
_IS_WHOLE = {
    "Paper": "document.body.innerText.includes('experiments reproduce')",
    "Compare": "document.querySelector('.point') && !document.querySelector('.data :disabled')"
    " && document.body.innerText.includes('Medians of 5')",
}


def rows() -> Measurements:
    subprocess.run(
        [sys.executable, "-m", "mvp_explorer.commands.cli", "warm"], check=True, capture_output=True
    )
    with driver.chromium() as browser:
        for name in _IS_WHOLE:
            visits = [_first_visit(browser, name) for _ in range(_STARTS)]
            stored, afresh = map(median, zip(*visits, strict=True))
            measured = f"{stored:.1f} s ({stored / afresh:.2f}× the {afresh:.1f} s to recompute)"
            yield f"From a click on {name} to the whole page", measured


def _first_visit(browser: Browser, name: str) -> tuple[float, float]:
    """The seconds until the page is whole, and those until it is again after Recompute."""
    context = browser.new_context(viewport={"width": 1280, "height": 720})
    with driver.serving() as server, context:
        page = context.new_page()
        page.set_default_timeout(120_000)
        page.goto(server.url)
        driver.Visit(page).settle()
        began = time.perf_counter()
        page.get_by_text(name, exact=True).first.click()
        page.wait_for_function(_IS_WHOLE[name])
        whole = time.perf_counter()
        page.get_by_role("button", name="Recompute").click()
        page.wait_for_function(f"!({_IS_WHOLE[name]})")
        page.wait_for_function(_IS_WHOLE[name])
        return whole - began, time.perf_counter() - whole
