"""Runs any method on one prepared stream, so that all face the same rounds."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mvp_core.arrays import Bools, Floats
from mvp_core.holdout import Holdout
from mvp_core.methods.base import OnlineMethod
from mvp_core.methods.split import CalibratedMethod
from mvp_core.methods.weighted import WeightedSplitConformal
from mvp_core.metrics import Outcome
from mvp_core.scales import Scale
from mvp_core.sets import PredictionSets

JITTER = 0.01
_DECIMALS = 10  # scores that tie in dollars must still tie in cents, whatever the rounding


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
    warm_up: int
    stop: int  # rounds from here on teach nothing and are not scored
    weights: Floats | None = None  # likelihood ratios of a shift that follows the warm-up
    holdout: Holdout | None = None
    jitter_seed: int | None = None
    frozen: bool = False

    @cached_property
    def scores(self) -> Floats:
        return self._unit_scores(self.sets)

    def play(self, method: OnlineMethod, seed: int = 0) -> Played:
        sets, scores = self.sets, self.scores
        if self.holdout and isinstance(method, CalibratedMethod):
            sets, scores = self.holdout.sets, self._unit_scores(self.holdout.sets)
            thresholds = self._holdout_thresholds(self.holdout, method)
        else:
            thresholds = self._online_thresholds(method, seed)
        thresholds[: self.warm_up] = np.nan
        raw = self.scale.to_raw(thresholds)
        scored = slice(self.warm_up, self.stop)
        outcome = Outcome(scores[scored], thresholds[scored], sets.sizes(raw)[scored])
        return Played(sets, raw, outcome)

    def _unit_scores(self, sets: PredictionSets) -> Floats:
        return self.scale.to_unit(sets.scores()[: self.stop]).round(_DECIMALS)

    def _holdout_thresholds(self, holdout: Holdout, method: OnlineMethod) -> Floats:
        groups = self.membership
        if not method.uses_groups:
            groups = np.ones((len(groups), 1), dtype=np.bool_)
        raw = holdout.thresholds(groups, method.delta)
        bounded = np.isfinite(raw)
        raw[bounded] = self.scale.to_unit(raw[bounded])
        return raw

    def _online_thresholds(self, method: OnlineMethod, seed: int) -> Floats:
        scores, groups, weights = self.scores, self.membership, self.weights
        if self.jitter_seed is not None:
            noise = JITTER * np.random.default_rng([self.jitter_seed, 1]).random(len(groups))
            scores = (1 - JITTER) * scores + noise[: self.stop]
        past, scored = slice(self.warm_up), slice(self.warm_up, self.stop)
        calibrated = isinstance(method, CalibratedMethod)
        weighted = isinstance(method, WeightedSplitConformal)
        # Plain split conformal is the baseline that knows nothing of the shift.
        ratios = None if weights is None or (calibrated and not weighted) else weights[past]
        method.warm_start(scores[past], groups[past], ratios, seed)
        if isinstance(method, CalibratedMethod) and (self.frozen or ratios is not None):
            method.freeze()  # the ratios do not apply to rounds drawn after the shift
        thresholds = np.full(len(groups), np.nan)
        if isinstance(method, WeightedSplitConformal) and weights is not None:
            thresholds[scored] = method.run(scores[scored], weights=weights[scored])
        else:
            thresholds[scored] = method.run(scores[scored], groups[scored])
        pending = slice(len(self.sets.outcomes), None)
        thresholds[pending] = [method.predict(row) for row in groups[pending]]
        if self.jitter_seed is not None:  # the threshold that the score itself had to meet
            thresholds = (thresholds - noise) / (1 - JITTER)
        return thresholds
