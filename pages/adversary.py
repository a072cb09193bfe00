"""The student picks the scores."""

import streamlit as st

from mvp_explorer.dashboard.ui.component import show_grid
from mvp_explorer.views.adversary.page import GameScreen

if "game" not in st.session_state:
    st.session_state.game = GameScreen()
screen = st.session_state.game
show_grid("adversary", screen.grid(), screen.act)
