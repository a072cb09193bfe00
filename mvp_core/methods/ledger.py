"""MVP's ledger of (group, block of buckets) cells. The paper's blocks are one bucket wide."""

import math
from typing import NamedTuple

import numpy as np

from mvp_core._support.arrays import Floats, Ints
from mvp_core._support.compiled import round_kernel
from mvp_core.methods.theory import normalizer

ROUNDS, MISSES = range(2)
INVERSE_F = 1 / normalizer(np.arange(1 << 15))


class Ledger(NamedTuple):
    counts: Ints  # (groups, cells, ROUNDS or MISSES): whole numbers, so that V never drifts
    weights: Floats  # (groups, cells): 2 sinh(ηV/f(n)) / f(n), kept because few change per round
    cell_of: Ints  # (levels, m): the cell that holds each bucket, on each level of blocks
    level_weights: Floats
    head_starts: Ints  # per level: a cell of n rounds is judged by f(n + head start)
    inverse_f: Floats  # 1/f(n) for small n
    any_large: Ints  # one flag, raised once a weight could swallow its neighbours in a sum
    delta: float
    eta: float
    r: float
    normalized: bool

    @classmethod
    def from_tuple(cls, stored: tuple) -> "Ledger":
        """From the plain tuple that the first release pickled."""
        *arrays, constants, inverse_f = stored
        delta, eta, r, normalized, large = constants.tolist()
        flag = np.array([large], np.int64)
        return cls._make([*arrays, inverse_f, flag, delta, eta, r, bool(normalized)])


@round_kernel
def bucket_of(threshold: float, m: int) -> int:
    """The zero-based bucket. The product can round across an edge, so the edges decide."""
    bucket = int(threshold * m)
    if bucket / m > threshold:
        bucket -= 1
    elif (bucket + 1) / m <= threshold:
        bucket += 1
    return min(bucket, m - 1)


@round_kernel
def scaled_error(ledger: Ledger, level: int, group: int, cell: int) -> tuple[float, float]:
    """A cell's ηV/f(n) and 1/f(n)."""
    n = ledger.counts[group, cell, ROUNDS]
    misses = ledger.counts[group, cell, MISSES]
    judged_as = n + ledger.head_starts[level]
    shrink = 1.0
    if ledger.normalized and judged_as < len(ledger.inverse_f):
        shrink = ledger.inverse_f[judged_as]
    elif ledger.normalized:
        shrink = 1 / (math.sqrt(judged_as + 1) * math.log2(judged_as + 2))
    return ledger.eta * (ledger.delta * n - misses) * shrink, shrink
