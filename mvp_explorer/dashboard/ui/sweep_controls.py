"""What the views of Sensitivity share: their controls, and a sweep that runs behind the page."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from mvp_core.errors import InputError
from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui import job_progress, text
from mvp_explorer.experiments.bands import with_band_widths, without_band_widths
from mvp_explorer.experiments.run import Result
from mvp_explorer.experiments.sensitivity import KNOBS, METRICS, Sweep, affects
from mvp_explorer.views.export import tables

MOST_SECONDS = 120
_KEPT: dict[str, Any] = {"persist_state": "session"}


class Controls:
    """One row of controls under the page's tabs. The headline's place is above those."""

    def __init__(self, result: Result, status: Any) -> None:
        self.result = result
        self.status = status
        self.row = st.container(horizontal=True, vertical_alignment="center")

    def knob(self, label: str, without: tuple[str, ...] = (), prefer: str = "m") -> str:
        methods = self.result.settings.methods
        knobs = [k for k in KNOBS if k not in without and any(affects(k, m) for m in methods)]
        return self._choice(label, {knob: KNOBS[knob] for knob in knobs}, prefer)

    def figure(self, among: Iterable[str], label: str = "Figure") -> str:
        return self._choice(label, {name: METRICS[name] for name in among}, "lowest_group")

    def effort(self, values: bool = True) -> tuple[int, int, bool]:
        """How many values, how many seeds, and whether a seed redraws the data."""
        with self.row.popover("Seeds and values"):
            seeds = st.number_input("Seeds", 2, 1000, 10, key="sweep-seeds", **_KEPT)
            count = st.number_input(
                "Values", 2, 40, 10, key="sweep-count", disabled=not values, **_KEPT
            )
            redraw = st.toggle(
                "Redraw data",
                key="sweep-redraw",
                disabled=not self.result.settings.data.redraws,
                help="Off, a seed changes only MVP’s coin. On, it draws the data afresh too.",
                **_KEPT,
            )
        return count, seeds, redraw

    def run(
        self, sweeps: dict[str, Sweep], sentence: Callable[[dict], str]
    ) -> dict[str, pd.DataFrame]:
        """Starts the sweeps unless they are too large, and returns what they have found so far."""
        try:
            for sweep in sweeps.values():
                sweep.check(self.result.setup.stream, MOST_SECONDS)
        except InputError as error:
            state.visitor().stop_job()
            text.problem(str(error))
            return {}
        sweeps = {name: replace(sweep, bands=True) for name, sweep in sweeps.items()}
        job = job_progress.job_for(repr(sweeps), job_progress.sweeping(sweeps))
        done = job.done  # read first, so that "done" never labels a partial table
        measured = job.value or {}
        found = {name: with_band_widths(table) for name, table in measured.items()}
        self.row.download_button(
            "CSV",
            lambda: tables.to_csv(without_band_widths(pd.concat(measured.values()))),
            "mvp-sweep.csv",
            on_click="ignore",
            disabled=not (done and found),
        )
        if job.error:
            text.problem(str(job.error))
            return {}
        with self.status:
            if done:
                text.headline(sentence(found))
            else:
                job_progress.watch(job)
        return found

    def _choice(self, label: str, names: dict[str, str], prefer: str) -> str:
        return self.row.selectbox(
            label,
            names,
            list(names).index(prefer) if prefer in names else 0,
            lambda name: f"{label}: {names[name]}",
            key=f"sweep-{label}",
            label_visibility="collapsed",
            **_KEPT,
        )
