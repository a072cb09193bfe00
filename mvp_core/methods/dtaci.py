"""Dynamically tuned ACI (Gibbs and Candès)."""

import math

import numpy as np

from mvp_core.arrays import Bools, Floats, whole_number
from mvp_core.compiled import kernel
from mvp_core.methods.base import OnlineMethod
from mvp_core.methods.window import largest_covering_level, push, threshold_at

_State = tuple[Floats, Floats, Floats, float, int]  # window, experts' α, their weights, δ, offset
_EXPERTS, _SMALLEST_GAMMA, _LEARNING_RATE, _MIXING = 8, 0.001, 2.72, 0.001


@kernel()
def _predict(state: _State, seen: int) -> float:
    window, alphas, weights, _, offset = state
    alpha = 0.0
    for expert in range(_EXPERTS):
        alpha += weights[expert] * alphas[expert]
    return 0.0 if seen < offset else threshold_at(window, seen, alpha)


@kernel()
def _update(state: _State, seen: int, score: float) -> None:
    window, alphas, weights, delta, offset = state
    if seen >= offset:
        beta = largest_covering_level(window, seen, score)
        for expert in range(_EXPERTS):
            gap = beta - alphas[expert]
            weights[expert] *= math.exp(-_LEARNING_RATE * (delta * gap - min(0.0, gap)))
            missed = score > threshold_at(window, seen, alphas[expert])
            alphas[expert] += _SMALLEST_GAMMA * 2**expert * (delta - missed)
        total = weights.sum()
        for expert in range(_EXPERTS):
            weights[expert] = (1 - _MIXING) * weights[expert] / total + _MIXING / _EXPERTS
    push(window, seen, score)


@kernel()
def _run(state: _State, seen: int, scores: Floats) -> Floats:
    thresholds = np.empty(len(scores))
    for t in range(len(scores)):
        thresholds[t] = _predict(state, seen + t)
        _update(state, seen + t, scores[t])
    return thresholds


class DtACI(OnlineMethod):
    """Runs eight ACIs with step sizes from 0.001 to 0.128, and leans on those that did well lately.

    It ignores groups, and the authors' exact coverage result does not cover these constants.

    >>> DtACI(delta=0.5, offset=2).run([1.0, 3.0, 2.0]).tolist()
    [0.0, 0.0, 2.0]
    """

    guarantee = "Tracks the best ACI step size; overall coverage is not proved for these defaults"
    assumes = "Nothing about the order of rounds"

    def __init__(self, delta: float = 0.1, lookback: int = 100, offset: int = 10) -> None:
        super().__init__(delta)
        self.lookback = whole_number("lookback", lookback, 1, 10_000_000)
        self.offset = whole_number("offset", offset, 0, 10**15)
        alphas, weights = np.full(_EXPERTS, self.delta), np.full(_EXPERTS, 1 / _EXPERTS)
        window = np.zeros((2, self.lookback))
        self._state: _State = (window, alphas, weights, self.delta, self.offset)

    def _predict(self, groups: Bools) -> float:
        return _predict(self._state, self.rounds)

    def _update(self, score: float, threshold: float, groups: Bools) -> None:
        _update(self._state, self.rounds, score)

    def _run(self, scores: Floats, membership: Bools) -> Floats:
        return _run(self._state, self.rounds, scores)
