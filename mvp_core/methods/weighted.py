"""Weighted split conformal (Tibshirani, Barber, Candès and Ramdas 2019)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from mvp_core._support.arrays import Floats
from mvp_core.methods.base import advance, blank_rounds
from mvp_core.methods.split import SplitConformal
from mvp_core.timing import Rounds, one_by_one


class WeightedSplitConformal(SplitConformal):
    """Split conformal for a known covariate shift (Tibshirani, Barber, Candès and Ramdas 2019).

    Each score counts by its likelihood ratio. The new round's own weight sits at +∞, so a very
    unusual round gets the unbounded set. With equal weights this is `SplitConformal`.

    Rounds that are given to `warm_start` with weights are from before the shift. Later ones are
    shifted already, so each joins the calibration set with the warm-up's mean ratio and not with
    its own. The exact guarantee needs `freeze`.

    Parameters
    ----------
    delta : float, default 0.1
        The share of rounds that may be missed, between 0 and 1.

    Examples
    --------
    >>> from mvp_core import WeightedSplitConformal
    >>> method = WeightedSplitConformal(delta=0.1)
    >>> method.warm_start([1.0, 2.0, 3.0], weights=[10, 10, 10])
    >>> method.predict(weight=1), method.predict(weight=10)
    (3.0, inf)
    """

    guarantee = "Overall coverage of at least 1 − δ after a covariate shift"
    assumes = "The shift's likelihood ratios are known; without them it is split conformal"
    _warm_up_mass = 0.0
    _warm_up_rounds = 0

    def predict(self, groups: ArrayLike | None = None, weight: float = 1.0) -> float:
        """Chooses the threshold for the next round.

        Parameters
        ----------
        groups : array-like, optional
            They are ignored.
        weight : float, default 1
            The round's likelihood ratio.

        Returns
        -------
        float
            The weighted quantile of the scores so far, or `inf` if they weigh too little.

        Examples
        --------
        >>> from mvp_core import WeightedSplitConformal
        >>> method = WeightedSplitConformal(delta=0.5)
        >>> method.warm_start([1.0, 2.0, 3.0])
        >>> method.predict(weight=1), method.predict(weight=5)
        (2.0, inf)
        """
        return self._sets[0].quantile(self._checked_weights([weight], 1)[0])

    def update(
        self,
        score: float,
        threshold: float,
        groups: ArrayLike | None = None,
        weight: float | None = None,
    ) -> None:
        """Adds one round to the calibration set.

        Parameters
        ----------
        score : float
            The round's score. It must be finite.
        threshold : float
            The threshold that was played.
        groups : array-like, optional
            They are ignored.
        weight : float, optional
            The round's likelihood ratio. The default is 1.

        Examples
        --------
        >>> from mvp_core import WeightedSplitConformal
        >>> method = WeightedSplitConformal(delta=0.5)
        >>> method.update(score=4.0, threshold=method.predict(), weight=2)
        >>> method.predict()
        4.0
        """
        score, _ = self._checked_round(score, threshold)
        ratio = 1.0 if weight is None else self._checked_weights([weight], 1)[0]
        self._sets[0].add(score, self._joining_mass(weight is not None) or ratio)
        self.rounds += 1

    def run(
        self,
        scores: ArrayLike,
        membership: ArrayLike | None = None,
        weights: ArrayLike | None = None,
    ) -> Floats:
        """Predicts and updates through a stream, from the present state.

        Parameters
        ----------
        scores : array-like of float, shape (T,)
            The score of each round, in the order of play.
        membership : array-like, optional
            It is ignored.
        weights : array-like of float, shape (T,), optional
            The likelihood ratio of each round. The default is 1 for all.

        Returns
        -------
        numpy.ndarray of shape (T,)
            The threshold of each round.

        Examples
        --------
        >>> from mvp_core import WeightedSplitConformal
        >>> WeightedSplitConformal(delta=0.5).run([3.0, 1.0, 2.0], weights=[1, 1, 9]).tolist()
        [inf, 3.0, inf]
        """
        return advance(self, self._one_by_one(scores, weights))

    def warm_start(
        self,
        scores: ArrayLike,
        membership: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        seed: int = 0,
    ) -> None:
        """Learns from rounds before the shift. It uses their weights as they are.

        Parameters
        ----------
        scores : array-like of float, shape (T,)
            The score of each round, in the order of play.
        membership : array-like, optional
            It is ignored.
        weights : array-like of float, shape (T,), optional
            The likelihood ratio of each round. The default is 1 for all.
        seed : int, default 0
            It is ignored, since no rounds are redrawn.

        Examples
        --------
        >>> from mvp_core import WeightedSplitConformal
        >>> method = WeightedSplitConformal(delta=0.5)
        >>> method.warm_start([1.0, 2.0, 3.0], weights=[1, 1, 10])
        >>> method.predict()
        3.0
        """
        if weights is None:
            self.run(scores)
            return
        past = self._one_by_one(scores, weights)
        self._sets[0].play(past, mass=0.0)
        self.rounds += len(past.scores)
        self._warm_up_mass += float(past.weights.sum())
        self._warm_up_rounds += len(past.weights)

    def _one_by_one(self, scores: ArrayLike, weights: ArrayLike | None) -> Rounds:
        checked = self._checked_scores(scores)
        count = len(checked)
        everyone = self._checked_membership(None, count)
        rounds = blank_rounds(self, one_by_one(np.arange(count)), checked, everyone)
        if weights is None:
            return rounds
        return rounds._replace(weights=self._checked_weights(weights, count))

    def _joining_mass(self, weighted: bool) -> float:
        """0 stands for the round's own weight."""
        return self._warm_up_mass / max(self._warm_up_rounds, 1) if weighted else 1.0

    def _play(self, rounds: Rounds) -> None:
        self._sets[0].play(rounds, self._joining_mass(len(rounds.weights) > 0))
