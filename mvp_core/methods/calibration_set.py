"""A growing set of weighted scores that gives its conformal quantile in O(log n).

Two min-heaps of (key, weight) rows meet at the quantile: heap 0 holds the lower scores, negated,
and heap 1 the upper ones.
"""

import math
from fractions import Fraction

import numpy as np

from mvp_core import timing
from mvp_core._support.arrays import Floats, Ints
from mvp_core._support.compiled import kernel, round_kernel
from mvp_core.timing import Rounds

Heaps = tuple[Floats, Ints, Floats, float, float]  # heaps, sizes, [total, upper mass], δ as a/b
_Playing = tuple[Heaps, bool, float]  # whether it grows, and the mass that a new score gets
_ROUNDING = 1 + 1e-13  # lets sums of weights such as 0.1 tie where exact arithmetic would


def exact_delta(delta: float) -> Fraction:
    """δ as the fraction it was meant to be: in floating point, (1 − 0.9)·10 is below 1."""
    return Fraction(delta).limit_denominator(10**9)


@round_kernel
def _push(heaps: Floats, sizes: Ints, side: int, key: float, weight: float) -> None:
    hole = sizes[side]
    sizes[side] += 1
    while hole and heaps[side, (hole - 1) // 2, 0] > key:
        parent = (hole - 1) // 2
        heaps[side, hole, 0], heaps[side, hole, 1] = heaps[side, parent, 0], heaps[side, parent, 1]
        hole = parent
    heaps[side, hole, 0] = key
    heaps[side, hole, 1] = weight


@round_kernel
def _move_top(heaps: Floats, sizes: Ints, side: int) -> float:
    """Hands the score nearest the quantile to the other heap, and returns its weight."""
    moved = heaps[side, 0, 1]
    _push(heaps, sizes, 1 - side, -heaps[side, 0, 0], moved)
    sizes[side] -= 1
    size = sizes[side]
    hole = 0
    key = heaps[side, size, 0]
    weight = heaps[side, size, 1]
    while 2 * hole + 1 < size:
        child = 2 * hole + 1
        if child + 1 < size and heaps[side, child + 1, 0] < heaps[side, child, 0]:
            child += 1
        if heaps[side, child, 0] >= key:
            break
        heaps[side, hole, 0], heaps[side, hole, 1] = heaps[side, child, 0], heaps[side, child, 1]
        hole = child
    heaps[side, hole, 0] = key
    heaps[side, hole, 1] = weight
    return moved


@round_kernel
def conformal_quantile(state: Heaps, weight: float) -> float:
    """The smallest score with at most a δ share of the mass above it, the new round's included."""
    heaps, sizes, mass, numerator, denominator = state
    room = numerator * (mass[0] + weight) * _ROUNDING / denominator - weight
    if room < 0 or sizes[0] + sizes[1] == 0:
        return math.inf
    while sizes[1] and (mass[1] > room or sizes[0] == 0):
        mass[1] -= _move_top(heaps, sizes, 1)
    if sizes[1] == 0:
        mass[1] = 0.0
    while sizes[0] > 1 and mass[1] + heaps[0, 0, 1] <= room:
        mass[1] += _move_top(heaps, sizes, 0)
    return -heaps[0, 0, 0]


@round_kernel
def add_score(state: Heaps, score: float, weight: float) -> None:
    heaps, sizes, mass, _, _ = state
    mass[0] += weight
    if sizes[1] and score > heaps[1, 0, 0]:
        mass[1] += weight
        _push(heaps, sizes, 1, score, weight)
    else:
        _push(heaps, sizes, 0, -score, weight)


@round_kernel
def _predict_round(state: _Playing, rounds: Rounds, t: int, learned: int) -> float:
    calibration, _, _ = state
    return conformal_quantile(calibration, rounds.weights[t] if len(rounds.weights) else 1.0)


@round_kernel
def _learn_round(state: _Playing, rounds: Rounds, t: int, learned: int) -> None:
    calibration, growing, mass = state
    if growing:
        add_score(calibration, rounds.scores[t], mass or rounds.weights[t])


@kernel()
def _play(state: _Playing, rounds: Rounds) -> None:
    timing.play(_predict_round, _learn_round, state, rounds)


class CalibrationSet:
    def __init__(self, delta: float) -> None:
        self.growing = True
        numerator, denominator = map(float, exact_delta(delta).as_integer_ratio())
        heaps = np.zeros((2, 16, 2))
        sizes = np.zeros(2, dtype=np.int64)
        self._state: Heaps = (heaps, sizes, np.zeros(2), numerator, denominator)

    def quantile(self, weight: float = 1.0) -> float:
        return conformal_quantile(self._state, weight)

    def add(self, score: float, weight: float = 1.0) -> None:
        if self.growing:
            self._make_room(1)
            add_score(self._state, score, weight)

    def play(self, rounds: Rounds, mass: float = 1.0) -> None:
        """With a `mass` of 0, each score joins with its own weight."""
        if self.growing:
            self._make_room(int(np.count_nonzero(rounds.events < 0)))
        _play((self._state, self.growing, mass), rounds)

    def _make_room(self, more: int) -> None:
        heaps, sizes = self._state[:2]
        needed = sizes[0] + sizes[1] + more
        capacity = heaps.shape[1]
        if needed > capacity:
            larger = np.zeros((2, max(needed, 2 * capacity), 2))
            larger[:, :capacity] = heaps
            self._state = (larger, *self._state[1:])
