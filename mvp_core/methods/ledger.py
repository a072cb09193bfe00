"""The compiled steps of MVP, over a ledger of (group, block of buckets) cells.

The paper's algorithm has one level of blocks, each one bucket wide. A ledger is the tuple

    counts         (groups, cells, 2)  rounds and misses: whole numbers, so that V never drifts
    weights        (groups, cells)     2 sinh(ηV/f(n)) / f(n), kept because few change per round
    cell_of        (levels, m)         the cell that holds each bucket, on each level
    level_weights  (levels,)
    head_starts    (levels,)           a cell of n rounds is judged by f(n + head start)
    constants      δ, η, r, 1 if normalized, and 1 once any weight has been large
    inverse_f      1/f(n) for small n
"""

import math

import numpy as np

from mvp_core.arrays import Bools, Floats, Ints
from mvp_core.compiled import kernel
from mvp_core.theory import normalizer

Ledger = tuple[Ints, Floats, Ints, Floats, Ints, Floats, Floats]

INVERSE_F = 1 / normalizer(np.arange(1 << 15))
# Past the first exponent a weight can swallow its neighbours in a sum; past the second, overflow.
_LARGE, _HUGE = 20.0, 650.0
_CANCELLED = 1e-6  # a sum this small beside its terms is recomputed with care
_CHUNK = 64  # buckets summed at a time, so that few past the sign change are summed at all


@kernel(inline="always")
def bucket_of(threshold: float, m: int) -> int:
    """The zero-based bucket. The product can round across an edge, so the edges decide."""
    bucket = int(threshold * m)
    if bucket / m > threshold:
        bucket -= 1
    elif (bucket + 1) / m <= threshold:
        bucket += 1
    return min(bucket, m - 1)


@kernel(inline="always")
def coin(key: int, round_index: int) -> float:
    """A uniform draw fixed by seed and round (SplitMix64), so that predicting changes nothing."""
    z = np.uint64(key) + np.uint64(round_index + 1) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((z ^ (z >> np.uint64(31))) >> np.uint64(11)) / 2.0**53


@kernel(inline="always")
def _inverse_f(n: int, table: Floats) -> float:
    return table[n] if n < len(table) else 1 / (math.sqrt(n + 1) * math.log2(n + 2))


@kernel(inline="always")
def _twice_sinh(x: float) -> float:
    if abs(x) < 0.125:  # the usual case; here the series is exact to rounding, and much faster
        y = x * x
        return 2 * x * (1 + y * (1 / 6 + y * (1 / 120 + y * (1 / 5040 + y * (1 / 362880)))))
    return 2 * math.sinh(x) if abs(x) <= _HUGE else math.nan


@kernel()
def _scaled_pressure(ledger: Ledger, active: Ints, bucket: int) -> tuple[float, float]:
    """C for one bucket as (mantissa, exponent), right however large η·V grows."""
    counts, _, cell_of, level_weights, head_starts, constants, table = ledger
    ceiling = math.inf
    while True:
        top, leading, total = 0.0, 0.0, 0.0
        for summing in (False, True):
            for level in range(len(cell_of)):
                cell = cell_of[level, bucket]
                for group in active:
                    n, misses = counts[group, cell, 0], counts[group, cell, 1]
                    shrink = _inverse_f(n + head_starts[level], table) if constants[3] else 1.0
                    x = constants[1] * (constants[0] * n - misses) * shrink
                    if x == 0 or abs(x) >= ceiling:
                        continue
                    if not summing:
                        top = max(top, abs(x))
                        continue
                    size = -math.expm1(-2 * abs(x)) * math.exp(abs(x) - top)
                    term = math.copysign(level_weights[level] * shrink * size, x)
                    if abs(x) == top:
                        leading += term
                    else:
                        total += term
        if leading != 0 or top == 0:
            return leading + total, top
        ceiling = top  # the largest terms cancel exactly, so the smaller ones decide


@kernel(inline="always")
def _list_groups(groups: Bools, active: Ints) -> int:
    count = 0
    for group in range(len(groups)):
        active[count] = group
        count += groups[group]
    return count


@kernel(inline="always")
def _chance_of_low(below: float, above: float, shift: float) -> float:
    """|above| / (|above| + |below|·e^shift), with 0/0 taken as 1."""
    if below == 0 or above == 0:
        return 1.0 if below == 0 else 0.0
    if shift:
        return 1 / (1 + math.exp(math.log(abs(below)) - math.log(abs(above)) + shift))
    return 1 / (1 + abs(below / above))


@kernel(inline="always")
def _add_up(
    weights: Floats,
    active: Ints,
    count: int,
    sums: Floats,
    sizes: Floats,
    large: float,
    span: tuple[int, int],
) -> None:
    """Sums the active groups' weights over a span of cells, and their sizes too if any is large."""
    first, end = np.uint64(span[0]), np.uint64(span[1])  # unsigned, or the loops are not vectorized
    for cell in range(first, end):
        sums[cell] = 0.0
    for position in range(count):
        group = np.uint64(active[position])
        for cell in range(first, end):
            sums[cell] += weights[group, cell]
    if large:
        for cell in range(first, end):
            sizes[cell] = 0.0
        for position in range(count):
            group = np.uint64(active[position])
            for cell in range(first, end):
                sizes[cell] += abs(weights[group, cell])


