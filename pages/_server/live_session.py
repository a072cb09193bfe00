"""One visitor's run as the live route sees it. Nothing here may touch Streamlit's session."""

import secrets
import threading
import time
from collections import deque
from dataclasses import dataclass, field, replace
from typing import Any
from weakref import WeakValueDictionary

from cachetools import LRUCache

from experiments.run import Result, rerun
from experiments.settings import Settings
from mvp_core.errors import InputError
from views.explore import page
from views.explore.focus import View
from views.explore.sliders import STOPS, Knob

_MOST_LIVE_ROUNDS = 400_000  # summed over the methods
_SLOW_SECONDS = 0.5  # of the processor, so that a busy server does not make a run count as slow
_QUIET_SECONDS = 0.4

STAGES: "WeakValueDictionary[str, Stage]" = WeakValueDictionary()
_shared_curves: LRUCache = LRUCache(512)  # on built-in data, so that a class computes each once
_computing_curve = threading.Lock()


@dataclass(eq=False)
class Stage:
    session: str
    token: str = field(default_factory=lambda: secrets.token_urlsafe(32))
    heard: int = 0  # the serial number of the knobs' last message
    result: Result | None = None  # what the page shows, if it is for the present settings
    latest: Result | None = None  # the last live picture's run
    view: tuple[str, View] | None = None  # None on a page that has no live pictures
    costs: deque[float] = field(default_factory=lambda: deque(maxlen=3))
    curves: LRUCache = field(default_factory=lambda: LRUCache(16))
    last_move = 0.0  # by any visitor

    def __post_init__(self) -> None:
        STAGES[self.token] = self

    def hold(self, result: Result | None) -> None:
        if _workload(result) != _workload(self.result):
            self.costs.clear()
        self.result = result
        self.latest = None

    @property
    def slow(self) -> bool:
        result = self.result
        costs = list(self.costs)
        if result and len(result.setup.stream) * len(result.played) > _MOST_LIVE_ROUNDS:
            return True
        return len(costs) == self.costs.maxlen and min(costs) > _SLOW_SECONDS

    def picture(self, moves: dict[str, Any]) -> dict[str, Any]:
        result = self.result
        view = self.view
        if not (result and view) or self.slow:
            return {"slow": self.slow}
        Stage.last_move = time.monotonic()
        began = time.thread_time()
        settings = moved(result.settings, moves)
        self.latest = there = rerun(result, settings)
        assert there
        boards = page.page(there, view[0], replace(view[1], replay=False))
        self.costs.append(time.thread_time() - began)
        return {"boards": boards, "slow": self.slow}

    def curve(self, name: str) -> dict[str, Any]:
        """Computed only while nobody moves a knob, and one at a time."""
        result = self.result
        knob = Knob(name, result.settings, result) if result and name in STOPS else None
        if not knob or not knob.subject or self.slow:
            return {"curve": None}
        if not _computing_curve.acquire(blocking=False):
            return {"busy": True}
        try:
            known = self.curves if knob.settings.data.private else _shared_curves
            if (key := (name, knob.subject)) not in known:
                points = []
                steps = knob.curve()
                while (idle := _is_idle()) and (point := next(steps, None)):
                    points.append(point)
                if not idle:
                    return {"busy": True}
                known[key] = points
            return {"curve": known[key]}
        finally:
            _computing_curve.release()


def moved(settings: Settings, moves: dict[str, Any]) -> Settings:
    if not moves.keys() <= STOPS.keys():
        raise InputError(f"Only {', '.join(STOPS)} are knobs.")
    for name, value in moves.items():
        title = Settings.model_fields[name].title
        if not isinstance(value, int | float) and (name, value) != ("eta", None):
            raise InputError(f"{title} needs a number.")
        try:
            settings = settings.changed(**{name: value})
        except InputError as error:
            raise InputError(f"{title}{str(error).removeprefix(f'{name}:')}") from None
    return settings


def _workload(result: Result | None) -> object:
    return result and (id(result.setup), result.settings.methods)


def _is_idle() -> bool:
    return time.monotonic() > Stage.last_move + _QUIET_SECONDS
