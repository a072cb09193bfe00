"""One prepared stream, on which every method faces the same rounds at the same times."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mvp_core._support.arrays import Bools, Floats
from mvp_core.engine.holdout import Holdout
from mvp_core.engine.pipeline import Pipeline, without_exact
from mvp_core.engine.protected_classes import ProtectedClasses
from mvp_core.evaluation.metrics import Outcome
from mvp_core.methods.base import OnlineMethod
from mvp_core.methods.split import CalibratedMethod
from mvp_core.methods.weighted import WeightedSplitConformal
from mvp_core.scores.sets import ABOVE, BELOW, Intervals, LabelSets, PredictionSets
from mvp_core.timing import Clock, Schedule
from mvp_explorer.experiments.bands import band_widths

JITTER = 0.01
_WIDEST_FINITE = 1 - 1e-9  # as a threshold


@dataclass(frozen=True)
class Played:
    """A method's sets for every round, those with no outcome yet included. NaN in the warm-up."""

    sets: PredictionSets
    raw_thresholds: Floats
    scored: Outcome


@dataclass(frozen=True)
class Problem:
    """Drives the pipeline, with what the paper's protocols add: shifts, refits and jitter.

    `sets` already have their error scales. `membership` holds the groups that the methods are
    given, for every round.
    """

    sets: PredictionSets
    pipeline: Pipeline
    membership: Bools
    clock: Clock
    schedule: Schedule
    limits: Floats | float = np.inf  # the raw thresholds from which sets count as unbounded
    classes: ProtectedClasses | None = None
    weights: Floats | None = None  # likelihood ratios of a shift that follows the warm-up
    holdout: Holdout | None = None
    jitter_seed: int | None = None
    frozen: bool = False
    widths_of_bands: bool = False

    @property
    def warm_up(self) -> int:
        return self.schedule.warm_up

    @property
    def stop(self) -> int:
        """Rounds from here on teach nothing and are not scored."""
        return len(self.clock.outcome_times)

    @property
    def scored(self) -> slice:
        return slice(self.warm_up, self.stop)

    @cached_property
    def scores(self) -> Floats:
        return self.pipeline.scores(self.sets)[: self.stop]

    @cached_property
    def scores_as_seen(self) -> Floats:
        """The scores that the methods get: jittered, if that was asked for."""
        if self.jitter_seed is None:
            return self.scores
        return (1 - JITTER) * self.scores + self._noise[: self.stop]

    def play(self, method: OnlineMethod, seed: int = 0) -> Played:
        if isinstance(self.sets, LabelSets) and (self.classes or self.sets.never_empty):
            return self._play_label_by_label(self.sets, method, seed)
        if self.holdout and isinstance(method, CalibratedMethod):
            sets: PredictionSets = self.holdout.sets
            scores = self.pipeline.scores(sets)
            thresholds = self._holdout_thresholds(self.holdout, method)
        else:
            sets = self.sets
            scores = self.scores
            thresholds = self._online_thresholds(method, seed)
        thresholds = self.pipeline.reported(thresholds, sets, self.limits)
        thresholds[: self.warm_up] = np.nan
        raw = self.pipeline.raw_thresholds(thresholds)
        scored = self.scored
        widths = band_widths(sets, raw) if self.widths_of_bands else sets.sizes(raw)
        return Played(sets, raw, Outcome(scores[scored], thresholds[scored], widths[scored]))

    def _play_label_by_label(self, sets: LabelSets, method: OnlineMethod, seed: int) -> Played:
        """The threshold that is reported is the true label's."""
        if self.classes and method.uses_groups:
            self._warm_start(method, seed)
            into = self.classes.blank(method, len(self.membership))
            events = self.schedule.events
            others, _ = self.classes.parted(self.membership)
            self.classes.play(method, events, self.scores_as_seen, sets.outcomes, others, into)
            by_class = self._without_jitter(into[0].T).T[:, self.classes.candidate_of]
        else:
            by_class = self._online_thresholds(method, seed)[:, None]
        sets = self.pipeline.label_sets(sets, by_class)
        assert sets.included is not None
        scored = self.scored
        true_labels = (np.arange(scored.start, scored.stop), sets.outcomes[scored])
        thresholds = np.full(len(by_class), np.nan)
        thresholds[scored] = np.broadcast_to(by_class, sets.included.shape)[true_labels]
        raw = self.pipeline.raw_thresholds(thresholds)
        # A set is unbounded only if every label's threshold is.
        most = np.where((by_class[scored] >= 1).all(axis=1), 1.0, _WIDEST_FINITE)
        scores = np.minimum(self.scores[scored], most)
        agreeing = _agreeing(
            np.minimum(thresholds[scored], most), scores, sets.included[true_labels]
        )
        return Played(sets, raw, Outcome(scores, agreeing, sets.sizes(raw)[scored]))

    def score_given(self, given: Intervals) -> Played:
        """Scores intervals that were made elsewhere, as they are.

        Their threshold is the one that would reach their end on the outcome's side.
        """
        assert isinstance(self.sets, Intervals)
        scored = self.scored
        raw = np.zeros(len(self.membership))
        raw[: self.warm_up] = np.nan
        excess = given.scores()[scored]
        bounded = np.isfinite(excess)
        reach = (
            self.sets.scores()[scored] - np.where(bounded, excess, 0) / _spreads(self.sets)[scored]
        )
        scores = np.minimum(self.scores[scored], _WIDEST_FINITE)
        thresholds = np.minimum(self.pipeline.scale.to_unit(reach), _WIDEST_FINITE)
        thresholds[~bounded] = 1
        thresholds = _agreeing(thresholds, scores, excess <= 0)
        return Played(given, raw, Outcome(scores, thresholds, given.sizes(raw)[scored]))

    @cached_property
    def _noise(self) -> Floats:
        order = self.clock.order
        noise = np.zeros(len(self.membership))
        noise[order] = JITTER * np.random.default_rng([self.jitter_seed or 0, 1]).random(len(order))
        return noise

    def _holdout_thresholds(self, holdout: Holdout, method: OnlineMethod) -> Floats:
        groups = self.membership
        if not method.uses_groups:
            groups = np.ones((len(groups), 1), dtype=np.bool_)
        thresholds = holdout.thresholds(groups, method.delta)
        bounded = np.isfinite(thresholds)
        thresholds[bounded] = self.pipeline.scale.to_unit(thresholds[bounded])
        return thresholds

    def _online_thresholds(self, method: OnlineMethod, seed: int) -> Floats:
        self._warm_start(method, seed)
        weights = self.weights if isinstance(method, WeightedSplitConformal) else None
        events = without_exact(self.schedule.events, self.sets)
        thresholds = self.pipeline.play(
            method, events, self.scores_as_seen, self.membership, weights=weights
        )
        return self._without_jitter(thresholds)

    def _without_jitter(self, thresholds: Floats) -> Floats:
        """The thresholds that the scores themselves had to meet. The last axis is the round."""
        if self.jitter_seed is None:
            return thresholds
        return (thresholds - self._noise) / (1 - JITTER)

    def _warm_start(self, method: OnlineMethod, seed: int) -> None:
        past = without_exact(self.schedule.history, self.sets)
        weighted = isinstance(method, WeightedSplitConformal)
        # Plain split conformal is the baseline that knows nothing of the shift.
        ignores_shift = isinstance(method, CalibratedMethod) and not weighted
        ratios = None if self.weights is None or ignores_shift else self.weights[past]
        membership = self.membership[past]
        if self.classes:
            membership = np.hstack(self.classes.parted(membership))
        self.pipeline.warm_start(method, self.scores_as_seen[past], membership, ratios, seed)
        if isinstance(method, CalibratedMethod) and (self.frozen or ratios is not None):
            method.freeze()  # which keeps weighted split's guarantee exact


def _agreeing(thresholds: Floats, scores: Floats, covered: Bools) -> Floats:
    """The nearest thresholds that cover just these rounds."""
    just_short = np.minimum(thresholds, np.nextafter(scores, -1))
    return np.where(covered, np.maximum(thresholds, scores), just_short)


def _spreads(sets: Intervals) -> Floats:
    """How far a raw threshold of 1 moves each set's end on the side of its outcome."""
    count = len(sets.outcomes)
    if sets.ends is None:
        return np.broadcast_to(sets.spread, sets.lower.shape)[:count]
    ends = sets.ends[:count]
    spreads = np.where(sets.outcomes < sets.anchors[:count], ends[:, BELOW], ends[:, ABOVE])
    return np.where(spreads > 0, spreads, np.inf)
