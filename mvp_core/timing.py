"""When forecasts are made and outcomes arrive, and the one loop that plays them in that order.

An event t predicts round t, and an event ~t (a negative number) learns its outcome.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mvp_core.arrays import Bools, Floats, Ints
from mvp_core.compiled import kernel

# For what runs once a round. It cannot allocate, and in return no references are counted.
step = kernel(_nrt=False, forceinline=True, error_model="numpy")


class Rounds(NamedTuple):
    """What the events refer to. Predicting fills in a round's threshold and memo."""

    events: Ints
    scores: Floats
    membership: Bools
    weights: Floats  # likelihood ratios, or empty
    thresholds: Floats
    memos: Floats  # (rounds, any): what else was played, for when the outcome comes
    waiting: int = 0  # predicted before these events, and not yet learned
    learned: int = 0


@kernel(inline="always")
def play(predict: Callable, learn: Callable, state: Any, rounds: Any) -> None:
    """Each method inlines this with its own two steps, since Numba can only cache it that way."""
    learned = rounds.learned
    waiting = rounds.waiting
    thresholds = rounds.thresholds
    for event in rounds.events:
        if event >= 0:
            thresholds[event] = predict(state, rounds, event, learned, waiting)
            waiting += 1
        else:
            learn(state, rounds, ~event, learned)
            learned += 1
            waiting -= 1


def one_by_one(rounds: Ints) -> Ints:
    """The events when each outcome is known before the next forecast."""
    events = np.empty(2 * len(rounds), np.int64)
    events[::2] = rounds
    events[1::2] = ~rounds
    return events


def rounds_of(events: Ints) -> Ints:
    return np.maximum(events, ~events)


class Schedule(NamedTuple):
    """`history` is replayed one round at a time, and then `events` are played."""

    history: Ints
    events: Ints
    warm_up: int  # the rounds before this are not scored
    unplayed: Ints  # rounds without an outcome that fall inside the warm-up


class Clock(NamedTuple):
    """Round t may use the outcome of an earlier turn s if `known[s] <= made[t]`.

    Rounds past the end of `known` have no outcome. `turns` lists all rounds as their forecasts are
    made: `made` never falls along it, and the rounds that have an outcome come in their own order.
    """

    made: Ints
    known: Ints
    turns: Ints

    @classmethod
    def counting(cls, rounds: int, outcomes: int, horizon: int = 1) -> "Clock":
        """Each outcome can be used `horizon` rounds later."""
        turns = np.arange(rounds, dtype=np.int64)
        return cls(turns - max(horizon, 1), turns[:outcomes], turns)

    def until(self, stop: int) -> "Clock":
        """Only the first `stop` rounds, unless that is all that have an outcome."""
        if stop >= len(self.known):
            return self
        return Clock(self.made[:stop], self.known[:stop], np.arange(stop, dtype=np.int64))

    def first_turn_knowing(self, count: int, among: Bools | None = None) -> int | None:
        """The first turn at which `count` outcomes, of the rounds marked, are known."""
        known = self.known if among is None else self.known[among]
        if len(known) < count:
            return None
        moment = np.partition(known, count - 1)[count - 1]
        turn = int(np.searchsorted(self.made[self.turns], moment))
        return turn if turn < len(self.turns) else None

    def schedule(self, warm_up: int) -> Schedule:
        """The first `warm_up` turns are history, as far as they are known at the next one."""
        early = self.turns[:warm_up]
        later = self.turns[warm_up:]
        past = early[early < len(self.known)]
        in_time = self.known[past] <= self.made[later[0]]
        asked = np.r_[past[~in_time], later]
        told = asked[asked < len(self.known)]
        told = told[np.argsort(self.known[told], kind="stable")]
        # An outcome is learned just before the first forecast that may use it.
        positions = np.searchsorted(self.made[asked], self.known[told])
        events = np.insert(asked, positions, ~told)
        history = past[in_time]
        history = history[np.argsort(self.known[history], kind="stable")]
        return Schedule(history, events, len(past), early[early >= len(self.known)])


def events_for(count: int, date: ArrayLike | None, made: ArrayLike | None) -> Ints:
    """Rounds use the outcomes of earlier dates, or with `made`, those dated at or before that."""
    if date is None or not count:
        if made is not None and count:
            raise ValueError("made needs date as well: when each outcome became known")
        return one_by_one(np.arange(count))
    times = _times(date, "date", count)
    distinct, known = np.unique(times, return_inverse=True)
    cutoffs = times
    usable = known - 1
    if made is not None:
        cutoffs = _times(made, "made", count)
        if (cutoffs.dtype.kind == "M") != (times.dtype.kind == "M"):
            raise ValueError("date and made must both be dates, or both be numbers")
        if (late := cutoffs > times).any():
            raise ValueError(f"At index {late.argmax()}, made is after date")
        usable = np.minimum(usable, np.searchsorted(distinct, cutoffs, side="right") - 1)
    return Clock(usable, known, np.lexsort([cutoffs, usable])).schedule(0).events


def _times(values: Any, name: str, count: int) -> np.ndarray:
    if np.shape(values) != (count,):
        raise ValueError(f"{name} must have shape ({count},), not {np.shape(values)}")
    times = pd.Series(values)
    if times.hasnans:
        raise ValueError(f"At index {times.isna().argmax()}, {name} is missing")
    if pd.api.types.is_numeric_dtype(times):
        return times.to_numpy()
    try:
        return pd.to_datetime(times, format="ISO8601", utc=True).dt.tz_localize(None).to_numpy()
    except (TypeError, ValueError):
        raise ValueError(f"{name} must hold dates, numbers, or text such as 2024-01-31") from None
