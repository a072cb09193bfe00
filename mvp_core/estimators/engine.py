"""A calibrator's state, in arrays: its pipeline, its methods, and the sets that await outcomes."""

from copy import deepcopy
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core._support.compiled import kernel
from mvp_core.engine.pipeline import Pipeline, without_exact
from mvp_core.methods.base import OnlineMethod
from mvp_core.scores.error_model.model import Covariates, blank_records
from mvp_core.scores.sets import Intervals
from mvp_core.timing import rounds_of

ROWS, COVERED, BOUNDED, WIDTH = range(4)
_NONE: Any = np.zeros(0)


class Batch(NamedTuple):
    """Rows, with all that was played for them. Older releases stored no fields with a default."""

    tickets: Ints
    lower: Floats  # the predictions
    upper: Floats
    series: Ints
    members: Bools
    played_as: Bools  # with a stand-in for each new label
    spread: Floats
    thresholds: Floats
    records: Floats
    new_labels: Ints = _NONE  # 0, or the number of the row's new label
    limits: Floats = _NONE  # the raw threshold from which a set is given as unbounded
    ends: Floats = _NONE  # this and the next have no columns unless the scale is learned
    model_records: Floats = _NONE

    def take(self, rows: np.ndarray) -> "Batch":
        return Batch._make(part[rows] for part in self)

    def joined(self, other: "Batch") -> "Batch":
        return Batch._make(np.concatenate(parts) for parts in zip(self, other, strict=True))


class BaseEngine:
    def __init__(self, method: OnlineMethod, groups: int) -> None:
        # Each new label gets a method of its own, so that it disturbs no other group.
        self.methods = [method]
        # After the groups comes a row for all new labels together, and then one for each.
        self.tallies = np.zeros((groups + 1, 4))

    def _share_out(self, new_labels: Ints, events: Ints) -> list[tuple[OnlineMethod, Ints]]:
        """The first method with the events of known labels, and another for each new label."""
        first = self.methods[0]
        if not new_labels.any():
            return [(first, events)]
        numbers = new_labels[rounds_of(events)]
        if not first.uses_groups:
            numbers = numbers.clip(max=1)
        while len(self.methods) <= numbers.max(initial=0):
            # Above an error model, the steady guess needs no experience to start from.
            steady = getattr(first, "steady", False)
            self.methods.append(first.__sklearn_clone__() if steady else deepcopy(first))
        return [(self.methods[number], events[numbers == number]) for number in np.unique(numbers)]

    def _count(self, members: Bools, new_labels: Ints, covered: Bools, sizes: Floats) -> None:
        rows = members.shape[1] + 1 + new_labels.max(initial=0)
        if rows > len(self.tallies):
            self.tallies = np.pad(self.tallies, [(0, rows - len(self.tallies)), (0, 0)])
        _tally(self.tallies, members, new_labels, covered, sizes)


class Engine(BaseEngine):
    def __init__(
        self, shape: Intervals, pipeline: Pipeline, method: OnlineMethod, groups: int
    ) -> None:
        """`shape` gives the side and the limits of every set."""
        self._shape = shape
        self.pipeline = pipeline
        super().__init__(method, groups)
        nobody = np.zeros((0, groups), np.bool_)
        none = np.zeros(0, np.int64)
        self.pending = self.batch(0, np.zeros(0), np.zeros(0), Covariates(nobody, none), nobody)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "pipeline" not in state:  # older pickles hold its parts
            self.pipeline = Pipeline(vars(self).pop("errors"), vars(self).pop("scale"))
        if self.pending.ends.ndim == 1:
            self.complete_older_state()

    def complete_older_state(self) -> None:
        """Older releases had no error model, and one method for all new labels."""
        pending = self.pending
        known = Covariates(pending.played_as, pending.series)
        blank = self.batch(0, pending.lower, pending.upper, known, pending.members)
        self.pending = pending._replace(
            new_labels=np.asarray((pending.played_as & ~pending.members).any(axis=1), np.int64),
            limits=blank.limits,
            ends=blank.ends,
            model_records=blank.model_records,
        )

    def batch(
        self, first: int, lower: Floats, upper: Floats, known: Covariates, members: Bools
    ) -> Batch:
        count = len(lower)
        learned = self.pipeline.is_learned
        assert known.series is not None
        return Batch(
            tickets=first + np.arange(count),
            lower=lower,
            upper=upper,
            series=known.series,
            members=members,
            played_as=known.membership,
            spread=np.ones(count),
            thresholds=np.zeros(count),
            records=np.zeros((count, self.methods[0]._record_size)),
            new_labels=np.zeros(count, np.int64) if known.new_labels is None else known.new_labels,
            limits=np.full(count, np.inf),
            ends=np.zeros((count, 3 if learned else 0)),
            model_records=blank_records(count) if learned else np.zeros((count, 0)),
        )

    def play(
        self, batch: Batch, events: Ints, actual: Floats, horizons: Floats | None = None
    ) -> None:
        """Fills in the rows that the events predict, and learns the outcomes that they name."""
        pipeline = self.pipeline
        known = Covariates(batch.played_as, batch.series, horizons, batch.new_labels)
        sets = self._sets(batch, actual)
        sets = pipeline.apply_error_scale(sets, events, known, batch.model_records)
        batch.spread[:] = sets.spread
        pipeline.set_limits(sets, events, batch.limits)
        scores = pipeline.scores(sets)
        played = (batch.thresholds, batch.records)
        for method, its_events in self._share_out(batch.new_labels, without_exact(events, sets)):
            pipeline.play(method, its_events, scores, batch.played_as, into=played)

    def ends(self, batch: Batch) -> tuple[Floats, Floats]:
        """An empty set is given as the single point that it shrank to."""
        sets = self._sets(batch, np.zeros(0))
        return sets.filled_bounds(self._raw_thresholds(batch, sets))

    def tally(self, batch: Batch, actual: Floats) -> tuple[Floats, Floats]:
        """Counts these outcomes for the report, and returns their sets' ends."""
        sets = self._sets(batch, actual)
        thresholds = self._raw_thresholds(batch, sets)
        lower, upper = sets.filled_bounds(thresholds)
        covered = (lower <= actual) & (actual <= upper)
        self._count(batch.members, batch.new_labels, covered, sets.sizes(thresholds))
        return lower, upper

    def _sets(self, batch: Batch, actual: Floats) -> Intervals:
        sets = self._shape.around(actual, batch.lower, batch.upper, batch.spread)
        return replace(sets, ends=batch.ends) if self.pipeline.is_learned else sets

    def _raw_thresholds(self, batch: Batch, sets: Intervals) -> Floats:
        reported = self.pipeline.reported(batch.thresholds, sets, batch.limits)
        return self.pipeline.raw_thresholds(reported)


@kernel()
def _tally(
    tallies: Floats, members: Bools, new_labels: Ints, covered: Bools, widths: Floats
) -> None:
    groups = members.shape[1]
    for t in range(len(widths)):
        bounded = np.isfinite(widths[t])
        for place in range(groups + 2):
            if members[t, place] if place < groups else new_labels[t] > 0:
                row = place if place <= groups else groups + new_labels[t]
                tallies[row, ROWS] += 1
                tallies[row, COVERED] += covered[t]
                tallies[row, BOUNDED] += bounded
                tallies[row, WIDTH] += widths[t] if bounded else 0.0
