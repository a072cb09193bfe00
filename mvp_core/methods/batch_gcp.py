"""Thresholds for overlapping groups from one batch of scores.

This is BatchGCP (Jung, Noarov, Ramalingam and Roth 2023): a pinball regression of the score on the
group indicators. As in Gibbs, Cherian and Candès (2025), the regression also holds the new row,
with an infinite score. For groups that do not overlap, that is split conformal within each.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core.methods.batch import TIE, BatchMethod, subject_shares

# Each combination of groups costs a linear program over all rows.
_MOST_PROGRAMS = 100
_MOST_WORK = 200_000  # programs times their variables
_NEW_ROWS = 1000  # whose unseen combinations count towards those limits
# A group in which fewer misses than this are expected strays far in any one fit. If there is such a
# group and the groups overlap, the new row counts twice. The guarantee does not need that, but the
# worst group then falls far short in fewer fits.
_FEW_MISSES = 10
_CAUTIOUS_WEIGHT = 2.0
_SOLVERS = ("highs-ipm", "highs-ds")  # the second is tried if the first gives up
_INFEASIBLE = 2  # linprog's status
_STEP = 0.002  # scores are rounded up to this, so that many rows merge into one


class BatchGCP(BatchMethod):
    """Scores should be about 1 apart, as logarithms are."""

    _common_weights: Floats | None = None  # older pickles may have one regression for all rows

    def __init__(self, scores: Floats, membership: Bools, subjects: Ints, delta: float) -> None:
        """All rows of a subject must be in the same groups. A new row stands for a new subject."""
        super().__init__(delta, membership.shape[1])
        self._delta = delta
        shares = subject_shares(subjects)
        sizes = np.einsum("t,tg->g", shares, membership)
        # Split conformal could not bound such a group either.
        self._too_small = (sizes + 1) * delta < 1 - 1e-9
        patterns, pattern_of = _patterns(membership[:, ~self._too_small])
        cells, cell_of = _cells(scores, pattern_of)
        self._counts = np.bincount(cell_of, shares)
        self._scores = cells[:, 1] * _STEP
        self._indicators = sparse.csr_array(patterns, dtype=np.float64)[cells[:, 0].astype(int)]
        overlapping = (patterns[:, ~patterns.all(axis=0)].sum(axis=1) > 1).any()
        has_small_group = (sizes[~self._too_small] * delta < _FEW_MISSES).any()
        self._new_row_weight = _CAUTIOUS_WEIGHT if overlapping and has_small_group else 1.0
        self._known = {pattern.tobytes(): self._threshold(pattern) for pattern in patterns}

    @property
    def too_small(self) -> Bools:
        return self._too_small

    def thresholds(self, membership: Bools) -> Floats:
        patterns, pattern_of = _patterns(membership[:, ~self._too_small])
        by_pattern = np.array(
            [self._known.get(pattern.tobytes()) or self._threshold(pattern) for pattern in patterns]
        )
        return np.where(membership[:, self._too_small].any(axis=1), np.inf, by_pattern[pattern_of])

    def _threshold(self, pattern: Bools) -> float:
        new_row = pattern.astype(np.float64)
        weights = self._common_weights
        if weights is None and self._new_row_weight > 1:
            weights = self._solve(self._new_row_weight * new_row)
        if weights is None:
            weights = self._solve(new_row)
        return np.inf if weights is None else float(weights[pattern].sum()) + TIE

    def _solve(self, new_row: Floats) -> Floats | None:
        """The regression's weights, which are the multipliers of its dual.

        None if no finite threshold will do.
        """
        if not len(new_row):
            return None
        for solver in _SOLVERS:
            solution = linprog(
                -self._scores,
                A_eq=self._indicators.T,
                b_eq=-(1 - self._delta) * new_row,
                bounds=np.outer(self._counts, [-self._delta, 1 - self._delta]),
                method=solver,
                options={"presolve": False},  # which takes minutes over so many like columns
            )
            if solution.success:
                return -solution.eqlin.marginals
            if solution.status == _INFEASIBLE:
                return None
        raise RuntimeError(
            f"The solver stopped before it found the groups' thresholds: {solution.message}"
        )


def is_quick(scores: Floats, membership: Bools) -> bool:
    """Whether `BatchGCP` would have little to solve, for these rows and for later ones."""
    patterns, pattern_of = _patterns(membership)
    # Combinations that are new come about as often as those that were seen once (Good–Turing).
    seen_once = np.count_nonzero(np.bincount(pattern_of) == 1)
    programs = len(patterns) + _NEW_ROWS * seen_once / max(len(scores), 1)
    if programs > _MOST_PROGRAMS:
        return False
    cells, _ = _cells(scores, pattern_of)
    return bool(programs * len(cells) <= _MOST_WORK)


def _cells(scores: Floats, pattern_of: Ints) -> tuple[Floats, Ints]:
    """The distinct pairs of a pattern and a score in steps, and each row's place among them."""
    return np.unique(np.c_[pattern_of, np.ceil(scores / _STEP)], axis=0, return_inverse=True)


def _patterns(membership: Bools) -> tuple[Bools, np.ndarray]:
    """The distinct rows, and each row's place among them."""
    packed = np.packbits(np.c_[membership, np.ones(len(membership), np.bool_)], axis=1)
    keys = np.ascontiguousarray(packed).view(f"V{packed.shape[1]}").ravel()
    _, firsts, pattern_of = np.unique(keys, return_index=True, return_inverse=True)
    return membership[firsts], pattern_of
