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
from mvp_core.methods.registry import METHODS
from mvp_core.scores.unit_interval import MIN_WARM_UP
from mvp_explorer.data.source import Context, Progress, ignore_progress
from mvp_explorer.data.stream import Stream
from mvp_explorer.experiments.cost import estimated_seconds
from mvp_explorer.experiments.formats import GIVEN
from mvp_explorer.experiments.run import MethodRun, contenders
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.setup import Setup, chosen_groups, prepare
from mvp_explorer.experiments.streams import load_stream
from mvp_explorer.experiments.warm_up import MIN_SCORED

MAX_RUNS = 200_000
MOST_SECONDS = 3600
KNOBS = {
    **{
        name: str(Settings.model_fields[name].title)
        for name in ("m", "r", "eta", "delta", "warm_up", "gamma", "lookback", "lr")
    },
    "horizon": "Horizon",
    "length": "Stream length",
    "groups": "Number of protected groups",
}
LINEAR_KNOBS = ("delta", "groups", "warm_up")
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
_RANGES = {
    "m": (2, 1000),
    "r": (1, 10**6),
    "eta": (0.001, 1000),
    "delta": (0.02, 0.5),
    "gamma": (0.0005, 0.5),
    "lookback": (10, 2000),
    "lr": (0.001, 1),
}
_OF_THE_SETUP = ("warm_up", "length", "groups", "horizon")
_POINTS_PER_JOB = 10


def knob_values(
    knob: str, settings: Settings, stream: Stream, count: int = 10, digits: int = 2
) -> list[Any]:
    """Values of a few significant digits, over a range that reaches where the knob matters."""
    warm_up = stream.warm_up if settings.warm_up is None else settings.warm_up
    low, high = {
        **_RANGES,
        "warm_up": (MIN_WARM_UP, max(len(stream) // 2, MIN_WARM_UP)),
        "horizon": (1, _longest_horizon(stream)),
        "length": (min(warm_up + 10 * MIN_SCORED, len(stream)), len(stream)),
        "groups": (0, len(chosen_groups(settings, stream))),
    }[knob]
    spaced = (np.linspace if knob in LINEAR_KNOBS else np.geomspace)(low, high, count)
    rounded = [min(max(float(f"{value:.{digits}g}"), low), high) for value in spaced[:-1]] + [high]
    whole = isinstance(low, int) and isinstance(high, int)
    return sorted({round(value) if whole else float(value) for value in rounded})


def _longest_horizon(stream: Stream) -> int:
    blocks = stream.timing.blocks if stream.timing else ()
    return int(np.clip((len(np.unique(blocks[0])) if blocks else len(stream)) // 10, 2, 500))


def affects(knob: str, method: str) -> bool:
    return knob in _OF_THE_SETUP or (method in METHODS and knob in METHODS[method].parameters)


def _is_random(settings: Settings, stream: Stream, method: str) -> bool:
    """The seed reaches every method through jitter and through a resampled warm-up."""
    return settings.jitter or stream.weights is not None or affects("seed", method)


def settings_at(settings: Settings, stream: Stream, point: Point) -> Settings:
    """The settings at a grid point. `length` is not among them: it only ends the run early."""
    changes = {name: value for name, value in point.items() if name not in ("length", "groups")}
    if "horizon" in point:
        changes["data"] = settings.data.changed(horizon=changes.pop("horizon"))
    if "groups" in point:
        groups = enumerate(chosen_groups(settings, stream))
        changes["groups"] = tuple(replace(g, protected=i < point["groups"]) for i, g in groups)
        changes["protect_everyone"] = True
    return settings.changed(**changes)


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
        varied = {k: values[0] for k, values in self.grid.items() if k in Settings.model_fields}
        grid = tuple((knob, tuple(values)) for knob, values in self.grid.items())
        return self.settings.changed(**varied), grid, self.seeds, self.redraws, self.halves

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
        loads = streams * (self.redraws + len(self.grid.get("horizon", ())))
        seconds = loads * settings.data.seconds_to_load()
        means = {k: round(np.mean(self.grid[k])) for k in ("m", "lookback") if k in self.grid}
        for method in settings.methods:
            points = prod(len(v) for k, v in self.grid.items() if affects(k, method))
            seeds = self.seeds if _is_random(settings, stream, method) else streams
            middling = settings.changed(methods=(method,), **means)
            seconds += points * seeds * estimated_seconds(middling, stream, prepared=self._prepared)
        return seconds

    @property
    def _prepared(self) -> bool:
        """Whether the runs share their groups and their error model."""
        return self.grid.keys().isdisjoint(("delta", *_OF_THE_SETUP))

    def check(self, stream: Stream) -> None:
        if self.seeds < 1 or not self.points:
            raise InputError("A sweep needs at least one seed and one value per parameter.")
        for knob, values in self.grid.items():
            if knob not in KNOBS:
                raise InputError(f"Cannot sweep “{knob}”. Choose from {', '.join(KNOBS)}.")
            if not any(affects(knob, method) for method in self.settings.methods):
                raise InputError(f"None of the chosen methods has the parameter “{KNOBS[knob]}”.")
            for value in values:
                self._check_value(knob, value, stream)
        seconds = self.estimated_seconds(stream)
        if seconds > MOST_SECONDS or self.rows > MAX_RUNS:
            raise InputError(
                f"This sweep has {self.rows:,} runs and would take about {seconds:,.0f} seconds "
                f"on one core. The limits are {MAX_RUNS:,} runs and {MOST_SECONDS:,} seconds. "
                "Use fewer values, seeds, methods or rounds."
            )

    def _check_value(self, knob: str, value: Any, stream: Stream) -> None:
        most = {"length": len(stream), "groups": len(chosen_groups(self.settings, stream))}
        if knob in most and not (
            isinstance(value, int) and (knob == "length") <= value <= most[knob]
        ):
            raise InputError(f"“{knob}” takes whole numbers up to {most[knob]:,}, not {value}.")
        settings_at(self.settings, stream, {knob: value})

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
        self._load = lru_cache(maxsize=16)(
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
                shape = tuple((k, v) for k, v in point.items() if k in _OF_THE_SETUP)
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
        stream = self._load(settings.data) if "horizon" in point else self._stream
        return prepare(settings, stream, point.get("length"))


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
