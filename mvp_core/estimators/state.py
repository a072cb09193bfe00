"""What a calibrator has learned, and the rows that await their outcomes."""

from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core.engine.log import Log, play
from mvp_core.engine.method_spec import MethodSpec
from mvp_core.engine.pipeline import Pipeline
from mvp_core.engine.protected_classes import ProtectedClasses
from mvp_core.engine.steps import awaited, suited_steps, unchosen_steps
from mvp_core.estimators.batches import Batch, ClassBatch, IntervalBatch
from mvp_core.estimators.history import History
from mvp_core.evaluation.metrics import UNBOUNDED, tally
from mvp_core.methods.base import OnlineMethod
from mvp_core.scores.error_model.model import blank_records
from mvp_core.timing import rounds_of


@dataclass
class State:
    pipeline: Pipeline
    methods: list[OnlineMethod]  # each new label gets its own, so that it disturbs no other group
    tallies: Floats  # a row for each group, one for all new labels, and then one for each of them
    pending: Any = None  # the batch of rows that await their outcomes
    classes: ProtectedClasses | None = None
    history: History = History()  # noqa: RUF009

    @classmethod
    def blank(cls, pipeline: Pipeline, methods: list[OnlineMethod], groups: int) -> "State":
        return cls(pipeline, methods, np.zeros((groups + 1, UNBOUNDED)))

    def __setstate__(self, stored: dict[str, Any]) -> None:
        """Older pickles hold more, or the pipeline's parts."""
        self.pipeline = stored.get("pipeline") or Pipeline(stored["errors"], stored["scale"])
        self.methods = stored["methods"]
        self.tallies = stored["tallies"]
        self.pending = stored["pending"]
        self.classes = stored.get("classes", stored.get("_classes"))
        self.history = stored.get("history", History())
        if isinstance(self.pending, IntervalBatch) and self.pending.ends.ndim == 1:
            self.complete_older_batch()

    def complete_older_batch(self) -> None:
        """Older releases had no error model, and one method for all new labels."""
        pending = self.pending
        count = len(pending.tickets)
        self.pending = pending._replace(
            new_labels=np.asarray((pending.played_as & ~pending.members).any(axis=1), np.int64),
            limits=np.full(count, np.inf),
            ends=np.zeros((count, 0)),
            model_records=np.zeros((count, 0)),
        )

    def interval_batch(
        self,
        first_ticket: int,
        lower: Floats,
        upper: Floats,
        series: Ints,
        members: Bools,
        played_as: Bools,
        new_labels: Ints,
    ) -> IntervalBatch:
        """With room for what will be played."""
        count = len(lower)
        learned = self.pipeline.is_learned
        return IntervalBatch(
            tickets=first_ticket + np.arange(count),
            lower=lower,
            upper=upper,
            series=series,
            members=members,
            played_as=played_as,
            spread=np.ones(count),
            thresholds=np.zeros(count),
            records=np.zeros((count, self.methods[0]._record_size)),
            new_labels=new_labels,
            limits=np.full(count, np.inf),
            ends=np.zeros((count, 3 if learned else 0)),
            model_records=blank_records(count) if learned else np.zeros((count, 0)),
        )

    def class_batch(
        self,
        first_ticket: int,
        scores: Floats,
        members: Bools,
        played_as: Bools,
        new_labels: Ints,
    ) -> ClassBatch:
        """With room for what will be played."""
        assert self.classes
        shape = (len(members), len(self.classes.groups))
        records = np.zeros((*shape, self.methods[0]._record_size))
        tickets = first_ticket + np.arange(len(members))
        return ClassBatch(tickets, scores, members, played_as, new_labels, np.zeros(shape), records)

    def learn_history(self, log: Log, events: Ints, is_dated: bool, is_late: bool) -> None:
        if unchosen_steps(self.methods[0]):
            self.history = History.of(log, events, is_dated, is_late)
        play(self.methods[0], log)

    def play(self, spec: MethodSpec, log: Log, batch: Batch) -> None:
        """Fills in the rows that the log's events predict, and learns the outcomes of the rest."""
        if self.history.suited_to:
            self._suit_steps(spec, log.events)
        into = (batch.thresholds, batch.records)
        if not batch.new_labels.any():
            play(self.methods[0], log, into=into)
            return
        first = self.methods[0]
        numbers = batch.new_labels[rounds_of(log.events)]
        if not first.uses_groups:
            numbers = numbers.clip(max=1)
        while len(self.methods) <= numbers.max(initial=0):
            self.methods.append(_for_a_new_label(first, spec))
        for number in np.unique(numbers):
            play(
                self.methods[number], replace(log, events=log.events[numbers == number]), into=into
            )

    def count(self, members: Bools, new_labels: Ints, covered: Bools, sizes: Floats) -> None:
        if new_labels.any():
            each = new_labels[:, None] == np.arange(1, new_labels.max() + 1)
            members = np.c_[members, new_labels > 0, each]
        if (missing := members.shape[1] - len(self.tallies)) > 0:
            self.tallies = np.pad(self.tallies, [(0, missing), (0, 0)])
        counted = tally(covered, np.isinf(sizes), sizes, members)
        self.tallies[: len(counted)] += counted[:, :UNBOUNDED]

    def keep(self, batch: Batch) -> None:
        parts = zip(self.pending, batch, strict=True)
        self.pending = self.pending._make(map(np.concatenate, parts))

    def pending_at(self, places: np.ndarray) -> Batch:
        return self.pending._make(part[places] for part in self.pending)

    def _suit_steps(self, spec: MethodSpec, events: Ints) -> None:
        """How many outcomes are awaited at once is known only when the first of them comes."""
        history = self.history
        earlier = len(self.pending.tickets)
        count = earlier + awaited(events)
        is_known = (events < 0).any()
        if not is_known:
            count = max(count, history.foreseen, 1)
        if suited_steps(count) != suited_steps(history.suited_to):
            is_a_dated_log = history.largest_batch and is_known and not earlier
            if is_a_dated_log or history.could_lead_to(count):
                method = history.learned_by(spec, count, self.pipeline.is_learned)
                self.methods = [method, *(_for_a_new_label(method, spec) for _ in self.methods[1:])]
                history = history._replace(suited_to=count)
            elif is_known:
                history.shorten_steps(self.methods, spec, count)
        self.history = History() if is_known else history


def _for_a_new_label(method: OnlineMethod, spec: MethodSpec) -> OnlineMethod:
    # Above an error model, the steady guess needs no experience to start from.
    if getattr(method, "steady", False):
        return spec.build(method.n_groups, has_error_model=True)
    return deepcopy(method)
