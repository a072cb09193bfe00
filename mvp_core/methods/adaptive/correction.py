"""The correction: pays back the misses that each group owes, overall and near each threshold.

It is defensive forecasting (Vovk, Takemura and Shafer 2005), pulled towards a guess for as long
as the debts stay within their budget. docs/extensions.md proves the guarantee from `budget_used`,
`_root` and `learn` alone.
"""

import math
from typing import NamedTuple

import numpy as np

from mvp_core._support.arrays import Floats, Ints
from mvp_core._support.compiled import round_kernel
from mvp_core.methods.adaptive.gains import knot_boost, weigh_debts
from mvp_core.methods.adaptive.tracking import EDGE, Target, clip, odds_of

CURVE_WEIGHT = 0.25  # of a debt at a knot, beside a group's whole debt
ALLOWANCE = 100  # the budget starts as if this many rounds had each added their most
EMPTY = -1e-9  # a threshold that no score meets
_BUCKETS = 40
_CENTRES = (np.arange(_BUCKETS) + 0.5) / _BUCKETS
KNOTS = np.r_[-EDGE, np.log(_CENTRES / (1 - _CENTRES)), EDGE]  # in log odds

# ‖W‖², Q, κ², L, the debt of late, and the largest odds of late
_SIZE, _SPENT, _WIDEST, _LAG, _RECENT, _PEAK = range(6)
_LAG_DECAY = 0.995
_RECENT_DECAY = 0.017
_PEAK_DECAY = 0.03  # per miss expected
_HEADROOM = 1.5
_DOUBT = 0.5


class DebtLedger(NamedTuple):
    """One row for each group, and a last one for all rounds. A debt is δ·rounds − misses."""

    rounds: Floats
    debts: Floats
    curves: Floats  # (rows, knots): the debt, shared out between the knots around each threshold
    visits: Floats  # rounds at each knot, shared out alike
    totals: Floats


Ledger = DebtLedger  # the name in older pickles


def blank(n_groups: int) -> DebtLedger:
    rows = n_groups + 1
    knots = len(KNOTS)
    curves = np.zeros((rows, knots))
    totals = np.zeros(_PEAK + 1)
    return DebtLedger(np.zeros(rows), np.zeros(rows), curves, np.zeros(knots), totals)


@round_kernel
def lag(ledger: DebtLedger) -> float:
    """How many outcomes have lately come between a forecast and its own, at most."""
    return ledger.totals[_LAG]


@round_kernel
def widest_useful(ledger: DebtLedger, guess: float) -> float:
    """In odds. No set covers more for reaching far past every recent score."""
    return _HEADROOM * max(ledger.totals[_PEAK], guess)


@round_kernel
def budget_used(ledger: DebtLedger) -> float:
    totals = ledger.totals
    budget = (1 + totals[_LAG]) * (ALLOWANCE * totals[_WIDEST] + totals[_SPENT])
    return totals[_SIZE] / budget if budget else 0.0


@round_kernel
def threshold(
    ledger: DebtLedger, target: Target, rows: Ints, guess: float, loss: float, gains: Floats
) -> float:
    """`guess` is in odds, and `loss` its recent mean loss. `gains` is room to work in."""
    used = budget_used(ledger)
    if used >= 1:
        pull = 0.0
        pressure = 0.0
        for position, row in enumerate(rows):
            pressure += ledger.debts[row]
            gains[position] = CURVE_WEIGHT
    else:  # a sharp guess gets small corrections, until the budget runs low
        pull = target.variance / (loss + _DOUBT * target.density * used**3 / (1 - used))
        late = ledger.totals[_LAG]
        recent = ledger.totals[_RECENT]
        pressure = weigh_debts(ledger.rounds, ledger.debts, recent, late, target, rows, gains)
    root = _root(ledger, rows, gains, pressure, pull, guess)
    if used < 1:
        root = min(root, math.log(widest_useful(ledger, guess)))
    return EMPTY if root <= -EDGE else 1.0 if root >= EDGE else 1 / (1 + math.exp(-root))


@round_kernel
def _span_of(unit: float) -> int:
    """The knot at or below a threshold."""
    return int(clip(unit, 0.0, 1.0) * _BUCKETS + 0.5)


@round_kernel
def _curve_at(ledger: DebtLedger, rows: Ints, gains: Floats, pull: float, knot: int) -> float:
    total = 0.0
    for position, row in enumerate(rows):
        total += gains[position] * ledger.curves[row, knot]
    if pull:
        total += gains[len(rows) - 1] * knot_boost(ledger.visits[knot]) * ledger.curves[-1, knot]
    return total


@round_kernel
def _root(
    ledger: DebtLedger, rows: Ints, gains: Floats, pressure: float, pull: float, guess: float
) -> float:
    """A zero of pull·(z − log guess) + pressure + curves(z), or the end that its sign points to.

    The sum is linear between knots, so this walks from the guess until its sign changes.
    """
    start = clip(math.log(guess), -EDGE, EDGE)
    knot = _span_of(guess / (1 + guess))
    below = _curve_at(ledger, rows, gains, pull, knot)
    above = _curve_at(ledger, rows, gains, pull, knot + 1)
    along = (start - KNOTS[knot]) / (KNOTS[knot + 1] - KNOTS[knot])
    z = start
    value = pressure + below + along * (above - below)
    direction = -1 if value > 0 else 1
    knot += direction > 0
    while value != 0 and 0 <= knot < len(KNOTS):
        ahead = pull * (KNOTS[knot] - start) + pressure + _curve_at(ledger, rows, gains, pull, knot)
        if ahead * direction > 0:
            return z + (KNOTS[knot] - z) * value / (value - ahead)
        z = KNOTS[knot]
        value = ahead
        knot += direction
    return z


@round_kernel
def log_odds(threshold: float) -> float:
    if threshold <= 0 or threshold >= 1:
        return EDGE if threshold >= 1 else -EDGE
    return clip(math.log(threshold / (1 - threshold)), -EDGE, EDGE)


@round_kernel
def learn(
    ledger: DebtLedger, delta: float, rows: Ints, score: float, threshold: float, late_by: float
) -> None:
    v = delta - (score > threshold)
    knot = _span_of(threshold)
    totals = ledger.totals
    upper = (log_odds(threshold) - KNOTS[knot]) / (KNOTS[knot + 1] - KNOTS[knot])
    lower = 1 - upper
    curves = ledger.curves
    overlap = 0.0
    for row in rows:
        curve = lower * curves[row, knot] + upper * curves[row, knot + 1]
        overlap += ledger.debts[row] + CURVE_WEIGHT * curve
        ledger.rounds[row] += 1
        ledger.debts[row] += v
        curves[row, knot] += lower * v
        curves[row, knot + 1] += upper * v
    totals[_SIZE] += 2 * v * overlap + v * v * len(rows) * (
        1 + CURVE_WEIGHT * (lower**2 + upper**2)
    )
    ledger.visits[knot] += lower
    ledger.visits[knot + 1] += upper
    width = len(rows) * (1 + CURVE_WEIGHT)
    totals[_SPENT] += v * v * width
    totals[_WIDEST] = max(totals[_WIDEST], width)
    totals[_LAG] = max(late_by, _LAG_DECAY * totals[_LAG])
    totals[_RECENT] += v - _RECENT_DECAY * totals[_RECENT]
    totals[_PEAK] = max(odds_of(score), (1 - _PEAK_DECAY * delta) * totals[_PEAK])
