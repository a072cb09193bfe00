"""The pages, by their names in the address."""

from pathlib import Path

import streamlit as st

PAGES = {
    "explore": "Explore",
    "sensitivity": "Sensitivity",
    "compare": "Compare",
    "paper": "Paper",
    "how": "How MVP works",
    "adversary": "Be the adversary",
    "present": "Present",
}


def script_of(page: str) -> Path:
    """In full, since the main script is in another folder on some hosts."""
    return Path(__file__).resolve().parents[1] / f"{page}.py"


def chosen_page() -> st.Page:
    """Draws the menu of pages."""
    pages = [st.Page(script_of(name), title=title) for name, title in PAGES.items()]
    return st.navigation(pages, position="top")
