"""A talk for people with no statistics, which ends in a decision."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from experiments.settings import Settings
from lessons.presets import LANDING
from lessons.talk.story import Story
from mvp_core.errors import InputError
from pages._server import state
from pages._ui import fields, show
from pages._ui.current_run import progress_bar
from views.common.assets import browser_code
from views.common.blocks import to_json
from views.present.deck import deck, talk_file

SOURCES = ("Flights", "The data in Explore")
# Where there is room, these controls share a line with the talk's own.
_ONE_LINE = """<style>@media (min-width: 900px) {
  .st-key-talk-tools { margin-top: -2.65rem; width: fit-content; position: relative; }
}
.st-key-talk-tools button { min-height: 2.05rem; height: 2.05rem; }</style>"""


@st.cache_resource(show_spinner="Preparing the talk")
def flights() -> Story:
    return Story.about(LANDING)


@st.cache_resource(show_spinner=False)
def component() -> Callable[..., Any]:
    return st.components.v2.component(
        "talk",
        css=browser_code("talk.css", "talk-pictures.css"),
        js=browser_code("talk.js", "talk-component.js"),
    )


def own_story(settings: Settings) -> Story | None:
    kept = st.session_state.get("story")
    if kept is None or kept[0] != settings:
        try:
            with progress_bar():
                kept = settings, Story.about(settings, state.visitor().context)
        except InputError as error:
            show.problem(f"{error} Mend this in Explore. Below are the flights.")
            return None
        st.session_state.story = kept
    return kept[1]


st.html(_ONE_LINE)
messages = st.container(key="messages")
stage = st.container()
tools = st.container(key="talk-tools", horizontal=True)
with tools:
    own_data = fields.tabs(SOURCES, "story-data") == SOURCES[1]
with messages:
    try:
        story = (own_story(state.settings()) if own_data else None) or flights()
    except InputError as error:
        show.problem(str(error))
        st.stop()
with stage:
    component()(key="talk", data=to_json(deck(story)))
tools.download_button(
    "Save the talk",
    lambda: talk_file(story).encode(),
    "mvp-talk.html",
    help="One file that plays offline, and prints one scene per page.",
    on_click="ignore",
)
