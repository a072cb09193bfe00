"""Split conformal on one set of past deliveries, and on a thousand such sets."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import betaln, erf, xlog1py, xlogy

from mvp_core import SplitConformal
from mvp_core._support.arrays import Floats

NOISE = 8.0  # the standard deviation of a forecast's error, in minutes
MOST_PAST = 500
DRAWS = 1000
FORECASTS = (25, 75)


def true_coverage(thresholds: Floats | float, noise: Floats | float = NOISE) -> Floats:
    """The share of all deliveries to come that lie within each threshold of their forecast."""
    return erf(np.divide(thresholds, noise * math.sqrt(2)))


@cache
def _deliveries() -> tuple[Floats, Floats]:
    """Forecasts and errors, with a row for each draw. A smaller set is the start of a larger."""
    rng = np.random.default_rng(0)
    return rng.uniform(*FORECASTS, (DRAWS, MOST_PAST)), rng.normal(0, NOISE, (DRAWS, MOST_PAST))


def _threshold(scores: Floats, delta: float) -> float:
    method = SplitConformal(delta)
    method.warm_start(scores)
    return method.predict()


@dataclass(frozen=True)
class Calibration:
    """On `n` past deliveries. The draws count from 0."""

    delta: float
    n: int

    @property
    def rank(self) -> int:
        """⌈(n + 1)(1 − δ)⌉, as the method itself picks it from the scores 1 to n."""
        return int(min(_threshold(np.arange(1.0, self.n + 1), self.delta), self.n + 1))

    def past(self, draw: int) -> tuple[Floats, Floats]:
        """The forecasts and their errors."""
        forecasts, errors = _deliveries()
        return forecasts[draw, : self.n], errors[draw, : self.n]

    def threshold(self, draw: int) -> float:
        return _threshold(np.abs(self.past(draw)[1]), self.delta)

    def coverages(self) -> Floats:
        """Of every draw's band. Taking each one's score of that rank keeps up with a knob."""
        rank = self.rank
        if rank > self.n:
            return np.ones(DRAWS)
        scores = np.abs(_deliveries()[1][:, : self.n])
        return true_coverage(np.partition(scores, rank - 1, axis=1)[:, rank - 1])

    def density(self, coverages: Floats) -> Floats:
        """That of Beta(rank, n + 1 − rank), which a bounded band's coverage follows."""
        below = self.rank
        above = self.n + 1 - below
        logarithms = xlogy(below - 1, coverages) + xlog1py(above - 1, -coverages)
        return np.exp(logarithms - betaln(below, above))
