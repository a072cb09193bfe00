"""Every method on every data set that needs no download and no file."""

from collections import Counter

import pandas as pd

from datasets.own.upload import Upload
from datasets.registry import SOURCES
from datasets.source import Source
from datasets.stock import Stock
from datasets.synthetic import Regression
from datasets.ticker import Ticker
from experiments.formats import label
from experiments.sensitivity import METRICS, Sweep, quartiles
from experiments.settings import Settings
from mvp_core.registry import METHODS

FIGURES = {**METRICS, "microseconds_per_round": "Time per round (µs)"}
_SHORTFALL = 0.02


def built_in() -> dict[str, Source]:
    sources = {cls.title: cls() for cls in SOURCES.values() if cls not in (Ticker, Upload)}  # type: ignore[call-arg]
    del sources[Regression.title]
    return {
        f"{Regression.title}, 5,000 rounds": Regression(length=5000),
        f"{Stock.title}, group noise": Stock(group_noise=True),
        **sources,
    }


def comparison(settings: Settings, seeds: int) -> Sweep:
    return Sweep(settings.changed(methods=tuple(METHODS)), {}, seeds, redraw=True)


def leaders(table: pd.DataFrame, metric: str, target: float) -> list[str]:
    """The best method by its median, then those whose middle half reaches into the best one's."""
    if metric == "coverage":
        table = table.assign(coverage=(table["coverage"] - target).abs())
    elif metric in ("median_width", "unbounded_share"):  # easy to win by not covering
        coverage = table.groupby("method")["coverage"].transform("median")
        table = table[coverage >= target - _SHORTFALL]
    if table.empty:
        return []
    spread = quartiles(table, ["method"], metric).sort_values("median", kind="stable")
    return list(spread.index[spread["low"] <= spread["high"].iloc[0]])


def verdict(tables: dict[str, pd.DataFrame], metric: str, target: float) -> str:
    wins = Counter(name for table in tables.values() for name in leaders(table, metric, target))
    most = max(wins.values(), default=0)
    best = [name for name in METHODS if wins[name] == most]
    who = " and ".join(map(label, best)) if len(best) < 3 else f"{len(best)} methods"
    sentence = (
        f"{FIGURES[metric]}: {who} {'is' if len(best) == 1 else 'are'} best or level with the "
        f"best on {most} of {len(tables)} data sets"
    )
    return (
        f"{sentence}{', MVP too' * (len(best) > 2)}."
        if "mvp" in best
        else (f"{sentence}, MVP on {wins['mvp'] or 'none'}.")
    )
