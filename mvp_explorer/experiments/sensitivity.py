"""Sweeps of any setting over seeds, on a data set with its groups."""

from collections.abc import Generator, Hashable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from math import prod
from typing import Any

import numpy as np
import pandas as pd
from joblib.parallel import get_active_backend

from mvp_core.errors import InputError
from mvp_core.evaluation.sweeps import Row, over_grid
from mvp_explorer.data.source import Context, ignore_progress
from mvp_explorer.data.stream import Stream
from mvp_explorer.experiments.cost import estimated_seconds
from mvp_explorer.experiments.figures import table_of
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.streams import load_stream
from mvp_explorer.experiments.sweep_knobs import affects, check_value, is_of_the_methods, knob_named
from mvp_explorer.experiments.sweep_work import Work, is_random

MAX_RUNS = 200_000
MOST_SECONDS = 3600
_POINTS_PER_JOB = 10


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
        return self.settings.with_options(varied), grid, self.seeds, self.redraws, self.halves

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
        of_data = [k for k in self.grid if k in settings.data.numbers()]
        largest = settings.with_options({k: max(self.grid[k]) for k in of_data}).data
        loads = streams * prod(len(self.grid[k]) for k in of_data) if of_data or self.redraws else 0
        seconds = loads * largest.seconds_to_load()
        lengths = self.grid.get(settings.data.own_name("length"), [len(stream)])
        stretch = float(np.mean(lengths)) / len(stream)
        means = {k: round(np.mean(self.grid[k])) for k in ("m", "lookback") if k in self.grid}
        for method in settings.methods:
            points = prod(len(v) for k, v in self.grid.items() if affects(k, method))
            seeds = self.seeds if is_random(settings, stream, method) else streams
            middling = settings.changed(methods=(method,), **means)
            each = stretch * estimated_seconds(middling, stream, prepared=self._prepared)
            seconds += points * seeds * each
        return seconds

    @property
    def _prepared(self) -> bool:
        """Whether the runs share their groups and their error model."""
        return "delta" not in self.grid and all(map(is_of_the_methods, self.grid))

    def check_values(self, stream: Stream) -> None:
        if self.seeds < 1 or not self.points:
            raise InputError("A sweep needs at least one seed and one value per parameter.")
        for knob, values in self.grid.items():
            knob_named(knob, self.settings)
            for value in values:
                check_value(knob, value, self.settings, stream)

    def check(self, stream: Stream) -> None:
        """Its values and its size."""
        self.check_values(stream)
        seconds = self.estimated_seconds(stream)
        if seconds > MOST_SECONDS or self.rows > MAX_RUNS:
            raise InputError(
                f"This sweep has {self.rows:,} runs and would take about {seconds:,.0f} seconds "
                f"on one core. The limits are {MAX_RUNS:,} runs and {MOST_SECONDS:,} seconds. "
                "Use fewer values, seeds, methods or rounds."
            )

    def batches(self, context: Context, n_jobs: int | None = None) -> Generator[list[Row]]:
        """They are played where joblib's `parallel_config` says, and else on every core.

        Threads report to `context.progress`, which may raise to stop the sweep.
        """
        work = Work(self.settings, self.redraw, self.halves, context)
        backend, _ = get_active_backend(
            prefer="processes" if work.gains_from_processes else "threads"
        )
        _, configured_jobs = get_active_backend()
        size = self.points if self.redraws else _POINTS_PER_JOB
        try:
            yield from over_grid(
                work, self.grid, self.seeds, size, n_jobs or configured_jobs or -1, backend
            )
        finally:
            work.stop()

    def table(self, context: Context, n_jobs: int | None = None) -> pd.DataFrame:
        rows: list[Row] = []
        load_stream(self.settings.data, context)  # here, where its progress is shown
        with closing(self.batches(replace(context, progress=ignore_progress), n_jobs)) as batches:
            for batch in batches:
                rows += batch
                context.progress(
                    min(len(rows) / self.rows, 1), f"{len(rows):,} of {self.rows:,} runs"
                )
        return table_of(rows)
