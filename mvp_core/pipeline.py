"""From predictions and outcomes to prediction sets. `Calibrator` and the dashboard both drive this.

1. `apply_error_scale` gives each round the size of error that is expected of it.
2. `scores` divides each error by that size, and maps the result to [0, 1].
3. `play` has a method choose each round's threshold, and learn from each score when it is known.
4. `raw_thresholds` maps the thresholds back, so that the sets can give their ends or their labels.

The first two steps are the same for every method, so a comparison of methods takes them once.
"""

from dataclasses import dataclass, replace
from typing import Self, TypeVar

import numpy as np

from mvp_core.arrays import Bools, Floats, Ints
from mvp_core.error_scale import ErrorScale, Kind
from mvp_core.methods.base import OnlineMethod, advance, blank_rounds
from mvp_core.scales import MIN_WARM_UP, Ratio, Scale, Signed, robust_size, typical_size
from mvp_core.sets import Intervals, PredictionSets
from mvp_core.timing import one_by_one

Sets = TypeVar("Sets", bound=PredictionSets)

_DECIMALS = 10  # scores that tie in dollars must still tie in cents, whatever the rounding


@dataclass
class Pipeline:
    """What stands between the data and a method. `errors` is None where errors stay as they are."""

    errors: ErrorScale | None
    scale: Scale

    @classmethod
    def fit(
        cls, sets: Sets, history: Ints, series: Ints | None, kind: Kind | None
    ) -> tuple[Self, Sets]:
        """Learns both scales from the rounds in `history`, and gives those their error scales."""
        errors = None
        if isinstance(sets, Intervals):
            signed = sets.signed
            if kind and len(history) >= MIN_WARM_UP:
                errors = ErrorScale(kind, sets.errors()[history], np.abs(sets.centres[history]))
                sets = _with_error_scales(errors, sets, one_by_one(history), series)
        else:
            signed = bool((sets.scores()[history] < 0).any())
        past = sets.scores()[history]
        size = robust_size(past) if kind else typical_size(past)
        return cls(errors, Signed(size) if signed else Ratio(size)), sets

    def apply_error_scale(self, sets: Sets, events: Ints, series: Ints | None) -> Sets:
        """Sets the error scale of the rounds that the events predict, and learns from the rest."""
        if self.errors is None:
            return sets
        return _with_error_scales(self.errors, sets, events, series)

    def scores(self, sets: PredictionSets) -> Floats:
        """Of the rounds that have an outcome."""
        return self.scale.to_unit(sets.scores()).round(_DECIMALS)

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
        rounds = blank_rounds(method, events, scores, membership)
        if weights is not None:
            rounds = rounds._replace(weights=weights)
        if into is not None:
            thresholds, records = into
            rounds = rounds._replace(thresholds=thresholds, records=records)
        return advance(method, rounds)

    def raw_thresholds(self, thresholds: Floats) -> Floats:
        return self.scale.to_raw(thresholds)


def _with_error_scales(errors: ErrorScale, sets: Sets, events: Ints, series: Ints | None) -> Sets:
    assert isinstance(sets, Intervals)
    rounds = len(sets.lower)
    if series is None:
        series = np.zeros(rounds, np.int64)
    spread = np.full(rounds, sets.spread)
    errors.play(events, sets.errors(), np.abs(sets.centres), series, spread)
    return replace(sets, spread=1.0 if (spread == 1).all() else spread)