@kernel(inline="always")
def _decide(
    ledger: Ledger,
    active: Ints,
    count: int,
    sums: Floats,
    sizes: Floats,
    pressure: Floats,
    everywhere: bool,
) -> tuple[float, float, float]:
    """(low, high, p_low) at the lowest sign change. With `everywhere`, also fills `pressure`."""
    _, weights, cell_of, level_weights, _, constants, _ = ledger
    (levels, m), large = cell_of.shape, constants[4]
    if levels > 1:
        _add_up(weights, active, count, sums, sizes, large, (m, len(sums)))
    edge, p_low, before, before_exponent = 0, 1.0, 0.0, 0.0
    for start in range(0, m, _CHUNK):
        stop = min(start + _CHUNK, m)
        _add_up(weights, active, count, sums, sizes, large, (start, stop))
        for level in range(1, levels):
            for at in range(np.uint64(start), np.uint64(stop)):
                sums[at] += level_weights[level] * sums[np.uint64(cell_of[level, at])]
            if large:
                for at in range(np.uint64(start), np.uint64(stop)):
                    sizes[at] += level_weights[level] * sizes[np.uint64(cell_of[level, at])]
        first = start
        if not everywhere and (before < 0 or not start):  # hurry past the buckets that are too low
            while first < stop and sums[np.uint64(first)] < -_CANCELLED * sizes[np.uint64(first)]:
                first += 1
            if first > start:
                before, before_exponent = sums[first - 1], 0.0
        for bucket in range(first, stop):
            value, exponent = sums[bucket], 0.0
            if not abs(value) >= _CANCELLED * sizes[bucket]:  # an overflow's NaN comes here too
                value, exponent = _scaled_pressure(ledger, active[:count], bucket)
            if everywhere:
                pressure[bucket] = value * math.exp(exponent) if value else 0.0
            same_sign = (before > 0 and value > 0) or (before < 0 and value < 0)
            if bucket and not edge and not same_sign:
                edge, p_low = bucket, _chance_of_low(before, value, before_exponent - exponent)
                if not everywhere:
                    break
            before, before_exponent = value, exponent
        if edge and not everywhere:
            break
    if not edge:
        end = 0.0 if before > 0 else 1.0
        return end, end, 1.0
    r = constants[2]
    return (edge * r - 1) / (r * m), edge / m, p_low


@kernel(inline="always")
def _record(ledger: Ledger, active: Ints, count: int, score: float, threshold: float) -> None:
    counts, weights, cell_of, _, head_starts, constants, table = ledger
    delta, eta, normalized = constants[0], constants[1], constants[3]
    bucket, missed = bucket_of(threshold, cell_of.shape[1]), score > threshold
    for level in range(len(cell_of)):
        cell, head_start = cell_of[level, bucket], head_starts[level]
        for position in range(count):
            group = active[position]
            n, misses = counts[group, cell, 0] + 1, counts[group, cell, 1] + missed
            counts[group, cell, 0], counts[group, cell, 1] = n, misses
            shrink = _inverse_f(n + head_start, table) if normalized else 1.0
            x = eta * (delta * n - misses) * shrink
            weights[group, cell] = _twice_sinh(x) * shrink
            if abs(x) > _LARGE:
                constants[4] = 1.0


@kernel(error_model="numpy")
def decide(ledger: Ledger, groups: Bools, pressure: Floats) -> tuple[float, float, float]:
    """(low, high, p_low). Writes C into `pressure` unless that is empty."""
    active = np.empty(len(groups), np.int64)
    sums, sizes = np.empty(ledger[1].shape[1]), np.zeros(ledger[1].shape[1])
    count = _list_groups(groups, active)
    return _decide(ledger, active, count, sums, sizes, pressure, len(pressure) > 0)


@kernel(error_model="numpy")
def predict(ledger: Ledger, groups: Bools, key: int, round_index: int) -> float:
    low, high, p_low = decide(ledger, groups, np.empty(0))
    return low if coin(key, round_index) < p_low else high


@kernel(error_model="numpy")
def update(ledger: Ledger, groups: Bools, score: float, threshold: float) -> None:
    active = np.empty(len(groups), np.int64)
    _record(ledger, active, _list_groups(groups, active), score, threshold)


@kernel(error_model="numpy")
def run(ledger: Ledger, scores: Floats, membership: Bools, key: int, first_round: int) -> Floats:
    thresholds = np.empty(len(scores))
    active = np.empty(membership.shape[1], np.int64)
    sums, sizes = np.empty(ledger[1].shape[1]), np.zeros(ledger[1].shape[1])
    for t in range(len(scores)):
        count = _list_groups(membership[t], active)
        low, high, p_low = _decide(ledger, active, count, sums, sizes, thresholds, False)
        thresholds[t] = low if coin(key, first_round + t) < p_low else high
        _record(ledger, active, count, scores[t], thresholds[t])
    return thresholds
