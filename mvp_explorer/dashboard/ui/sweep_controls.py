"""What the views of Sensitivity share: their controls, and a sweep that runs behind the page."""

from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd
import streamlit as st
from joblib import cpu_count

from mvp_core.errors import InputError
from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.ui import fields, job_progress, long_work, text
from mvp_explorer.experiments.bands import exported_units, with_band_widths
from mvp_explorer.experiments.figures import METRICS, faults_in
from mvp_explorer.experiments.run import Result
from mvp_explorer.experiments.sensitivity import Sweep
from mvp_explorer.experiments.sweep_knobs import knobs_of
from mvp_explorer.views.export import tables

_SEEDS = range(2, 1001)
_VALUES = range(2, 41)
_USUAL_COUNT = 10


class Controls:
    """One row of controls under the page's tabs. The headline's place is above those."""

    def __init__(self, result: Result, status: Any) -> None:
        self.result = result
        self.settings = result.working_settings
        self.status = status
        self.place = state.visitor().place
        self.row = st.container(horizontal=True, vertical_alignment="center")

    def knob(self, label: str, without: tuple[str, ...] = (), prefer: str = "m") -> str:
        knobs = knobs_of(self.settings).items()
        titles = {name: knob.title for name, knob in knobs if knob.range and name not in without}
        return self.choice(label, titles, prefer)

    def figure(self, among: Iterable[str], label: str = "Figure") -> str:
        return self.choice(label, {name: METRICS[name] for name in among}, "lowest_group")

    def effort(self, values: bool = True) -> tuple[int, int, bool]:
        """How many values, how many seeds, and whether a seed redraws the data."""
        redraws = self.settings.data.redraws
        usual = "on" if self.settings.data.is_simulated else "off"
        redraw = self.place.choice("redraw", ("on", "off"), usual) == "on"
        with self.row.popover("Seeds and values"):
            seeds = self._count("Seeds", _SEEDS)
            count = self._count("Values", _VALUES, disabled=not values)
            fields.toggle(
                "Redraw data",
                redraw,
                lambda on: self.place.update(redraw="on" if on else "off"),
                disabled=not redraws,
                help="Off, a seed changes only MVP’s coin. On, it draws the data afresh too.",
            )
        return count, seeds, redraw

    def run(
        self, sweeps: dict[str, Sweep], sentence: Callable[[dict], str]
    ) -> dict[str, pd.DataFrame]:
        """Starts the sweeps unless they are too large, and returns what they have found so far."""
        stream = self.result.setup.stream
        try:
            for sweep in sweeps.values():
                sweep.check(stream)
        except InputError as error:
            state.visitor().stop_job()
            text.problem(str(error))
            return {}
        key = tuple((name, sweep.key) for name, sweep in sweeps.items())
        seconds = sum(sweep.estimated_seconds(stream) for sweep in sweeps.values()) / cpu_count()
        with self.status:
            if not (job_progress.finished_job(key) or long_work.may_start(key, "sweep", seconds)):
                return {}
        job = job_progress.job_for(key, job_progress.sweeping(sweeps))
        done = job.done  # read first, so that "done" never labels a partial table
        measured = job.value or {}
        for fault in (fault for table in measured.values() for fault in faults_in(table)):
            text.problem(fault)
        found = {name: with_band_widths(table) for name, table in measured.items() if len(table)}
        self.row.download_button(
            "CSV",
            lambda: tables.to_csv(pd.concat(measured.values()).assign(**exported_units(stream))),
            "mvp-sweep.csv",
            on_click="ignore",
            disabled=not (done and found),
        )
        if job.error:
            text.problem(str(job.error))
            return {}
        with self.status:
            if done and found:
                text.headline(sentence(found))
            elif not done:
                job_progress.watch_or_cancel(job)
        return found

    def choice(self, label: str, names: dict[str, str], prefer: str) -> str:
        name = label.lower().replace(" ", "-")
        chosen = self.place.choice(name, names, prefer)
        with self.row:
            fields.select(
                label,
                {option: f"{label}: {text}" for option, text in names.items()},
                chosen,
                lambda option: self.place.update({name: option}),
                label_visibility="collapsed",
            )
        return chosen

    def _count(self, label: str, allowed: range, disabled: bool = False) -> int:
        name = label.lower()
        count = self.place.number(name, allowed, _USUAL_COUNT)
        binding = fields.bound(label, count, lambda new: self.place.update({name: str(new)}))
        st.number_input(label, allowed[0], allowed[-1], count, disabled=disabled, **binding)
        return count
