"""Recognises forecasts that come true exactly, as those of solar power at night do.

A kind of row is a group or a series, together with whether the prediction is 0. A row is exact if
one of its kinds has lately had almost no errors. It then gets its prediction as a single point.

Each group and series also counts the points that it was given and missed, and gets no more while
those are too many. That keeps the guarantee from below.
"""

from typing import NamedTuple

import numpy as np

from mvp_core._support.arrays import Floats, Ints
from mvp_core._support.compiled import round_kernel
from mvp_core.scores.error_model.constants import EXACT_ALLOWANCE, EXACT_MEMORY, EXACT_SHARE

_ROWS, _ERRORS = range(2)


class Exactness(NamedTuple):
    """Each has an entry for every group, and then for every series."""

    recent: Floats  # (entries, whether the prediction is 0, rows and those with an error)
    debts: Floats  # δ times the points given, less those missed


def blank(entries: int) -> Exactness:
    return Exactness(np.zeros((entries, 2, 2)), np.zeros(entries))


def with_room_for(state: Exactness, entries: int) -> Exactness:
    if entries <= len(state.debts):
        return state
    more = blank(entries - len(state.debts))
    return Exactness(*(np.concatenate(parts) for parts in zip(state, more, strict=True)))


@round_kernel
def is_exact(state: Exactness, entries: Ints, prediction: float, delta: float) -> bool:
    found = False
    for entry in entries:
        if state.debts[entry] < -EXACT_ALLOWANCE:
            return False
        recent = state.recent[entry, int(prediction == 0)]
        enough = recent[_ROWS] * min(delta, 1 - delta) >= 1
        found |= enough and recent[_ERRORS] <= EXACT_SHARE * delta * recent[_ROWS]
    return found


@round_kernel
def share_without_error(state: Exactness, entry: int) -> float:
    recent = state.recent[entry]
    errors = recent[0, _ERRORS] + recent[1, _ERRORS]
    return 1 - errors / (recent[0, _ROWS] + recent[1, _ROWS])


@round_kernel
def note(state: Exactness, entries: Ints, prediction: float, outcome: float, delta: float) -> None:
    kept = 1 - min(delta, 1 - delta) / EXACT_MEMORY
    for entry in entries:
        recent = state.recent[entry, int(prediction == 0)]
        recent[_ROWS] = kept * recent[_ROWS] + 1
        recent[_ERRORS] = kept * recent[_ERRORS] + (outcome != prediction)


@round_kernel
def note_point(state: Exactness, entries: Ints, missed: bool, delta: float) -> None:
    for entry in entries:
        state.debts[entry] += delta - missed
