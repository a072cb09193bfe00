"""The knobs of a scenario and of Learn against δ on the flights, and the many draws."""

from collections import defaultdict
from statistics import median

from benchmarks.dashboard import pictures_a_second
from benchmarks.timing import Measurements, compared, seconds
from mvp_explorer.data.source import Context
from mvp_explorer.experiments.draws import DRAWS, many_draws
from mvp_explorer.lessons.presets import PRESETS
from mvp_explorer.views.learn.page import CHAPTERS
from tests.pages import driver

_TURNS = 3
_FLIGHTS = ("", "Miss rate δ")
_SCENARIO = PRESETS["scenario"]


def rows() -> Measurements:
    (taken,) = seconds(lambda: list(many_draws(_SCENARIO, Context())))
    name = f"{DRAWS} draws of the scenario, with three methods"
    yield name, f"{taken:.1f} s"
    options = _SCENARIO.data.options()
    dragged = ("trait1.share", "trait1.noise", "event1.time", "event1.size")
    pages = {
        "the scenario": [("?preset=scenario", options[name].title) for name in dragged],
        "Learn": [
            (f"learn?chapter={name}&draws=1000", chapter().options()[knob].title)
            for name, chapter in CHAPTERS.items()
            for knob in chapter.knobs
        ],
    }
    rates = _rates([_FLIGHTS, *(knob for knobs in pages.values() for knob in knobs)])
    for page, knobs in pages.items():
        slowest = min((rates[knob] for knob in knobs), key=median)
        name = f"Pictures a second from the slowest knob of {page}, against δ on the flights"
        yield name, compared(slowest, rates[_FLIGHTS])


def _rates(knobs: list[tuple[str, str]]) -> dict[tuple[str, str], list[float]]:
    """Each knob is a path and a title. They take turns."""
    rates = defaultdict(list)
    with driver.chromium() as browser, driver.serving() as server:
        user = driver.Visit(browser.new_page(viewport={"width": 1280, "height": 720}))
        for path, title in _TURNS * knobs:
            user.page.goto(f"{server.url}/{path}")
            user.settle()
            user.grab(title)
            rates[path, title].append(pictures_a_second(user, title))
            user.page.mouse.up()
    return rates
