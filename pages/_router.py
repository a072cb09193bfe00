"""Runs on every interaction: reads the link, runs the chosen page, writes the link."""

import streamlit as st

from pages._server import routes
from views.common.assets import browser_code

with routes.LOADING:
    from pages._server import state

PAGES = {
    "explore": "Explore",
    "sensitivity": "Sensitivity",
    "compare": "Compare",
    "paper": "Paper",
    "how": "How MVP works",
    "adversary": "Be the adversary",
    "present": "Present",
}

st.set_page_config(page_title="MVP Explorer", page_icon="🎯", layout="wide")
st.html(f"<style>{browser_code('page.css')}</style>")
page = st.navigation(
    [st.Page(f"{name}.py", title=title) for name, title in PAGES.items()], position="top"
)
state.arrive(page.title)
page.run()
