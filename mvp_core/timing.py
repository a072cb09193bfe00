"""When forecasts are made and outcomes arrive, and the one loop that plays them in that order.

An event t predicts round t, and an event ~t (a negative number) learns its outcome.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core._support.compiled import kernel, round_kernel
from mvp_core.errors import InputError

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


class Rounds(NamedTuple):
    """What the events refer to. Predicting fills in a round's threshold and record."""

    events: Ints
    scores: Floats
    membership: Bools
    weights: Floats  # likelihood ratios, or empty
    thresholds: Floats
    records: Floats  # (rounds, any): what else was played, for when the outcome comes
    learned: int = 0
    # Empty, or for each round one more group, after the columns of `membership`, or −1. With many
    # classes as groups, a round then costs no more than with few.
    class_groups: Ints = np.zeros(0, np.int64)


@round_kernel
def class_group(rounds: Rounds, t: int) -> int:
    return rounds.class_groups[t] if len(rounds.class_groups) else -1


@kernel(inline="always")
def play(predict: Callable, learn: Callable, state: Any, rounds: Any) -> None:
    """Each method inlines this with its own two steps, since Numba can only cache it that way."""
    learned = rounds.learned
    thresholds = rounds.thresholds
    for event in rounds.events:
        if event >= 0:
            thresholds[event] = predict(state, rounds, event, learned)
        else:
            learn(state, rounds, ~event, learned)
            learned += 1


def no_rounds() -> Ints:
    return np.zeros(0, np.int64)


def one_by_one(rounds: Ints) -> Ints:
    """The events when each outcome is known before the next forecast."""
    events = np.empty(2 * len(rounds), np.int64)
    events[::2] = rounds
    events[1::2] = ~rounds
    return events


def rounds_of(events: Ints) -> Ints:
    return np.maximum(events, ~events)


def outcomes_of(events: Ints) -> Ints:
    """The rounds that the events learn, in that order."""
    return ~events[events < 0]


class Schedule(NamedTuple):
    """`history` is replayed one round at a time, and then `events` are played."""

    history: Ints
    events: Ints
    warm_up: int  # the rounds before this are not scored
    unplayed: Ints  # rounds without an outcome that fall inside the warm-up


class Clock(NamedTuple):
    """Round t may use the outcome of an earlier round s if its time is at most t's forecast time.

    Rounds past the end of `outcome_times` have no outcome. `order` lists all rounds as their
    forecasts are made: the forecast time never falls along it, and the rounds that have an outcome
    come in their own order.
    """

    forecast_times: Ints
    outcome_times: Ints
    order: Ints

    @classmethod
    def counting(cls, rounds: int, outcomes: int, horizon: int = 1) -> "Clock":
        """Each outcome can be used `horizon` rounds later."""
        order = np.arange(rounds, dtype=np.int64)
        return cls(order - max(horizon, 1), order[:outcomes], order)

    def until(self, stop: int) -> "Clock":
        """Only the first `stop` rounds, unless that is all that have an outcome."""
        if stop >= len(self.outcome_times):
            return self
        order = np.arange(stop, dtype=np.int64)
        return Clock(self.forecast_times[:stop], self.outcome_times[:stop], order)

    def first_position_knowing(self, count: int, among: Bools | None = None) -> int | None:
        """The first position in `order` at which `count` outcomes of the marked rounds are in."""
        times = self.outcome_times if among is None else self.outcome_times[among]
        if len(times) < count:
            return None
        moment = np.partition(times, count - 1)[count - 1]
        position = int(np.searchsorted(self.forecast_times[self.order], moment))
        return position if position < len(self.order) else None

    def schedule(self, warm_up: int) -> Schedule:
        """The first `warm_up` forecasts are history, as far as the next one knows their outcome."""
        outcomes = len(self.outcome_times)
        early = self.order[:warm_up]
        later = self.order[warm_up:]
        past = early[early < outcomes]
        in_time = self.outcome_times[past] <= self.forecast_times[later[0]]
        predicted = np.r_[past[~in_time], later]
        learned = self._by_outcome_time(predicted[predicted < outcomes])
        # An outcome is learned just before the first forecast that may use it.
        positions = np.searchsorted(self.forecast_times[predicted], self.outcome_times[learned])
        return Schedule(
            history=self._by_outcome_time(past[in_time]),
            events=np.insert(predicted, positions, ~learned),
            warm_up=len(past),
            unplayed=early[early >= outcomes],
        )

    def events_among(self, rounds: Ints) -> Ints:
        """The events of these rounds alone, with their true delays."""
        events = events_for(len(rounds), self.outcome_times[rounds], self.forecast_times[rounds])
        concerned = rounds[rounds_of(events)]
        return np.where(events < 0, ~concerned, concerned)

    def _by_outcome_time(self, rounds: Ints) -> Ints:
        return rounds[np.argsort(self.outcome_times[rounds], kind="stable")]


def weekdays_of(dates: ArrayLike) -> pd.Categorical:
    """As `day_name` gives them, without a string for every row."""
    return pd.Categorical.from_codes(pd.DatetimeIndex(dates).day_of_week, WEEKDAYS)


def dates_up_to(dates: ArrayLike, cutoffs: ArrayLike) -> Ints:
    """For each cutoff, how many distinct dates lie at or before it."""
    return np.searchsorted(np.unique(dates), np.asarray(cutoffs), side="right")


def events_for(count: int, date: ArrayLike | None, made: ArrayLike | None) -> Ints:
    """Rounds use the outcomes of earlier dates, or with `made`, those dated at or before that."""
    if date is None or not count:
        if made is not None and count:
            raise InputError("made needs date as well: when each outcome became known")
        return one_by_one(np.arange(count))
    times = _times(date, "date", count)
    distinct, date_numbers = np.unique(times, return_inverse=True)
    cutoffs = times
    usable = date_numbers - 1
    if made is not None:
        cutoffs = _times(made, "made", count)
        if (cutoffs.dtype.kind == "M") != (times.dtype.kind == "M"):
            raise InputError("date and made must both be dates, or both be numbers")
        if (late := cutoffs > times).any():
            raise InputError(f"At index {late.argmax()}, made is after date")
        usable = np.minimum(usable, dates_up_to(distinct, cutoffs) - 1)
    return Clock(usable, date_numbers, np.lexsort([cutoffs, usable])).schedule(0).events


def _times(values: Any, name: str, count: int) -> np.ndarray:
    if np.shape(values) != (count,):
        raise InputError(f"{name} must have shape ({count},), not {np.shape(values)}")
    times = pd.Series(values)
    if times.hasnans:
        raise InputError(f"At index {times.isna().argmax()}, {name} is missing")
    if pd.api.types.is_numeric_dtype(times):
        return times.to_numpy()
    try:
        return pd.to_datetime(times, format="ISO8601", utc=True).dt.tz_localize(None).to_numpy()
    except (TypeError, ValueError):
        raise InputError(f"{name} must hold dates, numbers, or text such as 2024-01-31") from None
