"""Intervals that are calibrated once, on exchangeable rows, and never learn again."""

from dataclasses import replace

import numpy as np

from mvp_core._support.arrays import Bools, Floats
from mvp_core.methods.batch_gcp import BatchGCP
from mvp_core.scores.error_model.model import Covariates, ErrorModel, blank_records
from mvp_core.scores.sets import Intervals
from mvp_core.timing import one_by_one

FEWEST_FOR_MODEL = 100  # rows; on fewer, the error model would add more noise than it removes
_LARGEST = 1e6  # in the usual errors; a set that reaches so far is unbounded
_SMALLEST_SCORE = 1e-4  # in the usual errors, so that an error of 0 has a logarithm


class FrozenIntervals:
    def __init__(
        self,
        sets: Intervals,
        membership: Bools,
        for_model: Bools,
        delta: float,
        rows_per_subject: float,
    ) -> None:
        """The rows `for_model` teach the error model. Only the others set the thresholds."""
        none = np.zeros(0)
        self._shape = sets.around(none, none, none)
        self._model = None
        errors = sets.errors()
        taught = np.flatnonzero(for_model)
        if errors[taught].any():
            known = Covariates(membership)
            self._model = ErrorModel(sets, taught, known, delta, in_time_order=False)
            records = blank_records(len(membership))
            self._model.play(one_by_one(taught), sets.to_model(), known, records, is_history=True)
        self._unit = float(np.median(errors[errors > 0])) if errors.any() else 1.0
        scaled = self._scaled(sets, membership)
        calibrating = ~for_model & ~scaled.exact
        scores = scaled.scores()[calibrating]
        if sets.side == "both":  # the groups then multiply the width, and do not add to it
            scores = np.log(np.maximum(scores, _SMALLEST_SCORE))
        self._thresholds = BatchGCP(
            scores.clip(-_LARGEST, _LARGEST), membership[calibrating], delta, rows_per_subject
        )

    def bounds(self, predicted: Floats, membership: Bools) -> tuple[Floats, Floats]:
        sets = self._scaled(self._shape.around(np.zeros(0), predicted, predicted), membership)
        thresholds = self._thresholds.thresholds(membership)
        if sets.side == "both":
            thresholds = np.exp(thresholds)
        thresholds[thresholds >= _LARGEST] = np.inf
        thresholds[sets.exact] = 0
        return sets.filled_bounds(thresholds)

    def _scaled(self, sets: Intervals, membership: Bools) -> Intervals:
        if self._model is None:
            return replace(sets, spread=self._unit)
        sets = sets.to_model()
        rounds = len(membership)
        self._model.play(np.arange(rounds), sets, Covariates(membership), blank_records(rounds))
        return sets
