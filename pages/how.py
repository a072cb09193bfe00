"""Steps through the algorithm."""

import streamlit as st

from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui.component import show_grid
from mvp_explorer.lessons.walkthrough import ROUNDS, Round, opening
from mvp_explorer.views.how.page import VIEWS, Place, how_grid
from mvp_explorer.views.how.proof import proof_grid


def act(verb: str, argument: str) -> None:
    place.act(verb, argument)
    address.update({"how": place.view, "round": str(place.number)})


address = state.visitor().place
place = st.session_state.setdefault("walkthrough", Place())
place.view = address.choice("how", VIEWS)
place.number = address.number("round", range(1, ROUNDS + 1), opening())
show_grid("how", how_grid(place), act)
if place.view == "proof":
    show_grid("proof", proof_grid(Round(place.number)))
