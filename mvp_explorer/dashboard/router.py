"""Runs on every interaction: takes the clicks, reads or writes the link, and runs the page."""

import streamlit as st

from mvp_explorer.dashboard.server import routes
from mvp_explorer.dashboard.server.navigation import chosen_page
from mvp_explorer.experiments.faults import log_fault
from mvp_explorer.views.common.assets import LIVE_STYLES, TALK_STYLES, stylesheet

with routes.LOADING:
    from mvp_explorer.dashboard.server import state
    from mvp_explorer.dashboard.ui.component import deliver_actions
    from mvp_explorer.views.common.markup import Html

STYLES = ("page", *LIVE_STYLES, "adversary", "compare", "paper", *TALK_STYLES)


def route(has_routes: bool = True) -> None:
    state.begin_visit()
    state.read_address()  # first, since a later click can end this run, and Back would be lost
    st.set_page_config(page_title="MVP Explorer", page_icon="🎯", layout="wide")
    st.html(Html(f"<style>{stylesheet(*STYLES)}</style>"))
    page = chosen_page()
    state.visitor().has_routes = has_routes
    deliver_actions()
    state.arrive(page.title)
    page.run()


def route_without_server_routes() -> None:
    """For a plain script: knobs redraw on release, and the browser's code comes with the page."""
    try:
        route(has_routes=False)
    except Exception as error:
        log_fault(error)
        routes.apologize(error)
