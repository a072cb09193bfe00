"""Asks what a table leaves unclear, with a button for each answer."""

import re
from typing import Any

import streamlit as st

from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui import text
from mvp_explorer.data.upload.detect.questions import Choice, Unclear


def ask(unclear: Unclear) -> None:
    if not unclear.choices:
        text.problem(unclear.question)
        return
    text.notice(f"{unclear.question} Other answers can be set under “Your file”.")
    with st.container(horizontal=True):
        for choice in unclear.choices:
            label = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", choice.label)  # labels are Markdown
            key = f"answer-{choice!r}"  # so that a late click does not answer the next question
            st.button(label, key, type="primary", on_click=_answer, args=(choice,))


def _answer(choice: Choice) -> None:
    data: Any = state.settings().data
    where = (*data.where, choice.where) if choice.where else data.where
    options = dict([choice.option]) if choice.option else {}
    state.visitor().change_data(roles=choice.roles, where=where, **options)
