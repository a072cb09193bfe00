"""A label calibrator's state, in arrays: its methods, and the sets that await their outcomes."""

from typing import NamedTuple

import numpy as np

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core.engine.method_spec import MethodSpec
from mvp_core.engine.pipeline import Pipeline
from mvp_core.engine.protected_classes import ProtectedClasses
from mvp_core.estimators.engine import BaseEngine
from mvp_core.scores.sets import LabelSets


class LabelBatch(NamedTuple):
    """Rows, with all that was played for them."""

    tickets: Ints
    class_scores: Floats
    members: Bools  # this and the next leave out the classes' groups
    played_as: Bools
    new_labels: Ints
    thresholds: Floats  # this and the next have an entry for each candidate
    records: Floats

    def take(self, rows: np.ndarray) -> "LabelBatch":
        return LabelBatch._make(part[rows] for part in self)

    def joined(self, other: "LabelBatch") -> "LabelBatch":
        return LabelBatch._make(np.concatenate(parts) for parts in zip(self, other, strict=True))


class LabelEngine(BaseEngine):
    def __init__(
        self, pipeline: Pipeline, spec: MethodSpec, groups: int, protected: Bools, never_empty: bool
    ) -> None:
        """`protected` has an entry for each class. Their groups come after the other `groups`."""
        method = spec.build(groups + int(protected.sum()), learned_scale=False)
        super().__init__(method, groups + len(protected))
        self.pipeline = pipeline
        self._protected = protected
        self._never_empty = never_empty
        group_of_class = groups + np.cumsum(protected) - 1
        self._classes = ProtectedClasses.of(
            np.where(protected & method.uses_groups, group_of_class, -1)
        )
        nobody = np.zeros((0, groups), np.bool_)
        no_scores = np.zeros((0, len(protected)))
        self.pending = self.batch(0, no_scores, nobody, nobody, np.zeros(0, np.int64))

    def warm_start(self, class_scores: Floats, played_as: Bools, truth: Ints) -> None:
        membership = np.c_[played_as, self._one_hot(truth)[:, self._protected]]
        scores = self.pipeline.scores(self._sets(class_scores, truth))
        self.methods[0].warm_start(scores, membership)

    def check_size(self, rows: int) -> None:
        self._classes.check_size(rows)

    def batch(
        self, first: int, class_scores: Floats, members: Bools, played_as: Bools, new_labels: Ints
    ) -> LabelBatch:
        tickets = first + np.arange(len(members))
        played = self._classes.blank(self.methods[0], len(members))
        return LabelBatch(tickets, class_scores, members, played_as, new_labels, *played)

    def play(self, batch: LabelBatch, events: Ints, truth: Ints) -> None:
        """Fills in the rows that the events predict, and learns the outcomes that they name."""
        scores = self.pipeline.scores(self._sets(batch.class_scores, truth))
        played = (batch.thresholds, batch.records)
        for method, its_events in self._share_out(batch.new_labels, events):
            self._classes.play(method, its_events, scores, truth, batch.played_as, played)

    def included(self, batch: LabelBatch) -> Bools:
        sets = self._sets(batch.class_scores, np.zeros(0, np.int64))
        thresholds = batch.thresholds[:, self._classes.candidate_of]
        included = self.pipeline.label_sets(sets, thresholds).included
        assert included is not None
        return included

    def tally(self, batch: LabelBatch, truth: Ints) -> Bools:
        """Counts these outcomes for the report, and returns their sets."""
        included = self.included(batch)
        of_class = self._one_hot(truth)
        sizes = included.sum(axis=1).astype(np.float64)
        self._count(np.c_[batch.members, of_class], batch.new_labels, included[of_class], sizes)
        return included

    def _one_hot(self, truth: Ints) -> Bools:
        return truth[:, None] == np.arange(len(self._protected))

    def _sets(self, class_scores: Floats, truth: Ints) -> LabelSets:
        return LabelSets(truth, class_scores, (), self._never_empty)
