"""The knobs in the side panel, and what Streamlit does when one is let go."""

from typing import Any

from pages._server import state
from pages._server.live_session import moved
from pages._ui import show
from views.common.style import short_name
from views.explore.sliders import STOPS, Knob, curve_method


def knobs(live: bool) -> None:
    """Without `live`, the page follows only when a knob is let go."""
    stage = state.visitor().stage
    settings = state.settings()
    result = stage.result
    slow = stage.slow
    specs = [Knob(name, settings, result).spec(with_curve=not slow) for name in STOPS]
    curves = f"Curves: {short_name(curve_method(result))}’s worst-group error" if result else ""
    content = {
        "knobs": specs,
        "curves": curves,
        "token": stage.token,
        "heard": stage.heard,
        "follows": bool(live and result and not slow),
        "slow": slow,
    }
    show.knobs(content, _let_go)


def _let_go(message: Any) -> None:
    stage = state.visitor().stage
    if message and message["token"] == stage.token:  # or it is left from before a restart
        stage.heard = message["serial"]
        state.adopt(lambda: moved(state.settings(), message["moves"]))
