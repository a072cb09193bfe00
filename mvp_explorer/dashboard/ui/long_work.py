"""Asks before work that would take minutes, and lets the visitor cancel it."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager

import streamlit as st

from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui import text

_SECONDS_TO_ASK = 60
_SECONDS_TO_OFFER_CANCEL = 3


def may_start(key: Hashable, noun: str, seconds: float, warning: str = "") -> bool:
    """If not, the page says why and has a button to start. `warning` replaces the estimate."""
    visitor = state.visitor()
    if visitor.decision == (key, True):
        return True
    if visitor.decision == (key, False):
        warning = f"The {noun} is cancelled."
    elif seconds < _SECONDS_TO_ASK:
        return True
    visitor.stop_job()
    with st.container(horizontal=True, vertical_alignment="center"):
        text.notice(warning or f"This {noun} would take {_duration(seconds)}.")
        st.button("Start", type="primary", on_click=_decide, args=[key, True])
    return False


def is_worth_cancelling(seconds: float) -> bool:
    return seconds > _SECONDS_TO_OFFER_CANCEL


def cancel_button(key: Hashable) -> None:
    st.button("Cancel", f"cancel-{hash(key)}", on_click=_decide, args=[key, False])


@contextmanager
def cancellable(key: Hashable, seconds: float) -> Iterator[None]:
    """For work in the page's own thread, which a click ends at its next report of progress."""
    slot = st.empty()
    if is_worth_cancelling(seconds):
        with slot:
            cancel_button(key)
    yield
    slot.empty()


def _decide(key: Hashable, to_start: bool) -> None:
    state.visitor().decision = (key, to_start)


def _duration(seconds: float) -> str:
    minutes = round(seconds / 60)
    return "about a minute" if minutes == 1 else f"about {minutes:,} minutes"
