"""Draws the sidebar, loads the data and runs the methods, or shows why that failed."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from mvp_core.errors import InputError
from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui import long_work, text
from mvp_explorer.dashboard.ui.file_panel import file_panel
from mvp_explorer.dashboard.ui.group_editor import group_editor
from mvp_explorer.dashboard.ui.group_list import group_list, split_buttons
from mvp_explorer.dashboard.ui.question import ask
from mvp_explorer.dashboard.ui.sidebar import error_model_switch, sidebar
from mvp_explorer.dashboard.ui.sliders import data_sliders, sliders
from mvp_explorer.data.source import NeedsDownload, NeedsFile, ignore_progress
from mvp_explorer.data.stream import Stream
from mvp_explorer.data.upload.detect.questions import Unclear
from mvp_explorer.experiments.cost import estimated_seconds
from mvp_explorer.experiments.run import Result, rerun, run_on
from mvp_explorer.experiments.streams import load_stream

_QUIET_SECONDS = 0.75


def controls_and_result(live: bool = False) -> Result | None:
    """Draws the controls and any message, and returns the result.

    On a `live` page the sliders redraw the charts while they move, and the last good result stays
    after bad input.
    """
    visitor = state.visitor()
    places = sidebar()
    place_for_file = st.container(key="file")
    # One slot, so that the charts below keep their place.
    with st.container(key="messages"), progress_bar():
        result, stream = current_result()
        current = result if result and result.settings == visitor.settings else None
        if live and result and not current:
            title = result.setup.stream.title
            text.note(f"Below is the last result, for earlier settings, on {title}.")
    with place_for_file:
        _file(current)
    visitor.live.start_from(current)
    with places.data_sliders:
        data_sliders(live)
    with places.sliders:
        sliders(live)
    data = visitor.settings.data
    if current and (data.is_from_a_file or data.horizon is not None):
        with places.under_the_knobs:
            text.note(current.setup.timing.text)
    if stream:
        with places.under_the_knobs:
            error_model_switch(stream)
        with places.groups:
            group_list(stream)
    if places.group_editor:
        with places.group_editor:
            if stream:
                split_buttons(stream)
            group_editor(stream)
    return result if live else current


def _file(result: Result | None) -> None:
    """The panel folds away when a new file gives a result."""
    files = getattr(state.settings().data, "files", None)
    seen = (files, bool(result))
    before = st.session_state.get("file-seen", (None, False))
    if seen != before and (files != before[0] or result or not files):
        st.session_state["fold-Your file"] = not result
        st.session_state["file-seen"] = seen
    file_panel()


def current_result() -> tuple[Result | None, Stream | None]:
    visitor = state.visitor()
    show_messages()
    for ready in (visitor.result, visitor.live.latest):
        if ready and ready.settings == visitor.settings:
            visitor.result = ready
            return ready, ready.setup.stream
    stream = _stream(visitor)
    if stream:
        try:
            _play(visitor, stream)
        except InputError as error:
            text.problem(str(error))
    return visitor.result, stream


def _play(visitor: state.Visitor, stream: Stream) -> None:
    settings = visitor.settings
    seconds = estimated_seconds(settings, stream)
    if not long_work.may_start(settings, "run", seconds):
        return
    progress = visitor.context.progress
    with long_work.cancellable(settings, seconds), visitor.live.timed():
        replayed = visitor.result and rerun(visitor.result, settings, progress)
        visitor.result = replayed or run_on(stream, settings, progress)


def show_messages() -> None:
    """Each is shown once."""
    visitor = state.visitor()
    if refusal := visitor.refusals.pop("page", None):
        text.problem(refusal, kind="refusal")
    if visitor.notice:
        text.notice(visitor.notice)
        visitor.notice = ""


def _stream(visitor: state.Visitor) -> Stream | None:
    data = visitor.settings.data
    if not visitor.failure or visitor.failure[0] != data:
        try:
            return load_stream(data, visitor.context)
        except NeedsFile as need:
            visitor.result = None  # another data set's charts would pass for the file's
            text.notice(str(need))
            return None
        except NeedsDownload as need:
            offer_download(str(need))
            return None
        except Unclear as unclear:
            visitor.result = None  # another data set's charts would pass for the answer
            ask(unclear)
            return None
        except InputError as error:
            visitor.failure = (data, str(error))
    text.problem(visitor.failure[1])
    if not data.private:
        st.button("Try again", on_click=lambda: setattr(visitor, "failure", None))
    return None


def offer_download(reason: str) -> None:
    context = state.visitor().context
    text.notice(f"{reason} It is fetched once and kept on disk.")
    st.button("Download", type="primary", on_click=lambda: setattr(context, "may_download", True))


@contextmanager
def progress_bar() -> Iterator[None]:
    """Shows the progress of this visitor's loading, unless that is over at once."""
    context = state.visitor().context
    slot = st.empty()
    due = time.monotonic() + _QUIET_SECONDS

    def report(share: float, about: str) -> None:
        nonlocal due
        if share == 0 or time.monotonic() > due:
            slot.progress(min(float(share), 1.0), about)
            due = time.monotonic() + 0.1

    context.progress = report
    try:
        yield
    finally:
        if context.progress is report:  # or a later run of the page has begun
            context.progress = ignore_progress
    slot.empty()
