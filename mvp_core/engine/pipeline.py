"""What stands between the data and a method: the error scale, and the map to [0, 1]."""

from dataclasses import dataclass, replace
from typing import Self, TypeVar, cast

import numpy as np

from mvp_core._support.arrays import Floats, Ints
from mvp_core._support.compiled import kernel
from mvp_core.scores.error_model.model import Covariates, ErrorModel, blank_records
from mvp_core.scores.sets import OUT_OF_REACH, Intervals, PredictionSets
from mvp_core.scores.typical_error import ErrorScale, Kind
from mvp_core.scores.unit_interval import (
    MIN_WARM_UP,
    Ratio,
    Scale,
    Signed,
    robust_size,
    typical_size,
)
from mvp_core.timing import one_by_one, outcomes_of

Sets = TypeVar("Sets", bound=PredictionSets)

_DECIMALS = 10  # scores that tie in dollars must still tie in cents, whatever the rounding
_UNBOUNDED_FROM = 1000  # times the largest score so far


@dataclass
class Pipeline:
    """`errors` is None where errors stay as they are."""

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

        An error model writes into the sets' `ends`.
        """
        if isinstance(self.errors, ErrorScale):
            return _with_error_scales(self.errors, sets, events, covariates)
        if self.errors and isinstance(sets, Intervals):
            if records is None:
                records = blank_records(len(sets.lower))
            self.errors.play(events, sets, covariates, records)
        return sets

    def to_unit(self, scores: Floats) -> Floats:
        return self.scale.to_unit(scores).round(_DECIMALS)

    def set_limits(self, sets: PredictionSets, events: Ints, limits: Floats) -> None:
        """Writes the raw threshold from which each predicted round's set counts as unbounded."""
        self.largest_score = _limits(events, sets.scores(), self.largest_score, limits)


def _with_error_scales(
    errors: ErrorScale, sets: Sets, events: Ints, covariates: Covariates
) -> Sets:
    assert isinstance(sets, Intervals)
    rounds = len(sets.lower)
    series = np.zeros(rounds, np.int64) if covariates.series is None else covariates.series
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
