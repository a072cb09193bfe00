"""One run, live."""

from dataclasses import replace
from functools import partial

import streamlit as st

from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui import fields
from mvp_explorer.dashboard.ui.component import show_grid
from mvp_explorer.dashboard.ui.current_run import controls_and_result
from mvp_explorer.dashboard.ui.many_draws import draws_so_far
from mvp_explorer.dashboard.ui.share_menu import pin_button, share_menu
from mvp_explorer.dashboard.ui.sliders import docked_knob
from mvp_explorer.views.explore.focus import View
from mvp_explorer.views.explore.page import MANY_DRAWS, views_of


def view_controls(name: str) -> View:
    visitor = state.visitor()
    position = 100
    if name == "Sets":
        position = st.slider("Where in the stream", 0, 100, 100, format="%d%%", key="position")
    return View(visitor.followed, position / 100, visitor.pinned, tried=visitor.tried)


result = controls_and_result(live=True)
visitor = state.visitor()
if result:
    heading = st.container()
    with st.container(horizontal=True, vertical_alignment="center", key="toolbar"):
        name = fields.tabs(views_of(result), "view")
        with st.container():
            view = view_controls(name)
        pin_button(result)
        share_menu(result)
    with st.container(key="draws-status"):
        if name == MANY_DRAWS:
            view = replace(view, draws=draws_so_far(result))
        else:
            visitor.stop_job()
    grids = visitor.live.show(result, name, view)
    for grid in grids.values():
        grid.outdated = result.settings != visitor.settings
    act = partial(visitor.click, result)
    with heading:
        show_grid("heading", grids["heading"], act, follows_sliders=True)
    show_grid("pictures", grids["pictures"], act, follows_sliders=True)
    show_grid("below", grids["below"], follows_sliders=True)
    docked_knob()
else:
    share_menu(None)
