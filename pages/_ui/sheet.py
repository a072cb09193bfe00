"""Mounts a sheet, and hands the page what was clicked on it."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from views.assets import browser_code
from views.board import to_json
from views.sheet import Sheet
from views.style import OVER, UNDER


def actions(name: str) -> list[tuple[str, str]]:
    """What was clicked since the last call, in order, each as a verb and its argument."""
    handled = st.session_state.get(f"handled-{name}", 0)
    sent = st.session_state.get(f"sheet-{name}", {}).get("actions") or []
    fresh = [(number, action) for number, action in sent if number > handled]
    if fresh:
        st.session_state[f"handled-{name}"] = fresh[-1][0]
    return [action.partition(":")[::2] for _, action in fresh]


def show(name: str, sheet: Sheet) -> None:
    """Its style is `name`.css, among the browser's files."""
    data = to_json({"sheet": sheet, "handled": st.session_state.get(f"handled-{name}", 0)})
    _component(name)(key=f"sheet-{name}", data=data, on_actions_change=lambda: None)


@st.cache_resource(show_spinner=False)
def _component(name: str) -> Callable[..., Any]:
    colours = f".sheet {{ --under: {UNDER}; --over: {OVER}; }}\n"
    return st.components.v2.component(
        f"sheet_{name}",
        css=colours + browser_code("sheet.css", f"{name}.css"),
        js=browser_code("sheet.js"),
    )
