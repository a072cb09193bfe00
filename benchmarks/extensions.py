"""Both extensions beside MVP and GCACI, on 13 streams that were in view when they were tuned."""

from collections.abc import Iterator

import pandas as pd

from benchmarks import adaptive_cases
from benchmarks.timing import Measurements
from mvp_explorer.data.registry import data_set
from mvp_explorer.data.source import Context
from mvp_explorer.data.upload import example
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments.sensitivity import Sweep
from mvp_explorer.experiments.settings import Settings

_SEEDS = 20
_DELTA = 0.1
_DELTAS = (0.01, 0.05, _DELTA, 0.2, 0.5)
_METHODS = {
    "mvp": "MVP",
    "multiscale": "Multiscale MVP",
    "adaptive": "Adaptive MVP",
    "gcaci": "GCACI",
}


def rows() -> Measurements:
    medians = _medians()
    at_delta = medians.xs(_DELTA, level="delta")
    yield from _table(at_delta)
    yield from _where_mvp_wins(at_delta)
    yield from _adaptive_at_any_delta(medians)
    yield from adaptive_cases.rows(_SEEDS)


def _medians() -> pd.DataFrame:
    """Medians over the seeds, with a row for each stream and δ, by metric and method."""
    context = Context()
    tables = {}
    for name, settings in _streams(context):
        settings = settings.changed(methods=tuple(_METHODS))
        runs = Sweep(settings, {"delta": _DELTAS}, _SEEDS, redraw=True).table(context, n_jobs=1)
        tables[name] = runs.groupby(["delta", "method"]).median().unstack("method")
    return pd.concat(tables)


def _against_mvp(figures: pd.DataFrame) -> pd.DataFrame:
    return figures.div(figures["mvp"], axis="index")


def _table(medians: pd.DataFrame) -> Measurements:
    yield "Metric", "Stream", *_METHODS.values()
    for metric, figures, style, higher_is_better in (
        ("Worst-group error, in points", 100 * medians["worst_group_error"], ".1f", False),
        ("Calibration error, in points", 100 * medians["calibration_error"], ".1f", False),
        ("Lowest stretch", medians["lowest_stretch"], ".1%", True),
        ("Pinball loss over MVP’s", _against_mvp(medians["pinball_loss"]), ".3f", False),
    ):
        yield metric, "Median", *_cells(figures.median(), style)
        yield "", "Worst", *_cells(figures.min() if higher_is_better else figures.max(), style)
    yield "Unbounded sets", "Worst", *_cells(medians["unbounded_share"].max(), ".1%")


def _cells(by_method: pd.Series, style: str) -> list[str]:
    return [format(by_method[method], style) for method in _METHODS]


def _where_mvp_wins(medians: pd.DataFrame) -> Measurements:
    for method in ("multiscale", "adaptive"):
        for metric in ("pinball_loss", "calibration_error"):
            ratios = _against_mvp(medians[metric])[method]
            streams = [f"{name} ({ratio:.3f}×)" for name, ratio in ratios[ratios > 1].items()]
            name = f"{_METHODS[method]} has a higher {metric.replace('_', ' ')} than MVP on"
            yield name, "; ".join(streams) or "no stream"


def _adaptive_at_any_delta(medians: pd.DataFrame) -> Measurements:
    name = f"Adaptive MVP at worst, for δ from {min(_DELTAS)} to {max(_DELTAS)}"
    error = medians["worst_group_error"]["adaptive"].max()
    yield f"{name}: worst-group error", f"{100 * error:.1f} points"
    loss = _against_mvp(medians["pinball_loss"])["adaptive"].max()
    yield f"{name}: pinball loss over MVP’s", f"{loss:.3f}×"


def _streams(context: Context) -> Iterator[tuple[str, Settings]]:
    deliveries = (context.add_file(example.NAME, example.sample_file()),)
    for name, data in {
        "Regression, 2,000 rounds": data_set("regression", length=2000),
        "Regression, 5,000, doubled noise": data_set("regression", length=5000, noise=2),
        "Drifting noise, 3,000": data_set("drift", change="drifts", length=3000),
        "Jumping noise": data_set("drift"),
        "Sample deliveries, shuffled, 4,000": Upload(
            scale="shared", files=deliveries, order="shuffle", most_rounds=4000
        ),
        "NASDAQ": data_set("stock"),
        "NASDAQ, absolute score": data_set("stock", volatility_score="absolute"),
        "NASDAQ, group noise": data_set("stock", group_noise=True),
        "WTI oil (8,070 rounds), group noise": data_set(
            "stock", series="WTI crude oil", group_noise=True
        ),
        "Wages": data_set("income"),
        "Wages, another region": data_set("state-shift"),
        "Digits": data_set("digits"),
        "Flights, row by row": data_set("flights", horizon=0),
    }.items():
        yield name, Settings().with_data(data)
