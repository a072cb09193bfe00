"""A calibrator's rows in arrays, from their prediction until their outcomes come."""

from typing import Any, NamedTuple

import numpy as np

from mvp_core._support.arrays import Bools, Floats, Ints

_NONE: Any = np.zeros(0)


class IntervalBatch(NamedTuple):
    """Rows, with all that was played for them. Older releases stored no fields with a default."""

    tickets: Ints
    lower: Floats  # the predictions
    upper: Floats
    series: Ints
    members: Bools
    played_as: Bools  # with a stand-in for each new label
    spread: Floats
    thresholds: Floats
    records: Floats
    new_labels: Ints = _NONE  # 0, or the number of the row's new label
    limits: Floats = _NONE  # the raw threshold from which a set is given as unbounded
    ends: Floats = _NONE  # this and the next have no columns unless the scale is learned
    model_records: Floats = _NONE


class ClassBatch(NamedTuple):
    """The same for sets of classes."""

    tickets: Ints
    class_scores: Floats
    members: Bools  # this and the next leave out the classes' groups
    played_as: Bools
    new_labels: Ints
    thresholds: Floats  # this and the next have an entry for each candidate
    records: Floats


Batch = IntervalBatch | ClassBatch
