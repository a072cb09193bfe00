"""Split conformal within each group, from one batch of scores.

A row gets the largest of its groups' thresholds (Barber, Candès, Ramdas and Tibshirani 2019). Each
subject counts once in each group that it has rows in.
"""

import numpy as np

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core.methods.batch import TIE, BatchMethod, subject_shares

_ROUNDING = 1e-9  # so that 9 subjects are enough for 90%, whatever their weights add up to


class GroupQuantiles(BatchMethod):
    def __init__(
        self, scores: Floats, membership: Bools, subjects: Ints, delta: float, needed: Bools
    ) -> None:
        """Only the `needed` groups get a threshold. The others must be covered through them."""
        super().__init__(delta, membership.shape[1])
        self._by_group = np.full(membership.shape[1], -np.inf)
        for group in np.flatnonzero(needed):
            rows = membership[:, group]
            # The new subject is among them, with an infinite score.
            self._by_group[group] = np.quantile(
                np.append(scores[rows], np.inf),
                max(1 - delta - _ROUNDING, 0),
                weights=np.append(subject_shares(subjects[rows]), 1.0),
                method="inverted_cdf",
            )

    @property
    def too_small(self) -> Bools:
        return self._by_group == np.inf

    def thresholds(self, membership: Bools) -> Floats:
        by_group = np.broadcast_to(self._by_group, membership.shape)
        return by_group.max(axis=1, where=membership, initial=-np.inf) + TIE
