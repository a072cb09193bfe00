"""What a delay costs, and how a forecast log's time and memory grow with its rows and series."""

import tracemalloc
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.timing import Measurements, seconds
from mvp_core.methods.registry import METHODS
from mvp_explorer.data.source import Context
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments.run import run_on
from mvp_explorer.experiments.settings import Settings

_DAYS = 200


def _panel(series: int) -> tuple[Upload, Context]:
    rng = np.random.default_rng(0)
    count = series * _DAYS
    shop = np.tile(np.arange(series), _DAYS)
    forecast = rng.lognormal(4, 1, series)[shop]
    log = {
        "date": pd.date_range("2024-01-01", periods=_DAYS).repeat(series),
        "shop": pd.Categorical(shop).rename_categories(lambda number: f"shop {number}"),
        "region": np.array(["North", "South", "East", "West"])[shop % 4],
        "forecast": forecast,
        "actual": forecast * (1 + 0.1 * rng.normal(size=count)),
    }
    context = Context()
    return Upload(files=(context.add_file("log", pd.DataFrame(log).to_parquet()),)), context


def _whole_run(data: Upload, context: Context) -> None:
    fresh = Context(files=context.files)
    delayed = data.changed(horizon=7)
    result = run_on(delayed.load(fresh), Settings(data=delayed))
    assert result.setup.stream.error_scale == "learned" and result.effective_sizes.any()


def rows() -> Measurements:
    small = _panel(1000)
    large = _panel(10_000)
    data, context = small
    streams = [data.changed(horizon=horizon).load(context) for horizon in (0, 7)]
    ratios = {}
    for name in METHODS:
        at_once, late = seconds(*(partial(run_on, s, Settings(methods=(name,))) for s in streams))
        ratios[name] = late / at_once
    slowest = max(ratios, key=ratios.__getitem__)
    yield (
        "A run with a 7-day delay against none",
        f"{ratios['mvp']:.2f}× for `mvp`; at most {ratios[slowest]:.2f}× (`{slowest}`)",
    )
    short, long = seconds(partial(_whole_run, *small), partial(_whole_run, *large), repeats=3)
    yield (
        "Time from file to metrics, 2,000,000 rows of 10,000 series against a tenth",
        f"{long / short:.1f}× ({long:.1f} s)",
    )
    peaks = []
    for panel in (small, large):
        tracemalloc.start()
        _whole_run(*panel)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    memory = f"{peaks[1] / peaks[0]:.1f}× ({peaks[1] >> 20} MB)"
    yield "Its peak memory, the same", memory
