"""One visitor's settings, place and last result."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from mvp_core.errors import InputError
from mvp_explorer.dashboard.server import address
from mvp_explorer.dashboard.server.address import Place
from mvp_explorer.dashboard.server.belongings import COOKIE, Belongings
from mvp_explorer.dashboard.server.inbox import Inbox
from mvp_explorer.dashboard.server.job import Job
from mvp_explorer.dashboard.server.live_session import LiveSession
from mvp_explorer.dashboard.server.navigation import chosen_page, script_of
from mvp_explorer.data.options import named_by_title
from mvp_explorer.data.source import Context, Source
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.run import Result
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.lessons.presets import landing
from mvp_explorer.views.explore.actions import TRYING, settings_after
from mvp_explorer.views.learn.chapter import Chapter


@dataclass
class Visitor:
    """Its methods leave Streamlit alone, so that the handler of a click may call them."""

    live: LiveSession
    inbox: Inbox
    settings: Settings = field(default_factory=landing)
    place: Place = field(default_factory=Place)
    belongings: Belongings = field(default_factory=Belongings)
    context: Context = field(init=False)
    result: Result | None = None  # the last good one, which stays on screen after bad input
    pinned: Result | None = None
    followed: str | None = None  # the name of the group that the charts follow
    tried: str | None = None  # the name of the weak spot whose before and after are shown
    refusals: dict[str, str] = field(default_factory=dict)  # by the place that shows them
    failure: tuple[Source, str] | None = None  # kept, so that a slider does not repeat a download
    chapter: Chapter | None = None  # of Learn, as the last act left it
    notice: str = ""  # shown once, above the run
    page: str = ""
    wants_explore: bool = False
    has_routes: bool = True  # not on a host that runs the app as a plain script
    script_route_is_blocked: bool = False
    job: Job | None = None
    export: Job | None = None  # the offline file, which goes on whatever page is open
    decision: tuple[Hashable, bool] | None = None  # to start some long work, or to cancel it
    recomputed_at: dict[str, float] = field(default_factory=dict)  # by page, when that was asked

    def __post_init__(self) -> None:
        self.context = Context(files=self.belongings.files)

    def has_files(self, data: Source) -> bool:
        files = getattr(data, "files", ())
        return bool(files) and all(file.digest in self.context.files for file in files)

    def adopt(self, make: Callable[[], Settings], place: str = "page") -> bool:
        """Takes the new settings, or keeps the old ones and notes why."""
        try:
            with named_by_title():
                self.settings = make()
        except InputError as error:
            self.refusals[place] = str(error)
            return False
        return True

    def change(self, **changes: Any) -> None:
        self.adopt(lambda: self.settings.changed(**changes))

    def change_data(self, **changes: Any) -> None:
        self.edit_data(lambda data: data.changed(**changes))

    def edit_data(self, edited: Callable[[Any], Source]) -> None:
        self.adopt(lambda: self.settings.with_edited_data(edited(self.settings.data)))

    def load_settings(self, content: bytes) -> None:
        if not self.adopt(lambda: storage.from_json(content)):
            is_usual = self.settings == landing()
            kept = "The default settings are shown." if is_usual else "Yours are kept."
            self.refusals["page"] += f" {kept}"

    def follow(self, group: str) -> None:
        """A second click lets the group go."""
        self.followed = None if self.followed == group else group

    def click(self, shown: Result, verb: str, argument: str) -> None:
        """In Explore's pictures. If the settings have moved on, what they show is stale."""
        if verb == "follow":
            self.follow(argument)
        elif verb == "back":
            self.tried = None
        elif shown.settings == self.settings:
            is_taken = self.adopt(lambda: settings_after(shown, verb, argument))
            if is_taken and verb in TRYING:
                self.tried = argument
            elif verb == "remove":
                self.tried = None

    def open_in_explore(self, settings: Settings, notice: str = "") -> None:
        """For a click's handler or a button's callback, which come before the page is chosen."""
        self.settings = settings
        self.notice = notice
        self.place.pop("view", None)
        self.wants_explore = True

    def stop_job(self) -> None:
        if self.job and not self.job.done:
            self.job.abandoned = True
        self.job = None


def begin_visit() -> None:
    if "visitor" not in st.session_state:
        run = get_script_run_ctx()
        live = LiveSession(run.session_id if run else "")
        belongings = Belongings.of(st.context.cookies.get(COOKIE))
        st.session_state.visitor = Visitor(live, Inbox(live.token), belongings=belongings)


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


def read_address() -> None:
    """Only on arrival, and after Back or Forward: otherwise it may be a step behind."""
    user = visitor()
    if user.page and not address.came_through_history():
        return
    place = address.read_place()
    user.place.clear()
    user.place.update(place)
    if not user.adopt(lambda: address.read_settings(otherwise=user.settings)):
        kept = "Your settings are kept." if user.page else "The default settings are shown."
        user.refusals["page"] += f" {kept}"


def arrive(page: str) -> None:
    user = visitor()
    if user.wants_explore:
        if page != "Explore":
            st.switch_page(script_of("explore"))
        user.wants_explore = False
    if page != user.page:
        user.stop_job()
        user.decision = None
        user.chapter = None
    user.page = page
    user.belongings.remember(user.settings)
    address.write(user.settings, user.place)
