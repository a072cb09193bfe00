"""Mounts a sheet, and hands the page what was clicked on it."""

import threading
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from datasets.source import Context
from mvp_core.errors import InputError
from pages._server import state
from pages._ui import job_progress
from pages._ui.show import problem
from views.common.assets import browser_code
from views.common.blocks import to_json
from views.common.sheet import Sheet
from views.common.style import OVER, UNDER

Found = Mapping[Any, Any]

# Progress is a line along the window's foot, so that the sheet keeps its place.
_FOOT = """<style>
.st-key-sheet-progress { position: fixed; inset: auto 0 0; }
.st-key-sheet-progress p { display: none; }
</style>"""


@dataclass
class _Inbox:
    handled: int = 0
    lock: threading.Lock = field(default_factory=threading.Lock)


def _inbox(name: str) -> _Inbox:
    return st.session_state.setdefault(f"inbox-{name}", _Inbox())


def handle(name: str, act: Callable[[str, str], object]) -> None:
    """Gives `act` each new click once, in order, as a verb and its argument.

    `act` must not touch Streamlit or its session state, where the next click can end this run.
    """
    inbox = _inbox(name)
    sent = st.session_state.get(f"sheet-{name}", {}).get("actions") or []
    with inbox.lock:
        for number, action in sent:
            if number > inbox.handled:
                inbox.handled = number
                act(*action.partition(":")[::2])


def actions(name: str) -> list[tuple[str, str]]:
    """What was clicked since the last call."""
    clicked: list[tuple[str, str]] = []
    handle(name, lambda verb, argument: clicked.append((verb, argument)))
    return clicked


def show(name: str, sheet: Sheet) -> None:
    """Its style is `name`.css, among the browser's files."""
    data = to_json({"sheet": sheet, "handled": _inbox(name).handled})
    _component(name)(key=f"sheet-{name}", data=data, on_actions_change=lambda: None)


def show_growing(
    name: str,
    key: Hashable,
    stages: Callable[[Context], Iterable[Found]],
    draw: Callable[[Found], Sheet],
) -> Found | None:
    """Draws each stage of work on built-in data as it comes. Returns the last, once it is in."""

    def work(job: job_progress.Job, context: Context) -> Found:
        for found in stages(context):
            job.value = found
        return job.value

    if st.session_state.get(f"begun-{name}") != key:
        # The first stage is drawn before the rest starts, so that nothing competes with it.
        try:
            show(name, draw(next(iter(stages(Context())))))
        except InputError as error:
            problem(str(error))
            return None
        st.session_state[f"begun-{name}"] = key
        _watch(job_progress.job_for(key, work, public=True))
        return None
    job = job_progress.job_for(key, work, public=True)
    done = job.done  # read first, so that a last result is never missed
    if job.error:
        problem(str(job.error))
        st.button("Try again", on_click=state.stop_job)
        return None
    show(name, draw(job.value or next(iter(stages(Context())))))
    if not done:
        _watch(job)
    return job.value if done else None


def _watch(job: job_progress.Job) -> None:
    st.html(_FOOT)
    with st.container(key="sheet-progress"):
        job_progress.watch(job)


@st.cache_resource(show_spinner=False)
def _component(name: str) -> Callable[..., Any]:
    colours = f".sheet {{ --under: {UNDER}; --over: {OVER}; }}\n"
    return st.components.v2.component(
        f"sheet_{name}",
        css=colours + browser_code("sheet.css", f"{name}.css"),
        js=browser_code("sheet.js"),
    )
