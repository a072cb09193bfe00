"""Explore in Chromium, against a bare Streamlit app."""

import time
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, Page

from benchmarks.timing import Rows, seconds, verdict
from experiments.run import rerun, run
from experiments.settings import Settings
from tests.pages import driver
from views import findings
from views.board import to_json
from views.caveats import caveats
from views.explore import View, overview

_STARTS, _MOVES = 5, 6
# For each app: its command, and an expression that changes once its charts are redrawn.
_APPS = (
    (driver.DASHBOARD, "document.querySelector('[data-paints]')?.dataset.paints"),
    (
        (*driver.DASHBOARD[:-1], str(Path(__file__).with_name("bare_app.py"))),
        "document.querySelector('.gtitle')?.textContent",
    ),
)
_STOPWATCH = """() => { window.lap = new Promise((done) => {
  const before = MARK;
  addEventListener("pointerup", () => {
    const released = performance.now();
    const look = () => MARK === before
      ? requestAnimationFrame(look) : setTimeout(() => done(performance.now() - released));
    look();
  }, { once: true, capture: true });
}); }"""


def rows() -> Rows:
    earlier = run(Settings())

    def change() -> None:
        result = rerun(earlier, Settings(delta=0.2))  # δ is the dearest, as every method has it
        assert result
        findings.headline(result), caveats(result), to_json(overview(result, View()))

    (cost,) = seconds(change, repeats=21)
    yield (
        "Python’s work on a changed knob",
        "≤ 100 ms",
        f"{1e3 * cost:.0f} ms",
        verdict(cost <= 0.1),
    )
    starts: list[list[float]] = [[], []]
    moves: list[list[float]] = [[], []]
    with driver.chromium() as browser:
        for _ in range(_STARTS):
            for index, app in enumerate(_APPS):
                start, laps = _session(browser, *app)
                starts[index].append(start)
                moves[index] += laps
    for name, times, most in (
        ("Slider release to painted charts, against a bare app", moves, 1.5),
        ("Server start to first chart, against a bare app", starts, 2),
    ):
        ours, bare = map(median, times)
        measured = f"{ours / bare:.2f}× ({ours:.2f} against {bare:.2f} s)"
        yield name, f"≤ {most}×", measured, verdict(ours <= most * bare)


def _session(browser: Browser, command: tuple[str, ...], mark: str) -> tuple[float, list[float]]:
    with browser.new_context(viewport={"width": 1280, "height": 720}) as context:
        page, began = context.new_page(), time.perf_counter()
        with driver.serving(command) as server:
            page.goto(server.url)
            page.wait_for_function(mark, timeout=120_000)
            start = time.perf_counter() - began
            return start, [_move(page, mark, (0.3, 0.6)[turn % 2]) for turn in range(_MOVES)]


def _move(page: Page, mark: str, share: float) -> float:
    page.wait_for_timeout(700)
    slider = page.get_by_test_id("stSlider").filter(has_text="Buckets m")
    track, thumb = slider.bounding_box(), slider.get_by_role("slider").bounding_box()
    assert track and thumb
    y = thumb["y"] + thumb["height"] / 2
    page.mouse.move(thumb["x"] + thumb["width"] / 2, y)
    page.mouse.down()
    page.mouse.move(track["x"] + share * track["width"], y)
    page.evaluate(_STOPWATCH.replace("MARK", mark))
    page.mouse.up()
    return page.evaluate("window.lap") / 1000
