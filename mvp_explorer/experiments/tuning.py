"""Each method at its best step: chosen on the earlier half of a stream, judged on the later."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from mvp_core.evaluation.verdicts import too_many_unbounded
from mvp_explorer.data.stream import Stream
from mvp_explorer.experiments.sensitivity import Sweep
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.sweep_knobs import knob_values

TOLERANCE = 0.005  # of a figure, given up for narrower sets
STEP_TOLERANCE = 0.01  # more, as the far ends of a step's range buy a little with much width
# A method's step is the first of these that it has, or else its first number.
_STEPS = ("m", "gamma", "lr", "lookback")
_ALWAYS = ("mvp", "aci", "gcaci", "tracker")
_COVERAGES = ("lowest_group", "lowest_stretch")


@dataclass(frozen=True)
class Tuned:
    """`now` and `best` are figures of the later half. A method with no step has no `knob`."""

    knob: str | None
    values: tuple[Any, Any]  # now, and at its best
    now: pd.Series
    best: pd.Series


def shortfall(figures: pd.Series, metric: str, target: float) -> pd.Series:
    """How bad each figure is. Covering more than the target earns nothing."""
    return (target - figures).clip(lower=0) if metric in _COVERAGES else figures


def chosen(
    medians: pd.DataFrame, metric: str, tolerance: float = TOLERANCE, target: float = 1
) -> Any:
    """The narrowest row close to the best `metric`, by the earlier half alone."""
    early = half(medians, "early")
    useful = early[~too_many_unbounded(early["unbounded_share"])]
    early = useful if len(useful) else early.nsmallest(1, "unbounded_share", keep="all")
    early = early.assign(bad=shortfall(early[metric], metric, target))
    close = early[early["bad"] <= early["bad"].min() + tolerance]
    return close.sort_values(["mean_width", "bad"]).index[0]


def half(medians: pd.DataFrame, which: str) -> pd.DataFrame:
    return medians.filter(like=f"{which}_").rename(columns=lambda c: c.removeprefix(f"{which}_"))


def step_sweeps(
    settings: Settings, stream: Stream, count: int, seeds: int, redraw: bool
) -> dict[str, Sweep]:
    """One for each chosen method, and for the rivals whose step is theirs to set."""
    sweeps = {}
    for method in dict.fromkeys([*settings.methods, *_ALWAYS]):
        alone = settings.changed(methods=(method,))
        numbers = alone.numbers_of_methods()
        knobs = [knob for knob in (*_STEPS, *alone.own_options()) if knob in numbers][:1]
        grid = {
            knob: sorted({*knob_values(knob, alone, stream, count), numbers[knob].value})
            for knob in knobs
        }
        sweeps[method] = Sweep(alone, grid, seeds, redraw, halves=True)
    return sweeps


def tuned(sweep: Sweep, table: pd.DataFrame, metric: str) -> Tuned:
    (method,) = sweep.settings.methods
    knob = next(iter(sweep.grid), None)
    medians = table[table["method"] == method].groupby(knob or "method").median(numeric_only=True)
    now = sweep.settings.numbers()[knob].value if knob else method
    best = chosen(medians, metric, STEP_TOLERANCE, 1 - sweep.settings.delta)
    late = half(medians, "late")
    return Tuned(knob, (now, best), late.loc[now], late.loc[best])
