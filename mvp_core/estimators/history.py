"""A calibrator's history, which it keeps until it knows what steps will suit its method."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core.engine.log import Log, play
from mvp_core.engine.method_spec import MethodSpec
from mvp_core.engine.pipeline import Pipeline
from mvp_core.engine.steps import awaited, suited_steps, unchosen_steps
from mvp_core.methods.base import OnlineMethod
from mvp_core.scores.sets import BareScores
from mvp_core.scores.unit_interval import Bounded

_MOST_GROWTH = 2  # from the history's largest batch to the first one after it


class History(NamedTuple):
    scores: Floats = np.zeros(0)
    membership: Bools = np.zeros((0, 0), np.bool_)
    largest_batch: int = 0  # the most outcomes that it awaited at once, or 0 if it has no dates
    foreseen: int = 0  # those awaited before its first outcome came, if outcomes come late
    suited_to: int = 0  # the number that the steps suit so far, and 0 once they are settled

    @classmethod
    def of(cls, log: Log, events: Ints, is_dated: bool, is_late: bool) -> "History":
        largest_batch = int(np.cumsum(np.where(events < 0, -1, 1)).max()) if is_dated else 0
        foreseen = awaited(events) if is_late else 0
        return cls(*log.seen_in_history(), largest_batch, foreseen, suited_to=1)

    def could_lead_to(self, count: int) -> bool:
        """Whether so many rows are the log's next batch, and not a whole test set at once.

        With the small step that suits a test set, a method would learn next to nothing from here.
        """
        return count <= _MOST_GROWTH * self.largest_batch

    def learned_by(self, spec: MethodSpec, count: int, has_error_model: bool) -> OnlineMethod:
        """A fresh method, with the steps that suit `count` outcomes at once."""
        method = spec.build(self.membership.shape[1], count, has_error_model)
        as_seen = Log(Pipeline(None, Bounded(1)), BareScores(self.scores), self.membership)
        play(method, replace(as_seen, history=np.arange(len(self.scores))))
        return method

    def shorten_steps(self, methods: list[OnlineMethod], spec: MethodSpec, count: int) -> None:
        """From now on, so that they keep what they have learned. A window keeps its length."""
        fresh = spec.build(self.membership.shape[1])
        for name in unchosen_steps(fresh):
            if name in fresh._read_every_round:
                for method in methods:
                    setattr(method, name, suited_steps(count)[name])
