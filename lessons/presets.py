"""Named settings, opened by `?preset=NAME`. The lesson plan links to them, so names stay."""

from dataclasses import replace

from datasets.builtin.adversarial import Sorted
from datasets.builtin.drift import Drift
from datasets.builtin.flights import Flights
from datasets.builtin.income import Income
from datasets.builtin.mortgages import Mortgages
from datasets.builtin.stock import Stock
from datasets.builtin.synthetic import Regression
from experiments.settings import Settings
from mvp_core.groups import group_where

# What a visitor sees first. `Settings()` keeps its own data, which links and commands rely on.
LANDING = Settings().with_data(Flights())

_START = Settings()
_WATCHED = replace(group_where("trait A", "is", "yes"), protected=False)

PRESETS = {
    "hidden-group": _START,
    "cautious": _START.changed(methods=("mvp", "split", "conservative")),
    "watched-only": _START.changed(groups=(_WATCHED,)),
    "too-many-buckets": _START.changed(m=1000),
    "short-stream": _START.changed(
        data=Regression(length=2000), methods=("mvp", "multiscale", "gcaci")
    ),
    "jump": _START.with_data(Drift()),
    "sorted": _START.with_data(Sorted()),
    "wages": _START.with_data(Income()),
    "rare-class": _START.with_data(Mortgages()),
    "noisy-stock": _START.with_data(Stock(group_noise=True)),
    "unbounded-trap": _START.with_data(
        Stock(series="WTI crude oil", group_noise=True, volatility_score="absolute")
    ),
}
