"""The bound of docs/extensions.md, from what is known before any outcome."""

import math

import numpy as np

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core.methods.adaptive.correction import ALLOWANCE, CURVE_WEIGHT
from mvp_core.timing import Schedule


def most_overlap(events: Ints) -> int:
    """D: the most other rounds that are open at some time while one round is."""
    learning = events < 0
    order = np.argsort(~events[learning])
    predicting = np.isin(events, ~events[learning])  # a round with no outcome adds to no debt
    predicted_by_then = np.cumsum(predicting)[learning][order]
    learned_before = np.cumsum(learning)[predicting][np.argsort(events[predicting])]
    return int(np.max(predicted_by_then - learned_before, initial=1)) - 1


def debt_bound(groups_per_round: Ints, n_groups: int, delta: float, overlap: int = 0) -> float:
    """B: no group's misses differ from δ·rounds by more, whatever the scores."""
    widths = (1 + CURVE_WEIGHT) * (groups_per_round + 1)
    delay = 1 + overlap
    widest = float(widths.max(initial=0))
    total = float(widths.sum())
    pending = delay * math.sqrt(widest)
    crude = math.sqrt(delay * (ALLOWANCE * widest + max(delta, 1 - delta) ** 2 * total))
    # The misses that make Q large are themselves bounded by the debts, which gives a quadratic.
    constant = delay * (ALLOWANCE * widest + delta * (1 - delta) * total)
    slope = delay * (1 + CURVE_WEIGHT) * abs(1 - 2 * delta) * math.sqrt(n_groups + 1)
    return pending + min(crude, slope / 2 + math.sqrt(constant + slope * pending + slope**2 / 4))


def coverage_margins(membership: Bools, schedule: Schedule, delta: float, redrawn: bool) -> Floats:
    """How far the scored coverage can be from 1 − δ in each group, and last over all rounds.

    With `redrawn`, the history was resampled, so any of its rounds may have come up every time.
    """
    counts = membership.sum(axis=1)
    n_groups = membership.shape[1]
    history = counts[schedule.history]
    learned = ~schedule.events[schedule.events < 0]
    if redrawn:
        history = np.full_like(history, history.max(initial=0))
    at_end = debt_bound(
        np.r_[history, counts[learned]], n_groups, delta, most_overlap(schedule.events)
    )
    # The warm-up is not scored, so what it owed is taken off again.
    most = max(delta, 1 - delta)
    at_start = min(debt_bound(history, n_groups, delta), most * len(history))
    scored = learned >= schedule.warm_up
    late, sizes = (
        np.r_[membership[rounds].sum(axis=0), len(rounds)]
        for rounds in (learned[~scored], learned[scored])
    )
    return (at_end + at_start + most * late) / np.where(sizes > 0, sizes, np.nan)
