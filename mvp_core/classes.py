"""Label sets in which the true class is a protected group.

The class is not known beforehand. So each label is tested against the threshold that the method
would play if that label were the true one, and the method learns with the true label's threshold.
To the method, that is an ordinary round whose groups it was told, so its guarantee carries over.
"""

from typing import NamedTuple

import numpy as np

from mvp_core.arrays import Bools, Floats, Ints
from mvp_core.errors import InputError
from mvp_core.methods.base import OnlineMethod
from mvp_core.pipeline import Pipeline

MAX_PROTECTED_CLASSES = 100
MAX_CANDIDATES = 5_000_000  # rows times protected classes


class ProtectedClasses(NamedTuple):
    """Each protected class is a candidate for each round, and all other classes are one more."""

    groups: Ints  # the column of each candidate's group in the membership, or −1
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

    def check_size(self, rounds: int) -> None:
        count = np.count_nonzero(self.groups >= 0)
        if rounds * count > MAX_CANDIDATES:
            raise InputError(
                f"{rounds:,} rows times {count} protected classes is over the limit of "
                f"{MAX_CANDIDATES:,}. Protect fewer classes, or give fewer rows at once."
            )

    def blank(self, method: OnlineMethod, rounds: int) -> tuple[Floats, Floats]:
        """Each candidate's threshold and record, for `play` to fill in."""
        shape = (rounds, len(self.groups))
        return np.full(shape, np.nan), np.zeros((*shape, method._record_size))

    def play(
        self,
        method: OnlineMethod,
        events: Ints,
        scores: Floats,
        truth: Ints,
        membership: Bools,
        into: tuple[Floats, Floats],
    ) -> None:
        """`scores` and `truth` are of the true classes, where those are known.

        The classes' own columns of `membership` are not read.
        """
        count = len(self.groups)
        protected = np.flatnonzero(self.groups >= 0)
        members = np.repeat(membership[:, None], count, axis=1)
        members[:, :, self.groups[protected]] = False
        members[:, protected, self.groups[protected]] = True
        thresholds, records = into
        rows = len(membership) * count
        Pipeline.play(
            method,
            self._events_of_candidates(events, truth),
            np.repeat(scores, count),
            members.reshape(rows, membership.shape[1]),
            into=(thresholds.reshape(rows), records.reshape(rows, method._record_size)),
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
