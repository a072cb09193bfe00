"""One run, live."""

import streamlit as st

from experiments import formats
from experiments.run import Result
from pages._ui import fields, keep, show, state
from pages._ui.workspace import workspace
from views import findings
from views.caveats import caveats, circumstances
from views.explore import VIEWS, View


def view_controls(result: Result, name: str) -> View:
    pinned = state.visitor().pinned
    if name == "Calibration":
        method = st.selectbox(
            "Method on the map",
            list(result.played),
            format_func=formats.label,
            key="map-method",
            label_visibility="collapsed",
        )
        return View(method=method)
    if name not in ("Over time", "Sets"):
        return View(pinned=pinned)
    sized = zip(result.setup.groups, result.group_sizes, strict=True)
    filled = {group.name: index for index, (group, size) in enumerate(sized) if size}
    group = st.selectbox("Group shown", filled, key="shown-group", label_visibility="collapsed")
    return View(group=filled[group])


result = workspace()
if result:
    show.headline(findings.headline(result), steady=True)
    with st.container(horizontal=True, vertical_alignment="center"):
        name = fields.tabs(VIEWS, "view")
        with st.container():
            view = view_controls(result, name)
        keep.pin_button(result)
        keep.share_menu(result)
    with st.container():
        if name == "Sets":
            position = st.slider("Where in the stream", 0, 100, 100, format="%d%%", key="position")
            view = View(view.group, position / 100)
    show.board(VIEWS[name](result, view), "explore")
    stream = result.setup.stream
    show.notes([*caveats(result), *stream.notes, *circumstances(result)])
else:
    keep.share_menu(None)
