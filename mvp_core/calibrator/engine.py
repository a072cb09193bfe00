"""A calibrator's state, in arrays: its pipeline, its method, and the sets that await outcomes."""

from copy import deepcopy
from typing import Any, NamedTuple

import numpy as np

from mvp_core.arrays import Bools, Floats, Ints
from mvp_core.compiled import kernel
from mvp_core.methods.base import OnlineMethod
from mvp_core.pipeline import Pipeline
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
        self, shape: Intervals, pipeline: Pipeline, method: OnlineMethod, groups: int
    ) -> None:
        """`shape` gives the side and the limits of every set."""
        self._shape = shape
        self.pipeline = pipeline
        # Rows with a new label get a copy of the method, so that they disturb no known group.
        self.methods = [method]
        self.tallies = np.zeros((groups + 1, 4))  # the last row is for new labels
        nobody = np.zeros((0, groups), np.bool_)
        none = np.zeros(0)
        self.pending = self.batch(0, none, none, np.zeros(0, np.int64), nobody, nobody)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "pipeline" not in state:  # older pickles hold its parts
            self.pipeline = Pipeline(vars(self).pop("errors"), vars(self).pop("scale"))

    def batch(
        self, first: int, lower: Floats, upper: Floats, series: Ints, members: Bools, played: Bools
    ) -> Batch:
        count = len(lower)
        return Batch(
            tickets=first + np.arange(count),
            lower=lower,
            upper=upper,
            series=series,
            members=members,
            played_as=played,
            spread=np.ones(count),
            thresholds=np.zeros(count),
            records=np.zeros((count, self.methods[0]._record_size)),
        )

    def play(self, batch: Batch, events: Ints, actual: Floats) -> None:
        """Fills in the rows that the events predict, and learns the outcomes that they name."""
        sets = self.pipeline.apply_error_scale(self._sets(batch, actual), events, batch.series)
        batch.spread[:] = sets.spread
        scores = self.pipeline.scores(sets)
        played = (batch.thresholds, batch.records)
        for method, its_events in self._share_out(batch, events):
            self.pipeline.play(method, its_events, scores, batch.played_as, into=played)

    def ends(self, batch: Batch) -> tuple[Floats, Floats]:
        """An empty set is given as the single point that it shrank to."""
        sets = self._sets(batch, np.zeros(0))
        lower, upper = sets.bounds(self.pipeline.raw_thresholds(batch.thresholds))
        if (empty := lower > upper).any():
            lower[empty] = upper[empty] = sets.centres[empty].clip(sets.floor, sets.ceiling)
        return lower, upper

    def tally(self, batch: Batch, actual: Floats) -> None:
        lower, upper = self.ends(batch)
        covered = (lower <= actual) & (actual <= upper)
        widths = self._sets(batch, actual).sizes(self.pipeline.raw_thresholds(batch.thresholds))
        _tally(self.tallies, batch.members, _has_new_label(batch), covered, widths)

    def _share_out(self, batch: Batch, events: Ints) -> list[tuple[OnlineMethod, Ints]]:
        """The method with the events of known labels, and its copy with those of new ones."""
        new = _has_new_label(batch)
        if len(self.methods) == 1:
            if not new.any():
                return [(self.methods[0], events)]
            self.methods.append(deepcopy(self.methods[0]))
        method, copy = self.methods
        of_new_labels = new[rounds_of(events)]
        return [(method, events[~of_new_labels]), (copy, events[of_new_labels])]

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
