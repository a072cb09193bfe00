"""The views of the Sensitivity page. Each draws its controls, runs its sweep and shows it."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from datasets.source import Context
from experiments import formats, judging
from experiments.run import Result
from experiments.sensitivity import (
    KNOBS,
    METRICS,
    Sweep,
    affects,
    knob_values,
    result_at,
    settings_at,
)
from experiments.settings import plain_message
from pages._ui import jobs, show, state
from views import advice, sweep_charts, tables
from views.board import Board
from views.group_charts import shown_groups

MOST_SECONDS = 120


def one_knob(result: Result) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        knob = _knob("Knob", result)
        sweep = Sweep(result.settings, {knob: _values(knob, result, _count())}, *_seeds(result))
        found = _Found(result, {knob: sweep})
    if found.show(lambda: advice.about_one_knob(sweep, found.tables[knob])):
        eta = _theory_eta(result)
        show.board(sweep_charts.one_knob(sweep, found.tables[knob], eta), "sweep")


def two_knobs(result: Result) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        across = _knob("Across", result, ("length",))
        up = _knob("Up", result, ("length", across), prefer="eta")
        metric = st.selectbox("Colour", METRICS, 1, METRICS.__getitem__, key="sweep-metric")
        count, methods = _count(), result.settings.methods
        method = max(methods, key=lambda name: affects(across, name) + affects(up, name))
        if not (affects(across, method) and affects(up, method)):
            found = None
        else:
            grid = {knob: _values(knob, result, count) for knob in (across, up)}
            sweep = Sweep(result.settings.changed(methods=(method,)), grid, *_seeds(result))
            found = _Found(result, {"grid": sweep})
    if not found:
        show.problem(
            f"No method has both “{KNOBS[across]}” and “{KNOBS[up]}”. Choose another pair."
        )
    elif found.show(lambda: advice.about_two_knobs(sweep, found.tables["grid"])):
        chart = sweep_charts.heat_map(sweep, found.tables["grid"], method, metric)
        if "eta" in grid and (eta := _theory_eta(result)):
            chart.note += f" MVP’s η from theory is {formats.knob_text(eta)}."
        if picked := show.board(Board([chart]), "sweep"):
            point = {knob: grid[knob][round(at)] for knob, at in zip(grid, picked, strict=True)}
            state.open_in_explore(settings_at(result.settings, result.setup.stream, point))


def which_matters(result: Result) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        seeds = _seeds(result)
        sweeps = {k: advice.effect_sweep(result.settings, k, *seeds) for k in advice.SENSIBLE}
        found = _Found(result, sweeps)
    effects = [advice.effect_of(knob, table) for knob, table in found.tables.items()]
    effects.sort(key=lambda effect: -effect.effect)
    if found.show(lambda: advice.about_effects(effects)):
        show.board(Board([sweep_charts.effect_chart(effects)]), "sweep")


def trade_off(result: Result) -> None:
    current = {"m": result.settings.m, "eta": judging.eta_of(result)}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        sweep = advice.trade_off_sweep(result.settings, current["eta"], *_seeds(result))
        found = _Found(result, {"grid": sweep})
    table = found.tables.get("grid")
    if table is None or len(table) < sweep.points:
        found.show(str)
        return
    medians = advice.medians_over_seeds(table)
    best = advice.suggestion(medians)
    found.show(lambda: advice.about_suggestion(medians, best, current))
    marked = {"Suggested": best, "Yours": current}
    show.board(sweep_charts.trade_off(medians, marked, result.setup.stream.unit), "sweep")
    if st.button("Open the suggestion in Explore"):
        state.open_in_explore(result.settings.changed(**best))


def scrub(result: Result) -> None:
    settings, stream = result.settings, result.setup.stream
    with st.container(horizontal=True, vertical_alignment="bottom"):
        knob = _knob("Knob", result)
        values = _values(knob, result, _count())
    groups = shown_groups(result)

    def work(job: jobs.Job, context: Context) -> dict[Any, Any]:
        Sweep(settings, {knob: values}, seeds=1).check(stream, MOST_SECONDS)
        frames: dict[Any, Any] = {}
        for value in values:
            job.progress(len(frames) / len(values), f"{len(frames)} of {len(values)} values")
            run = result_at(settings, stream, {knob: value})
            frames[value] = sweep_charts.scrub_frame(run, groups)
        return frames

    job = jobs.job_for(("scrub", settings, knob, tuple(values)), work)
    if not job.done:
        jobs.watch(job)
    elif job.error:
        show.problem(plain_message(job.error))
    else:
        now = getattr(settings, knob, None) or values[len(values) // 2]
        start = min(range(len(values)), key=lambda index: abs(values[index] - now))
        show.text("Drag the slider. Every value is already computed, with your coin seed.")
        show.board(sweep_charts.scrubber(knob, job.value, start), "sweep")


class _Found:
    """Starts the sweeps unless they are too large, and offers what they have found as CSV."""

    def __init__(self, result: Result, sweeps: dict[str, Sweep]) -> None:
        self.sweeps, self.refusal = sweeps, ""
        self.tables: dict[str, pd.DataFrame] = {}
        try:
            for sweep in sweeps.values():
                sweep.check(result.setup.stream, MOST_SECONDS)
        except ValueError as error:
            self.refusal = plain_message(error)
            state.stop_job()
            return
        self.job = jobs.job_for(repr(sweeps), jobs.sweeping(sweeps))
        self.done = self.job.done  # read first, so that "done" never labels a partial table
        self.tables = found = self.job.value or {}
        st.download_button(
            "CSV",
            lambda: tables.to_csv(pd.concat(found.values())),
            "mvp-sweep.csv",
            on_click="ignore",
            disabled=not (self.done and found),
        )

    def show(self, sentence: Callable[[], str]) -> bool:
        """Says how things stand, and returns whether there is something to draw."""
        if self.refusal or self.job.error:
            show.problem(self.refusal or plain_message(self.job.error))  # type: ignore[arg-type]
            return False
        with st.container(key="sweep-status"):
            if self.done:
                show.headline(sentence())
            else:
                jobs.watch(self.job)
        show.note(advice.about_seeds(next(iter(self.sweeps.values()))))
        return bool(self.tables)


def _knob(label: str, result: Result, without: tuple[str, ...] = (), prefer: str = "m") -> str:
    methods = result.settings.methods
    knobs = [k for k in KNOBS if k not in without and any(affects(k, name) for name in methods)]
    index = knobs.index(prefer) if prefer in knobs else 0
    key = f"sweep-{label}"
    return st.selectbox(
        label, knobs, index, KNOBS.__getitem__, key=key, width=190, persist_state="session"
    )


def _count() -> int:
    return st.number_input(
        "Values", 2, 40, 10, key="sweep-count", width=75, persist_state="session"
    )


def _values(knob: str, result: Result, count: int) -> list[Any]:
    return knob_values(knob, result.settings, result.setup.stream, count)


def _seeds(result: Result) -> tuple[int, bool]:
    kept: dict[str, Any] = {"persist_state": "session"}
    seeds = st.number_input("Seeds", 2, 1000, 10, key="sweep-seeds", width=75, **kept)
    redraw = st.toggle(
        "Redraw data",
        key="sweep-redraw",
        disabled=not result.settings.data.redraws,
        help="Off, a seed changes only MVP’s coin. On, it draws the data afresh too, where it can.",
        **kept,
    )
    return seeds, redraw


def _theory_eta(result: Result) -> float | None:
    if "mvp" not in result.played:
        return None
    return judging.eta_of(Result(result.settings.changed(eta=None), result.setup, {}))


VIEWS: dict[str, Callable[[Result], None]] = {
    "One knob": one_knob,
    "Two knobs": two_knobs,
    "Which knob matters here?": which_matters,
    "Scrub": scrub,
    "Trade-off": trade_off,
}
