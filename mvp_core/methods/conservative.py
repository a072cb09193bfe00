"""Group-conservative split conformal (Barber, Candès, Ramdas and Tibshirani 2019)."""

from collections.abc import Iterator

import numpy as np

from mvp_core._support.arrays import Bools, Ints
from mvp_core.methods.split import CalibratedMethod
from mvp_core.timing import Rounds, rounds_of


class GroupConservative(CalibratedMethod):
    """Runs split conformal in each group, and plays the largest threshold of the round's groups.

    On exchangeable rounds no group is under-covered, but most are over-covered (Barber, Candès,
    Ramdas and Tibshirani 2019). A group that has not been seen gets the unbounded set.

    Parameters
    ----------
    n_groups : int, default 1
        The number of groups. They may overlap, and every round must be in at least one.
    delta : float, default 0.1
        The share of rounds that may be missed, between 0 and 1.

    Examples
    --------
    >>> from mvp_core import GroupConservative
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

    def _play(self, rounds: Rounds) -> None:
        of_group = np.empty(len(rounds.thresholds))
        rounds.thresholds[rounds.events[rounds.events >= 0]] = -np.inf
        for calibration, events in zip(self._sets, self._events_by_group(rounds), strict=True):
            calibration.play(rounds._replace(events=events, thresholds=of_group))
            asked = events[events >= 0]
            rounds.thresholds[asked] = np.maximum(rounds.thresholds[asked], of_group[asked])

    def _events_by_group(self, rounds: Rounds) -> Iterator[Ints]:
        concerned = rounds_of(rounds.events)
        for members in rounds.membership.T:
            yield rounds.events[members[concerned]]
        columns = rounds.membership.shape[1]
        if columns < self.n_groups:
            groups = rounds.class_groups[concerned]
            order = np.argsort(groups, kind="stable")
            starts = np.searchsorted(groups[order], np.arange(columns, self.n_groups))
            yield from np.split(rounds.events[order], starts)[1:]
