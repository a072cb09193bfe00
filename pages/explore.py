"""One run, live."""

import streamlit as st

from experiments import formats
from experiments.run import Result
from pages._server import state
from pages._ui import fields, share_menu, show
from pages._ui.current_run import workspace
from pages._ui.group_list import follow
from views.explore.focus import View
from views.explore.page import VIEWS, page


def view_controls(result: Result, name: str) -> View:
    own = state.visitor()
    method = None
    position = 100
    if name == "Calibration":
        method = st.selectbox(
            "Method on the map",
            list(result.played),
            format_func=formats.label,
            key="map-method",
            label_visibility="collapsed",
        )
    if name == "Sets":
        position = st.slider("Where in the stream", 0, 100, 100, format="%d%%", key="position")
    return View(own.followed, position / 100, method, own.pinned)


result = workspace(live=True)
own = state.visitor()
if result:
    heading = st.container()
    with st.container(horizontal=True, vertical_alignment="center", key="toolbar"):
        name = fields.tabs(VIEWS, "view")
        with st.container():
            view = view_controls(result, name)
        share_menu.pin_button(result)
        share_menu.share_menu(result)
    own.stage.view = (name, view)
    boards = page(result, name, view)
    heard = own.stage.heard
    for board in boards.values():
        board.outdated = result.settings != own.settings
    with heading:
        show.board(boards["heading"], "heading", heard=heard)
    show.board(boards["pictures"], "pictures", lambda _, group: follow(group), heard)
    show.board(boards["below"], "below", heard=heard)
else:
    share_menu.share_menu(None)
