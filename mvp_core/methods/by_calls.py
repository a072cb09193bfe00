"""Plays a method that is written in plain Python, one call of `predict` or `update` at a time."""

import math
from functools import lru_cache
from numbers import Real
from typing import Any

import numpy as np

from mvp_core._support.arguments import PlainMethod
from mvp_core._support.arrays import Bools, Ints
from mvp_core.errors import InputError
from mvp_core.timing import Rounds, rounds_of

_STEPS = {"predict", "update", "_predict", "_update"}
_EVENTS_AT_ONCE = 4096


@lru_cache(maxsize=256)
def replaces_a_step(cls: type) -> bool:
    """Whether a subclass has a step of its own, which the compiled loop would not call."""
    nearest = next(parent for parent in cls.__mro__ if vars(parent).keys() & {"_play", *_STEPS})
    return "_play" not in vars(nearest)


def play_by_calls(method: PlainMethod, rounds: Rounds, n_groups: int) -> None:
    """Does what `timing.play` does for compiled steps.

    All that can be is done before the loop, which would else cost more than a small method does.
    """
    predict = method.predict
    update = method.update
    # These give and take Python's own floats, at half the cost of indexing an array.
    scores: Any = rounds.scores.data
    thresholds: Any = rounds.thresholds.data
    for first in range(0, len(rounds.events), _EVENTS_AT_ONCE):
        events = rounds.events[first : first + _EVENTS_AT_ONCE]
        for event, groups in zip(events.tolist(), _groups(rounds, events, n_groups), strict=True):
            if event < 0:
                update(scores[~event], thresholds[~event], groups)
                continue
            threshold = predict(groups)
            if not isinstance(threshold, float) or math.isnan(threshold):
                threshold = _as_threshold(threshold, method)
            thresholds[event] = threshold


def _groups(rounds: Rounds, events: Ints, n_groups: int) -> Bools:
    """A copy for each event, so that a method which writes to one does no harm."""
    concerned = rounds_of(events)
    groups = rounds.membership[concerned]
    if not len(rounds.class_groups):
        return groups
    classes = np.arange(groups.shape[1], n_groups)
    return np.c_[groups, rounds.class_groups[concerned, None] == classes]


def _as_threshold(returned: Any, method: PlainMethod) -> float:
    if isinstance(returned, np.ndarray) and returned.size == 1:
        returned = returned.item()
    if not isinstance(returned, Real) or math.isnan(returned):
        raise InputError(
            f"{type(method).__name__}.predict must return one number, the threshold, and "
            f"returned {returned!r:.60}"
        )
    return float(returned)
