"""Adaptive MVP: a guess at each threshold, and a correction that carries the guarantee."""

from numbers import Real

import numpy as np

from mvp_core import timing
from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core._support.compiled import kernel, round_kernel
from mvp_core.methods.adaptive import correction, guess, steady
from mvp_core.methods.adaptive.tracking import Target, target_for
from mvp_core.methods.base import OnlineMethod
from mvp_core.timing import Rounds

_LEARNED = -1  # a record holds the guess's, if it has one, and last how many outcomes were known
_SAME_THRESHOLD = 0.25  # of the guess's mean loss, in log odds
_CALMING = 0.9  # a threshold that is close may be so by chance, so it only shortens the run
_PREDICT = np.array([0])
_LEARN = np.array([~0])

_State = tuple[
    Target, guess.Guess, correction.DebtLedger, Ints, Floats
]  # the last two: room to work


@round_kernel
def _list_rows(rounds: Rounds, t: int, room: Ints) -> int:
    """Lists the round's groups and then the ledger's row for all rounds, and counts them."""
    groups = rounds.membership[t]
    count = 0
    for group in range(len(groups)):
        room[count] = group
        count += groups[group]
    room[count] = timing.class_group(rounds, t)
    count += room[count] >= 0
    room[count] = len(room) - 1
    return count + 1


@round_kernel
def _predict_round(state: _State, rounds: Rounds, t: int, learned: int) -> float:
    target, guesser, ledger, room, gains = state
    rows = room[: _list_rows(rounds, t, room)]
    record = rounds.records[t]
    record[_LEARNED] = learned
    odds = guess.predict(guesser, rows[:-1], correction.lag(ledger), record, learned)
    return correction.threshold(ledger, target, rows, odds, guess.mean_loss(guesser), gains)


@round_kernel
def _learn_round(state: _State, rounds: Rounds, t: int, learned: int) -> None:
    target, guesser, ledger, room, _ = state
    rows = room[: _list_rows(rounds, t, room)]
    record = rounds.records[t]
    score = rounds.scores[t]
    late_by = learned - record[_LEARNED]
    correction.learn(ledger, target.delta, rows, score, rounds.thresholds[t], late_by)
    guess.learn(guesser, target, rows[:-1], correction.lag(ledger), score, record, learned + 1)


@round_kernel
def _predict_steadily(state: _State, rounds: Rounds, t: int, learned: int) -> float:
    target, _, ledger, room, gains = state
    rows = room[: _list_rows(rounds, t, room)]
    rounds.records[t, _LEARNED] = learned
    odds = steady.predict(ledger, target, rows)
    return correction.threshold(ledger, target, rows, odds, steady.LOSS, gains)


@round_kernel
def _learn_steadily(state: _State, rounds: Rounds, t: int, learned: int) -> None:
    target, _, ledger, room, _ = state
    rows = room[: _list_rows(rounds, t, room)]
    late_by = learned - rounds.records[t, _LEARNED]
    correction.learn(ledger, target.delta, rows, rounds.scores[t], rounds.thresholds[t], late_by)


@kernel()
def _play(state: _State, rounds: Rounds) -> None:
    timing.play(_predict_round, _learn_round, state, rounds)


@kernel()
def _play_steadily(state: _State, rounds: Rounds) -> None:
    timing.play(_predict_steadily, _learn_steadily, state, rounds)


class AdaptiveMVP(OnlineMethod):
    """Covers a 1 − δ share of rounds in every group, from the first rounds and through shifts.

    This is this project's extension of MVP, built on defensive forecasting (Vovk, Takemura and
    Shafer 2005). It has nothing to tune and tosses no coin. Scores must lie in [0, 1]. A threshold
    just below 0 is the empty set, which it needs when too many scores are exactly 0.

    Parameters
    ----------
    n_groups : int, default 1
        The number of groups. They may overlap, and every round must be in at least one.
    delta : float, default 0.1
        The share of rounds that may be missed, between 0 and 1.
    steady : bool, optional
        True is for scores that an error model has scaled, so that ½ is about the right threshold.
        The method's guess then stays near ½. If it is None, `Calibrator` sets it to suit its
        `scale`, and the method by itself takes it as False.

    Examples
    --------
    >>> import numpy as np
    >>> from mvp_core import AdaptiveMVP
    >>> scores = np.random.default_rng(0).random(100) / 5
    >>> thresholds = AdaptiveMVP().run(scores)
    >>> print(f"{np.mean(scores <= thresholds):.1f}")
    0.9
    """

    guarantee = "Coverage in every group and near every threshold, with a bound in points"
    assumes = "Scores in [0, 1], in any order, ties included. Late outcomes widen the bound"
    uses_groups = True
    _unit_interval = True
    # Older pickles lack these two.
    steady: bool | None = None
    _record_size = guess.RECORD_SIZE + 1

    def __init__(
        self, n_groups: int = 1, delta: float = 0.1, *, steady: bool | None = None
    ) -> None:
        super().__init__(delta, n_groups)
        self.steady = steady
        self._record_size = 1 if steady else guess.RECORD_SIZE + 1
        self._target = target_for(self.delta)
        self._guess = guess.blank(self.n_groups, self._target)
        self._ledger = correction.blank(self.n_groups)
        self._stale_updates = 0

    def _checked_round(self, score: float, threshold: float, ahead: int = 0) -> tuple[float, float]:
        if isinstance(threshold, Real) and threshold < 0:  # the empty set
            return super()._checked_round(score, 0.0, ahead)[0], correction.EMPTY
        return super()._checked_round(score, threshold, ahead)

    def _predict(self, groups: Bools) -> float:
        return float(self._predicted(groups).thresholds[0])

    def _update(self, score: float, threshold: float, groups: Bools) -> None:
        # Nothing says when `threshold` was played. If it is not what would be played now, the
        # outcome is taken to be late, by about as many rounds as such updates have come in a row.
        now = self._predicted(groups)
        played, present = map(correction.log_odds, (threshold, now.thresholds[0]))
        stale = abs(played - present) > _SAME_THRESHOLD * guess.mean_loss(self._guess)
        if stale:
            self._stale_updates += 1
        else:
            self._stale_updates = 0 if played == present else int(_CALMING * self._stale_updates)
        now.scores[0] = score
        now.thresholds[0] = threshold
        now.records[0, _LEARNED] -= self._stale_updates
        self._play(now._replace(events=_LEARN))

    def _predicted(self, groups: Bools) -> Rounds:
        score = np.empty(1)
        threshold = np.empty(1)
        record = np.empty((1, self._record_size))
        rounds = Rounds(_PREDICT, score, groups[None], np.empty(0), threshold, record, self.rounds)
        self._play(rounds)
        return rounds

    def _play(self, rounds: Rounds) -> None:
        rows = np.empty(self.n_groups + 1, np.int64)
        gains = np.empty(self.n_groups + 1)
        play = _play_steadily if self.steady else _play
        play((self._target, self._guess, self._ledger, rows, gains), rounds)
