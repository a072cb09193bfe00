"""A guided story for people with no statistics."""

import streamlit as st

from experiments.settings import plain_message
from lessons.story import Story
from pages._ui import fields, show, state
from pages._ui.workspace import progress_bar
from views.board import Scene
from views.scenes import scenes

SOURCES = ("Wages and stock prices", "The data in Explore")


@st.cache_resource(show_spinner="Preparing the story")
def built_in() -> list[Scene]:
    return scenes(Story.built_in())


messages, stage = st.container(), st.container()
own_data = fields.tabs(SOURCES, "story-data") == SOURCES[1]
with messages:
    talk = None
    try:
        if own_data:
            with progress_bar():
                talk = scenes(Story.about(state.settings(), state.visitor().context))
    except ValueError as error:
        show.problem(f"{plain_message(error)} Mend this in Explore. Below is the built-in story.")
with stage:
    show.deck(talk or built_in())
