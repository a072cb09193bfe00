"""A talk for people with no statistics, which ends in a decision."""

from functools import partial

import streamlit as st

from mvp_core.errors import InputError
from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui import fields, long_work, text
from mvp_explorer.dashboard.ui.component import show_grid
from mvp_explorer.dashboard.ui.current_run import progress_bar, show_messages
from mvp_explorer.dashboard.ui.file_panel import uploader
from mvp_explorer.data.source import NeedsFile
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.streams import load_stream
from mvp_explorer.lessons.presets import LANDING
from mvp_explorer.lessons.talk.story import Story, seconds_to_tell
from mvp_explorer.views.present.deck import talk_file, talk_grid

SOURCES = ("Flights", "The data in Explore")


@st.cache_resource(show_spinner="Preparing the talk")
def flights() -> Story:
    return Story.about(LANDING)


def own_story(settings: Settings) -> Story | None:
    """None while it waits for the visitor, whom the flights must not pass for their own data."""
    kept = st.session_state.get("story")
    if kept and kept[0] == settings:
        return kept[1]
    context = state.visitor().context
    try:
        seconds = seconds_to_tell(settings, load_stream(settings.data, context))
        if not long_work.may_start(settings, "talk", seconds):
            return None
        story = Story.about(settings, context)
    except InputError as error:
        if isinstance(error, NeedsFile) and getattr(settings.data, "files", None):
            text.notice(str(error))
            uploader()
            return None
        text.problem(f"{error} Mend this in Explore. Below are the flights.")
        return flights()
    st.session_state.story = (settings, story)
    return story


def saved(story: Story) -> bytes:
    return talk_file(story).encode()


messages = st.container(key="messages")
scenes = st.container()
tools = st.container(key="talk-tools", horizontal=True)
with tools:
    from_explore = fields.tabs(SOURCES, "talk") == SOURCES[1]
with messages, progress_bar():
    show_messages()
    try:
        story = own_story(state.settings()) if from_explore else flights()
    except InputError as error:
        text.problem(str(error))
        st.stop()
    grid = story and talk_grid(story)
if story and grid:
    with scenes:
        show_grid("talk", grid)
    tools.download_button(
        "Save the talk",
        partial(saved, story),
        "mvp-talk.html",
        help="One file that plays offline, and prints one scene per page.",
        on_click="ignore",
    )
