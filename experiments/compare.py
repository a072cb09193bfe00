"""Every method on every data set that needs no download and no file."""

from datasets.registry import SOURCES
from datasets.source import Source
from datasets.stock import Stock
from datasets.synthetic import Regression
from datasets.ticker import Ticker
from datasets.upload import Upload
from experiments.sensitivity import Sweep
from experiments.settings import Settings
from mvp_core.registry import METHODS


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
