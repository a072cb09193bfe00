"""A talk for people with no statistics, which ends in a decision."""

import streamlit as st

from mvp_core.errors import InputError
from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui import fields, text
from mvp_explorer.dashboard.ui.component import show_grid
from mvp_explorer.dashboard.ui.current_run import progress_bar
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.lessons.presets import LANDING
from mvp_explorer.lessons.talk.story import Story
from mvp_explorer.views.present.deck import talk_file, talk_grid

SOURCES = ("Flights", "The data in Explore")


@st.cache_resource(show_spinner="Preparing the talk")
def flights() -> Story:
    return Story.about(LANDING)


def explore_story(settings: Settings) -> Story | None:
    kept = st.session_state.get("story")
    if kept is None or kept[0] != settings:
        try:
            with progress_bar():
                kept = settings, Story.about(settings, state.visitor().context)
        except InputError as error:
            text.problem(f"{error} Mend this in Explore. Below are the flights.")
            return None
        st.session_state.story = kept
    return kept[1]


messages = st.container(key="messages")
scenes = st.container()
tools = st.container(key="talk-tools", horizontal=True)
with tools:
    from_explore = fields.tabs(SOURCES, "story-data") == SOURCES[1]
with messages:
    try:
        story = (explore_story(state.settings()) if from_explore else None) or flights()
    except InputError as error:
        text.problem(str(error))
        st.stop()
with scenes:
    show_grid("talk", talk_grid(story))
tools.download_button(
    "Save the talk",
    lambda: talk_file(story).encode(),
    "mvp-talk.html",
    help="One file that plays offline, and prints one scene per page.",
    on_click="ignore",
)
