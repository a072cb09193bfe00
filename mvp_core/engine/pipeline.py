"""From predictions and outcomes to prediction sets. `Calibrator` and the dashboard both drive this.

1. `apply_error_scale` gives each round the error that is expected of it.
2. `scores` measures each error against that, and maps the result to [0, 1].
3. `play` has a method choose each round's threshold, and learn from each score when it is known.
4. `reported` settles the thresholds of exact forecasts, and of sets that are in effect unbounded.
5. `raw_thresholds` maps them back, so that the sets can give their ends or their labels.

The first two steps are the same for every method, so a comparison of methods takes them once.
"""

from dataclasses import dataclass, replace
from typing import Self, TypeVar, cast

import numpy as np

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core._support.compiled import kernel
from mvp_core.methods.base import OnlineMethod, advance, blank_rounds
from mvp_core.scores.error_model.model import Covariates, ErrorModel, blank_records
from mvp_core.scores.sets import OUT_OF_REACH, Intervals, LabelSets, PredictionSets
from mvp_core.scores.typical_error import ErrorScale, Kind
from mvp_core.scores.unit_interval import (
    MIN_WARM_UP,
    Ratio,
    Scale,
    Signed,
    robust_size,
    typical_size,
)
from mvp_core.timing import one_by_one, outcomes_of, rounds_of

Sets = TypeVar("Sets", bound=PredictionSets)

_DECIMALS = 10  # scores that tie in dollars must still tie in cents, whatever the rounding
_UNBOUNDED_FROM = 1000  # times the largest score so far


