"""Split conformal when its model is learned from the stream too.

The model then trains on half of the rounds, and whenever it changes, the other half is scored
again. Otherwise the calibration scores would not be exchangeable with the next one.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core._support.compiled import kernel
from mvp_core.engine.log import Log
from mvp_core.methods.base import OnlineMethod
from mvp_core.methods.calibration_set import exact_delta
from mvp_core.methods.combination_sets import combinations_of
from mvp_core.methods.mondrian import MondrianConformal
from mvp_core.scores.sets import Intervals


@dataclass(frozen=True)
class Refit:
    """The calibration set for rounds `start` to `stop`: descending raw scores and their rounds."""

    start: int
    stop: int
    scores: Floats
    rounds: Ints


@dataclass(frozen=True)
class Holdout:
    sets: Intervals
    refits: Callable[[], Iterable[Refit]]

    def thresholds(self, method: OnlineMethod, log: Log) -> Floats:
        """The largest conformal quantile among each round's groups, of those that it uses.

        For Mondrian conformal, it is the quantile of the round's combination of groups.
        """
        membership = log.membership
        if not method.uses_groups:
            membership = np.ones((len(membership), 1), np.bool_)
        thresholds = np.full(len(membership), np.inf)
        numerator, denominator = exact_delta(method.delta).as_integer_ratio()
        if isinstance(method, MondrianConformal):
            _, combinations = combinations_of(membership)
            for refit in self.refits():
                rounds = slice(refit.start, refit.stop)
                quantiles = _quantiles_apart(refit, combinations, numerator, denominator)
                thresholds[rounds] = quantiles[combinations[rounds]]
        else:
            for refit in self.refits():
                rounds = slice(refit.start, refit.stop)
                quantiles = _quantiles(
                    refit.scores, refit.rounds, membership, numerator, denominator
                )
                thresholds[rounds] = np.where(membership[rounds], quantiles, -np.inf).max(axis=1)
        bounded = np.isfinite(thresholds)
        thresholds[bounded] = log.pipeline.scale.to_unit(thresholds[bounded])
        return thresholds


def _quantiles_apart(refit: Refit, combinations: Ints, numerator: int, denominator: int) -> Floats:
    """As `_quantiles`, where each round is in one combination alone."""
    of_scores = combinations[refit.rounds]
    sizes = np.bincount(of_scores, minlength=combinations.max() + 1)
    ranks = (sizes + 1) * numerator // denominator
    descending = refit.scores[np.argsort(of_scores, kind="stable")]
    quantiles = np.full(len(sizes), np.inf)
    quantiles[ranks > 0] = descending[(np.cumsum(sizes) - sizes + ranks - 1)[ranks > 0]]
    return quantiles


@kernel()
def _quantiles(
    descending: Floats, rounds: Ints, membership: Bools, numerator: int, denominator: int
) -> Floats:
    """The ⌈(n+1)(1−δ)⌉-th smallest of n scores is the ⌊(n+1)δ⌋-th largest."""
    groups = membership.shape[1]
    sizes = np.zeros(groups, np.int64)
    for t in rounds:
        for group in range(groups):
            sizes[group] += membership[t, group]
    quantiles = np.full(groups, np.inf)
    for group in range(groups):
        rank = (sizes[group] + 1) * numerator // denominator
        position = 0
        while rank and position < len(rounds):
            rank -= membership[rounds[position], group]
            quantiles[group] = descending[position]
            position += 1
    return quantiles
