"""The interface that every method shares, with its input checks."""

from __future__ import annotations

import math
from abc import abstractmethod
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mvp_core._support.arrays import (
    Bools,
    Floats,
    Ints,
    as_bools,
    as_floats,
    number_between,
    whole_number,
)
from mvp_core._support.parameters import HasParameters, Usual, defaults_of, library_class
from mvp_core.errors import InputError
from mvp_core.methods.by_calls import play_by_calls, replaces_a_step
from mvp_core.timing import Rounds, events_for

_EVERYONE = np.ones(1, dtype=np.bool_)
_NO_GROUP = "it is in no group, so it has no guarantee; add a group that holds every round"


class OnlineMethod(HasParameters):
    """Chooses a threshold, sees the score, and learns. A round is covered when score <= threshold.

    A threshold of `inf` is the unbounded set and `-inf` the empty one. Bad input raises
    `InputError` naming the round, and leaves the state as it was.
    """

    guarantee: ClassVar[str]
    assumes: ClassVar[str]
    uses_groups: ClassVar[bool] = False
    _unit_interval: ClassVar[bool] = False
    _read_every_round: ClassVar[tuple[str, ...]] = ()  # parameters that may change at any time
    _record_size: int = 0  # numbers that a prediction leaves for its late outcome
    _repr_shows_defaults = True
    rounds = 0

    def __init__(self, delta: float, n_groups: int = 1) -> None:
        self.delta = number_between("delta", delta, 0, 1)
        self.n_groups = whole_number("n_groups", n_groups, 1, 1_000_000)
        self.rounds = 0

    def __setattr__(self, name: str, value: Any) -> None:
        # The compiled state holds copies of the parameters, which a plain assignment would miss.
        was_set = name in vars(self) or name in vars(self).get("_as_given", ())
        if was_set and name in defaults_of(library_class(self)):
            self._change({name: value}, library_class(self))
        else:
            super().__setattr__(name, value)

    def _change(self, parameters: dict[str, Any], cls: type | None = None) -> None:
        """Starts afresh only where it must, and only as much as the class `cls` sets up."""
        cls = cls or type(self)
        present = self._arguments_for(cls)
        changed = [name for name, value in parameters.items() if value != present[name]]
        chosen = [name for name in parameters if isinstance(present[name], Usual)]
        if not changed and not chosen:
            return
        fresh = cls(**present | parameters)
        fixed = [name for name in changed if name not in self._read_every_round]
        if not fixed:
            vars(self).update({name: getattr(fresh, name) for name in changed + chosen})
        elif not self.rounds:
            vars(self).update(vars(fresh))
        else:
            raise InputError(
                f"This {type(self).__name__} has learned from {self.rounds:,} rounds, so its "
                f"{fixed[0]} can no longer change. Make a new one, as in {fresh!r}"
            )

    def predict(self, groups: ArrayLike | None = None) -> float:
        """Chooses the threshold for the next round.

        Parameters
        ----------
        groups : array-like of bool, shape (n_groups,), optional
            Which groups the round is in. It may be left out with one group, and with a method that
            ignores groups.

        Returns
        -------
        float
            The round is covered if its score is at most this. `inf` is the unbounded set, and
            `-inf` the empty one.

        Examples
        --------
        >>> from mvp_core import GCACI
        >>> GCACI(n_groups=2).predict([True, False])
        0.0
        """
        return self._predict(self._checked_groups(groups))

    def update(self, score: float, threshold: float, groups: ArrayLike | None = None) -> None:
        """Learns from one round.

        Parameters
        ----------
        score : float
            The round's score. It must be finite.
        threshold : float
            The threshold that was played. Any will do, so a recorded run can be fed in.
        groups : array-like of bool, shape (n_groups,), optional
            Which groups the round is in. It may be left out with one group, and with a method that
            ignores groups.

        Raises
        ------
        InputError
            If an argument is not valid. It names the round, and the state stays as it was.

        Examples
        --------
        >>> from mvp_core import QuantileTracker
        >>> tracker = QuantileTracker(lr=1)
        >>> tracker.update(score=0.7, threshold=tracker.predict())
        >>> tracker.predict()
        0.9
        """
        self._update(*self._checked_round(score, threshold), self._checked_groups(groups))
        vars(self)["rounds"] += 1  # past `__setattr__`, which would slow every round

    def run(self, scores: ArrayLike, membership: ArrayLike | None = None) -> Floats:
        """Predicts and updates through a stream, from the present state.

        It gives exactly what a loop over `predict` and `update` gives, only much faster.

        Parameters
        ----------
        scores : array-like of float, shape (T,)
            The score of each round, in the order of play.
        membership : array-like of bool, shape (T, n_groups), optional
            Which groups each round is in.

        Returns
        -------
        numpy.ndarray of shape (T,)
            The threshold of each round.

        Examples
        --------
        >>> from mvp_core import SplitConformal
        >>> SplitConformal(delta=0.5).run([3.0, 1.0, 2.0]).tolist()
        [inf, 3.0, 3.0]
        """
        return self.replay(scores, membership)

    def replay(
        self,
        scores: ArrayLike,
        membership: ArrayLike | None = None,
        date: ArrayLike | None = None,
        made: ArrayLike | None = None,
    ) -> Floats:
        """Does what `run` does, for outcomes that come late.

        Parameters
        ----------
        scores : array-like of float, shape (T,)
            The score of each round, in the order of play.
        membership : array-like of bool, shape (T, n_groups), optional
            Which groups each round is in.
        date : array-like of shape (T,), optional
            When each outcome became known. A round uses only the outcomes of earlier dates.
        made : array-like of shape (T,), optional
            When each forecast was made. A round then uses the outcomes dated up to that time.

        Returns
        -------
        numpy.ndarray of shape (T,)
            The threshold of each round.

        Examples
        --------
        The two rounds of the second day learn nothing from each other.

        >>> from mvp_core import SplitConformal
        >>> SplitConformal(delta=0.5).replay([3.0, 9.0, 2.0], date=[1, 2, 2]).tolist()
        [inf, 3.0, 3.0]
        """
        checked = self._checked_scores(scores)
        rows = self._checked_membership(membership, len(checked))
        return advance(self, blank_rounds(self, events_for(len(rows), date, made), checked, rows))

    def warm_start(
        self,
        scores: ArrayLike,
        membership: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        seed: int = 0,
    ) -> None:
        """Learns from past rounds.

        Parameters
        ----------
        scores : array-like of float, shape (T,)
            The score of each round, in the order of play.
        membership : array-like of bool, shape (T, n_groups), optional
            Which groups each round is in.
        weights : array-like of float, shape (T,), optional
            The likelihood ratios of a shift that is to come. The rounds are first redrawn with
            replacement in proportion to these, so that they look like the rounds to come.
        seed : int, default 0
            The seed of that draw.

        Examples
        --------
        >>> from mvp_core import SplitConformal
        >>> method = SplitConformal(delta=0.5)
        >>> method.warm_start([1.0, 2.0, 3.0])
        >>> method.predict()
        2.0
        """
        past = self._checked_scores(scores)
        rows = self._checked_membership(membership, len(past))
        if weights is not None and len(past):
            mass = self._checked_weights(weights, len(past))
            drawn = np.random.default_rng(seed).choice(len(past), len(past), p=mass / mass.sum())
            past = past[drawn]
            rows = rows[drawn]
        self.run(past, rows)

    def _predict(self, groups: Bools) -> float:
        """A method that users can make has this step and the next. The engine needs neither."""
        raise NotImplementedError

    def _update(self, score: float, threshold: float, groups: Bools) -> None:
        raise NotImplementedError

    @abstractmethod
    def _play(self, rounds: Rounds) -> None:
        """Hands the method's two compiled steps to `timing.play`."""

    def _refusal(self, reason: str, ahead: int = 0) -> InputError:
        index = self.rounds + int(ahead)
        return InputError(f"Round {index + 1} (index {index}): {reason}")

    def _checked_round(self, score: float, threshold: float, ahead: int = 0) -> tuple[float, float]:
        try:
            score = float(score)
            threshold = float(threshold)
        except (TypeError, ValueError):
            raise self._refusal("the score and the threshold must be numbers", ahead) from None
        if not math.isfinite(score):
            raise self._refusal(f"the score is {score}, not a finite number", ahead)
        if math.isnan(threshold):
            raise self._refusal("the threshold is nan", ahead)
        if self._unit_interval:
            if not 0 <= score <= 1:
                advice = "rescale the scores, for example with s / (s + c)"
                raise self._refusal(f"the score {score} is outside [0, 1]; {advice}", ahead)
            if not 0 <= threshold <= 1:
                raise self._refusal(f"the threshold {threshold} is outside [0, 1]", ahead)
        return score, threshold

    def _checked_scores(self, scores: ArrayLike) -> Floats:
        try:
            values = as_floats(scores)
        except (TypeError, ValueError):
            for ahead, score in enumerate(np.ravel(np.asarray(scores, dtype=object))):
                self._checked_round(score, 0, ahead)
            raise
        if values.ndim != 1:
            raise self._refusal(f"scores must have shape (T,), not {values.shape}")
        fine = (values >= 0) & (values <= 1) if self._unit_interval else np.isfinite(values)
        if not fine.all():
            first = int(fine.argmin())
            self._checked_round(values[first], 0, first)
        return values

    def _checked_weights(self, weights: ArrayLike, length: int) -> Floats:
        values = as_floats(weights)
        if values.shape != (length,):
            raise self._refusal(f"weights must have shape ({length},), not {values.shape}")
        fine = np.isfinite(values) & (values > 0)
        if not fine.all():
            first = int(fine.argmin())
            raise self._refusal(f"the weight {values[first]} is not positive and finite", first)
        return values

    def _checked_groups(self, groups: ArrayLike | None) -> Bools:
        if not self.uses_groups or (groups is None and self.n_groups == 1):
            return _EVERYONE
        row = np.asarray(groups)
        if row.shape != (self.n_groups,):
            raise self._refusal(f"groups must hold {self.n_groups} booleans, not shape {row.shape}")
        if row.dtype != np.bool_ or not row.flags.carray:
            row = self._booleans(row[None])[0]
        if not np.count_nonzero(row):
            raise self._refusal(_NO_GROUP)
        return row

    def _checked_membership(self, membership: ArrayLike | None, length: int) -> Bools:
        if not self.uses_groups or (membership is None and self.n_groups == 1):
            return np.ones((length, 1), dtype=np.bool_)
        rows = np.asarray(membership)
        shape = (length, self.n_groups)
        if rows.shape != shape:
            raise self._refusal(f"membership must have shape {shape}, not {rows.shape}")
        rows = self._booleans(rows)
        grouped = rows.any(axis=1)
        if not grouped.all():
            raise self._refusal(_NO_GROUP, int(grouped.argmin()))
        return rows

    def _booleans(self, rows: np.ndarray) -> Bools:
        if rows.dtype != np.bool_:
            rows = np.where(pd.isna(rows), np.nan, rows) if rows.dtype == object else rows
            fine = ((rows == 0) | (rows == 1)).all(axis=1)
            if not fine.all():
                raise self._refusal("group membership must be true or false", int(fine.argmin()))
        return as_bools(rows)


def blank_rounds(method: OnlineMethod, events: Ints, scores: Floats, membership: Bools) -> Rounds:
    """Rounds for `method` to play. Nothing is checked."""
    count = len(membership)
    if not method.uses_groups:
        membership = np.ones((count, 1), dtype=np.bool_)
    records = np.zeros((count, method._record_size))
    return Rounds(events, scores, membership, np.empty(0), np.full(count, np.nan), records)


def advance(method: OnlineMethod, rounds: Rounds) -> Floats:
    """Plays the events from the method's present state, and returns the rounds' thresholds."""
    learned = method.rounds
    if replaces_a_step(type(method)):
        play_by_calls(method, rounds, method.n_groups)
    else:
        method._play(rounds._replace(learned=learned))
    method.rounds = learned + int(np.count_nonzero(rounds.events < 0))
    return rounds.thresholds
