"""What sweeps say about MVP's knobs: which ones matter, and what to set them to."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass

import pandas as pd

from mvp_core.evaluation.sweeps import Point
from mvp_core.evaluation.verdicts import too_many_unbounded
from mvp_explorer.experiments.figures import METRICS
from mvp_explorer.experiments.formats import amount, knob_text, percent
from mvp_explorer.experiments.sensitivity import Sweep
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.sweep_knobs import affects, symbol_of
from mvp_explorer.experiments.tuning import chosen
from mvp_explorer.plugins.methods import OWN_METHODS
from mvp_explorer.views.common.numbers import COVERAGES, SHARES, figure_text
from mvp_explorer.views.common.style import short_name

# Values that someone might really choose. The guarantee ends at η = ½.
SENSIBLE = {
    "m": (5, 10, 20, 40, 100, 200),
    "r": (10, 100, 1000, 10_000, 100_000, 1_000_000),
    "eta": (0.001, 0.003, 0.01, 0.03, 0.1, 0.45),
}
NEGLIGIBLE = 0.002


@dataclass(frozen=True)
class Effect:
    knob: str
    effect: float  # the spread of the median figure over the knob's values
    noise: float  # twice the typical standard deviation between seeds

    @property
    def matters(self) -> bool:
        return self.effect > max(self.noise, NEGLIGIBLE)


def effect_sweep(settings: Settings, knob: str, seeds: int, redraw: bool) -> Sweep:
    return Sweep(settings.changed(methods=("mvp",)), {knob: SENSIBLE[knob]}, seeds, redraw)


def effects_of(tables: Mapping[str, pd.DataFrame]) -> list[Effect]:
    """Of each knob on MVP, the largest first."""
    effects = (effect_of(knob, _of(table, "mvp")) for knob, table in tables.items())
    return sorted(effects, key=lambda effect: -effect.effect)


def _of(table: pd.DataFrame, method: str) -> pd.DataFrame:
    """A sweep's table also holds a file's own intervals, where it has them."""
    return table[table["method"] == method]


def effect_of(knob: str, table: pd.DataFrame, metric: str = "worst_group_error") -> Effect:
    errors = table.groupby(knob)[metric]
    medians = errors.median()
    return Effect(knob, medians.max() - medians.min(), 2 * errors.std().fillna(0).median())


def trade_off_sweep(settings: Settings, current_eta: float, seeds: int, redraw: bool) -> Sweep:
    grid = {
        "m": sorted({*SENSIBLE["m"], 15, 30, 60, settings.m}),
        "eta": sorted({0.01, 0.45, current_eta}),
    }
    return Sweep(settings.changed(methods=("mvp",)), grid, seeds, redraw, halves=True)


def medians_over_seeds(table: pd.DataFrame) -> pd.DataFrame:
    return _of(table, "mvp").drop(columns=["method", "seed"]).groupby(["m", "eta"]).median()


def suggestion(medians: pd.DataFrame) -> Point:
    """The narrowest setting close to the best worst-group error, judged on the earlier half."""
    m, eta = chosen(medians, "worst_group_error")
    return {"m": int(m), "eta": float(eta)}


def about_seeds(sweep: Sweep) -> str:
    if sweep.redraws:
        return f"Each of the {sweep.seeds} seeds redraws the data and MVP’s coin."
    return f"The {sweep.seeds} seeds change only MVP’s coin, so fresh data would vary more."


def about_one_knob(sweep: Sweep, table: pd.DataFrame, metric: str) -> str:
    (knob,) = sweep.grid
    played = [name for name in sweep.settings.methods if len(_of(table, name))]
    own_first = sorted(played, key=lambda name: name not in OWN_METHODS)
    method = next((name for name in own_first if affects(knob, name)), None)
    if method is None:
        return f"No method that has “{sweep.title(knob)}” could be played."
    if metric in SHARES and not effect_of(knob, _of(table, method), metric).matters:
        subject = f"{short_name(method)}’s {METRICS[metric].lower()}"
        return f"{sweep.title(knob)} does not move {subject} beyond the noise."
    return about_extremes(table, [knob], method, metric)


def best_and_worst(medians: pd.DataFrame, metric: str) -> tuple[Hashable, Hashable]:
    """Of the rows. Sets that hold everything make any figure look good, and are never the best."""
    figures = medians[metric].fillna(math.inf)  # where there is no mean, every set was unbounded
    useful = ~too_many_unbounded(medians["unbounded_share"])
    candidates = figures[useful] if useful.any() and metric != "unbounded_share" else figures
    if metric in COVERAGES:
        return candidates.idxmax(), figures.idxmin()
    return candidates.idxmin(), figures.idxmax()


def about_extremes(table: pd.DataFrame, knobs: list[str], method: str, metric: str) -> str:
    medians = _of(table, method).groupby(knobs).median(numeric_only=True).reset_index()
    figures = medians[metric].fillna(math.inf)
    best, worst = best_and_worst(medians, metric)
    ends = []
    for row in (worst, best) if metric in COVERAGES else (best, worst):
        where = ", ".join(f"{symbol_of(k)} = {knob_text(medians.at[row, k])}" for k in knobs)
        ends.append(f"{figure_text(metric, figures[row])}{_price(medians, row, metric)} ({where})")
    return f"{short_name(method)}’s {METRICS[metric].lower()} runs from {ends[0]} to {ends[1]}."


def _price(medians: pd.DataFrame, row: Hashable, metric: str) -> str:
    """Coverage is paid for in width, and width in coverage."""
    widths = medians["mean_width"]
    price = ""
    if "width" in metric or metric == "unbounded_share":
        price = f" with a lowest group of {percent(medians.at[row, 'lowest_group'], 1)}"
    elif math.isfinite(widths[row]):
        price = f" at width {amount(widths[row])}"
        if widths[row] == widths.max() > widths.min():
            price += ", the widest of all"
    if too_many_unbounded(share := medians.at[row, "unbounded_share"]):
        price += f", with {percent(share)} of sets unbounded"
    return price


def about_effects(effects: list[Effect]) -> str:
    strong, weak = ([symbol_of(e.knob) for e in effects if e.matters == on] for on in (True, False))
    if not strong:
        return "None of m, r and η moves the worst-group error beyond the noise here."
    if not weak:
        return "All of m, r and η matter here."
    sentence = f"{' and '.join(strong)} {'matters' if len(strong) == 1 else 'matter'} here"
    return f"{sentence}; {' and '.join(weak)} {'does' if len(weak) == 1 else 'do'} not."


def about_suggestion(table: pd.DataFrame, current: Point) -> str:
    medians = medians_over_seeds(table)
    best = suggestion(medians)
    if best == current:
        return "On the earlier half, your own setting is the one to suggest."

    def figures(point: Point) -> str:
        row = medians.loc[(point["m"], point["eta"])]
        error = percent(row["late_worst_group_error"], 1)
        return f"{error} at width {amount(row['late_mean_width'])}"

    return (
        f"Suggested: m = {best['m']}, η = {knob_text(best['eta'])}. Its later worst-group error "
        f"is {figures(best)}, against {figures(current)} now."
    )
