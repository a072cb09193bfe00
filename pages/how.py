"""Steps through the algorithm."""

import streamlit as st

from mvp_explorer.dashboard.ui.component import show_grid
from mvp_explorer.lessons.walkthrough import Round
from mvp_explorer.views.how.page import Place, how_grid
from mvp_explorer.views.how.proof import proof_grid

place = st.session_state.setdefault("walkthrough", Place())
show_grid("how", how_grid(place), place.act)
if place.view == "proof":
    show_grid("proof", proof_grid(Round(place.number)))
