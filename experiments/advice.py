"""What sweeps say about MVP's knobs: which ones matter, and what to set them to."""

from dataclasses import dataclass

import pandas as pd

from experiments.sensitivity import Point, Sweep
from experiments.settings import Settings

# Values that someone might really choose. The guarantee ends at η = ½.
SENSIBLE = {
    "m": (5, 10, 20, 40, 100, 200),
    "r": (10, 100, 1000, 10_000, 100_000, 1_000_000),
    "eta": (0.001, 0.003, 0.01, 0.03, 0.1, 0.45),
}
NEGLIGIBLE = 0.002
TOLERANCE = 0.005  # of worst-group error, given up for narrower sets
_MOST_UNBOUNDED = 0.01


@dataclass(frozen=True)
class Effect:
    knob: str
    effect: float  # the spread of the median worst-group error over the knob's values
    noise: float  # twice the typical standard deviation between seeds

    @property
    def matters(self) -> bool:
        return self.effect > max(self.noise, NEGLIGIBLE)


def effect_sweep(settings: Settings, knob: str, seeds: int, redraw: bool) -> Sweep:
    return Sweep(settings.changed(methods=("mvp",)), {knob: SENSIBLE[knob]}, seeds, redraw)


def effect_of(knob: str, table: pd.DataFrame) -> Effect:
    errors = table.groupby(knob)["worst_group_error"]
    medians = errors.median()
    return Effect(knob, medians.max() - medians.min(), 2 * errors.std().fillna(0).median())


def trade_off_sweep(settings: Settings, current_eta: float, seeds: int, redraw: bool) -> Sweep:
    grid = {
        "m": sorted({*SENSIBLE["m"], 15, 30, 60, settings.m}),
        "eta": sorted({0.01, 0.45, current_eta}),
    }
    return Sweep(settings.changed(methods=("mvp",)), grid, seeds, redraw, halves=True)


def medians_over_seeds(table: pd.DataFrame) -> pd.DataFrame:
    return table.drop(columns=["method", "seed"]).groupby(["m", "eta"]).median()


def suggestion(medians: pd.DataFrame) -> Point:
    """The narrowest setting close to the best worst-group error, judged on the earlier half."""
    early = medians.filter(like="early_")
    useful = early[early["early_unbounded_share"] <= _MOST_UNBOUNDED]
    early = useful if len(useful) else early
    errors = early["early_worst_group_error"]
    close = early[errors <= errors.min() + TOLERANCE]
    m, eta = close.sort_values(["early_median_width", "early_worst_group_error"]).index[0]
    return {"m": int(m), "eta": float(eta)}
