"""The student picks the scores."""

import streamlit as st

from pages._ui import sheet
from views.adversary.page import Table

if "game" not in st.session_state:
    st.session_state.game = Table()
sheet.handle("game", st.session_state.game.act)
sheet.show("game", st.session_state.game.sheet())
