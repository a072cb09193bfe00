"""Label sets in which the true class is a protected group.

The class is not known beforehand. So each label is tested against the threshold that the method
would play if that label were the true one, and the method learns with the true label's threshold.
To the method, that is an ordinary round whose groups it was told, so its guarantee carries over.
"""

from typing import NamedTuple

import numpy as np

from mvp_core._support.arrays import Bools, Floats, Ints, as_bools
from mvp_core.errors import InputError
from mvp_core.methods.base import OnlineMethod, advance, blank_rounds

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

    def parted(self, membership: Bools) -> tuple[Bools, Bools]:
        """The columns of the other groups, and those of the classes."""
        of_classes = self.groups[self.groups >= 0]
        return np.delete(membership, of_classes, axis=1), membership[:, of_classes]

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

        `membership` holds the method's other groups, which come before those of the classes.
        """
        count = len(self.groups)
        thresholds, records = into
        rows = len(membership) * count
        rounds = blank_rounds(
            method,
            self._events_of_candidates(events, truth),
            np.repeat(scores, count),
            as_bools(np.repeat(membership, count, axis=0)),
            (thresholds.reshape(rows), records.reshape(rows, method._record_size)),
        )
        is_protected = self.groups >= 0
        groups = np.where(is_protected, membership.shape[1] + np.cumsum(is_protected) - 1, -1)
        advance(method, rounds._replace(class_groups=np.tile(groups, len(membership))))

    def _events_of_candidates(self, events: Ints, truth: Ints) -> Ints:
        """All of a round's candidates are predicted, and only the true one is learned."""
        count = len(self.groups)
        repeats = np.where(events >= 0, count, 1)
        first = events * count
        learned = ~events[events < 0]
        first[events < 0] = ~(learned * count + self.candidate_of[truth[learned]])
        starts = np.cumsum(repeats) - repeats
        return np.repeat(first - starts, repeats) + np.arange(repeats.sum())
