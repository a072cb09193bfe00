"""The sliders, and what Streamlit does when one is let go."""

import json
from functools import partial

import streamlit as st

from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui.component import show_grid
from mvp_explorer.views.common.blocks import Grid
from mvp_explorer.views.explore.sliders import data_sliders_grid, docked_grid, moved, sliders_grid


def sliders(live: bool) -> None:
    """Without `live`, the page follows only when a slider is let go."""
    visitor = state.visitor()
    grid = sliders_grid(
        visitor.settings,
        visitor.live.result,
        live=live and _redraws_while_dragged(visitor),
        slow=visitor.live.slow,
        curves=visitor.has_routes,
    )
    _show("sliders", grid)


def data_sliders(live: bool) -> None:
    visitor = state.visitor()
    if visitor.settings.data.knobs():
        live = live and _redraws_while_dragged(visitor)
        _show("data-sliders", data_sliders_grid(visitor.settings, live=live))


def docked_knob() -> None:
    """Stays at the foot of a phone's screen, and is hidden on any larger one."""
    visitor = state.visitor()
    live = _redraws_while_dragged(visitor)
    grid = docked_grid(visitor.settings, visitor.live.result, live=live, slow=visitor.live.slow)
    with st.container(key="docked-knob"):
        _show("docked-knob", grid)


def _redraws_while_dragged(visitor: state.Visitor) -> bool:
    return visitor.has_routes and visitor.live.result is not None and not visitor.live.slow


def _show(name: str, grid: Grid) -> None:
    show_grid(name, grid, partial(_let_go, state.visitor()))


def _let_go(visitor: state.Visitor, verb: str, moves: str) -> None:
    visitor.adopt(lambda: moved(visitor.settings, json.loads(moves)))
