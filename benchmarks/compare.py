"""How soon Compare shows its first picture, on a server that has only just been started."""

import time
from statistics import median

from playwright.sync_api import Browser

from benchmarks.timing import Rows, verdict
from tests.pages import driver

_STARTS, _MOST_SECONDS = 3, 5
_PATIENCE_MS = 300_000


def rows() -> Rows:
    with driver.chromium() as browser:
        first, whole = map(median, zip(*(_start(browser) for _ in range(_STARTS)), strict=True))
    measured = f"{first:.1f} s, {first / whole:.0%} of the {whole:.0f} s to the last"
    name = "Server start to Compare’s first picture"
    yield name, f"≤ {_MOST_SECONDS} s", measured, verdict(first <= _MOST_SECONDS)


def _start(browser: Browser) -> tuple[float, float]:
    with browser.new_context(viewport={"width": 1280, "height": 720}) as context:
        page, began = context.new_page(), time.perf_counter()
        page.set_default_timeout(_PATIENCE_MS)
        with driver.serving() as server:
            page.goto(f"{server.url}/compare")
            page.wait_for_selector(".dot", state="attached")
            first = time.perf_counter() - began
            driver.Visit(page).settle()
            return first, time.perf_counter() - began
