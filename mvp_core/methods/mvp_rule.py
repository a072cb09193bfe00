"""Algorithm 1 of Bastani et al. (2022), compiled and tuned. `algorithm1.py` has it plainly."""

import math

import numpy as np

from mvp_core import timing
from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core._support.compiled import kernel, round_kernel
from mvp_core.methods.ledger import MISSES, ROUNDS, Ledger, bucket_of, scaled_error
from mvp_core.methods.overflow import chance_of_low, same_sign, twice_sinh
from mvp_core.methods.pressure import (
    Scratch,
    active_groups,
    pass_negative,
    pressure_at,
    scratch_for,
    sum_further,
)
from mvp_core.timing import Rounds

_State = tuple[Ledger, Scratch, int]  # the last is the coin's key


@round_kernel
def _decide(ledger: Ledger, scratch: Scratch, active: Ints) -> tuple[float, float, float]:
    """(low, high, p_low), at the lowest i where C changes sign between buckets i and i + 1."""
    m = ledger.cell_of.shape[1]
    r = ledger.r
    passed, summed = pass_negative(ledger, scratch, active)
    first = max(passed, 1)
    below = pressure_at(ledger, scratch, active, first - 1)
    for i in range(first, m):
        if i == summed:
            summed = sum_further(ledger, scratch, active, summed)
        above = pressure_at(ledger, scratch, active, i)
        if not same_sign(below, above):
            return (i * r - 1) / (r * m), i / m, chance_of_low(below, above)
        below = above
    end = 0.0 if same_sign(below, (1.0, 0.0)) else 1.0  # C is positive, or negative, throughout
    return end, end, 1.0


@round_kernel
def _record(ledger: Ledger, active: Ints, score: float, threshold: float) -> None:
    """Counts the round in its bucket's cell of each of its groups, and weighs that cell anew."""
    bucket = bucket_of(threshold, ledger.cell_of.shape[1])
    missed = score > threshold
    for level in range(len(ledger.cell_of)):
        cell = ledger.cell_of[level, bucket]
        for group in active:
            ledger.counts[group, cell, ROUNDS] += 1
            ledger.counts[group, cell, MISSES] += missed
            exponent, inverse_f = scaled_error(ledger, level, group, cell)
            ledger.weights[group, cell] = twice_sinh(ledger, exponent) * inverse_f


@round_kernel
def coin(key: int, learned: int) -> float:
    """A uniform draw fixed by the seed and the rounds learned (SplitMix64): no state to change."""
    z = np.uint64(key) + np.uint64(learned + 1) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((z ^ (z >> np.uint64(31))) >> np.uint64(11)) / 2.0**53


@round_kernel
def _toss(ledger: Ledger, scratch: Scratch, active: Ints, key: int, learned: int) -> float:
    low, high, p_low = _decide(ledger, scratch, active)
    return low if coin(key, learned) < p_low else high


@round_kernel
def _predict(state: _State, rounds: Rounds, t: int, learned: int) -> float:
    ledger, scratch, key = state
    active = active_groups(scratch, rounds.membership[t], timing.class_group(rounds, t))
    return _toss(ledger, scratch, active, key, learned)


@round_kernel
def _learn(state: _State, rounds: Rounds, t: int, learned: int) -> None:
    ledger, scratch, _ = state
    active = active_groups(scratch, rounds.membership[t], timing.class_group(rounds, t))
    _record(ledger, active, rounds.scores[t], rounds.thresholds[t])


@kernel()
def play(ledger: Ledger, key: int, rounds: Rounds) -> None:
    timing.play(_predict, _learn, (ledger, scratch_for(ledger), key), rounds)


@kernel()
def predict(fields: tuple, groups: Bools, key: int, learned: int) -> float:
    ledger = Ledger(*fields)  # a named tuple takes longer to pass in than this call takes to run
    scratch = scratch_for(ledger)
    return _toss(ledger, scratch, active_groups(scratch, groups, -1), key, learned)


@kernel()
def update(fields: tuple, groups: Bools, score: float, threshold: float) -> None:
    ledger = Ledger(*fields)
    _record(ledger, active_groups(scratch_for(ledger), groups, -1), score, threshold)


@kernel()
def explain(ledger: Ledger, groups: Bools) -> tuple[Floats, tuple[float, float, float]]:
    """C in every bucket, and the decision."""
    scratch = scratch_for(ledger)
    c = np.empty(ledger.cell_of.shape[1])
    summed = 0
    active = active_groups(scratch, groups, -1)
    for bucket in range(len(c)):
        if bucket == summed:
            summed = sum_further(ledger, scratch, active, summed)
        mantissa, exponent = pressure_at(ledger, scratch, active, bucket)
        c[bucket] = mantissa * math.exp(exponent) if mantissa else 0.0
    return c, _decide(ledger, scratch, active)
