"""Our one browser component, which shows a grid and reports what is clicked on it."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.server.belongings import COOKIE
from mvp_explorer.dashboard.server.inbox import Handler
from mvp_explorer.views.common.assets import bundle, plotly_script
from mvp_explorer.views.common.blocks import Grid, to_json


def show_grid(
    name: str, grid: Grid, on_action: Handler | None = None, follows_sliders: bool = False
) -> None:
    """`on_action` is called before the next run draws anything, so that all of it can follow."""
    visitor = state.visitor()
    inbox = visitor.inbox
    if on_action:
        inbox.handlers[name] = on_action
    delivery = {
        "name": name,
        "grid": grid,
        "follows_sliders": follows_sliders,
        "has_routes": visitor.has_routes,
        "token": inbox.token,
        "cookie": f"{COOKIE}={visitor.belongings.key}",
        "acknowledged": inbox.acknowledged,
    }
    script = "loader" if visitor.has_routes and not visitor.script_route_is_blocked else "component"
    _component(script)(
        key=_key(name),
        data=to_json(delivery),
        # Streamlit keeps only the parts of a component's state that have a callback.
        on_outbox_change=lambda: None,
        on_blocked_change=_note_blocked_route,
    )
    needs_plotly = any(getattr(block, "renderer", "") == "plotly" for block in grid.blocks)
    if needs_plotly and not visitor.has_routes:
        _plotly_component()(key=f"plotly-for-{name}")


def deliver_actions() -> None:
    inbox = state.visitor().inbox
    states = [st.session_state.get(_key(name), {}) for name in list(inbox.handlers)]
    inbox.deliver([component.get("outbox") for component in states])


def _note_blocked_route() -> None:
    state.visitor().script_route_is_blocked = True


def _key(name: str) -> str:
    return f"grid-{name}"


@st.cache_resource(show_spinner=False)
def _component(script: str) -> Callable[..., Any]:
    return st.components.v2.component(script, js=bundle(f"{script}.js"), isolate_styles=False)


@st.cache_resource(show_spinner=False)
def _plotly_component() -> Callable[..., Any]:
    """It draws nothing, and only brings Plotly to the browser."""
    script = plotly_script().read_text(encoding="utf-8")
    return st.components.v2.component("plotly", js=f"{script}\nexport default () => {{}};")
