"""Weighted split conformal (Tibshirani, Barber, Candès and Ramdas 2019)."""

from numpy.typing import ArrayLike

from mvp_core.arrays import Floats
from mvp_core.methods.split import SplitConformal


class WeightedSplitConformal(SplitConformal):
    """Split conformal for a known covariate shift: each score counts by its likelihood ratio.

    The new round's own weight sits at +∞, so a very unusual round gets the unbounded set.
    With equal weights this is `SplitConformal`.

    >>> method = WeightedSplitConformal(delta=0.1)
    >>> method.warm_start([1.0, 2.0, 3.0], weights=[10, 10, 10])
    >>> method.predict(weight=1), method.predict(weight=10)
    (3.0, inf)
    """

    guarantee = "Overall coverage of at least 1 − δ after a covariate shift"
    assumes = "The shift's likelihood ratios are known; without them it is split conformal"

    def predict(self, groups: ArrayLike | None = None, weight: float = 1.0) -> float:
        return self._sets[0].quantile(self._checked_weights([weight], 1)[0])

    def update(
        self, score: float, threshold: float, groups: ArrayLike | None = None, weight: float = 1.0
    ) -> None:
        score, _ = self._checked_round(score, threshold)
        self._sets[0].add(score, self._checked_weights([weight], 1)[0])
        self.rounds += 1

    def run(
        self,
        scores: ArrayLike,
        membership: ArrayLike | None = None,
        weights: ArrayLike | None = None,
    ) -> Floats:
        checked = self._checked_scores(scores)
        mass = None if weights is None else self._checked_weights(weights, len(checked))
        self.rounds += len(checked)
        return self._sets[0].run(checked, mass)

    def warm_start(
        self,
        scores: ArrayLike,
        membership: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        seed: int = 0,
    ) -> None:
        """Learn from past rounds, using their weights as they are instead of resampling."""
        self.run(scores, membership, weights)
