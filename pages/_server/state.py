"""One visitor's settings, files and last result, and the link that restores the settings."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st
from cachetools import LRUCache
from streamlit.runtime.scriptrunner import get_script_run_ctx

from datasets.source import Context, Source
from experiments import storage
from experiments.run import Result
from experiments.settings import Settings
from lessons.presets import LANDING, PRESETS
from mvp_core.errors import InputError
from pages._server.job import Job
from pages._server.live_session import Stage


@dataclass
class Visitor:
    stage: Stage
    settings: Settings = LANDING
    context: Context = field(default_factory=Context)
    result: Result | None = None  # the last good one, which stays on screen after bad input
    pinned: Result | None = None
    followed: str | None = None  # the name of the group that the charts follow
    refusals: dict[str, str] = field(default_factory=dict)  # by the place that shows them
    failure: tuple[Source, str] | None = None  # kept, so that a slider does not repeat a download
    page: str = ""
    job: Job | None = None
    finished: LRUCache = field(default_factory=lambda: LRUCache(8))


def visitor() -> Visitor:
    if "visitor" not in st.session_state:
        run = get_script_run_ctx()
        st.session_state.visitor = Visitor(Stage(run.session_id if run else ""))
    return st.session_state.visitor


def settings() -> Settings:
    return visitor().settings


def adopt(make: Callable[[], Settings], place: str = "page") -> bool:
    """Takes the new settings, or keeps the old ones and notes why."""
    try:
        made = make()
    except InputError as error:
        visitor().refusals[place] = str(error)
        return False
    visitor().settings = made
    return True


def change(**changes: Any) -> None:
    adopt(lambda: settings().changed(**changes))


def change_data(**changes: Any) -> None:
    adopt(lambda: settings().changed(data=settings().data.changed(**changes)))


def stop_job() -> None:
    own = visitor()
    if own.job:
        own.job.abandon()
    own.job = None


def open_in_explore(chosen: Settings) -> None:
    visitor().settings = chosen
    st.switch_page("explore.py")


def arrive(page: str) -> None:
    """The link is read only once: later on, the browser may send one that is a step behind."""
    own = visitor()
    query = st.query_params
    if not own.page and ("s" in query or "preset" in query) and not adopt(_linked):
        own.refusals["page"] += " The default settings are shown."
    if page != own.page:
        stop_job()
    own.page = page
    if (token := storage.to_token(own.settings)) != query.get("s"):
        query.from_dict({"s": token})


def _linked() -> Settings:
    if "s" in st.query_params:
        return storage.from_token(st.query_params["s"])
    name = st.query_params["preset"]
    if name not in PRESETS:
        raise InputError(f"There is no preset “{name:.40}”. There are: {', '.join(PRESETS)}.")
    return PRESETS[name]
