"""Starts a visitor's job, shows its progress, and remembers what has been computed."""

import threading
import time
from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import closing
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st
from cachetools import LRUCache
from streamlit import runtime

from mvp_core.errors import InputError
from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.server.inbox import Handler
from mvp_explorer.dashboard.server.job import Job, Work
from mvp_explorer.dashboard.ui import text
from mvp_explorer.dashboard.ui.component import show_grid
from mvp_explorer.dashboard.ui.long_work import cancel_button
from mvp_explorer.data.source import Context
from mvp_explorer.experiments.figures import table_of
from mvp_explorer.experiments.sensitivity import Sweep
from mvp_explorer.views.common.blocks import Grid

Found = Mapping[Any, Any]

_FIRST_WAIT_SECONDS = 0.6
_READING_SECONDS = 0.1
_REDRAW_SECONDS = 1.5
_public: LRUCache = LRUCache(16)  # finished work on built-in data, so a class computes it once
_lock = threading.Lock()


def finished_job(key: Hashable) -> Job | None:
    with _lock:
        return state.visitor().belongings.finished_jobs.get(key) or _public.get(key)


def job_for(key: Hashable, work: Work, public: bool = False) -> Job:
    """The visitor's one job. Asking with another key abandons the one before."""
    visitor = state.visitor()
    if visitor.job and visitor.job.key != key:
        visitor.stop_job()
    if finished := finished_job(key):
        return finished
    if visitor.job and not visitor.job.abandoned:
        return visitor.job
    job = visitor.job = start(key, work, public)
    job.finished.wait(_FIRST_WAIT_SECONDS)
    return job


def start(key: Hashable, work: Work, public: bool) -> Job:
    visitor = state.visitor()
    is_connected = partial(runtime.get_instance().is_active_session, visitor.live.streamlit_session)
    job = Job(key, is_connected)
    context = visitor.context.for_worker(job.progress)
    context.may_download = visitor.context.may_download
    context.streams.update(visitor.context.streams)
    kept = _public if public else visitor.belongings.finished_jobs

    def perform() -> None:
        job.perform(work, context)
        if not (job.error or job.abandoned):
            with _lock:
                kept[key] = job

    threading.Thread(target=perform, daemon=True).start()
    return job


def watch(job: Job, redraw_seconds: float = _REDRAW_SECONDS) -> None:
    """Shows progress, and redraws the page when there is more to see."""
    drawn = job.value
    drawn_at = time.monotonic()

    @st.fragment(run_every=0.3)
    def bar() -> None:
        st.progress(job.share, job.text)
        due = drawn is None or time.monotonic() > drawn_at + redraw_seconds
        if job.done or (job.value is not drawn and due):
            st.rerun()

    bar()


def show_growing(
    name: str,
    key: Hashable,
    partial_results: Callable[[Context], Iterable[Found]],
    draw: Callable[[Found], Grid],
    on_action: Handler,
) -> Found | None:
    """Draws the results of work on built-in data as they come. Returns the last, once it is in."""

    def work(job: Job, context: Context) -> Found:
        for found in partial_results(context):
            job.value = found
        return job.value

    def first() -> Found:
        return next(iter(partial_results(Context())))

    if st.session_state.get(f"begun-{name}") != key:
        began = time.monotonic()
        try:
            found = first()
        except InputError as error:
            text.problem(str(error))
            return None
        st.session_state[f"begun-{name}"] = key
        # A result that had to be computed is drawn before the rest starts, so that nothing
        # competes with it. After one that was on disk, the rest is worth waiting for.
        if time.monotonic() > began + _READING_SECONDS:
            show_grid(name, draw(found), on_action)
            watch_at_the_foot(job_for(key, work, public=True))
            return None
    job = job_for(key, work, public=True)
    done = job.done  # read first, so that a last result is never missed
    if job.error:
        text.problem(str(job.error))
        st.button("Try again", on_click=state.visitor().stop_job)
        return None
    show_grid(name, draw(job.value or first()), on_action)
    if done:
        return job.value
    watch_at_the_foot(job)
    return None


def watch_or_cancel(job: Job) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container():
            watch(job)
        cancel_button(job.key)


def watch_at_the_foot(job: Job, redraw_seconds: float = _REDRAW_SECONDS) -> None:
    """As a line along the window's foot, so that the page above keeps its place."""
    with st.container(key="foot-progress"):
        watch(job, redraw_seconds)


def sweeping(sweeps: dict[str, Sweep]) -> Work:
    """Work whose value maps each name to its table so far."""

    def work(job: Job, context: Context) -> dict[str, pd.DataFrame]:
        total = sum(sweep.rows for sweep in sweeps.values())
        count = 0
        shown_at = 0.0
        tables: dict[str, pd.DataFrame] = {}
        for name, sweep in sweeps.items():
            rows = []
            quiet = context.for_worker(lambda *_: job.progress(job.share, job.text))
            quiet.streams = context.streams
            with closing(sweep.batches(quiet)) as batches:
                for batch in batches:
                    rows += batch
                    count += len(batch)
                    job.progress(count / total, f"{count:,} of {total:,} runs")
                    if time.monotonic() > shown_at + 0.5:
                        job.value = {**tables, name: table_of(rows)}
                        shown_at = time.monotonic()
            tables[name] = table_of(rows)
        return tables

    return work
