"""Explore in Chromium, against a bare Streamlit app."""

import time
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, Page

from benchmarks.timing import Measurements, compared, seconds
from mvp_explorer.dashboard.server.live_session import LiveSession
from mvp_explorer.experiments.run import run
from mvp_explorer.lessons.presets import LANDING
from mvp_explorer.views.common.blocks import to_json
from mvp_explorer.views.explore.focus import View
from tests.pages import driver

_STARTS = 5
_MOVES = 6
_DRAG_SECONDS = 3
_STOPS_A_SECOND = 100
KNOBS = ("Miss rate δ", "Buckets m", "Resolution r", "Learning rate η")
_BARE_APP = (*driver.DASHBOARD[:-1], str(Path(__file__).with_name("bare_app.py")))
# Expressions that change once the charts are redrawn.
_PAINTS = "document.querySelector('.fill[data-paints]')?.dataset.paints"
_TITLE = "document.querySelector('.gtitle')?.textContent"
# From the event until the frame that shows the change has been rendered.
_STOPWATCH = """(event) => { window.lap = new Promise((done) => {
  const before = MARK;
  addEventListener(event, () => {
    const began = performance.now();
    const look = () => MARK === before
      ? requestAnimationFrame(look) : setTimeout(() => done(performance.now() - began));
    requestAnimationFrame(look);
  }, { once: true, capture: true });
}); }"""
# The frames that showed a new picture, as several may be drawn between two frames.
_COUNTER = """() => {
  const counter = (window.counter = { pictures: 0, last: MARK });
  const look = () => {
    counter.pictures += counter.last !== (counter.last = MARK);
    if (window.counter === counter) requestAnimationFrame(look);
  };
  look();
}""".replace("MARK", _PAINTS)


@dataclass
class _Timings:
    starts: list[float] = field(default_factory=list)
    waits: dict[str, list[float]] = field(default_factory=dict)  # by knob
    rates: dict[str, list[float]] = field(default_factory=dict)


def rows() -> Measurements:
    session = LiveSession("", result=run(LANDING), view=("Overview", View()))
    # δ is the dearest, as every method has it.
    (cost,) = seconds(lambda: to_json(session.picture({"delta": 0.2})), repeats=21)
    yield "Python’s work on a moved knob", f"{1e3 * cost:.0f} ms"
    ours = _Timings()
    bare = _Timings()
    with driver.chromium() as browser:
        for _ in range(_STARTS):
            _session(browser, ours, live=True)
            _session(browser, bare, live=False)
    for knob in KNOBS:
        rate = median(ours.rates[knob])
        yield f"Pictures a second, dragging {knob[-1]}", f"{rate:.0f}"
    for knob in KNOBS[:2]:
        name = f"From a move of {knob[-1]} to its picture, against a bare app"
        yield name, compared(ours.waits[knob], bare.waits[""], unit=" s")
    name = "Server start to first chart, against a bare app"
    yield name, compared(ours.starts, bare.starts, unit=" s")


def _session(browser: Browser, times: _Timings, live: bool) -> None:
    with browser.new_context(viewport={"width": 1280, "height": 720}) as context:
        page = context.new_page()
        began = time.perf_counter()
        with driver.serving(driver.DASHBOARD if live else _BARE_APP) as server:
            page.goto(server.url)
            page.wait_for_function(_PAINTS if live else _TITLE, timeout=120_000)
            times.starts.append(time.perf_counter() - began)
            shares = [(0.3, 0.6)[move % 2] for move in range(_MOVES)]
            if not live:
                times.waits.setdefault("", []).extend(_release(page, share) for share in shares)
                return
            user = driver.Visit(page)
            for knob in KNOBS:
                user.grab(knob)
                times.waits.setdefault(knob, []).extend(
                    seconds_to_picture(user, knob, s) for s in shares
                )
                times.rates.setdefault(knob, []).append(pictures_a_second(user, knob))
                page.mouse.up()
                user.click("Reset")


def seconds_to_picture(user: driver.Visit, knob: str, share: float) -> float:
    user.page.wait_for_timeout(300)
    user.page.evaluate(_STOPWATCH.replace("MARK", _PAINTS), "pointermove")
    user.drag(knob, share)
    return user.page.evaluate("window.lap") / 1000


def pictures_a_second(user: driver.Visit, knob: str) -> float:
    """Drags a grabbed knob from end to end and back.

    It passes a hundred stops a second, since a knob has no new picture between two of them.
    """
    page = user.page
    slider = page.get_by_role("slider", name=knob)
    box = slider.bounding_box()
    assert box
    sweeps_a_second = _STOPS_A_SECOND / float(slider.get_attribute("max") or 1)
    page.evaluate(_COUNTER)
    began = time.perf_counter()
    while (passed := time.perf_counter() - began) < _DRAG_SECONDS:
        share = abs(passed * sweeps_a_second % 2 - 1)
        page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2)
    return page.evaluate("[window.counter.pictures, (window.counter = null)][0]") / passed


def _release(page: Page, share: float) -> float:
    """Streamlit's slider reports only when it is let go, so its time runs from then."""
    page.wait_for_timeout(700)
    slider = page.get_by_test_id("stSlider")
    track = slider.bounding_box()
    thumb = slider.get_by_role("slider").bounding_box()
    assert track and thumb
    y = thumb["y"] + thumb["height"] / 2
    page.mouse.move(thumb["x"] + thumb["width"] / 2, y)
    page.mouse.down()
    page.mouse.move(track["x"] + share * track["width"], y)
    page.evaluate(_STOPWATCH.replace("MARK", _TITLE), "pointerup")
    page.mouse.up()
    return page.evaluate("window.lap") / 1000
