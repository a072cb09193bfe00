"""Both extensions against MVP, on other streams and seeds than they were tuned on."""

import math
from collections.abc import Iterator

import pandas as pd

from benchmarks import adaptive_cases
from benchmarks.timing import Measurements, verdict
from mvp_explorer.data.registry import data_set
from mvp_explorer.data.source import Context
from mvp_explorer.data.upload import example
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments.sensitivity import Sweep
from mvp_explorer.experiments.settings import Settings

SEEDS = 20
DELTA = 0.1
DELTAS = (0.01, 0.05, DELTA, 0.2, 0.5)
_METHODS = ("mvp", "multiscale", "adaptive", "gcaci")

Medians = dict[str, pd.DataFrame]  # for each stream, by δ and method


def rows() -> Measurements:
    context = Context()
    medians = {}
    for name, settings in _streams(context):
        sweep = Sweep(settings.changed(methods=_METHODS), {"delta": DELTAS}, SEEDS, redraw=True)
        medians[name] = sweep.table(context, n_jobs=1).groupby(["delta", "method"]).median()
    yield from _side_by_side(medians)
    yield from _adaptive_at_each_delta(medians)
    yield from adaptive_cases.rows(DELTAS, SEEDS)


def _side_by_side(medians: Medians) -> Measurements:
    errors = ("Worst group", "Calibration", "Lowest stretch")
    yield "Stream", *errors, "Pinball ×", "Unbounded", "Time ×", "Multiscale", "Adaptive"
    for name, table in medians.items():
        figures = table.loc[DELTA].loc[list(_METHODS)]
        ours = figures.loc[["multiscale", "adaptive"]]
        ratios = ours / figures.loc["mvp"]
        yield (
            name,
            _joined(figures.worst_group_error, ".3f"),
            _joined(figures.calibration_error, ".3f"),
            _joined(figures.lowest_stretch, ".2f"),
            _joined(ratios.pinball_loss, ".3f"),
            _joined(ours.unbounded_share, ".1%"),
            _joined(ratios.microseconds_per_round, ".1f"),
            verdict(_multiscale_meets(figures)),
            verdict(not _adaptive_misses(figures, DELTA)),
        )


def _adaptive_at_each_delta(medians: Medians) -> Measurements:
    yield "δ", "Worst group", "Lowest stretch", "Pinball ×", "Targets missed"
    for delta in DELTAS:
        streams = {name: table.loc[delta] for name, table in medians.items()}
        ours, mvp = (
            pd.DataFrame([figures.loc[method] for figures in streams.values()], list(streams))
            for method in ("adaptive", "mvp")
        )
        ratios = ours.pinball_loss / mvp.pinball_loss
        missed = {name: _adaptive_misses(figures, delta) for name, figures in streams.items()}
        yield (
            f"{delta:g}",
            f"{ours.worst_group_error.max():.3f} (MVP {mvp.worst_group_error.max():.3f})",
            f"{ours.lowest_stretch.min():.3f} (MVP {mvp.lowest_stretch.min():.3f})",
            f"{ratios.min():.2f} to {ratios.max():.3f}",
            "; ".join(f"{name}: {', '.join(m)}" for name, m in missed.items() if m) or "none",
        )


def _multiscale_meets(figures: pd.DataFrame) -> bool:
    ratios = figures.loc["multiscale"] / figures.loc["mvp"]
    return bool(
        ratios.worst_group_error <= 0.5
        and ratios.calibration_error <= 1.1
        and ratios.pinball_loss <= 1
        and ratios.microseconds_per_round <= 8
        and figures.unbounded_share["multiscale"] < 0.01
    )


def _adaptive_misses(figures: pd.DataFrame, delta: float) -> list[str]:
    """The margins are those set for δ = 0.1, scaled as luck is: by √(δ(1 − δ))."""
    ours = figures.loc["adaptive"]
    mvp = figures.loc["mvp"]
    luck = math.sqrt(delta * (1 - delta) / (DELTA * (1 - DELTA)))
    checks = {
        "worst group": (ours.worst_group_error, 0.02 * max(luck, 1)),
        "stretch below target": (1 - delta - ours.lowest_stretch, 0.08 * luck),
        "calibration": (
            ours.calibration_error,
            max(1.15 * mvp.calibration_error, 0.02 * max(luck, 1)),
        ),
        "pinball ×": (ours.pinball_loss / mvp.pinball_loss, 1.01),
        "unbounded": (ours.unbounded_share, 0.001),
    }
    return [
        f"{name} {value:.4f} > {most:.4f}"
        for name, (value, most) in checks.items()
        if round(value - most, 9) > 0
    ]


def _joined(values: pd.Series, style: str) -> str:
    return " / ".join(format(value, style) for value in values)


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
