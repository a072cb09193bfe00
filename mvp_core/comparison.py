"""Runs any method on one prepared stream, so that all face the same rounds at the same times."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mvp_core.arrays import Bools, Floats
from mvp_core.holdout import Holdout
from mvp_core.methods.base import OnlineMethod, advance, blank_rounds
from mvp_core.methods.split import CalibratedMethod
from mvp_core.methods.weighted import WeightedSplitConformal
from mvp_core.metrics import Outcome
from mvp_core.scales import Scale, unit_scores
from mvp_core.sets import Intervals, PredictionSets
from mvp_core.timing import Clock, Schedule

JITTER = 0.01


@dataclass(frozen=True)
class Played:
    """A method's sets for every round, those with no outcome yet included. NaN in the warm-up."""

    sets: PredictionSets
    raw_thresholds: Floats
    scored: Outcome


@dataclass(frozen=True)
class Problem:
    """`membership` holds the groups that the methods are given, for every round of `sets`."""

    sets: PredictionSets
    scale: Scale
    membership: Bools
    clock: Clock
    schedule: Schedule
    weights: Floats | None = None  # likelihood ratios of a shift that follows the warm-up
    holdout: Holdout | None = None
    jitter_seed: int | None = None
    frozen: bool = False

    @property
    def warm_up(self) -> int:
        return self.schedule.warm_up

    @property
    def stop(self) -> int:
        """Rounds from here on teach nothing and are not scored."""
        return len(self.clock.outcome_times)

    @cached_property
    def scores(self) -> Floats:
        return self._unit_scores(self.sets)

    @cached_property
    def scores_as_seen(self) -> Floats:
        """The scores that the methods get: jittered, if that was asked for."""
        if self.jitter_seed is None:
            return self.scores
        return (1 - JITTER) * self.scores + self._noise[: self.stop]

    @cached_property
    def _noise(self) -> Floats:
        turns = self.clock.order
        noise = np.zeros(len(self.membership))
        noise[turns] = JITTER * np.random.default_rng([self.jitter_seed or 0, 1]).random(len(turns))
        return noise

    def play(self, method: OnlineMethod, seed: int = 0) -> Played:
        sets = self.sets
        scores = self.scores
        if self.holdout and isinstance(method, CalibratedMethod):
            sets = self.holdout.sets
            scores = self._unit_scores(self.holdout.sets)
            thresholds = self._holdout_thresholds(self.holdout, method)
        else:
            thresholds = self._online_thresholds(method, seed)
        thresholds[: self.warm_up] = np.nan
        raw = self.scale.to_raw(thresholds)
        scored = slice(self.warm_up, self.stop)
        outcome = Outcome(scores[scored], thresholds[scored], sets.sizes(raw)[scored])
        return Played(sets, raw, outcome)

    def judge(self, given: Intervals) -> Played:
        """Scores intervals that were made elsewhere, as they are.

        Their threshold is the one that would reach their end on the outcome's side.
        """
        assert isinstance(self.sets, Intervals)
        scored = slice(self.warm_up, self.stop)
        raw = np.zeros(len(self.membership))
        raw[: self.warm_up] = np.nan
        excess = given.scores()[scored]
        spread = np.broadcast_to(self.sets.spread, raw.shape)[scored]
        reach = self.sets.scores()[scored] - excess / spread
        bounded = np.isfinite(reach)
        scores = self.scores[scored]
        thresholds = np.where(bounded, self.scale.to_unit(np.where(bounded, reach, 0)), 1.0)
        just_short = np.minimum(thresholds, np.nextafter(scores, -1))
        thresholds = np.where(excess <= 0, np.maximum(thresholds, scores), just_short)
        return Played(given, raw, Outcome(scores, thresholds, given.sizes(raw)[scored]))

    def _unit_scores(self, sets: PredictionSets) -> Floats:
        return unit_scores(self.scale, sets.scores()[: self.stop])

    def _holdout_thresholds(self, holdout: Holdout, method: OnlineMethod) -> Floats:
        groups = self.membership
        if not method.uses_groups:
            groups = np.ones((len(groups), 1), dtype=np.bool_)
        raw = holdout.thresholds(groups, method.delta)
        bounded = np.isfinite(raw)
        raw[bounded] = self.scale.to_unit(raw[bounded])
        return raw

    def _online_thresholds(self, method: OnlineMethod, seed: int) -> Floats:
        scores = self.scores_as_seen
        groups = self.membership
        weights = self.weights
        past = self.schedule.history
        calibrated = isinstance(method, CalibratedMethod)
        weighted = isinstance(method, WeightedSplitConformal)
        # Plain split conformal is the baseline that knows nothing of the shift.
        ratios = None if weights is None or (calibrated and not weighted) else weights[past]
        method.warm_start(scores[past], groups[past], ratios, seed)
        if isinstance(method, CalibratedMethod) and (self.frozen or ratios is not None):
            method.freeze()  # which keeps weighted split's guarantee exact
        rounds = blank_rounds(method, self.schedule.events, scores, groups)
        if weighted and weights is not None:
            rounds = rounds._replace(weights=weights)
        thresholds = advance(method, rounds)
        if self.jitter_seed is not None:  # the threshold that the score itself had to meet
            thresholds = (thresholds - self._noise) / (1 - JITTER)
        return thresholds
