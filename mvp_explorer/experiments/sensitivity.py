"""Sweeps of any setting over seeds, on a data set with its groups."""

import time
from collections.abc import Generator, Hashable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from math import prod
from typing import Any

import numpy as np
import pandas as pd

from mvp_core.errors import InputError
from mvp_core.evaluation.metrics import Summary
from mvp_core.evaluation.sweeps import Point, Row, over_grid
from mvp_explorer.data.source import Context, Progress, ignore_progress
from mvp_explorer.data.stream import Stream
from mvp_explorer.experiments.cost import estimated_seconds
from mvp_explorer.experiments.formats import GIVEN
from mvp_explorer.experiments.run import MethodRun, contenders
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.setup import Setup, prepare
from mvp_explorer.experiments.streams import load_stream
from mvp_explorer.experiments.sweep_knobs import (
    affects,
    check_value,
    cuts_short,
    is_of_the_methods,
    knob_named,
    settings_at,
)

MAX_RUNS = 200_000
MOST_SECONDS = 3600
METRICS = {
    "coverage": "Coverage",
    "lowest_group": "Lowest group",
    "worst_group_error": "Worst-group error",
    "calibration_error": "Threshold-calibration error",
    "lowest_stretch": "Lowest stretch",
    "mean_width": "Mean width",
    "median_width": "Median width",
    "unbounded_share": "Share of unbounded sets",
}
_POINTS_PER_JOB = 10
_STREAMS_KEPT = 16


def _is_random(settings: Settings, stream: Stream, method: str) -> bool:
    """The seed reaches every method through jitter and through a resampled warm-up."""
    return settings.jitter or stream.weights is not None or affects("seed", method)


@dataclass(frozen=True)
class Sweep:
    """With `redraw`, a seed redraws the data where it can; else it changes only the coin."""

    settings: Settings
    grid: Mapping[str, Sequence[Any]]
    seeds: int = 10
    redraw: bool = False
    halves: bool = False  # also score the earlier and the later half apart

    @property
    def key(self) -> Hashable:
        """The same for sweeps that differ only in the present value of a knob that they vary."""
        numbers = self.settings.numbers()
        varied = {knob: values[0] for knob, values in self.grid.items() if knob in numbers}
        grid = tuple((knob, tuple(values)) for knob, values in self.grid.items())
        return self.settings.with_numbers(varied), grid, self.seeds, self.redraws, self.halves

    def title(self, knob: str) -> str:
        return knob_named(knob, self.settings).title

    @property
    def redraws(self) -> bool:
        return self.redraw and self.settings.data.redraws

    @property
    def points(self) -> int:
        return prod(len(values) for values in self.grid.values())

    @property
    def rows(self) -> int:
        return self.points * self.seeds * len(self.settings.methods)

    def estimated_seconds(self, stream: Stream) -> float:
        """On one core."""
        settings = self.settings
        streams = self.seeds if self.redraws else 1
        of_data = [k for k in self.grid if settings.data.own_name(k) in settings.data.numbers()]
        largest = settings.with_numbers({k: max(self.grid[k]) for k in of_data}).data
        loads = streams * prod(len(self.grid[k]) for k in of_data) if of_data or self.redraws else 0
        seconds = loads * largest.seconds_to_load()
        lengths = [self.grid[k] for k in ("length", "rounds") if k in self.grid]
        stretch = float(np.mean(lengths[0])) / len(stream) if lengths else 1
        means = {k: round(np.mean(self.grid[k])) for k in ("m", "lookback") if k in self.grid}
        for method in settings.methods:
            points = prod(len(v) for k, v in self.grid.items() if affects(k, method))
            seeds = self.seeds if _is_random(settings, stream, method) else streams
            middling = settings.changed(methods=(method,), **means)
            each = stretch * estimated_seconds(middling, stream, prepared=self._prepared)
            seconds += points * seeds * each
        return seconds

    @property
    def _prepared(self) -> bool:
        """Whether the runs share their groups and their error model."""
        return "delta" not in self.grid and all(map(is_of_the_methods, self.grid))

    def check(self, stream: Stream) -> None:
        if self.seeds < 1 or not self.points:
            raise InputError("A sweep needs at least one seed and one value per parameter.")
        for knob, values in self.grid.items():
            knob_named(knob, self.settings)
            for value in values:
                check_value(knob, value, self.settings, stream)
        seconds = self.estimated_seconds(stream)
        if seconds > MOST_SECONDS or self.rows > MAX_RUNS:
            raise InputError(
                f"This sweep has {self.rows:,} runs and would take about {seconds:,.0f} seconds "
                f"on one core. The limits are {MAX_RUNS:,} runs and {MOST_SECONDS:,} seconds. "
                "Use fewer values, seeds, methods or rounds."
            )

    def batches(self, context: Context, n_jobs: int = -1) -> Generator[list[Row]]:
        """Every thread reports to `context.progress`, which may raise to stop the sweep."""
        shared = _Runner(self, self.settings, load_stream(self.settings.data, context), context)

        def work(seed: int, points: list[Point]) -> list[Row]:
            settings = self.settings.reseeded(seed, self.redraw)
            runner = shared
            if settings.data != self.settings.data:
                stream = settings.data.load(context.for_worker(context.progress))
                runner = _Runner(self, settings, stream, context)
            return [row for point in points for row in runner.rows(settings, point)]

        size = self.points if self.redraws else _POINTS_PER_JOB
        return over_grid(work, self.grid, self.seeds, size, n_jobs)

    def table(self, context: Context, n_jobs: int = -1) -> pd.DataFrame:
        rows: list[Row] = []
        load_stream(self.settings.data, context)  # here, where its progress is shown
        with closing(self.batches(replace(context, progress=ignore_progress), n_jobs)) as batches:
            for batch in batches:
                rows += batch
                context.progress(
                    min(len(rows) / self.rows, 1), f"{len(rows):,} of {self.rows:,} runs"
                )
        return pd.DataFrame(rows)


