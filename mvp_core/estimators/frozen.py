"""Intervals that are calibrated once, on exchangeable rows, and never learn again."""

from dataclasses import dataclass, replace

import numpy as np

from mvp_core._support.arrays import Bools, Floats
from mvp_core.engine.log import Log, play
from mvp_core.engine.pipeline import Pipeline
from mvp_core.methods.batch_gcp import BatchGCP
from mvp_core.scores.error_model.model import Covariates, ErrorModel, blank_records
from mvp_core.scores.sets import Intervals
from mvp_core.timing import no_rounds, one_by_one

FEWEST_FOR_MODEL = 100  # rows; on fewer, the error model would add more noise than it removes
_LARGEST = 1e6  # in the usual errors; a set that reaches so far is unbounded
_SMALLEST_SCORE = 1e-4  # in the usual errors, so that an error of 0 has a logarithm


@dataclass(frozen=True)
class _RegressionScale:
    """BatchGCP needs no scores in [0, 1]. On logarithms, the groups multiply the width."""

    logarithmic: bool

    def to_unit(self, scores: Floats) -> Floats:
        if self.logarithmic:
            scores = np.log(np.maximum(scores, _SMALLEST_SCORE))
        return scores.clip(-_LARGEST, _LARGEST)

    def to_raw(self, thresholds: Floats) -> Floats:
        raw = np.exp(thresholds) if self.logarithmic else thresholds
        return np.where(raw >= _LARGEST, np.inf, raw)

    def describe(self) -> str:
        return "ln s" if self.logarithmic else "s"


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
            covariates = Covariates(membership)
            self._model = ErrorModel(sets, taught, covariates, delta, in_time_order=False)
            records = blank_records(len(membership))
            history = one_by_one(taught)
            self._model.play(history, sets.to_model(), covariates, records, is_history=True)
        self._unit = float(np.median(errors[errors > 0])) if errors.any() else 1.0
        self._thresholds = BatchGCP(membership.shape[1], delta, rows_per_subject)
        log = self._log(sets, membership)
        play(self._thresholds, replace(log, history=np.flatnonzero(~for_model), events=no_rounds()))

    def bounds(self, predicted: Floats, membership: Bools) -> tuple[Floats, Floats]:
        log = self._log(self._shape.around(np.zeros(0), predicted, predicted), membership)
        assert isinstance(log.sets, Intervals)
        return log.sets.filled_bounds(log.raw_thresholds(play(self._thresholds, log)))

    def _log(self, sets: Intervals, membership: Bools) -> Log:
        """In which every row is predicted, and none is learned."""
        pipeline = Pipeline(self._model, _RegressionScale(logarithmic=sets.side == "both"))
        sets = sets.to_model() if self._model else replace(sets, spread=self._unit)
        return Log.continued(pipeline, sets, Covariates(membership), np.arange(len(membership)))
