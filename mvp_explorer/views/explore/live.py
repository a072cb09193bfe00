"""A run that answers a moving knob with pictures and curves, on the server or in a notebook."""

import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from cachetools import LRUCache

from mvp_explorer.experiments.cost import estimated_seconds, seconds_in_own_code
from mvp_explorer.experiments.run import Result, after_move
from mvp_explorer.views.common.blocks import Grid
from mvp_explorer.views.explore.focus import View
from mvp_explorer.views.explore.page import MANY_DRAWS, page
from mvp_explorer.views.explore.sliders import MethodKnob, moved

_MOST_LIVE_ROUNDS = 400_000  # summed over the methods
_SLOW_SECONDS = 0.5  # of the processor, so that a busy server does not make a run count as slow
_SLOW_IN_A_ROW = 3
_SLOW_ESTIMATE = 3  # seconds. A live picture cannot be cancelled
_QUIET_SECONDS = 0.4

_shared_curves: LRUCache = LRUCache(512)  # on built-in data, so that a class computes each once
_computing_curve = threading.Lock()


@dataclass(eq=False, kw_only=True)
class LiveRun:
    result: Result | None = None  # what the page shows, if it is for the present settings
    latest: Result | None = None  # that of the last live picture
    view: tuple[str, View] | None = None  # None on a page that has no live pictures
    costs: deque[float] = field(default_factory=lambda: deque(maxlen=_SLOW_IN_A_ROW))
    curves: LRUCache = field(default_factory=lambda: LRUCache(16))
    last_move = 0.0  # by any visitor

    def start_from(self, result: Result | None) -> None:
        if _workload(result) != _workload(self.result):
            self.costs.clear()
        self.result = result
        if self.latest is not result:
            self.latest = None

    def show(self, result: Result, name: str, view: View) -> dict[str, Grid]:
        """The grids at rest. Unlike a live picture, they have the search."""
        self.view = None if name == MANY_DRAWS else (name, view)  # which no drag could wait for
        return page(result, name, view)

    @contextmanager
    def timed(self) -> Iterator[None]:
        """Notes what a redraw cost. A slow run gets no live pictures, so a release counts too."""
        began = time.thread_time()
        yield
        self.costs.append(time.thread_time() - began)

    @property
    def slow(self) -> bool:
        result = self.result
        if result and len(result.setup.stream) * len(result.runs) > _MOST_LIVE_ROUNDS:
            return True
        if result and estimated_seconds(result.settings, result.setup.stream) > _SLOW_ESTIMATE:
            return True
        if result and seconds_in_own_code(result.settings, result.setup.stream) > _SLOW_SECONDS:
            return True
        costs = list(self.costs)
        return len(costs) == _SLOW_IN_A_ROW and min(costs) > _SLOW_SECONDS

    def picture(self, moves: dict[str, Any]) -> dict[str, Any]:
        LiveRun.last_move = time.monotonic()
        result = self.result
        if not (result and self.view) or self.slow:
            return {"slow": self.slow}
        name, view = self.view
        with self.timed():
            moved_result = after_move(result, moved(result.settings, moves))
            grids = page(moved_result, name, replace(view, searched=False))
        self.latest = moved_result
        return {"boards": grids, "slow": self.slow}

    def curve(self, name: str) -> dict[str, Any]:
        """Computed only while nobody moves a knob, and one at a time."""
        result = self.result
        if not result or name not in result.settings.numbers_of_methods() or self.slow:
            return {"curve": None}
        knob = MethodKnob(name, result.settings, result)
        if not knob.curve_settings:
            return {"curve": None}
        if not _computing_curve.acquire(blocking=False):
            return {"busy": True}
        try:
            curves = self.curves if knob.settings.data.private else _shared_curves
            key = (name, knob.curve_settings, len(knob.stops))
            if key not in curves:
                if (points := _curve_unless_disturbed(knob)) is None:
                    return {"busy": True}
                curves[key] = points
            return {"curve": curves[key]}
        finally:
            _computing_curve.release()


def _curve_unless_disturbed(knob: MethodKnob) -> list[tuple[int, float]] | None:
    points: list[tuple[int, float]] = []
    runs = knob.curve()
    while time.monotonic() > LiveRun.last_move + _QUIET_SECONDS:
        if (point := next(runs, None)) is None:
            return points
        points.append(point)
    return None


def _workload(result: Result | None) -> object:
    return result and (id(result.setup), result.settings.methods)
