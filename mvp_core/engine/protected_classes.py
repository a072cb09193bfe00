"""Sets of classes in which the true class is a protected group.

The class is not known beforehand. So each class is tested against the threshold that the method
would play if that class were the true one, and the method learns with the true class's threshold.
To the method, that is an ordinary round whose groups it was told, so its guarantee carries over.
"""

from typing import NamedTuple

import numpy as np

from mvp_core._support.arrays import Bools, Ints, as_bools
from mvp_core.errors import InputError
from mvp_core.timing import Rounds

MAX_PROTECTED_CLASSES = 100
MAX_CANDIDATES = 5_000_000  # rows times protected classes


class ProtectedClasses(NamedTuple):
    """Each protected class is a candidate for each round, and all other classes are one more."""

    groups: Ints  # the number of each candidate's group, or −1
    candidate_of: Ints  # of each class

    @classmethod
    def of(cls, group_of_class: Ints) -> "ProtectedClasses":
        """`group_of_class` is −1 for a class that is not protected."""
        count = np.count_nonzero(group_of_class >= 0)
        if count > MAX_PROTECTED_CLASSES:
            raise InputError(
                f"That protects {count:,} classes; the limit is {MAX_PROTECTED_CLASSES}."
            )
        return cls(*np.unique(group_of_class, return_inverse=True))

    def membership(self, truth: Ints) -> Bools:
        """Of the protected classes' groups, which a method has after its other groups."""
        return self.candidate_of[truth, None] == np.flatnonzero(self.groups >= 0)

    def check_size(self, rounds: int) -> None:
        count = np.count_nonzero(self.groups >= 0)
        if rounds * count > MAX_CANDIDATES:
            raise InputError(
                f"{rounds:,} rows times {count} protected classes is over the limit of "
                f"{MAX_CANDIDATES:,}. Protect fewer classes, or give fewer rows at once."
            )

    def as_candidates(self, rounds: Rounds, truth: Ints) -> Rounds:
        """With a round for each candidate. `truth` holds the true classes, where they are known."""
        count = len(self.groups)
        length, other_groups = rounds.membership.shape
        is_protected = self.groups >= 0
        groups = np.where(is_protected, other_groups + np.cumsum(is_protected) - 1, -1)
        return rounds._replace(
            events=self._events_of_candidates(rounds.events, truth),
            scores=np.repeat(rounds.scores, count),
            membership=as_bools(np.repeat(rounds.membership, count, axis=0)),
            thresholds=np.full(length * count, np.nan),
            records=np.zeros((length * count, rounds.records.shape[1])),
            class_groups=np.tile(groups, length),
        )

    def _events_of_candidates(self, events: Ints, truth: Ints) -> Ints:
        """All of a round's candidates are predicted, and only the true one is learned."""
        count = len(self.groups)
        repeats = np.where(events >= 0, count, 1)
        first = events * count
        learned = ~events[events < 0]
        first[events < 0] = ~(learned * count + self.candidate_of[truth[learned]])
        starts = np.cumsum(repeats) - repeats
        return np.repeat(first - starts, repeats) + np.arange(repeats.sum())
