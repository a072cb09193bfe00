"""Mondrian conformal prediction (Vovk, Lindsay, Nouretdinov and Gammerman 2003)."""

import numpy as np

from mvp_core._support.arrays import Bools
from mvp_core.methods.base import OnlineMethod, blank_rounds
from mvp_core.methods.combination_sets import CombinationSets
from mvp_core.methods.split import CalibratedMethod
from mvp_core.timing import Rounds


class MondrianConformal(CalibratedMethod):
    """Runs split conformal apart for each combination of groups that occurs.

    It is due to Vovk, Lindsay, Nouretdinov and Gammerman (2003). Where the groups do not overlap,
    each has its own threshold. Where they do, the combinations soon outnumber the rounds, and one
    with fewer than 1/δ − 1 scores gets the unbounded set.

    Parameters
    ----------
    n_groups : int, default 1
        The number of groups. They may overlap, and every round must be in at least one.
    delta : float, default 0.1
        The share of rounds that may be missed, between 0 and 1.

    Examples
    --------
    The third round is the first to be in both groups, so it has no scores to go by.

    >>> from mvp_core import MondrianConformal
    >>> method = MondrianConformal(n_groups=2, delta=0.5)
    >>> method.run([1.0, 4.0, 2.0, 3.0], [[1, 0], [0, 1], [1, 1], [1, 0]]).tolist()
    [inf, inf, inf, 1.0]
    """

    guarantee = "At least 1 − δ in every combination of groups, if need be with unbounded sets"
    assumes = "Exchangeable rounds, and a model not trained on the calibration set"
    uses_groups = True

    def __init__(self, n_groups: int = 1, delta: float = 0.1) -> None:
        OnlineMethod.__init__(self, delta, n_groups)
        self._combinations = CombinationSets(self.delta, self.n_groups)

    def _stop_growing(self) -> None:
        self._combinations.growing = False

    def _predict(self, groups: Bools) -> float:
        rounds = blank_rounds(self, np.array([0]), np.zeros(1), groups[None])
        self._play(rounds)
        return float(rounds.thresholds[0])

    def _update(self, score: float, threshold: float, groups: Bools) -> None:
        self._play(blank_rounds(self, np.array([~0]), np.array([score]), groups[None]))

    def _play(self, rounds: Rounds) -> None:
        self._combinations.play(rounds)
