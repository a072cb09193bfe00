"""From what was played in a log to the sets of all its rounds, and the outcome of those scored."""

import math

import numpy as np

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core.engine.log import Log
from mvp_core.evaluation.metrics import Outcome
from mvp_core.scores.sets import ABOVE, BELOW, ClassSets, Intervals, PredictionSets

_WIDEST_FINITE = 1 - 1e-9  # as a threshold

# The sets, every round's raw threshold (NaN before the scored rounds), and the scored rounds.
Scored = tuple[PredictionSets, Floats, Outcome]


def score_thresholds(log: Log, played: Floats, scored: slice) -> Scored:
    if isinstance(log.sets, ClassSets) and (log.classes or log.sets.never_empty):
        return _score_class_by_class(log, played, scored)
    thresholds = log.reported(played)
    thresholds[: scored.start] = np.nan
    raw = log.pipeline.scale.to_raw(thresholds)
    widths = log.sets.sizes(raw)
    return log.sets, raw, Outcome(log.scores[scored], thresholds[scored], widths[scored])


def score_given(log: Log, given: Intervals, scored: slice) -> Scored:
    """Scores intervals that were made elsewhere, as they are.

    Their threshold is the one that would reach their end on the outcome's side. A round whose
    ends are NaN has no set: its threshold and its width are NaN.
    """
    assert isinstance(log.sets, Intervals)
    raw = np.zeros(len(log.membership))
    raw[: scored.start] = np.nan
    excess = given.scores()[scored]
    bounded = np.isfinite(excess)
    reach = log.sets.scores()[scored] - np.where(bounded, excess, 0) / _spreads(log.sets)[scored]
    scores = np.minimum(log.scores[scored], _WIDEST_FINITE)
    thresholds = np.minimum(log.pipeline.scale.to_unit(reach), _WIDEST_FINITE)
    missing = np.isnan(given.lower[scored])
    widths = np.where(missing, np.nan, given.sizes(raw)[scored])
    thresholds[np.isinf(widths)] = 1
    thresholds = np.where(missing, np.nan, _agreeing(thresholds, scores, excess <= 0))
    return given, raw, Outcome(scores, thresholds, widths)


def interval_score(sets: PredictionSets, raw: Floats, rounds: Ints, delta: float) -> float:
    """The mean of Winkler's score. It is infinite if any set is, and NaN for sets of classes."""
    if isinstance(sets, ClassSets):
        return math.nan
    return float(sets.interval_scores(raw, delta)[rounds].mean())


def _score_class_by_class(log: Log, played: Floats, scored: slice) -> Scored:
    """The threshold that is reported is the true class's."""
    by_class = log.by_class(played)
    sets = log.class_sets(played)
    assert sets.included is not None
    true_classes = (np.arange(scored.start, scored.stop), sets.outcomes[scored])
    thresholds = np.full(len(by_class), np.nan)
    thresholds[scored] = np.broadcast_to(by_class, sets.included.shape)[true_classes]
    raw = log.pipeline.scale.to_raw(thresholds)
    # A set is unbounded only if every class's threshold is.
    most = np.where((by_class[scored] >= 1).all(axis=1), 1.0, _WIDEST_FINITE)
    scores = np.minimum(log.scores[scored], most)
    agreeing = _agreeing(np.minimum(thresholds[scored], most), scores, sets.included[true_classes])
    return sets, raw, Outcome(scores, agreeing, sets.sizes(raw)[scored])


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
