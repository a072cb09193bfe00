"""What the methods share that take one batch of scores and never learn again."""

from abc import abstractmethod

import numpy as np

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core.methods.base import OnlineMethod
from mvp_core.timing import Rounds

TIE = 1e-7  # keeps a score that equals its threshold covered, whatever the rounding


class BatchMethod(OnlineMethod):
    uses_groups = True

    @property
    @abstractmethod
    def too_small(self) -> Bools:
        """The groups that have too few subjects for a finite threshold."""

    @abstractmethod
    def thresholds(self, membership: Bools) -> Floats:
        """Infinite for a row in a group that is too small."""

    def _play(self, rounds: Rounds) -> None:
        if len(predicted := rounds.events[rounds.events >= 0]):
            rounds.thresholds[predicted] = self.thresholds(rounds.membership[predicted])


def subject_shares(subjects: Ints) -> Floats:
    """Weights for the rows, which add up to 1 for each subject."""
    _, subject_of, sizes = np.unique(subjects, return_inverse=True, return_counts=True)
    return 1 / sizes[subject_of]
