"""The side panel's headings, and the menus that open from them."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator


def heading(title: str) -> DeltaGenerator:
    row = st.container(horizontal=True, vertical_alignment="center", key=f"heading-{title}")
    row.html(f"<h3 class='panel-heading'>{title}</h3>")
    return row


def side_menu(title: str) -> DeltaGenerator | None:
    """Opens over the page, beside the knobs, so that it neither moves nor hides them."""
    menu = st.popover(title, type="tertiary", key=f"menu-{title}", on_change="rerun")
    return menu.container(width=330, key=f"side-menu-{title}") if menu.open else None
