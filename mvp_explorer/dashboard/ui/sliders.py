"""The sliders, and what Streamlit does when one is let go."""

import json
from functools import partial

import streamlit as st

from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.server.live_session import moved
from mvp_explorer.dashboard.ui.component import show_grid
from mvp_explorer.views.explore.sliders import docked_grid, sliders_grid


def sliders(live: bool) -> None:
    """Without `live`, the page follows only when a slider is let go."""
    visitor = state.visitor()
    grid = sliders_grid(
        visitor.settings,
        visitor.live.result,
        live=live and visitor.has_routes,
        slow=visitor.live.slow,
        curves=visitor.has_routes,
    )
    show_grid("sliders", grid, partial(_let_go, visitor))


def docked_knob() -> None:
    """Stays at the foot of a phone's screen, and is hidden on any larger one."""
    visitor = state.visitor()
    grid = docked_grid(
        visitor.settings, visitor.live.result, live=visitor.has_routes, slow=visitor.live.slow
    )
    with st.container(key="docked-knob"):
        show_grid("docked-knob", grid, partial(_let_go, visitor))


def _let_go(visitor: state.Visitor, verb: str, moves: str) -> None:
    visitor.adopt(lambda: moved(visitor.settings, json.loads(moves)))
