"""The label placer and the click protocol's browser end, run on their own in Chromium."""

import base64
from itertools import combinations

import numpy as np
import pytest

from mvp_explorer.views.common.assets import bundle

pytestmark = pytest.mark.slow


@pytest.fixture
def run_with(browser):
    """Evaluates a function of a module's exports and of one more argument."""

    def evaluate(module, function, argument=None):
        address = (
            f"data:text/javascript;base64,{base64.b64encode(bundle(module).encode()).decode()}"
        )
        call = f"async ([address, argument]) => ({function})(await import(address), argument)"
        return page.evaluate(call, [address, argument])

    with browser.new_context() as context:
        page = context.new_page()
        yield evaluate


@pytest.mark.parametrize("seed", range(5))
def test_labels_in_a_column_keep_their_order_and_their_distance(run_with, seed):
    heights = np.random.default_rng(seed).choice([0, 0.02, 0.5, 0.51, 1], 6)
    spread = run_with("labels.js", "({ spread }, at) => spread(at, 0.1, 1)", heights.tolist())
    placed = np.take(spread, np.argsort(heights, kind="stable"))
    assert (np.diff(placed) > 0.1 - 1e-9).all() and 0 <= placed[0] <= placed[-1] <= 1 + 1e-9


@pytest.mark.parametrize("seed", range(3))
def test_labels_of_crowded_dots_do_not_overlap(run_with, seed):
    dots = np.random.default_rng(seed).normal([400, 240], 10, (8, 2))
    ways = run_with(
        "labels.js",
        """({ placeAround }, dots) =>
          placeAround(dots, 20, { left: 0, top: 0, right: 800, bottom: 480 }, [])""",
        [{"x": x, "y": y, "radius": 6, "width": 100} for x, y in dots.tolist()],
    )
    middles = dots + [(way["x"] + (-50 if way["x"] < 0 else 50), way["y"]) for way in ways]
    assert all((np.abs(a - b) >= [100, 20]).any() for a, b in combinations(middles, 2))


def test_an_action_is_repeated_until_it_is_acknowledged(run_with):
    sent = run_with(
        "actions.js",
        """({ outbox }) => {
          const sent = [];
          const note = ({ actions }) => sent.push(actions.map((a) => a.number + a.action).join());
          outbox.acknowledge("visit", 0);
          outbox.send("game", "a", note);
          outbox.send("game", "b", note);
          outbox.acknowledge("visit", 1);
          outbox.send("game", "c", note);
          outbox.acknowledge("visit after a restart", 0);
          outbox.send("game", "d", note);
          return sent;
        }""",
    )
    assert sent == ["1a", "1a,2b", "2b,3c", "1d"]


def test_the_component_adds_no_globals(run_with):
    names = "() => Object.getOwnPropertyNames(window)"
    before = run_with("dom.js", names)
    assert run_with("component.js", names) == before