class _Runner:
    """Runs grid points on one stream, and skips runs that a point cannot change."""

    def __init__(self, sweep: Sweep, settings: Settings, stream: Stream, context: Context) -> None:
        self._sweep = sweep
        self._settings = settings
        self._stream = stream
        self._checkpoint = context.progress
        self._load = lru_cache(maxsize=_STREAMS_KEPT)(
            lambda data: data.load(context.for_worker(context.progress))
        )
        self._figures: dict[tuple, Row] = {}
        self._setup = lru_cache(maxsize=2)(self._prepare)

    def rows(self, settings: Settings, point: Point) -> list[Row]:
        local = settings_at(settings, self._stream, point)
        rows = []
        for method in contenders(settings, self._stream):
            seed = settings.seed if _is_random(settings, self._stream, method) else None
            key = (method, seed, *((k, v) for k, v in point.items() if affects(k, method)))
            if key not in self._figures:
                shape = tuple((k, v) for k, v in point.items() if not is_of_the_methods(k))
                setup = self._setup(shape, settings.seed if settings.jitter else 0)
                if method == GIVEN and not setup.stream.given:
                    continue  # too few of these rounds have them
                self._figures[key] = measure(
                    setup, method, local, halves=self._sweep.halves, progress=self._checkpoint
                )
            rows.append({**point, "seed": settings.seed, "method": method, **self._figures[key]})
        return rows

    def _prepare(self, shape: tuple, seed: int) -> Setup:
        point = dict(shape)
        settings = settings_at(self._settings.changed(seed=seed), self._stream, point)
        is_other = settings.data != self._settings.data
        stream = self._load(settings.data) if is_other else self._stream
        stop = point.get("length") if cuts_short("length", settings) else None
        return prepare(settings, stream, stop)


def measure(
    setup: Setup,
    method: str,
    settings: Settings,
    *,
    halves: bool = False,
    verdict: bool = False,
    progress: Progress = ignore_progress,
) -> Row:
    """Plays one method. With `halves`, also scores the earlier and the later half apart."""
    setup = setup.at(settings.delta)
    started = time.thread_time()
    run = MethodRun.play(method, setup, settings, progress)
    elapsed = time.thread_time() - started
    row = run.exported(partial(_row, halves=halves))
    row["microseconds_per_round"] = 1e6 * elapsed / setup.stop
    if verdict:
        row["short_overall"] = bool(run.verdict.short[0])
        row["short_in_a_group"] = bool(run.verdict.short.any())
        row["short_in_a_stretch"] = run.verdict.stretch_is_short
    return row


def _row(run: MethodRun, halves: bool) -> Row:
    row = _figures(run, run.summary)
    if halves:
        undefined = dict.fromkeys(row, np.nan)
        early = np.arange(run.setup.rounds) < run.setup.rounds // 2
        for prefix, rounds in (("early_", early), ("late_", ~early)):
            has_sets = (rounds & run.has_set).any()
            figures = _figures(run, run.summary_of(rounds)) if has_sets else undefined
            row |= {prefix + name: value for name, value in figures.items()}
    return row


def _figures(run: MethodRun, summary: Summary) -> Row:
    lowest = summary.group_coverage[run.verdict.is_judged & (summary.group_sizes > 0)].min()
    return {**summary.figures(), "lowest_group": float(lowest)}


def quartiles(table: pd.DataFrame, by: list[str], metric: str) -> pd.DataFrame:
    """Columns low, median and high over seeds. The quartiles occurred, so ∞ survives."""
    grouped = table.groupby(by, sort=False)[metric]
    low = grouped.quantile(0.25, "lower")
    high = grouped.quantile(0.75, "higher")
    return pd.DataFrame({"low": low, "median": grouped.median(), "high": high})
