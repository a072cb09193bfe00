"""A talk for people with no statistics, which ends in a decision."""

from functools import partial
from pathlib import Path

import streamlit as st

from mvp_core.errors import InputError
from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui import fields, long_work, text
from mvp_explorer.dashboard.ui.component import show_grid
from mvp_explorer.dashboard.ui.current_run import progress_bar, show_messages
from mvp_explorer.dashboard.ui.file_panel import uploader
from mvp_explorer.dashboard.ui.talk_editor import talk_editor
from mvp_explorer.data.source import NeedsFile
from mvp_explorer.experiments.formats import GIVEN
from mvp_explorer.experiments.presenter import Presenter, Prices
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.streams import load_stream
from mvp_explorer.lessons.presets import LANDING
from mvp_explorer.lessons.talk.pictures import Talk
from mvp_explorer.lessons.talk.scenes.order import all_scenes, talk_of
from mvp_explorer.lessons.talk.story import Story, seconds_to_tell
from mvp_explorer.views.present.deck import talk_grid
from mvp_explorer.views.present.files import FILES

SOURCES = ("Flights", "The data in Explore")
SAVED = (
    ("PowerPoint", "mvp-talk.pptx", "A deck whose titles, charts and notes can be edited."),
    ("Web page", "mvp-talk.html", "One file that plays offline, and prints one scene per page."),
    ("As Python", "mvp_method.py", "The method that the talk recommends, if it is not your own."),
)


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
        raise
    st.session_state.story = (settings, story)
    return story


def save_menu(story: Story, talk: Talk) -> None:
    with st.popover("Save the talk"):
        for label, name, about in SAVED:
            is_script = name.endswith(".py")
            st.download_button(
                label,
                partial(FILES[Path(name).suffix], story, talk),
                name,
                help=about,
                on_click="ignore",
                disabled=is_script and story.recommendation.name == GIVEN,
                width="stretch",
            )


messages = st.container(key="messages")
scenes = st.container()
tools = st.container(key="talk-tools", horizontal=True)
with tools:
    from_explore = fields.tabs(SOURCES, "talk") == SOURCES[1]
settings = state.settings()
with messages, progress_bar():
    show_messages()
    # The presenter's words belong to the data in Explore, which may be the flights themselves.
    is_own = from_explore or settings.data == LANDING.data
    story = None
    if from_explore:
        try:
            story = own_story(settings.without_presenter())
        except InputError as error:
            text.problem(f"{error} Mend this in Explore. Below are the flights.")
            from_explore = is_own = False
    try:
        story = story if from_explore else flights()
    except InputError as error:
        text.problem(str(error))
    if not story:
        st.stop()
    presenter = settings.presenter if is_own else Presenter()
    try:
        talk = talk_of(story, presenter)
    except InputError as error:
        text.problem(f"{error} Until then, the talk is shown with all scenes and no prices.")
        presenter = presenter.changed(dropped=(), prices=Prices())
        talk = talk_of(story, presenter)
with scenes:
    show_grid("talk", talk_grid(talk))
with tools:
    if is_own:
        talk_editor(story, all_scenes(story, presenter))
    save_menu(story, talk)
