"""One visitor's settings, files and last result, and the link that restores the settings."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st
from cachetools import LRUCache
from streamlit.runtime.scriptrunner import get_script_run_ctx

from mvp_core.errors import InputError
from mvp_core.groups import Group
from mvp_explorer.dashboard.server.inbox import Inbox
from mvp_explorer.dashboard.server.job import Job
from mvp_explorer.dashboard.server.live_session import LiveSession
from mvp_explorer.dashboard.server.navigation import chosen_page, script_of
from mvp_explorer.data.source import Context, Source
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.run import Result
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.lessons.presets import LANDING, PRESETS


@dataclass
class Visitor:
    """Its methods leave Streamlit alone, so that the handler of a click may call them."""

    live: LiveSession
    inbox: Inbox
    settings: Settings = LANDING
    context: Context = field(default_factory=Context)
    result: Result | None = None  # the last good one, which stays on screen after bad input
    pinned: Result | None = None
    followed: str | None = None  # the name of the group that the charts follow
    tried: str | None = None  # the name of the weak spot whose before and after are shown
    refusals: dict[str, str] = field(default_factory=dict)  # by the place that shows them
    failure: tuple[Source, str] | None = None  # kept, so that a slider does not repeat a download
    # Each data set's options and groups, by its kind, for when the visitor comes back to it.
    earlier_data: dict[str, tuple[Source, tuple[Group, ...] | None]] = field(default_factory=dict)
    page: str = ""
    wants_explore: bool = False
    has_routes: bool = True  # not on a host that runs the app as a plain script
    script_route_is_blocked: bool = False
    job: Job | None = None
    finished: LRUCache = field(default_factory=lambda: LRUCache(8))

    def adopt(self, make: Callable[[], Settings], place: str = "page") -> bool:
        """Takes the new settings, or keeps the old ones and notes why."""
        try:
            self.settings = make()
        except InputError as error:
            self.refusals[place] = str(error)
            return False
        return True

    def change(self, **changes: Any) -> None:
        self.adopt(lambda: self.settings.changed(**changes))

    def change_data(self, **changes: Any) -> None:
        self.adopt(lambda: self.settings.changed(data=self.settings.data.changed(**changes)))

    def follow(self, group: str) -> None:
        """A second click lets the group go."""
        self.followed = None if self.followed == group else group

    def open_in_explore(self, settings: Settings) -> None:
        """For a click's handler or a button's callback, which come before the page is chosen."""
        self.settings = settings
        self.wants_explore = True

    def stop_job(self) -> None:
        if self.job:
            self.job.abandon()
        self.job = None


def begin_visit() -> None:
    if "visitor" not in st.session_state:
        run = get_script_run_ctx()
        live = LiveSession(run.session_id if run else "")
        st.session_state.visitor = Visitor(live, Inbox(live.token))


def visitor() -> Visitor:
    if "visitor" not in st.session_state:
        # Under a plain script, Streamlit runs a linked page by itself, past the router, until it
        # has been given a menu of pages once.
        begin_visit()
        chosen_page()
        st.rerun()
    return st.session_state.visitor


def settings() -> Settings:
    return visitor().settings


def arrive(page: str) -> None:
    """The link is read only once: later on, the browser may send one that is a step behind."""
    user = visitor()
    query = st.query_params
    if user.wants_explore:
        if page != "Explore":
            st.switch_page(script_of("explore"))
        user.wants_explore = False
    if not user.page and ("s" in query or "preset" in query) and not user.adopt(_linked):
        user.refusals["page"] += " The default settings are shown."
    if page != user.page:
        user.stop_job()
    user.page = page
    if (token := storage.to_token(user.settings)) != query.get("s"):
        query.from_dict({"s": token})


def _linked() -> Settings:
    if "s" in st.query_params:
        return storage.from_token(st.query_params["s"])
    name = st.query_params["preset"]
    if name not in PRESETS:
        raise InputError(f"There is no preset “{name:.40}”. There are: {', '.join(PRESETS)}.")
    return PRESETS[name]
