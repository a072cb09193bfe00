"""Puts text on the page, with controls in place of flags. None of it is read as Markdown."""

from collections.abc import Iterable, Sequence

import streamlit as st

from mvp_explorer.views.common import markup
from mvp_explorer.views.common.controls import naming_controls
from mvp_explorer.views.common.markup import tag


def headline(sentence: str) -> None:
    st.html(markup.page_headline(sentence))


def paragraph(*content: object) -> None:
    st.html(tag("p", *content, kind="page-text"))


def note(message: str) -> None:
    st.html(tag("p", naming_controls(message), kind="page-note"))


def notice(message: str) -> None:
    st.html(tag("p", naming_controls(message), kind="notice", role="status"))


def problem(message: str, kind: str = "") -> None:
    st.html(tag("p", naming_controls(message), kind=f"notice {kind}", role="alert"))


def table(header: Sequence[object], rows: Iterable[Iterable[object]]) -> None:
    st.html(tag("div", markup.table(header, rows), kind="plain-table"))
