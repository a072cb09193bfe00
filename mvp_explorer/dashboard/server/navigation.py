"""The pages, by their names in the address."""

from pathlib import Path

import streamlit as st

from mvp_explorer.folders import APP_FOLDER

PAGES = {
    "explore": "Explore",
    "sensitivity": "Sensitivity",
    "compare": "Compare",
    "paper": "Paper",
    "learn": "Learn",
    "adversary": "Be the adversary",
    "present": "Present",
}


def script_of(page: str) -> Path:
    return APP_FOLDER / "pages" / f"{page}.py"


def chosen_page() -> st.Page:
    """Draws the menu of pages."""
    pages = [st.Page(script_of(name), title=title) for name, title in PAGES.items()]
    pages.append(st.Page(script_of("how"), title=PAGES["learn"], visibility="hidden"))
    return st.navigation(pages, position="top")
