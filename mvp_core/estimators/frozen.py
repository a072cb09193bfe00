"""Intervals that are calibrated once, on exchangeable rows, and never learn again."""

from dataclasses import dataclass, replace

import numpy as np

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core.engine.log import Log, play
from mvp_core.engine.pipeline import Pipeline
from mvp_core.methods.batch import BatchMethod
from mvp_core.methods.batch_gcp import BatchGCP, is_quick
from mvp_core.methods.group_quantiles import GroupQuantiles
from mvp_core.scores.error_model.model import Covariates, ErrorModel, blank_records
from mvp_core.scores.sets import Intervals
from mvp_core.timing import one_by_one

FEWEST_FOR_MODEL = 100  # rows; on fewer, the error model would add more noise than it removes
_LARGEST = 1e6  # in the usual errors; a set that reaches so far is unbounded
_SMALLEST_SCORE = 1e-4  # in the usual errors, so that an error of 0 has a logarithm


@dataclass(frozen=True)
class _RegressionScale:
    """Batch methods need no scores in [0, 1]. On logarithms, the groups multiply the width."""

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
        subjects: Ints,
        delta: float,
        *,
        has_labels: bool,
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
        log = self._log(sets, membership)
        rows = log.without_exact(np.flatnonzero(~for_model))
        self._thresholds = thresholds_from(
            log.scores[rows], membership[rows], subjects[rows], delta, has_labels=has_labels
        )
        # Exact forecasts get a point, so a group that has only those needs no threshold.
        only_exact = membership[~for_model].any(axis=0) & ~membership[rows].any(axis=0)
        self.unbounded_groups = self._thresholds.too_small & ~only_exact

    def bounds(self, predicted: Floats, membership: Bools) -> tuple[Floats, Floats, Bools]:
        """The lower and upper ends, and which rows have no finite threshold."""
        log = self._log(self._shape.around(np.zeros(0), predicted, predicted), membership)
        assert isinstance(log.sets, Intervals)
        thresholds = log.raw_thresholds(play(self._thresholds, log))
        return *log.sets.filled_bounds(thresholds), thresholds == np.inf

    def _log(self, sets: Intervals, membership: Bools) -> Log:
        """In which every row is predicted, and none is learned."""
        pipeline = Pipeline(self._model, _RegressionScale(logarithmic=sets.side == "both"))
        sets = sets.to_model() if self._model else replace(sets, spread=self._unit)
        return Log.continued(pipeline, sets, Covariates(membership), np.arange(len(membership)))


def thresholds_from(
    scores: Floats, membership: Bools, subjects: Ints, delta: float, *, has_labels: bool
) -> BatchMethod:
    """The regression where it is valid and quick, since its intervals tend to be narrower.

    The first group is everyone. `has_labels` says that a column's labels are among the others.
    """
    _, firsts, subject_of = np.unique(subjects, return_index=True, return_inverse=True)
    # The regression holds the whole new subject, so one row must tell the groups of all its rows.
    subjects_keep_groups = np.array_equal(membership, membership[firsts[subject_of]])
    if subjects_keep_groups and is_quick(scores, membership):
        return BatchGCP(scores, membership, subjects, delta)
    needed = np.ones(membership.shape[1], np.bool_)
    # If each subject has one label, everyone is covered once each label is. A threshold for
    # everyone would then only widen the intervals of the easy labels.
    needed[0] = not (has_labels and subjects_keep_groups)
    return GroupQuantiles(scores, membership, subjects, delta, needed)
