"""Plays a method that is written in plain Python, one call of `predict` or `update` at a time."""

import math
from functools import lru_cache
from numbers import Real

import numpy as np

from mvp_core._support.arguments import PlainMethod
from mvp_core.errors import InputError
from mvp_core.timing import Rounds

_STEPS = {"predict", "update", "_predict", "_update"}


@lru_cache(maxsize=256)
def replaces_a_step(cls: type) -> bool:
    """Whether a subclass has a step of its own, which the compiled loop would not call."""
    nearest = next(parent for parent in cls.__mro__ if vars(parent).keys() & {"_play", *_STEPS})
    return "_play" not in vars(nearest)


def play_by_calls(method: PlainMethod, rounds: Rounds, n_groups: int) -> None:
    """Does what `timing.play` does for compiled steps."""
    for event in rounds.events.tolist():
        t = max(event, ~event)
        groups = rounds.membership[t].copy()
        if len(rounds.class_groups):
            groups = np.r_[groups, np.arange(len(groups), n_groups) == rounds.class_groups[t]]
        if event < 0:
            method.update(float(rounds.scores[t]), float(rounds.thresholds[t]), groups)
            continue
        threshold = method.predict(groups)
        if isinstance(threshold, np.ndarray) and threshold.size == 1:
            threshold = threshold.item()
        if not isinstance(threshold, Real) or math.isnan(threshold):
            raise InputError(
                f"{type(method).__name__}.predict must return one number, the threshold, and "
                f"returned {threshold!r:.60}"
            )
        rounds.thresholds[t] = threshold
