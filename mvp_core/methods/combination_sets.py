"""A calibration set for each combination of groups.

There can be as many as rounds, so their heaps lie side by side in one array. A set that outgrows
its place moves to one twice as large, at the end.
"""

import math

import numpy as np

from mvp_core import timing
from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core._support.compiled import kernel, round_kernel
from mvp_core.methods.calibration_set import Heaps, add_score, conformal_quantile, exact_delta
from mvp_core.timing import Rounds, outcomes_of

_UNSEEN = -1
_START, _ROOM = range(2)  # the columns of the sets' places
# Each round's set, the heaps, each set's place, sizes and mass, δ as a/b, and whether they grow.
_State = tuple[Ints, Floats, Ints, Ints, Floats, float, float, bool]


@round_kernel
def _set_of(state: _State, t: int) -> Heaps:
    numbers, heaps, places, sizes, mass, numerator, denominator, _ = state
    number = numbers[t]
    start = places[number, _START]
    own = heaps[:, start : start + places[number, _ROOM]]
    return own, sizes[number], mass[number], numerator, denominator


@round_kernel
def _predict_round(state: _State, rounds: Rounds, t: int, learned: int) -> float:
    return math.inf if state[0][t] == _UNSEEN else conformal_quantile(_set_of(state, t), 1.0)


@round_kernel
def _learn_round(state: _State, rounds: Rounds, t: int, learned: int) -> None:
    if state[-1]:
        add_score(_set_of(state, t), rounds.scores[t], 1.0)


@kernel()
def _play(state: _State, rounds: Rounds) -> None:
    timing.play(_predict_round, _learn_round, state, rounds)


def combinations_of(membership: Bools) -> tuple[list[bytes], Ints]:
    """The distinct rows, eight groups to a byte, and the position of each round's among them."""
    packed = np.ascontiguousarray(np.packbits(membership, axis=1))
    distinct, positions = np.unique(packed.view(f"V{packed.shape[1]}")[:, 0], return_inverse=True)
    return distinct.tolist(), positions


class CombinationSets:
    """Its arrays have room to spare. Their first `count` rows are in use."""

    def __init__(self, delta: float, n_groups: int) -> None:
        self.growing = True
        self.count = 0
        self._n_groups = n_groups
        self._delta = tuple(map(float, exact_delta(delta).as_integer_ratio()))
        self._combinations = np.zeros((0, math.ceil(n_groups / 8)), np.uint8)
        self._places = np.zeros((0, 2), np.int64)
        self._sizes = np.zeros((0, 2), np.int64)
        self._mass = np.zeros((0, 2))
        self._heaps = np.zeros((2, 0, 2))
        self._end = 0  # of the last place in the heaps
        self._numbers: dict[bytes, int] = {}

    def play(self, rounds: Rounds) -> None:
        combinations, positions = combinations_of(self._with_classes(rounds))
        if len(self._numbers) < self.count:  # a saved file holds the arrays alone
            known = self._combinations[: self.count]
            self._numbers = {row.tobytes(): number for number, row in enumerate(known)}
        numbers = np.array([self._numbers.get(each, _UNSEEN) for each in combinations], np.int64)
        if self.growing:
            coming = np.bincount(positions[outcomes_of(rounds.events)], minlength=len(numbers))
            new = np.flatnonzero((numbers == _UNSEEN) & (coming > 0))
            numbers[new] = self._add([combinations[position] for position in new])
            self._make_room(numbers[coming > 0], coming[coming > 0])
        sets = (self._heaps, self._places, self._sizes, self._mass)
        _play((numbers[positions], *sets, *self._delta, self.growing), rounds)

    def _with_classes(self, rounds: Rounds) -> Bools:
        if not len(rounds.class_groups):
            return rounds.membership
        classes = np.arange(rounds.membership.shape[1], self._n_groups)
        return np.c_[rounds.membership, rounds.class_groups[:, None] == classes]

    def _add(self, combinations: list[bytes]) -> range:
        """Returns the numbers of their sets."""
        numbers = range(self.count, self.count + len(combinations))
        self.count = numbers.stop
        self._combinations = _with_length(self._combinations, self.count)
        self._places = _with_length(self._places, self.count)
        self._sizes = _with_length(self._sizes, self.count)
        self._mass = _with_length(self._mass, self.count)
        rows = self._combinations[numbers.start : numbers.stop]
        rows[:] = np.frombuffer(b"".join(combinations), np.uint8).reshape(rows.shape)
        self._numbers.update(zip(combinations, numbers, strict=True))
        return numbers

    def _make_room(self, numbers: Ints, coming: Ints) -> None:
        needed = self._sizes[numbers].sum(axis=1) + coming
        is_full = needed > self._places[numbers, _ROOM]
        old_starts, old_rooms = self._places[numbers[is_full]].T
        rooms = np.maximum(needed[is_full], 2 * old_rooms)
        starts = self._end + np.cumsum(rooms) - rooms
        self._end += int(rooms.sum())
        self._heaps = _with_length(self._heaps, self._end, axis=1)
        for moved in np.flatnonzero(old_rooms):
            along = np.arange(old_rooms[moved])
            self._heaps[:, starts[moved] + along] = self._heaps[:, old_starts[moved] + along]
        self._places[numbers[is_full]] = np.c_[starts, rooms]


def _with_length(array: np.ndarray, length: int, axis: int = 0) -> np.ndarray:
    """At least that long. It doubles, so that adding one at a time stays cheap."""
    present = array.shape[axis]
    if length <= present:
        return array
    padding = [(0, 0)] * array.ndim
    padding[axis] = (0, max(length - present, present))
    return np.pad(array, padding)
