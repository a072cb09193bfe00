"""Adaptive conformal inference (Gibbs and Candès 2021), as the MVP paper runs it."""

import numpy as np

from mvp_core import timing
from mvp_core._support.arrays import Bools, Floats, number_between, whole_number
from mvp_core._support.compiled import kernel, round_kernel
from mvp_core._support.parameters import UsualStep, UsualWindow
from mvp_core.methods.base import OnlineMethod
from mvp_core.scores.window import push, threshold_at
from mvp_core.timing import Rounds

GAMMA = UsualStep(0.005)
LOOKBACK = UsualWindow(100)

_State = tuple[Floats, Floats, float, float, int]  # window, [α], δ, γ, offset


@round_kernel
def _predict(state: _State, seen: int) -> float:
    window, alpha, _, _, offset = state
    return 0.0 if seen < offset else threshold_at(window, seen, alpha[0])


@round_kernel
def _update(state: _State, seen: int, score: float, threshold: float, seen_then: float) -> None:
    window, alpha, delta, gamma, offset = state
    if seen_then >= offset:  # earlier rounds were not played at any level
        alpha[0] += gamma * (delta - (score > threshold))
    push(window, seen, score)


@round_kernel
def _predict_round(state: _State, rounds: Rounds, t: int, learned: int) -> float:
    rounds.records[t, 0] = learned
    return _predict(state, learned)


@round_kernel
def _learn_round(state: _State, rounds: Rounds, t: int, learned: int) -> None:
    _update(state, learned, rounds.scores[t], rounds.thresholds[t], rounds.records[t, 0])


@kernel()
def _play(state: _State, rounds: Rounds) -> None:
    timing.play(_predict_round, _learn_round, state, rounds)


class ACI(OnlineMethod):
    """Adaptive conformal inference (Gibbs and Candès 2021).

    It plays the 1 − α quantile of recent scores, lowers α after a miss, and raises it after a hit.
    It covers 1 − δ overall on any sequence, if need be with unbounded sets. It ignores groups.

    Parameters
    ----------
    delta : float, default 0.1
        The share of rounds that may be missed, between 0 and 1.
    gamma : float, default 0.005
        The step size for α. A larger step follows a shift sooner, and makes the widths swing more.
    lookback : int, default 100
        The number of recent scores whose quantile is played.
    offset : int, default 10
        In this many first rounds it plays 0, and only collects scores.

    Examples
    --------
    >>> from mvp_core import ACI
    >>> ACI(delta=0.5, gamma=0.1, offset=2).run([1.0, 3.0, 2.0]).tolist()
    [0.0, 0.0, 2.0]
    """

    guarantee = "Overall coverage in the long run, on any sequence"
    assumes = "Nothing, but it may get there with unbounded sets"
    _read_every_round = ("gamma",)
    _record_size = 1

    def __init__(
        self, delta: float = 0.1, gamma: float = GAMMA, lookback: int = LOOKBACK, offset: int = 10
    ) -> None:
        super().__init__(delta)
        self.gamma = number_between("gamma", gamma, 0)
        self.lookback = whole_number("lookback", lookback, 1, 10_000_000)
        self.offset = whole_number("offset", offset, 0, 10**15)
        window = np.zeros((2, self.lookback))
        alpha = np.array([self.delta])
        self._state: _State = (window, alpha, self.delta, float(self.gamma), self.offset)

    @property
    def _with_present_gamma(self) -> _State:
        window, alpha, delta, _, offset = self._state
        return window, alpha, delta, float(self.gamma), offset

    def _predict(self, groups: Bools) -> float:
        return _predict(self._state, self.rounds)

    def _update(self, score: float, threshold: float, groups: Bools) -> None:
        _update(self._with_present_gamma, self.rounds, score, threshold, float(self.rounds))

    def _play(self, rounds: Rounds) -> None:
        _play(self._with_present_gamma, rounds)
