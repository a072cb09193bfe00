"""The last few scores, kept sorted, for ACI and DtACI.

A window is (2, lookback): row 0 is a ring in order of arrival, row 1 the same scores sorted.
`seen` is the number of scores pushed so far.
"""

import math

from mvp_core._support.arrays import Floats
from mvp_core._support.compiled import round_kernel


@round_kernel
def _count_below(window: Floats, size: int, score: float) -> int:
    """As `np.searchsorted`, which is slow to compile."""
    low = 0
    high = size
    while low < high:
        middle = (low + high) // 2
        if window[1, middle] < score:
            low = middle + 1
        else:
            high = middle
    return low


@round_kernel
def push(window: Floats, seen: int, score: float) -> None:
    lookback = window.shape[1]
    slot = seen % lookback
    last = min(seen, lookback - 1)
    hole = seen if seen < lookback else _count_below(window, lookback, window[0, slot])
    while hole > 0 and window[1, hole - 1] > score:
        window[1, hole] = window[1, hole - 1]
        hole -= 1
    while hole < last and window[1, hole + 1] < score:
        window[1, hole] = window[1, hole + 1]
        hole += 1
    window[0, slot] = window[1, hole] = score


@round_kernel
def threshold_at(window: Floats, seen: int, alpha: float) -> float:
    """The linearly interpolated 1 − α quantile; unbounded below α = 0 and empty above 1."""
    size = min(seen, window.shape[1])
    if alpha < 0 or size == 0:
        return math.inf
    if alpha > 1:
        return -math.inf
    position = (1 - alpha) * (size - 1)
    below = int(position)
    low = window[1, below]
    high = window[1, min(below + 1, size - 1)]
    return low + (position - below) * (high - low)


@round_kernel
def largest_covering_level(window: Floats, seen: int, score: float) -> float:
    """The largest α in [0, 1] whose threshold covers `score`; 0 if only the unbounded set does."""
    size = min(seen, window.shape[1])
    above = _count_below(window, size, score)
    if above == size:
        return 0.0
    if above == 0:
        return 1.0
    low = window[1, above - 1]
    high = window[1, above]
    return 1 - (above - 1 + (score - low) / (high - low)) / (size - 1)
