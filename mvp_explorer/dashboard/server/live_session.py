"""One visitor's page as the live route sees it. Nothing here may touch Streamlit's session."""

import secrets
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakValueDictionary

from mvp_explorer.experiments.run import Result
from mvp_explorer.views.common.blocks import Grid
from mvp_explorer.views.explore.live import LiveRun

SESSIONS: "WeakValueDictionary[str, LiveSession]" = WeakValueDictionary()  # by token


@dataclass(eq=False)
class LiveSession(LiveRun):
    streamlit_session: str
    token: str = field(default_factory=lambda: secrets.token_urlsafe(32))
    draw_chapter: Callable[[dict[str, Any]], dict[str, Grid]] | None = None  # on Learn, from moves

    def __post_init__(self) -> None:
        SESSIONS[self.token] = self

    def start_from(self, result: Result | None) -> None:
        super().start_from(result)
        self.draw_chapter = None

    def picture(self, moves: dict[str, Any]) -> dict[str, Any]:
        if draw_chapter := self.draw_chapter:
            LiveRun.last_move = time.monotonic()
            return {"boards": draw_chapter(moves)}
        return super().picture(moves)
