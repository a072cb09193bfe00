"""Runs on every interaction: takes the clicks, reads or writes the link, and runs the page."""

import streamlit as st

from pages._server import routes
from views.common.assets import TALK_STYLES, stylesheet

with routes.LOADING:
    from pages._server import state
    from pages._ui.component import deliver_actions
    from views.common.markup import Html

PAGES = {
    "explore": "Explore",
    "sensitivity": "Sensitivity",
    "compare": "Compare",
    "paper": "Paper",
    "how": "How MVP works",
    "adversary": "Be the adversary",
    "present": "Present",
}

# The general ones come first, so that a page's own rules win.
STYLES = (
    "page",
    "grid",
    "plain",
    "controls",
    "drawing",
    "spots",
    "how",
    "adversary",
    "compare",
    "paper",
    *TALK_STYLES,
)

st.set_page_config(page_title="MVP Explorer", page_icon="🎯", layout="wide")
st.html(Html(f"<style>{stylesheet(*STYLES)}</style>"))
page = st.navigation(
    [st.Page(f"{name}.py", title=title) for name, title in PAGES.items()], position="top"
)
deliver_actions()
state.arrive(page.title)
page.run()
