"""Rounds that are ready for any method, and the one function that plays a method through them.

1. `Log.started` or `Log.continued` gives each round the error that is expected of it.
2. `Log.scores` measures each error against that, and maps the result to [0, 1].
3. `play` has a method choose each round's threshold, and learn from each score when it is known.
4. `Log.reported` or `Log.class_sets` says which sets those thresholds give.

The first two steps are the same for every method, so a comparison of methods takes them once.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core.engine.pipeline import Pipeline
from mvp_core.engine.protected_classes import ProtectedClasses
from mvp_core.methods.base import OnlineMethod, advance, blank_rounds
from mvp_core.methods.split import CalibratedMethod
from mvp_core.methods.weighted import WeightedSplitConformal
from mvp_core.scores.error_model.model import Covariates
from mvp_core.scores.sets import ClassSets, Intervals, PredictionSets
from mvp_core.scores.typical_error import Kind
from mvp_core.scores.unit_interval import Scale
from mvp_core.timing import no_rounds, outcomes_of, rounds_of

JITTER = 0.01
_EVENTS_BETWEEN_REPORTS = 50_000


@dataclass(frozen=True, eq=False)
class Log:
    pipeline: Pipeline
    sets: PredictionSets  # with each round's error scale
    membership: Bools  # the groups that a method is given, but for those of the `classes`
    events: Ints = field(default_factory=no_rounds)
    history: Ints = field(default_factory=no_rounds)  # rounds to learn from before the events
    limits: Floats | float = np.inf  # the raw thresholds from which sets count as unbounded
    classes: ProtectedClasses | None = None
    # The paper's protocols add these.
    weights: Floats | None = None  # likelihood ratios of a shift that follows the history
    jitter: Floats | None = None  # what is added to each score, up to `JITTER`
    frozen: bool = False  # whether split conformal calibrates on the history alone

    @classmethod
    def started(
        cls,
        sets: PredictionSets,
        covariates: Covariates,
        history: Ints,
        events: Ints,
        *,
        kind: Kind | None,
        delta: float,
        scale: Scale | None = None,
    ) -> Self:
        """With a new pipeline. Without a `scale`, it is learned from the events in `history`."""
        past = outcomes_of(history)
        if scale is None:
            pipeline, sets = Pipeline.fit(sets, history, covariates, kind, delta)
        else:
            pipeline = Pipeline.on(scale, sets.scores()[past])
        return replace(cls.continued(pipeline, sets, covariates, events), history=past)

    @classmethod
    def continued(
        cls,
        pipeline: Pipeline,
        sets: PredictionSets,
        covariates: Covariates,
        events: Ints,
        records: Floats | None = None,
        limits: Floats | None = None,
    ) -> Self:
        """The pipeline learns from the events too.

        If an outcome comes in a later call than its prediction, both calls pass the same arrays as
        the error model's `records` and as `limits`.
        """
        sets = pipeline.apply_error_scale(sets, events, covariates, records)
        if limits is None:
            limits = np.full(len(covariates.membership), np.inf)
        pipeline.set_limits(sets, events, limits)
        return cls(pipeline, sets, covariates.membership, events, limits=limits)

    @property
    def n_groups(self) -> int:
        of_classes = np.count_nonzero(self.classes.groups >= 0) if self.classes else 0
        return self.membership.shape[1] + int(of_classes)

    @cached_property
    def scores(self) -> Floats:
        """Of the rounds that have an outcome."""
        return self.pipeline.to_unit(self.sets.scores())

    @cached_property
    def scores_as_seen(self) -> Floats:
        if self.jitter is None:
            return self.scores
        return (1 - JITTER) * self.scores + self.jitter[: len(self.scores)]

    @cached_property
    def exact(self) -> Bools:
        """The rounds whose forecast is taken as exact."""
        if isinstance(self.sets, Intervals):
            return self.sets.exact
        return np.zeros(len(self.membership), np.bool_)

    def without_exact(self, events: Ints) -> Ints:
        """No method sees exact forecasts, so that they move no other set. Rounds serve too."""
        return events[~self.exact[rounds_of(events)]] if self.exact.any() else events

    def seen_in_history(self) -> tuple[Floats, Bools]:
        """The scores and the groups that a method starts from."""
        past = self.without_exact(self.history)
        membership = self.membership[past]
        if self.classes and isinstance(self.sets, ClassSets):
            membership = np.c_[membership, self.classes.membership(self.sets.outcomes[past])]
        return self.scores_as_seen[past], membership

    def reported(self, thresholds: Floats) -> Floats:
        """The thresholds of the sets that are given out, from those that a method played."""
        scale = self.pipeline.scale
        beyond = (thresholds < 1) & (scale.to_raw(thresholds) > self.limits)
        thresholds = np.where(beyond, 1.0, thresholds)
        thresholds[self.exact] = scale.to_unit(np.zeros(1))
        return thresholds

    def raw_thresholds(self, thresholds: Floats) -> Floats:
        return self.pipeline.scale.to_raw(self.reported(thresholds))

    def by_class(self, thresholds: Floats) -> Floats:
        """With a column for each class, or one for all."""
        columns = thresholds if thresholds.ndim == 2 else thresholds[:, None]
        if self.classes and columns.shape[1] > 1:
            return columns[:, self.classes.candidate_of]
        return columns

    def class_sets(self, thresholds: Floats) -> ClassSets:
        assert isinstance(self.sets, ClassSets)
        class_scores = self.pipeline.to_unit(self.sets.class_scores)
        return self.sets.choosing(class_scores <= self.by_class(thresholds))


def play(
    method: OnlineMethod,
    log: Log,
    seed: int = 0,
    into: tuple[Floats, Floats] | None = None,
    progress: Callable[[float], None] | None = None,
) -> Floats:
    """The threshold of each round that the log's events predict, and NaN for the others.

    Where the method protects classes, a round has a threshold for each candidate. If an outcome
    comes in a later call than its prediction, both calls write `into` the same thresholds and
    records. On a long log, `progress` is told the share that is done, and may raise to stop.
    """
    if len(log.history):
        _learn_history(method, log, seed)
    if isinstance(method, CalibratedMethod) and log.frozen:
        method.freeze()
    rounds = blank_rounds(method, log.without_exact(log.events), log.scores_as_seen, log.membership)
    shape: tuple[int, ...] = (len(log.membership),)
    if log.classes and method.uses_groups and isinstance(log.sets, ClassSets):
        rounds = log.classes.as_candidates(rounds, log.sets.outcomes)
        shape = (len(log.membership), len(log.classes.groups))
    if log.weights is not None and isinstance(method, WeightedSplitConformal):
        method.freeze()  # which keeps its guarantee exact
        rounds = rounds._replace(weights=log.weights)
    if into:
        thresholds, records = into
        rounds = rounds._replace(
            thresholds=thresholds.reshape(-1), records=records.reshape(rounds.records.shape)
        )
    events = rounds.events
    while progress and len(events) > _EVENTS_BETWEEN_REPORTS:
        advance(method, rounds._replace(events=events[:_EVENTS_BETWEEN_REPORTS]))
        events = events[_EVENTS_BETWEEN_REPORTS:]
        progress(1 - len(events) / len(rounds.events))
    thresholds = advance(method, rounds._replace(events=events)).reshape(shape)
    # These are the thresholds that the scores themselves had to meet.
    return thresholds if log.jitter is None else ((thresholds.T - log.jitter) / (1 - JITTER)).T


def _learn_history(method: OnlineMethod, log: Log, seed: int) -> None:
    if getattr(method, "steady", False):
        return  # the misses of an untrained error model are no debt that later sets should repay
    # Plain split conformal is the baseline that knows nothing of a shift.
    is_weighted = isinstance(method, WeightedSplitConformal)
    is_baseline = isinstance(method, CalibratedMethod) and not is_weighted
    weights = None
    if log.weights is not None and not is_baseline:
        weights = log.weights[log.without_exact(log.history)]
    method.warm_start(*log.seen_in_history(), weights, seed)
