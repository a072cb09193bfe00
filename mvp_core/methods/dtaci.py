"""Dynamically tuned ACI (Gibbs and Candès)."""

import math

import numpy as np

from mvp_core import timing
from mvp_core._support.arrays import Bools, Floats, whole_number
from mvp_core._support.compiled import kernel, round_kernel
from mvp_core.methods.aci import LOOKBACK
from mvp_core.methods.base import OnlineMethod
from mvp_core.scores.window import largest_covering_level, push, threshold_at
from mvp_core.timing import Rounds

_State = tuple[Floats, Floats, Floats, float, int]  # window, experts' α, their weights, δ, offset
_EXPERTS = 8
_SMALLEST_GAMMA = 0.001
_LEARNING_RATE = 2.72
_MIXING = 0.001
# A record holds the experts' levels, their thresholds, and how many scores had been seen.
_THRESHOLDS = _EXPERTS
_SEEN = 2 * _EXPERTS


@round_kernel
def _predict(state: _State, seen: int, record: Floats) -> float:
    window, alphas, weights, _, offset = state
    alpha = 0.0
    record[_SEEN] = seen
    for expert in range(_EXPERTS):
        alpha += weights[expert] * alphas[expert]
        record[expert] = alphas[expert]
        record[_THRESHOLDS + expert] = threshold_at(window, seen, alphas[expert])
    return 0.0 if seen < offset else threshold_at(window, seen, alpha)


@round_kernel
def _update(state: _State, seen: int, score: float, record: Floats) -> None:
    """Each expert is judged by what it played then; the score's level, by the window now."""
    window, alphas, weights, delta, offset = state
    if record[_SEEN] >= offset:
        beta = largest_covering_level(window, seen, score)
        total = 0.0
        for expert in range(_EXPERTS):
            gap = beta - record[expert]
            weights[expert] *= math.exp(-_LEARNING_RATE * (delta * gap - min(0.0, gap)))
            total += weights[expert]
            missed = score > record[_THRESHOLDS + expert]
            alphas[expert] += _SMALLEST_GAMMA * 2**expert * (delta - missed)
        for expert in range(_EXPERTS):
            weights[expert] = (1 - _MIXING) * weights[expert] / total + _MIXING / _EXPERTS
    push(window, seen, score)


@round_kernel
def _predict_round(state: _State, rounds: Rounds, t: int, learned: int) -> float:
    return _predict(state, learned, rounds.records[t])


@round_kernel
def _learn_round(state: _State, rounds: Rounds, t: int, learned: int) -> None:
    _update(state, learned, rounds.scores[t], rounds.records[t])


@kernel()
def _play(state: _State, rounds: Rounds) -> None:
    timing.play(_predict_round, _learn_round, state, rounds)


class DtACI(OnlineMethod):
    """Dynamically tuned ACI (Gibbs and Candès).

    It runs eight copies of ACI with step sizes from 0.001 to 0.128, and leans on those that did
    well lately. It ignores groups. The authors' exact result on coverage does not hold for these
    constants.

    Parameters
    ----------
    delta : float, default 0.1
        The share of rounds that may be missed, between 0 and 1.
    lookback : int, default 100
        The number of recent scores whose quantile is played.
    offset : int, default 10
        In this many first rounds it plays 0, and only collects scores.

    Examples
    --------
    >>> from mvp_core import DtACI
    >>> DtACI(delta=0.5, offset=2).run([1.0, 3.0, 2.0]).tolist()
    [0.0, 0.0, 2.0]
    """

    guarantee = "Tracks the best ACI step size; overall coverage is not proved for these defaults"
    assumes = "Nothing about the order of rounds"
    _record_size = _SEEN + 1

    def __init__(self, delta: float = 0.1, lookback: int = LOOKBACK, offset: int = 10) -> None:
        super().__init__(delta)
        self.lookback = whole_number("lookback", lookback, 1, 10_000_000)
        self.offset = whole_number("offset", offset, 0, 10**15)
        alphas = np.full(_EXPERTS, self.delta)
        weights = np.full(_EXPERTS, 1 / _EXPERTS)
        window = np.zeros((2, self.lookback))
        self._state: _State = (window, alphas, weights, self.delta, self.offset)

    def _predict(self, groups: Bools) -> float:
        return _predict(self._state, self.rounds, np.empty(self._record_size))

    def _update(self, score: float, threshold: float, groups: Bools) -> None:
        record = np.empty(self._record_size)
        _predict(self._state, self.rounds, record)
        _update(self._state, self.rounds, score, record)

    def _play(self, rounds: Rounds) -> None:
        _play(self._state, rounds)
