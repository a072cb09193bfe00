"""The second guess: a regression on the last two scores, plus a multiple of its recent error.

It suits a single series whose errors come in runs.
"""

import numpy as np

from mvp_core._support.arrays import Floats
from mvp_core._support.compiled import round_kernel
from mvp_core.methods.adaptive.tracking import LEAST_ODDS, MOST_ODDS, Target, clip

# The state. The last five are running means of products of y and the two scores before it.
_LAST, _BEFORE, _ERROR, _MULTIPLE, _LL, _LB, _BB, _YL, _YB, _STATE_SIZE = range(10)
_LAST_GAP, _BEFORE_GAP, _LEVEL, _CENTRE, GUESS, RECORD_SIZE = range(6)
_PRODUCT_RATE = 0.001
_ERROR_RATE = 0.07
_RIDGE = 2e-4
_LEAST_RIDGE = 1e-9
_ERROR_PER_MEAN = 0.6  # of |normal noise|
_MULTIPLE_STEP = 1.3
_MULTIPLE_HEAD_START = 60
_MULTIPLE_MEMORY = 500


def blank(target: Target) -> Floats:
    state = np.zeros(_STATE_SIZE)
    state[_MULTIPLE] = (target.factor - 1) / _ERROR_PER_MEAN
    return state


@round_kernel
def predict(state: Floats, level: float, group_factor: float, record: Floats) -> None:
    """Leaves the guess in the record. Scores are measured from their running `level`."""
    ridge = _RIDGE * (state[_LL] + state[_BB]) + _LEAST_RIDGE
    ll = state[_LL] + ridge
    lb = state[_LB]
    bb = state[_BB] + ridge
    last = state[_LAST] - level
    before = state[_BEFORE] - level
    lift = (state[_YL] * bb - state[_YB] * lb) * last + (state[_YB] * ll - state[_YL] * lb) * before
    centre = max(level + lift / (ll * bb - lb * lb), 0.0)
    record[_LAST_GAP] = last
    record[_BEFORE_GAP] = before
    record[_LEVEL] = level
    record[_CENTRE] = centre
    guess = group_factor * (centre + state[_MULTIPLE] * state[_ERROR])
    record[GUESS] = clip(guess, LEAST_ODDS, MOST_ODDS)


@round_kernel
def learn(
    state: Floats, target: Target, odds: float, plain: float, record: Floats, seen: int
) -> None:
    """`plain` is the odds without the groups' effect."""
    if seen > 1:
        # Divided by the scores' size, so that loud and quiet times count alike.
        size = record[_LEVEL] + state[_ERROR]
        rate = max(_PRODUCT_RATE, 1 / seen)
        y = (plain - record[_LEVEL]) / size
        last = record[_LAST_GAP] / size
        before = record[_BEFORE_GAP] / size
        state[_LL] += rate * (last * last - state[_LL])
        state[_LB] += rate * (last * before - state[_LB])
        state[_BB] += rate * (before * before - state[_BB])
        state[_YL] += rate * (y * last - state[_YL])
        state[_YB] += rate * (y * before - state[_YB])
        memory_scale = target.memory_scale
        memory = min(seen + _MULTIPLE_HEAD_START * memory_scale, _MULTIPLE_MEMORY * memory_scale)
        push = ((odds > record[GUESS]) - target.delta) / target.density
        state[_MULTIPLE] += _MULTIPLE_STEP * push / memory
        error = abs(plain - record[_CENTRE])
        state[_ERROR] += max(_ERROR_RATE, 1 / (seen - 1)) * (error - state[_ERROR])
    state[_BEFORE] = state[_LAST] if seen > 1 else plain
    state[_LAST] = plain
