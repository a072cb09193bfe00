"""The data and settings that Explore and Sensitivity share, and what stands in their way."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from datasets.source import NeedsDownload, NeedsFile, ignore_progress
from datasets.stream import Stream
from datasets.upload.detect.questions import Unclear
from experiments.run import Result, rerun, run_on
from experiments.streams import load_stream
from mvp_core.errors import InputError
from pages._server import state
from pages._ui import show
from pages._ui.file_panel import file_panel
from pages._ui.group_editor import group_editor
from pages._ui.group_list import group_list
from pages._ui.question import ask
from pages._ui.sidebar import sidebar
from pages._ui.sliders import knobs

_QUIET_SECONDS = 0.25


def workspace(live: bool = False) -> Result | None:
    """Draws the controls and any message. After bad input, returns the last good result.

    On a `live` page the knobs redraw the boards while they move.
    """
    own = state.visitor()
    places = sidebar()
    with st.container(key="messages"):  # one slot, so that the charts below keep their place
        place_for_file = st.container()
        with progress_bar():
            result, stream = current_result()
        current = result if result and result.settings == own.settings else None
        with place_for_file:
            _file(current)
    own.stage.hold(current)
    with places.knobs:
        knobs(live)
    if current:
        with places.timing:
            show.note(current.setup.timing.text)
    if stream:
        with places.groups:
            group_list(stream)
    if places.group_editor:
        with places.group_editor:
            group_editor(stream)
    return result


def _file(result: Result | None) -> None:
    """The panel folds away when a new file gives a result, and a line says how it was read."""
    files = getattr(state.settings().data, "files", None)
    seen = (files, bool(result))
    before = st.session_state.get("file-seen", (None, False))
    if seen != before and (files != before[0] or result or not files):
        st.session_state["fold-Your file"] = not result
        st.session_state["file-seen"] = seen
    file_panel()
    if files and result and not st.session_state.get("fold-Your file"):
        show.note(result.setup.stream.taken_as)


def current_result() -> tuple[Result | None, Stream | None]:
    own = state.visitor()
    show_refusal()
    for known in (own.result, own.stage.latest):
        if known and known.settings == own.settings:
            own.result = known
            return known, known.setup.stream
    stream = _stream(own)
    if stream:
        try:
            quick = own.result and rerun(own.result, own.settings)
            own.result = quick or run_on(stream, own.settings)
        except InputError as error:
            show.problem(str(error))
    if own.result and own.result.settings != own.settings:
        show.note(
            f"Below is the last result, for earlier settings, on {own.result.setup.stream.title}."
        )
    return own.result, stream


def show_refusal() -> None:
    if refusal := state.visitor().refusals.pop("page", None):
        show.problem(refusal)


def _stream(own: state.Visitor) -> Stream | None:
    data = own.settings.data
    if not own.failure or own.failure[0] != data:
        try:
            return load_stream(data, own.context)
        except NeedsFile as need:
            own.result = None  # another data set's charts would pass for the file's
            show.notice(str(need))
            return None
        except NeedsDownload as need:
            offer_download(str(need))
            return None
        except Unclear as unclear:
            own.result = None  # another data set's charts would pass for the answer
            ask(unclear)
            return None
        except InputError as error:
            own.failure = (data, str(error))
    show.problem(own.failure[1])
    if not data.private:
        st.button("Try again", on_click=lambda: setattr(own, "failure", None))
    return None


def offer_download(reason: str) -> None:
    context = state.visitor().context
    show.notice(f"{reason} It is fetched once and kept on disk.")
    st.button("Download", type="primary", on_click=lambda: setattr(context, "may_download", True))


@contextmanager
def progress_bar() -> Iterator[None]:
    """Shows the progress of this visitor's loading, unless that is over at once."""
    context = state.visitor().context
    slot = st.empty()
    due = time.monotonic() + _QUIET_SECONDS

    def report(share: float, text: str) -> None:
        nonlocal due
        if share == 0 or time.monotonic() > due:
            slot.progress(min(float(share), 1.0), text)
            due = time.monotonic() + 0.1

    context.progress = report
    try:
        yield
    finally:
        context.progress = ignore_progress
    slot.empty()
