"""Thresholds for overlapping groups from one batch of scores.

This is BatchGCP (Jung, Noarov, Ramalingam and Roth 2023): a pinball regression of the score on the
group indicators. As in Gibbs, Cherian and Candès (2025), the regression also holds the new row,
with an infinite score. For groups that do not overlap, that is split conformal within each.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from mvp_core._support.arrays import Bools, Floats
from mvp_core.methods.base import OnlineMethod
from mvp_core.timing import Rounds

# Each combination of groups costs a linear program over all rows. Beyond this product of the two,
# one program with an average new row serves all.
_MOST_WORK = 200_000
# Where groups overlap, the new row counts twice. A small group's coverage then falls short in about
# as few fits as with split conformal in each intersection, which adds a row to each.
_WEIGHT_IF_OVERLAPPING = 2
_STEP = 0.002  # scores are rounded up to this, so that many rows merge into one
_TIE = 1e-7  # keeps a score that equals its threshold covered, whatever the solver's rounding


class BatchGCP(OnlineMethod):
    """It learns only from its history. Scores should be about 1 apart, as logarithms are."""

    uses_groups = True

    def __init__(self, n_groups: int, delta: float, rows_per_subject: float = 1.0) -> None:
        """A new row stands for a new subject, and so weighs as much as one."""
        super().__init__(delta, n_groups)
        self._delta = delta
        self._rows_per_subject = rows_per_subject

    def warm_start(self, scores: Any, membership: Any = None, *_: object, **__: object) -> None:
        # Split conformal could not bound such a group either.
        self._too_small = (membership.sum(axis=0) + 1) * self._delta < 1 - 1e-9
        patterns, pattern_of = _patterns(membership[:, ~self._too_small])
        steps = np.ceil(scores / _STEP)
        cells, self._counts = np.unique(np.c_[pattern_of, steps], axis=0, return_counts=True)
        self._scores = cells[:, 1] * _STEP
        self._indicators = sparse.csr_array(patterns, dtype=np.float64)[cells[:, 0].astype(int)]
        overlapping = (patterns[:, ~patterns.all(axis=0)].sum(axis=1) > 1).any()
        self._new_row_weight = self._rows_per_subject * (
            _WEIGHT_IF_OVERLAPPING if overlapping else 1
        )
        self._common_weights = None
        if len(patterns) * len(cells) > _MOST_WORK:
            self._common_weights = self._weights(_mean_new_row(patterns, np.bincount(pattern_of)))
        self._known = {pattern.tobytes(): self._threshold(pattern) for pattern in patterns}

    def thresholds(self, membership: Bools) -> Floats:
        """Infinite for a row in a group that has too few scores."""
        patterns, pattern_of = _patterns(membership[:, ~self._too_small])
        by_pattern = np.array(
            [self._known.get(pattern.tobytes()) or self._threshold(pattern) for pattern in patterns]
        )
        return np.where(membership[:, self._too_small].any(axis=1), np.inf, by_pattern[pattern_of])

    def _play(self, rounds: Rounds) -> None:
        if len(predicted := rounds.events[rounds.events >= 0]):
            rounds.thresholds[predicted] = self.thresholds(rounds.membership[predicted])

    def _threshold(self, pattern: Bools) -> float:
        weights = self._common_weights
        if weights is None:
            weights = self._weights(pattern.astype(np.float64))
        return np.inf if weights is None else float(weights[pattern].sum()) + _TIE

    def _weights(self, new_row: Floats) -> Floats | None:
        """None if no finite threshold will do."""
        weights = self._solve(self._new_row_weight * new_row)
        if weights is None and self._new_row_weight > 1:
            return self._solve(new_row)
        return weights

    def _solve(self, new_row: Floats) -> Floats | None:
        """The regression's weights are the multipliers of its dual."""
        if not len(new_row):
            return None
        solution = linprog(
            -self._scores,
            A_eq=self._indicators.T,
            b_eq=-(1 - self._delta) * new_row,
            bounds=np.outer(self._counts, [-self._delta, 1 - self._delta]),
            method="highs-ipm",
            options={"presolve": False},  # which takes minutes over so many like columns
        )
        return -solution.eqlin.marginals if solution.success else None


def _patterns(membership: Bools) -> tuple[Bools, np.ndarray]:
    """The distinct rows, and each row's place among them."""
    packed = np.packbits(np.c_[membership, np.ones(len(membership), np.bool_)], axis=1)
    keys = np.ascontiguousarray(packed).view(f"V{packed.shape[1]}").ravel()
    _, firsts, pattern_of = np.unique(keys, return_index=True, return_inverse=True)
    return membership[firsts], pattern_of


def _mean_new_row(patterns: Bools, counts: np.ndarray) -> Floats:
    """The rows weighted by their leverage, which adds one row to each of some disjoint groups."""
    indicators = patterns.astype(np.float64)
    inverse = np.linalg.pinv(indicators.T * counts @ indicators, rtol=1e-10, hermitian=True)
    leverages = ((indicators @ inverse) * indicators).sum(axis=1)
    return (counts * leverages) @ indicators
