"""Group-conservative split conformal (Barber, Candès, Ramdas and Tibshirani 2019)."""

import numpy as np

from mvp_core.arrays import Bools, Floats
from mvp_core.methods.split import CalibratedMethod


class GroupConservative(CalibratedMethod):
    """Runs split conformal in each group, and plays the largest threshold of the round's groups.

    No group is under-covered, but most are over-covered. A group not yet seen is unbounded.

    >>> method = GroupConservative(n_groups=2, delta=0.5)
    >>> method.run([1.0, 4.0, 2.0], [[1, 0], [0, 1], [1, 1]]).tolist()
    [inf, inf, 4.0]
    """

    guarantee = "At least 1 − δ in every group; often far more, with wider sets"
    assumes = "Exchangeable rounds, and a model not trained on the calibration set"
    uses_groups = True

    def __init__(self, n_groups: int = 1, delta: float = 0.1) -> None:
        super().__init__(delta, n_groups)

    def _predict(self, groups: Bools) -> float:
        return max(self._sets[group].quantile() for group in np.flatnonzero(groups))

    def _update(self, score: float, threshold: float, groups: Bools) -> None:
        for group in np.flatnonzero(groups):
            self._sets[group].add(score)

    def _run(self, scores: Floats, membership: Bools) -> Floats:
        thresholds = np.full(len(scores), -np.inf)
        for calibration, members in zip(self._sets, membership.T, strict=True):
            rounds = np.flatnonzero(members)
            thresholds[rounds] = np.maximum(thresholds[rounds], calibration.run(scores[rounds]))
        return thresholds
