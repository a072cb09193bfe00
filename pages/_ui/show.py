"""Puts text and boards on the page. Text goes as escaped HTML, so none is read as Markdown."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import streamlit as st

from views.common import markup
from views.common.assets import board_script, browser_code
from views.common.blocks import Board, to_json
from views.common.markup import tag


def headline(sentence: str) -> None:
    st.html(tag("h2", sentence, kind="page-headline"))


def text(*content: object) -> None:
    st.html(tag("p", *content, kind="page-text"))


def note(*content: object) -> None:
    st.html(tag("p", *content, kind="page-note"))


def notice(message: str) -> None:
    st.html(tag("p", message, kind="notice", role="status"))


def problem(message: str) -> None:
    st.html(tag("p", message, kind="notice", role="alert"))


def table(header: Sequence[object], rows: Iterable[Iterable[object]]) -> None:
    st.html(tag("div", markup.table(header, rows), kind="plain-table"))


def board(
    content: Board,
    name: str,
    on_pick: Callable[..., object] | None = None,
    heard: int | None = None,
) -> list[Any] | None:
    """Returns what was just clicked: a point's x and y, a row's name, or a button's `data-pick`.

    `on_pick` gets the block's id and the same before the page runs, so that all of it can follow.
    A board that the knobs redraw needs the last of their messages that it has `heard`.
    """
    key = f"board-{name}"

    def picked() -> None:
        if on_pick and (pick := st.session_state[key].picked):
            on_pick(pick["block"], *pick["point"])

    live = {} if heard is None else {"place": name, "heard": heard}
    data = to_json({**vars(content), **live})
    pick = _component()(key=key, data=data, on_picked_change=picked).picked
    return pick["point"] if pick else None


def knobs(content: dict[str, Any], on_move: Callable[[Any], object]) -> None:
    def moved() -> None:
        on_move(st.session_state["knobs"].moved)

    _component()(key="knobs", data=to_json(content), on_moved_change=moved)


@st.cache_resource(show_spinner=False)
def _component() -> Callable[..., Any]:
    return st.components.v2.component(
        "board",
        css=browser_code("board.css", "controls.css"),
        js=board_script() + browser_code("live.js", "knobs.js", "component.js"),
        isolate_styles=False,
    )
