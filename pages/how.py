"""Steps through the algorithm."""

import time

import streamlit as st

from lessons.walkthrough import BUCKETS, ROUNDS, Step
from pages._ui import show
from views.walkthrough_board import walkthrough_board

SECONDS_PER_ROUND = 1.0
place = st.session_state.setdefault("walkthrough", {"round": 1, "playing": False, "moved": 0.0})
playing = place["playing"]


def move(rounds: int) -> None:
    place.update(round=min(max(place["round"] + rounds, 1), ROUNDS), moved=time.monotonic())


def play(on: bool) -> None:
    place["playing"] = on


@st.fragment(run_every=SECONDS_PER_ROUND if playing else None)
def lesson() -> None:
    if place["playing"] and time.monotonic() > place["moved"] + SECONDS_PER_ROUND / 2:
        move(1)
    step, at_end = Step(place["round"]), place["round"] == ROUNDS
    show.headline(step.headline)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Back", on_click=move, args=[-1], disabled=step.number == 1, shortcut="Left")
        st.button(
            "Step", on_click=move, args=[1], disabled=at_end, type="primary", shortcut="Right"
        )
        for rounds in (10, 100):
            st.button(f"Step {rounds}", on_click=move, args=[rounds], disabled=at_end)
        st.button(
            "Pause" if playing else "Play", on_click=play, args=[not playing], disabled=at_end
        )
        st.button("Reset", on_click=move, args=[-ROUNDS])
        formulas = st.toggle("Show the formulas")
    place["playing"] &= not at_end
    if place["playing"] != playing:
        st.rerun()  # only a run of the whole page starts or stops the timer
    show.board(walkthrough_board(step, formulas), "walkthrough")


lesson()
show.note(
    "A made-up stream of delivery-time forecasts. The score is a forecast’s error, from 0 to 1, "
    "and the threshold is the margin that MVP promises around the forecast. There are "
    f"{BUCKETS} buckets and three groups. A cell shows V, its spare misses, and n, its rounds; "
    "f(n) = √(n+1)·log₂(n+2)."
)
