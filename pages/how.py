"""Steps through the algorithm."""

import streamlit as st

from lessons.walkthrough import Round
from pages._ui import sheet, show
from views.how.page import Place, how_sheet
from views.how.proof import proof_board

place = st.session_state.setdefault("walkthrough", Place())
sheet.handle("walkthrough", place.act)
sheet.show("walkthrough", how_sheet(place))
if place.view == "proof":
    show.board(proof_board(Round(place.number)), "proof")
