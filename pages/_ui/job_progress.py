"""Starts a visitor's job, shows its progress, and remembers what has been computed."""

import threading
import time
from collections.abc import Hashable
from contextlib import closing

import pandas as pd
import streamlit as st
from cachetools import LRUCache

from datasets.source import Context
from experiments.sensitivity import Sweep
from pages._server import state
from pages._server.job import Job, Work

_FIRST_WAIT_SECONDS = 0.6
_REDRAW_SECONDS = 1.5
_public: LRUCache = LRUCache(16)  # finished work on built-in data, so a class computes it once
_public_lock = threading.Lock()


def job_for(key: Hashable, work: Work, public: bool = False) -> Job:
    """The visitor's one job. Asking with another key abandons the one before."""
    own = state.visitor()
    if own.job and own.job.key != key:
        state.stop_job()
    with _public_lock:
        known = own.finished.get(key) or _public.get(key)
    if known:
        return known
    if not (own.job and own.job.still_wanted()):
        own.job = Job(key)
        context = own.context.for_worker(own.job.progress)
        context.may_download = own.context.may_download
        context.streams.update(own.context.streams)
        threading.Thread(target=own.job.perform, args=(work, context), daemon=True).start()
        own.job.finished.wait(_FIRST_WAIT_SECONDS)
    job = own.job
    if job.done and not job.error:
        with _public_lock:
            (_public if public else own.finished)[key] = job
    return job


def watch(job: Job) -> None:
    """Shows progress, and redraws the page when there is more to see."""
    drawn = job.value
    drawn_at = time.monotonic()

    @st.fragment(run_every=0.3)
    def bar() -> None:
        job.still_wanted()
        st.progress(job.share, job.text)
        due = drawn is None or time.monotonic() > drawn_at + _REDRAW_SECONDS
        if job.done or (job.value is not drawn and due):
            st.rerun()

    bar()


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
                        job.value = {**tables, name: pd.DataFrame(rows)}
                        shown_at = time.monotonic()
            tables[name] = pd.DataFrame(rows)
        return tables

    return work