@dataclass
class Pipeline:
    """What stands between the data and a method. `errors` is None where errors stay as they are."""

    errors: ErrorScale | ErrorModel | None
    scale: Scale
    largest_score: float = np.inf  # known so far; inf if every finite threshold is to stand

    @classmethod
    def fit(
        cls, sets: Sets, history: Ints, covariates: Covariates, kind: Kind | None, delta: float
    ) -> tuple[Self, Sets]:
        """Learns both scales from the events in `history`, and applies them to its rounds."""
        past = outcomes_of(history)
        if not isinstance(sets, Intervals):
            signed = bool((sets.scores()[past] < 0).any())
            return cls._sized(None, sets.scores()[past], signed, kind), sets
        if kind is None or len(past) < MIN_WARM_UP:
            return cls._sized(None, sets.scores()[past], sets.signed, kind), sets
        if kind != "learned":
            errors = ErrorScale(kind, sets.errors()[past], np.abs(sets.centres[past]))
            sets = _with_error_scales(errors, sets, one_by_one(past), covariates)
            return cls._sized(errors, sets.scores()[past], sets.signed, kind), sets
        model = ErrorModel(sets, past, covariates, delta)
        modelled = sets.to_model()
        model.play(history, modelled, covariates, blank_records(len(sets.lower)), is_history=True)
        # Either scale maps the model's own set to the threshold ½.
        scale = Ratio(1.0) if sets.side == "both" else Signed(1.0)
        return cls.on(scale, modelled.scores()[past], model), cast(Sets, modelled)

    @classmethod
    def on(cls, scale: Scale, past: Floats, errors: ErrorScale | ErrorModel | None = None) -> Self:
        """With this scale, after the raw scores in `past`."""
        if not isinstance(scale, Ratio | Signed):
            return cls(errors, scale)
        return cls(errors, scale, float(past[past < OUT_OF_REACH].max(initial=scale.c)))

    @classmethod
    def _sized(
        cls, errors: ErrorScale | None, past: Floats, signed: bool, kind: Kind | None
    ) -> Self:
        size = robust_size(past) if kind else typical_size(past)
        return cls.on(Signed(size) if signed else Ratio(size), past, errors)

    @property
    def is_learned(self) -> bool:
        return isinstance(self.errors, ErrorModel)

    def apply_error_scale(
        self, sets: Sets, events: Ints, covariates: Covariates, records: Floats | None = None
    ) -> Sets:
        """Sets the error scale of the rounds that the events predict, and learns from the rest.

        An error model writes into the sets' `ends`. If an outcome comes in a later call than its
        prediction, both calls pass the same `records`.
        """
        if isinstance(self.errors, ErrorScale):
            return _with_error_scales(self.errors, sets, events, covariates)
        if self.errors and isinstance(sets, Intervals):
            if records is None:
                records = blank_records(len(sets.lower))
            self.errors.play(events, sets, covariates, records)
        return sets

    def scores(self, sets: PredictionSets) -> Floats:
        """Of the rounds that have an outcome."""
        return self.scale.to_unit(sets.scores()).round(_DECIMALS)

    def label_sets(self, sets: LabelSets, thresholds: Floats) -> LabelSets:
        """`thresholds` has a column for each class, or one for all."""
        return sets.choosing(self.scale.to_unit(sets.class_scores).round(_DECIMALS) <= thresholds)

    def set_limits(self, sets: PredictionSets, events: Ints, limits: Floats) -> None:
        """Writes the raw threshold from which each predicted round's set counts as unbounded."""
        self.largest_score = _limits(events, sets.scores(), self.largest_score, limits)

    @staticmethod
    def warm_start(
        method: OnlineMethod,
        scores: Floats,
        membership: Bools,
        weights: Floats | None = None,
        seed: int = 0,
    ) -> None:
        # The misses of an untrained error model are no debt that later sets should repay.
        if not getattr(method, "steady", False):
            method.warm_start(scores, membership, weights, seed)

    @staticmethod
    def play(
        method: OnlineMethod,
        events: Ints,
        scores: Floats,
        membership: Bools,
        *,
        weights: Floats | None = None,
        into: tuple[Floats, Floats] | None = None,
    ) -> Floats:
        """The thresholds of the rounds that the events predict, and NaN for the others.

        An outcome may come in a later call than its prediction. Both calls then pass the same
        thresholds and records as `into`.
        """
        rounds = blank_rounds(method, events, scores, membership, into)
        if weights is not None:
            rounds = rounds._replace(weights=weights)
        return advance(method, rounds)

    def reported(self, thresholds: Floats, sets: PredictionSets, limits: Floats | float) -> Floats:
        """The thresholds of the sets that are given out, from those that a method played."""
        beyond = (thresholds < 1) & (self.raw_thresholds(thresholds) > limits)
        thresholds = np.where(beyond, 1.0, thresholds)
        thresholds[is_exact(sets, len(thresholds))] = self.scale.to_unit(np.zeros(1))
        return thresholds

    def raw_thresholds(self, thresholds: Floats) -> Floats:
        return self.scale.to_raw(thresholds)


def is_exact(sets: PredictionSets, rounds: int) -> Bools:
    return sets.exact if isinstance(sets, Intervals) else np.zeros(rounds, np.bool_)


def without_exact(events: Ints, sets: PredictionSets) -> Ints:
    """No method sees exact forecasts, so that they move no other set. Rounds serve as events."""
    if not isinstance(sets, Intervals) or not (exact := sets.exact).any():
        return events
    return events[~exact[rounds_of(events)]]


def _with_error_scales(errors: ErrorScale, sets: Sets, events: Ints, known: Covariates) -> Sets:
    assert isinstance(sets, Intervals)
    rounds = len(sets.lower)
    series = np.zeros(rounds, np.int64) if known.series is None else known.series
    spread = np.full(rounds, sets.spread)
    errors.play(events, sets.errors(), np.abs(sets.centres), series, spread)
    return replace(sets, spread=1.0 if (spread == 1).all() else spread)


@kernel()
def _limits(events: Ints, scores: Floats, largest: float, limits: Floats) -> float:
    for event in events:
        if event >= 0:
            limits[event] = _UNBOUNDED_FROM * largest
        elif scores[~event] < OUT_OF_REACH:
            largest = max(largest, scores[~event])
    return largest
