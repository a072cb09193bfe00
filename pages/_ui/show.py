"""Puts text and boards on the page. Text goes as escaped HTML, so none is read as Markdown."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import streamlit as st

from views import markup
from views.assets import board_script, browser_code
from views.board import Board, Scene, to_json
from views.markup import tag


def headline(sentence: str, steady: bool = False) -> None:
    """A steady one keeps room for two lines, so that the charts under it do not jump."""
    st.html(tag("h2", sentence, kind="page-headline" + " steady" * steady))


def text(*content: object) -> None:
    st.html(tag("p", *content, kind="page-text"))


def note(*content: object) -> None:
    st.html(tag("p", *content, kind="page-note"))


def notes(items: Iterable[str]) -> None:
    st.html(tag("div", markup.bullets(items), kind="page-note"))


def notice(message: str) -> None:
    st.html(tag("p", message, kind="notice", role="status"))


def problem(message: str) -> None:
    st.html(tag("p", message, kind="notice", role="alert"))


def table(header: Sequence[object], rows: Iterable[Iterable[object]]) -> None:
    st.html(tag("div", markup.table(header, rows), kind="plain-table"))


def board(
    content: Board, name: str, on_pick: Callable[[str, Any, Any], object] | None = None
) -> list[Any] | None:
    """Returns the x and y that were just clicked on a pickable chart.

    `on_pick` gets the chart's id, x and y before the page runs, so that all of it can follow.
    """
    key = f"board-{name}"

    def picked() -> None:
        if on_pick and (pick := st.session_state[key].picked):
            on_pick(pick["block"], *pick["point"])

    pick = _component()(key=key, data=to_json(content), on_picked_change=picked).picked
    return pick["point"] if pick else None


def deck(scenes: list[Scene]) -> None:
    _component()(key="deck", data=to_json({"scenes": scenes}))


@st.cache_resource(show_spinner=False)
def _component() -> Callable[..., Any]:
    return st.components.v2.component(
        "board",
        css=browser_code("board.css", "walkthrough.css"),
        js=board_script() + browser_code("deck.js", "component.js"),
        isolate_styles=False,
    )
