"""Shows a chapter of Learn. Its values are in the address."""

import streamlit as st

from mvp_core.errors import InputError
from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui.component import show_grid
from mvp_explorer.dashboard.ui.current_run import show_messages
from mvp_explorer.views.learn.chapter import Chapter
from mvp_explorer.views.learn.page import CHAPTERS, contents_grid


def learn(usual: str) -> None:
    """`usual` is the chapter to open if the address names none."""
    visitor = state.visitor()
    name = visitor.place.choice("chapter", CHAPTERS, usual)

    def open_chapter(verb: str, chosen: str) -> None:
        visitor.place["chapter"] = chosen
        visitor.chapter = None

    def act(verb: str, argument: str) -> None:
        try:
            visitor.chapter = _present(visitor, name).after(verb, argument)
        except InputError as error:
            visitor.refusals["page"] = str(error)
        else:
            visitor.place.update(visitor.chapter.address())

    chapter = _present(visitor, name)
    place = f"chapter-{name}"  # one for each, so that a late click never reaches another chapter
    visitor.live.draw_chapter = lambda moves: {place: chapter.moved(moves).grid()}
    show_grid("contents", contents_grid(name), open_chapter)
    with st.container(key="messages"):
        show_messages()
    show_grid(place, chapter.grid(live=visitor.has_routes), act, follows_sliders=True)


def _present(visitor: state.Visitor, name: str) -> Chapter:
    """After an act it also has what no address holds, such as that it is playing."""
    chapter = CHAPTERS[name].at(visitor.place)
    acted = visitor.chapter
    return acted if acted and acted.address() == chapter.address() else chapter
