"""Every method on every data set that needs no download and no file."""

import threading
from collections import Counter
from collections.abc import Generator, Mapping
from contextlib import closing
from functools import cache

import numpy as np
import pandas as pd
from cachetools import cached

from datasets.builtin.adversarial import Sorted
from datasets.builtin.airfoil import Airfoil
from datasets.builtin.digits import Digits
from datasets.builtin.drift import Drift
from datasets.builtin.flights import Flights
from datasets.builtin.income import Income
from datasets.builtin.state_shift import StateShift
from datasets.builtin.stock import Stock
from datasets.builtin.synthetic import Regression
from datasets.builtin.ticker import Ticker
from datasets.registry import SOURCES
from datasets.source import Context, Source
from datasets.upload.source import Upload
from experiments.run import prepare
from experiments.sensitivity import METRICS, Row, measure, quartiles
from experiments.settings import Settings
from experiments.streams import load_stream
from mvp_core.metrics import STRETCH, rolling_coverage
from mvp_core.registry import METHODS
from mvp_core.sweeps import in_threads

Tables = Mapping[str, pd.DataFrame]  # by data set: a row for each seed and method

FIGURES = {**METRICS, "microseconds_per_round": "Time per round (µs)"}
TARGET = 1 - Settings().delta
TOLERANCE = 0.02  # a promise counts as kept when it is this close
MOST_UNBOUNDED = 0.01  # and is not kept by covering everything
_EASY_BY_NOT_COVERING = ("mean_width", "median_width", "unbounded_share")
# Each is named for the data that really runs, which is not always the paper's.
_NAMED: dict[str, Source] = {
    "Flights": Flights(),
    "Jumping noise": Drift(),
    "Sorted scores": Sorted(),
    "Synthetic regression": Regression(length=5000),
    "US wages": Income(),
    "US wages, new region": StateShift(),
    "Michigan schools": Airfoil(),
    "Handwritten digits": Digits(),
    "NASDAQ": Stock(),
    "NASDAQ with noise": Stock(group_noise=True),
}


def built_in() -> dict[str, Source]:
    """The quickest to load come first."""
    listed = {Ticker, Upload, *map(type, _NAMED.values())}
    others = (cls.model_validate({}) for cls in SOURCES.values() if cls not in listed)
    return _NAMED | {source.title: source for source in others}


@cached({}, condition=threading.Condition())  # a class that arrives together computes each once
def trial(name: str, seed: int) -> list[Row]:
    """The seed redraws the data, where that can be, and the coin."""
    first = Settings().with_data(built_in()[name])
    settings = first.reseeded(seed, redraw=True)
    same = settings.data == first.data
    stream = load_stream(first.data, Context()) if same else settings.data.load(Context())
    setup = prepare(settings, stream)
    shared = {"seed": seed, "rounds": setup.rounds, "unit": stream.unit}
    return [{"method": m, **shared, **measure(setup, m, settings)} for m in METHODS]


def compared(seeds: int, context: Context) -> Generator[Tables]:
    """All that is known, after each trial. Every data set has one seed before any has two."""
    first, *rest = [(name, seed) for seed in range(seeds) for name in built_in()]
    rows = {first[0]: list(trial(*first))}  # alone, so that nothing slows the first picture
    tables = {first[0]: pd.DataFrame(rows[first[0]])}
    yield tables
    with closing(in_threads(lambda job: (job[0], trial(*job)), rest)) as trials:
        for count, (name, found) in enumerate(trials, 2):
            context.progress(count / (len(rest) + 1), f"{count} of {len(rest) + 1} trials")
            rows.setdefault(name, []).extend(found)
            tables = {**tables, name: pd.DataFrame(rows[name])}
            yield tables


def medians(table: pd.DataFrame) -> pd.DataFrame:
    return table.groupby("method", sort=False).median(numeric_only=True)


@cache
def lucky_stretch(rounds: int) -> float:
    """The typical lowest stretch of a perfect method on independent rounds."""
    hits = np.random.default_rng(0).random((41, rounds)) < TARGET
    start = min(STRETCH, rounds) - 1
    return float(np.median([rolling_coverage(row, STRETCH)[start:].min() for row in hits]))


def bar(table: pd.DataFrame, promise: str) -> float:
    """The least that keeps a promise, which is `lowest_group` or `lowest_stretch`."""
    fair = TARGET if promise == "lowest_group" else lucky_stretch(int(table["rounds"].iloc[0]))
    return fair - TOLERANCE


def keepers(table: pd.DataFrame, promise: str) -> list[str]:
    """The methods that keep the promise, the narrowest first."""
    typical = medians(table).sort_values("mean_width", kind="stable")
    kept = (typical[promise].round(9) >= round(bar(table, promise), 9)) & (
        typical["unbounded_share"] <= MOST_UNBOUNDED
    )
    return list(typical.index[kept])


def times_kept(tables: Tables, promise: str) -> Counter[str]:
    return Counter(name for table in tables.values() for name in keepers(table, promise))


def leaders(table: pd.DataFrame, metric: str) -> list[str]:
    """The best method by its median, then those whose middle half reaches into the best one's."""
    if metric != "microseconds_per_round":
        vague = table.groupby("method")["unbounded_share"].transform("median") > MOST_UNBOUNDED
        table = table[~vague]
    if metric == "coverage":
        table = table.assign(coverage=(table["coverage"] - TARGET).abs())
    elif metric in ("lowest_group", "lowest_stretch"):
        table = table.assign(**{metric: (TARGET - table[metric]).clip(lower=0)})
    elif metric in _EASY_BY_NOT_COVERING:
        coverage = table.groupby("method")["coverage"].transform("median")
        table = table[coverage >= TARGET - TOLERANCE]
    if table.empty:
        return []
    spread = quartiles(table, ["method"], metric).sort_values("median", kind="stable")
    return list(spread.index[spread["low"] <= spread["high"].iloc[0]])
