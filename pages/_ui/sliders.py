"""The sliders in the side panel, and what Streamlit does when one is let go."""

import json

from pages._server import state
from pages._server.live_session import moved
from pages._ui.component import show_grid
from views.explore.sliders import sliders_grid


def sliders(live: bool) -> None:
    """Without `live`, the page follows only when a slider is let go."""
    visitor = state.visitor()

    def let_go(verb: str, moves: str) -> None:
        visitor.adopt(lambda: moved(visitor.settings, json.loads(moves)))

    grid = sliders_grid(visitor.settings, visitor.live.result, live, visitor.live.slow)
    show_grid("sliders", grid, let_go)
