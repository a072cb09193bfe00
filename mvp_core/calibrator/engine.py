"""A calibrator's state, in arrays: the scales, the method, and the sets that await outcomes."""

from copy import deepcopy
from typing import NamedTuple

import numpy as np

from mvp_core.arrays import Bools, Floats, Ints
from mvp_core.compiled import kernel
from mvp_core.error_scale import ErrorScale
from mvp_core.methods.base import OnlineMethod, advance, blank_rounds
from mvp_core.scales import Scale, unit_scores
from mvp_core.sets import Intervals
from mvp_core.timing import rounds_of

ROWS, COVERED, BOUNDED, WIDTH = range(4)


class Batch(NamedTuple):
    """Rows, with all that was played for them."""

    tickets: Ints
    lower: Floats  # the predictions
    upper: Floats
    series: Ints
    members: Bools
    played_as: Bools  # with a stand-in for each new label
    spread: Floats
    thresholds: Floats
    records: Floats

    def take(self, rows: np.ndarray) -> "Batch":
        return Batch._make(part[rows] for part in self)

    def joined(self, other: "Batch") -> "Batch":
        return Batch._make(np.concatenate(parts) for parts in zip(self, other, strict=True))


class Engine:
    def __init__(
        self,
        shape: Intervals,
        errors: ErrorScale | None,
        scale: Scale,
        method: OnlineMethod,
        groups: int,
    ) -> None:
        """`shape` gives the side and the limits of every set."""
        self._shape = shape
        self.errors = errors
        self.scale = scale
        # Rows with a new label get a copy of the method, so that they disturb no known group.
        self.methods = [method]
        self.tallies = np.zeros((groups + 1, 4))  # the last row is for new labels
        nobody = np.zeros((0, groups), np.bool_)
        none = np.zeros(0)
        self.pending = self.batch(0, none, none, np.zeros(0, np.int64), nobody, nobody)

    def batch(
        self, first: int, lower: Floats, upper: Floats, series: Ints, members: Bools, played: Bools
    ) -> Batch:
        count = len(lower)
        blank = np.ones(count), np.zeros(count), np.zeros((count, self.methods[0]._record_size))
        return Batch(first + np.arange(count), lower, upper, series, members, played, *blank)

    def play(self, batch: Batch, events: Ints, actual: Floats) -> None:
        """Fills in the rows that the events predict, and learns from those that they tell."""
        if self.errors:
            sets = self._sets(batch, actual)
            spread = self.errors.play(events, sets.errors(), np.abs(sets.centres), batch.series)
            asked = events[events >= 0]
            batch.spread[asked] = spread[asked]
        scores = unit_scores(self.scale, self._sets(batch, actual).scores())
        new = _has_new_label(batch)
        if new.any() and len(self.methods) == 1:
            self.methods.append(deepcopy(self.methods[0]))
        for lane, method in enumerate(self.methods):
            own = events if len(self.methods) == 1 else events[new[rounds_of(events)] == lane]
            rounds = blank_rounds(method, own, scores, batch.played_as)
            advance(method, rounds._replace(thresholds=batch.thresholds, records=batch.records))

    def ends(self, batch: Batch) -> tuple[Floats, Floats]:
        """An empty set is given as the single point that it shrank to."""
        sets = self._sets(batch, np.zeros(0))
        lower, upper = sets.bounds(self.scale.to_raw(batch.thresholds))
        if (empty := lower > upper).any():
            lower[empty] = upper[empty] = sets.centres[empty].clip(sets.floor, sets.ceiling)
        return lower, upper

    def tally(self, batch: Batch, actual: Floats) -> None:
        lower, upper = self.ends(batch)
        widths = self._sets(batch, actual).sizes(self.scale.to_raw(batch.thresholds))
        _tally(
            self.tallies,
            batch.members,
            _has_new_label(batch),
            (lower <= actual) & (actual <= upper),
            widths,
        )

    def _sets(self, batch: Batch, actual: Floats) -> Intervals:
        return self._shape.around(actual, batch.lower, batch.upper, batch.spread)


def _has_new_label(batch: Batch) -> Bools:
    if batch.members is batch.played_as:
        return np.zeros(len(batch.tickets), np.bool_)
    return np.asarray((batch.played_as & ~batch.members).any(axis=1))


@kernel()
def _tally(tallies: Floats, members: Bools, new: Bools, covered: Bools, widths: Floats) -> None:
    groups = members.shape[1]
    for t in range(len(widths)):
        bounded = np.isfinite(widths[t])
        for group in range(groups + 1):
            if members[t, group] if group < groups else new[t]:
                tallies[group, ROWS] += 1
                tallies[group, COVERED] += covered[t]
                tallies[group, BOUNDED] += bounded
                tallies[group, WIDTH] += widths[t] if bounded else 0.0
