"""Group-conditional ACI (Ramalingam, Kiyani and Roth, arXiv 2502.10947)."""

import numpy as np

from mvp_core.arrays import Bools, Floats, number_between
from mvp_core.compiled import kernel
from mvp_core.methods.base import OnlineMethod


@kernel(inline="always")
def _predict(theta: Floats, groups: Bools) -> float:
    threshold = 0.0
    for group in range(len(theta)):
        threshold += theta[group] * groups[group]
    return threshold


@kernel(inline="always")
def _update(theta: Floats, groups: Bools, missed: bool, delta: float, lr: float) -> None:
    for group in range(len(theta)):
        theta[group] += lr * (missed - delta) * groups[group]


@kernel()
def _run(theta: Floats, scores: Floats, membership: Bools, delta: float, lr: float) -> Floats:
    thresholds = np.empty(len(scores))
    for t in range(len(scores)):
        thresholds[t] = _predict(theta, membership[t])
        _update(theta, membership[t], scores[t] > thresholds[t], delta, lr)
    return thresholds


class GCACI(OnlineMethod):
    """Plays the sum of one offset per group, and raises the round's offsets after a miss.

    Each group's offset is `lr` times its excess misses, so group coverage comes quickly, but
    nothing ties coverage to the threshold played. The default `lr` suits scores in [0, 1].

    >>> GCACI(2, delta=0.5, lr=1).run([0.9, 0.2, 0.3], [[1, 1], [1, 0], [1, 1]]).tolist()
    [0.0, 0.5, 0.5]
    """

    guarantee = "Coverage in every group in the long run, on any sequence"
    assumes = "Bounded scores, and a step size that suits their scale"
    uses_groups = True

    def __init__(self, n_groups: int = 1, delta: float = 0.1, lr: float = 0.02) -> None:
        super().__init__(delta, n_groups)
        self.lr = number_between("lr", lr, 0)
        self._theta = np.zeros(self.n_groups)

    def _predict(self, groups: Bools) -> float:
        return _predict(self._theta, groups)

    def _update(self, score: float, threshold: float, groups: Bools) -> None:
        _update(self._theta, groups, score > threshold, self.delta, self.lr)

    def _run(self, scores: Floats, membership: Bools) -> Floats:
        return _run(self._theta, scores, membership, self.delta, self.lr)
