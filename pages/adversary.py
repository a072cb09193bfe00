"""The student picks the scores."""

from collections.abc import Callable

import streamlit as st

from experiments.formats import label
from lessons.adversary import AIMING, BATCH, GROUPS, JITTER, OPPONENTS, STRATEGIES, Game
from pages._ui import show
from views.adversary_board import adversary_board

if "game" not in st.session_state:
    st.session_state.game = Game()
game: Game = st.session_state.game
messages: list[str] = []


def attempt(move: Callable[[], None]) -> None:
    try:
        move()
    except ValueError as error:
        messages.append(str(error))


with st.sidebar:
    by_hand, by_strategy = st.container(border=True), st.container(border=True)
    jitter = st.toggle(
        "Jitter my scores",
        help=f"Adds up to {JITTER} of noise that you cannot control, which makes scores smooth.",
    )
    if st.button("Start again"):
        game = st.session_state.game = Game()
with by_hand:
    group = st.radio("Group", range(len(GROUPS)), format_func=GROUPS.__getitem__, horizontal=True)
    score = st.slider("Score", 0.0, 1.0, 0.3, help="A method misses if this exceeds its threshold.")
    if st.button("Play this round", type="primary"):
        attempt(lambda: game.play(group, score, jitter))
with by_strategy:
    strategy = st.selectbox("Strategy", STRATEGIES)
    show.note(STRATEGIES[strategy][0])
    victim = st.selectbox("Aim at", OPPONENTS, format_func=label) if strategy == AIMING else "mvp"
    if st.button(f"Unleash for {BATCH:,} rounds"):
        attempt(lambda: game.unleash(strategy, victim, jitter))

show.headline(game.headline())
with st.container():
    for message in messages:
        show.problem(message)
    if excuse := game.excuse():
        show.notice(excuse)
if len(game):
    show.board(adversary_board(game), "game")
else:
    show.text(
        "Each round, pick a group and a score in the side panel. Every method then reveals the "
        "threshold that it chose without seeing your score. A score above the threshold is a miss. "
        "You can win in three ways:"
    )
    st.markdown(
        "1. **Overall:** push a method’s share of hits away from 90%.\n"
        "2. **In a group:** do so within group A or group B.\n"
        "3. **At a threshold:** do so among the rounds in which it played similar thresholds. "
        "This is calibration, and it tells an honest method from a cheater."
    )
    show.text("Play by hand, or unleash a strategy.")
