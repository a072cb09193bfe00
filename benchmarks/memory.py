"""Forty visitors who each upload 5 MB and leave, while one stays and drags a knob now and then."""

import time

import numpy as np
import pandas as pd
import psutil
from playwright.sync_api import Browser

from benchmarks.dashboard import seconds_to_picture
from benchmarks.timing import Measurements
from tests.pages import driver

VISITORS = 40
_ROWS = 150_000
_WATCHED_SECONDS = 180
_KNOB = "Buckets m"
_MOVES = 6
_REST_MS = 4000


def rows() -> Measurements:
    with driver.chromium() as browser, driver.serving() as server:
        process = psutil.Process(server.pid)

        def megabytes() -> float:
            return process.memory_info().rss / 2**20

        staying = _arrive(browser, server.url)
        # What a first upload loads, such as the error model's kernels, stays for good.
        staying.upload("log.csv", _log(seed=VISITORS, rows=1000))
        staying.click("Flights")
        usual_waits = [wait for _ in range(5) for wait in _drag_and_rest(staying)]
        start = peak = megabytes()
        for seed in range(VISITORS):
            passing = _arrive(browser, server.url)
            passing.upload("log.csv", _log(seed, _ROWS))
            passing.block("scoreboard").get_by_text("Adaptive MVP").wait_for()
            peak = max(peak, megabytes())
            passing.page.context.close()
        left = time.monotonic()
        waits = []
        sizes = {}
        while (since := time.monotonic() - left) < _WATCHED_SECONDS:
            sizes[since] = megabytes()
            waits += _drag_and_rest(staying)
        end = megabytes()
    settled = min([_WATCHED_SECONDS, *(since for since in sizes if sizes[since] < 1.05 * end)])
    yield (
        f"The server’s memory after {VISITORS} uploads of 5 MB, against its start",
        f"{end / start:.2f}× ({start:,.0f} MB, at most {peak:,.0f}, and {end:,.0f} from "
        f"{settled:.0f} s after the last)",
    )
    ratio = max(waits) / max(usual_waits)
    yield (
        "The longest wait for a dragged knob’s picture meanwhile, against before",
        f"{ratio:.2f}× ({1000 * max(waits):.0f} ms of {len(waits)} against "
        f"{1000 * max(usual_waits):.0f} ms of {len(usual_waits)})",
    )


def _arrive(browser: Browser, url: str) -> driver.Visit:
    page = browser.new_context(viewport={"width": 1280, "height": 720}).new_page()
    page.set_default_timeout(120_000)
    page.goto(url)
    visit = driver.Visit(page)
    visit.settle()
    return visit


def _drag_and_rest(visit: driver.Visit) -> list[float]:
    visit.grab(_KNOB)
    waits = [seconds_to_picture(visit, _KNOB, (0.3, 0.6)[move % 2]) for move in range(_MOVES)]
    visit.page.mouse.up()
    visit.page.wait_for_timeout(_REST_MS)
    return waits


def _log(seed: int, rows: int) -> bytes:
    rng = np.random.default_rng(seed)
    predicted = rng.uniform(900, 1500, rows)
    table = {
        "date": pd.Timestamp("2020-01-01") + pd.to_timedelta(np.arange(rows) // 100, unit="D"),
        "region": rng.choice(["north", "south", "island"], rows),
        "actual": (predicted + rng.normal(0, 30, rows)).round(2),
        "predicted": predicted.round(2),
    }
    return pd.DataFrame(table).to_csv(index=False).encode()
