"""Every method on every data set that needs no download and no file."""

import threading
from collections import Counter
from collections.abc import Generator, Iterable, Mapping
from contextlib import closing

import pandas as pd
from cachetools import LRUCache, cached

from mvp_core.evaluation.sweeps import Row, in_parallel
from mvp_core.evaluation.verdicts import too_many_unbounded
from mvp_explorer.data.registry import BUILT_IN, data_set, menu_name
from mvp_explorer.data.source import Context, Source
from mvp_explorer.experiments.bands import exported_units
from mvp_explorer.experiments.figures import METRICS, failure, measure, quartiles, table_of
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.setup import prepare
from mvp_explorer.experiments.stored import ANY_AGE, stored
from mvp_explorer.experiments.streams import load_stream
from mvp_explorer.plugins.faults import OwnFault
from mvp_explorer.plugins.methods import METHODS, OWN_METHODS
from mvp_explorer.plugins.sources import OWN_SOURCES

Tables = Mapping[str, pd.DataFrame]  # by data set: a row for each seed and method

FIGURES = {**METRICS, "microseconds_per_round": "Time per round (µs)"}
TARGET = 1 - Settings().delta
SEEDS = (5, 10, 20)  # the first is the usual number
_MOST_TRIALS_IN_MEMORY = 512
# Each figure that holds a promise, with the column that says whether a seed's run broke it.
_VERDICTS = {
    "coverage": "short_overall",
    "lowest_group": "short_in_a_group",
    "lowest_stretch": "short_in_a_stretch",
}
_EASY_BY_NOT_COVERING = ("mean_width", "median_width", "unbounded_share")
_QUICKEST_FIRST = ("flights", "drift", "sorted", "regression", "income", "state-shift")
_NEED_MORE = ("ticker", "upload")  # than the package holds


def built_in() -> dict[str, Source]:
    """By the names that they have in Explore."""
    sources = {}
    for kind in dict.fromkeys([*_QUICKEST_FIRST, *BUILT_IN]):
        if kind not in _NEED_MORE:
            sources[menu_name(kind)] = data_set(kind)
        if kind == "stock":
            sources[f"{menu_name(kind)} with group noise"] = data_set(kind, group_noise=True)
    return sources


def data_sets() -> dict[str, Source]:
    """The built-in ones, and then the user's own."""
    return built_in() | {kind: data_set(kind) for kind in OWN_SOURCES}


def settings_of(name: str, method: str) -> Settings:
    """Of a data set's first seed, with this method beside the usual ones."""
    usual = Settings().with_data(data_sets()[name])
    return usual.changed(methods=(*usual.methods, method))


def trial(name: str, seed: int, not_before: float = ANY_AGE) -> list[Row]:
    return _trial(name, seed, not_before, (*OWN_METHODS.values(), OWN_SOURCES.get(name)))


# A class that arrives together computes each trial once.
@cached(LRUCache(_MOST_TRIALS_IN_MEMORY), condition=threading.Condition())
def _trial(name: str, seed: int, not_before: float, plugins: tuple) -> list[Row]:
    """What a user's code gave is never kept on disk, since nothing tells when that has changed."""
    if name in OWN_SOURCES:
        try:
            return _play_trial(name, seed, METHODS)
        except OwnFault as fault:
            return [{"method": name, **failure(fault)}]
    built_in_methods = [method for method in METHODS if method not in OWN_METHODS]
    key = f"{name}, seed {seed}"
    rows = stored(key, lambda: _play_trial(name, seed, built_in_methods), not_before)
    return rows + _play_trial(name, seed, OWN_METHODS) if OWN_METHODS else rows


def _play_trial(name: str, seed: int, methods: Iterable[str]) -> list[Row]:
    """The seed redraws the data, where that can be, and the coin."""
    first = Settings().with_data(data_sets()[name])
    settings = first.reseeded(seed, redraw=True).changed(methods=tuple(methods))
    same = settings.data == first.data
    stream = load_stream(first.data, Context()) if same else settings.data.load(Context())
    setup = prepare(settings, stream)
    shared = {"seed": seed, "rounds": setup.rounds, **exported_units(stream)}
    return [
        {"method": method, **shared, **measure(setup, method, settings, verdict=True)}
        for method in settings.methods
    ]


def compared(seeds: int, context: Context, not_before: float = ANY_AGE) -> Generator[Tables]:
    """All that is known, after each trial. Every data set has one seed before any has two."""
    first, *rest = [(name, seed, not_before) for seed in range(seeds) for name in data_sets()]
    rows = {first[0]: list(trial(*first))}  # alone, so that nothing slows the first picture
    tables = {first[0]: table_of(rows[first[0]])}
    yield tables
    with closing(in_parallel(lambda job: (job[0], trial(*job)), rest)) as trials:
        for count, (name, found) in enumerate(trials, 2):
            context.progress(count / (len(rest) + 1), f"{count} of {len(rest) + 1} trials")
            rows.setdefault(name, []).extend(found)
            tables = {**tables, name: table_of(rows[name])}
            yield tables


def medians(table: pd.DataFrame) -> pd.DataFrame:
    return table.groupby("method", sort=False).median(numeric_only=True)


def falling_short(table: pd.DataFrame, promise: str) -> list[str]:
    """The methods that break the promise in at least half of the seeds."""
    share_of_seeds = table.groupby("method", sort=False)[_VERDICTS[promise]].mean()
    return list(share_of_seeds.index[share_of_seeds >= 0.5])


def methods_that_hold(table: pd.DataFrame, promise: str) -> list[str]:
    """Those that keep the promise with bounded sets, the narrowest first."""
    typical = medians(table).drop(falling_short(table, promise))
    bounded = typical[~too_many_unbounded(typical["unbounded_share"])]
    return list(bounded.sort_values("mean_width", kind="stable").index)


def times_kept(tables: Tables, promise: str) -> Counter[str]:
    return Counter(name for table in tables.values() for name in methods_that_hold(table, promise))


def leaders(table: pd.DataFrame, metric: str) -> list[str]:
    """The best method by its median, then those whose middle half reaches into the best one's."""
    if metric != "microseconds_per_round":
        unbounded_share = table.groupby("method")["unbounded_share"].transform("median")
        table = table[~too_many_unbounded(unbounded_share)]
    if metric == "coverage":
        table = table.assign(coverage=(table["coverage"] - TARGET).abs())
    elif metric in ("lowest_group", "lowest_stretch"):
        table = table.assign(**{metric: (TARGET - table[metric]).clip(lower=0)})
    elif metric in _EASY_BY_NOT_COVERING:
        table = table[~table["method"].isin(falling_short(table, "coverage"))]
    if table.empty:
        return []
    spread = quartiles(table, ["method"], metric).sort_values("median", kind="stable")
    return list(spread.index[spread["low"] <= spread["high"].iloc[0]])
