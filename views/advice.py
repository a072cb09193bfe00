"""What sweeps say about MVP's knobs: which ones matter, and what to set them to."""

from dataclasses import dataclass

import pandas as pd

from experiments.formats import knob_text, label, percent
from experiments.judging import NOTABLE_UNBOUNDED
from experiments.sensitivity import KNOBS, Point, Sweep, affects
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
_SYMBOLS = {knob: knob for knob in KNOBS} | {"eta": "η", "delta": "δ", "gamma": "γ"}
_SYMBOLS |= {"warm_up": "warm-up", "lr": "step"}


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
    m, eta = close.sort_values(["early_mean_width", "early_worst_group_error"]).index[0]
    return {"m": int(m), "eta": float(eta)}


def about_seeds(sweep: Sweep) -> str:
    if sweep.redraws:
        return f"Each of the {sweep.seeds} seeds redraws the data and MVP’s coin."
    return (
        f"The {sweep.seeds} seeds change only MVP’s coin. The data stay the same, so the spread "
        "is less than fresh data would give."
    )


def about_one_knob(sweep: Sweep, table: pd.DataFrame) -> str:
    (knob,) = sweep.grid
    method = next(name for name in sweep.settings.methods if affects(knob, name))
    own = table[table["method"] == method]
    if not effect_of(knob, own).matters:
        return f"{KNOBS[knob]} does not move {label(method)}’s worst-group error beyond the noise."
    return _extremes(own, [knob], method)


def about_two_knobs(sweep: Sweep, table: pd.DataFrame) -> str:
    return _extremes(table, list(sweep.grid), sweep.settings.methods[0])


def _extremes(table: pd.DataFrame, knobs: list[str], method: str) -> str:
    medians = table.groupby(knobs)[["worst_group_error", "unbounded_share"]].median().reset_index()
    errors, ends = medians["worst_group_error"], []
    for row in (errors.idxmin(), errors.idxmax()):
        where = ", ".join(f"{_SYMBOLS[k]} = {knob_text(medians.at[row, k])}" for k in knobs)
        if (share := medians.at[row, "unbounded_share"]) >= NOTABLE_UNBOUNDED:
            where += f", with {percent(share)} of sets unbounded"
        ends.append(f"{percent(errors[row], 1)} ({where})")
    return f"{label(method)}’s worst-group error runs from {ends[0]} to {ends[1]}."


def about_effects(effects: list[Effect]) -> str:
    strong, weak = ([_SYMBOLS[e.knob] for e in effects if e.matters == on] for on in (True, False))
    if not strong:
        return "None of m, r and η moves the worst-group error beyond the noise here."
    if not weak:
        return "All of m, r and η matter here."
    sentence = f"{' and '.join(strong)} {'matters' if len(strong) == 1 else 'matter'} here"
    return f"{sentence}; {' and '.join(weak)} {'does' if len(weak) == 1 else 'do'} not."


def about_suggestion(medians: pd.DataFrame, best: Point, current: Point) -> str:
    if best == current:
        return "On the earlier half, your own setting is the one to suggest."
    ours, yours = (
        medians.loc[(p["m"], p["eta"]), "late_worst_group_error"] for p in (best, current)
    )
    return (
        f"The earlier half suggests m = {best['m']}, η = {knob_text(best['eta'])}. On the later "
        f"half its worst-group error is {percent(ours, 1)}, against {percent(yours, 1)} for yours."
    )
