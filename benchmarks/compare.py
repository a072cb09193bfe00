"""How soon Compare shows its first picture, on a server that has only just been started."""

import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser

from benchmarks.timing import Measurements, verdict
from tests.pages import driver

_STARTS = 5
_MOST_SECONDS = 5
_BARE = (*driver.DASHBOARD[:-1], str(Path(__file__).with_name("bare_app.py")))


def rows() -> Measurements:
    with driver.chromium() as browser:
        starts = [
            (
                _start(browser, driver.DASHBOARD, "compare", ".point"),
                _start(browser, _BARE, "", ".gtitle"),
            )
            for _ in range(_STARTS)
        ]
    ours, bare = map(median, zip(*starts, strict=True))
    measured = f"{ours:.1f} s ({ours / bare:.2f}× a bare app’s {bare:.1f} s)"
    name = "Server start to Compare’s first picture"
    yield name, f"≤ {_MOST_SECONDS} s", measured, verdict(ours <= _MOST_SECONDS)


def _start(browser: Browser, command: Sequence[str], path: str, mark: str) -> float:
    with browser.new_context(viewport={"width": 1280, "height": 720}) as context:
        page = context.new_page()
        began = time.perf_counter()
        with driver.serving(command) as server:
            page.goto(f"{server.url}/{path}")
            page.wait_for_selector(mark, state="attached", timeout=120_000)
            return time.perf_counter() - began
