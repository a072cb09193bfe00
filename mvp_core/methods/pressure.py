"""C, the sum of a bucket's weights over a round's groups, for only as many buckets as needed."""

from typing import NamedTuple

import numpy as np

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core._support.compiled import kernel, round_kernel
from mvp_core.methods.ledger import Ledger
from mvp_core.methods.overflow import CANCELLED, Pressure, careful_pressure

_CHUNK = 64  # buckets summed at a time, so that few past the sign change are summed at all


class Scratch(NamedTuple):
    groups: Ints
    sums: Floats
    sizes: Floats  # of the terms of each sum, once any weight is large


@kernel()
def scratch_for(ledger: Ledger) -> Scratch:
    groups, cells = ledger.weights.shape
    return Scratch(np.empty(groups, np.int64), np.empty(cells), np.zeros(cells))


@kernel(inline="always")  # a step could not return an array
def active_groups(scratch: Scratch, groups: Bools, class_group: int) -> Ints:
    count = 0
    for group in range(len(groups)):
        scratch.groups[count] = group
        count += groups[group]
    if class_group >= 0:
        scratch.groups[count] = class_group
        count += 1
    return scratch.groups[:count]


@round_kernel
def _add_up(ledger: Ledger, scratch: Scratch, active: Ints, start: int, stop: int) -> None:
    weights = ledger.weights
    sums = scratch.sums
    sizes = scratch.sizes
    # Unsigned, or the loops are not vectorized.
    first = np.uint64(start)
    end = np.uint64(stop)
    for cell in range(first, end):
        sums[cell] = 0.0
    for group in active:
        for cell in range(first, end):
            sums[cell] += weights[np.uint64(group), cell]
    if ledger.any_large[0]:
        for cell in range(first, end):
            sizes[cell] = 0.0
        for group in active:
            for cell in range(first, end):
                sizes[cell] += abs(weights[np.uint64(group), cell])


@round_kernel
def sum_further(ledger: Ledger, scratch: Scratch, active: Ints, summed: int) -> int:
    """Sums the next buckets after the first `summed`, and returns how many are then done."""
    levels, m = ledger.cell_of.shape
    sums = scratch.sums
    sizes = scratch.sizes
    if levels > 1 and not summed:
        _add_up(ledger, scratch, active, m, len(sums))
    stop = min(summed + _CHUNK, m)
    _add_up(ledger, scratch, active, summed, stop)
    for level in range(1, levels):
        weight = ledger.level_weights[level]
        cell_of = ledger.cell_of[level]
        for at in range(np.uint64(summed), np.uint64(stop)):
            sums[at] += weight * sums[np.uint64(cell_of[at])]
        if ledger.any_large[0]:
            for at in range(np.uint64(summed), np.uint64(stop)):
                sizes[at] += weight * sizes[np.uint64(cell_of[at])]
    return stop


@round_kernel
def pass_negative(ledger: Ledger, scratch: Scratch, active: Ints) -> tuple[int, int]:
    """How many of the first buckets surely have C < 0, and how many were summed to see that."""
    passed = summed = 0
    sums = scratch.sums
    sizes = scratch.sizes
    while passed == summed < ledger.cell_of.shape[1]:
        summed = sum_further(ledger, scratch, active, summed)
        while passed < summed and sums[np.uint64(passed)] < -CANCELLED * sizes[np.uint64(passed)]:
            passed += 1
    return passed, summed


@round_kernel
def pressure_at(ledger: Ledger, scratch: Scratch, active: Ints, bucket: int) -> Pressure:
    total = scratch.sums[bucket]
    if abs(total) >= CANCELLED * scratch.sizes[bucket]:  # not so for an overflow's NaN
        return total, 0.0
    return careful_pressure(ledger, active, bucket)
