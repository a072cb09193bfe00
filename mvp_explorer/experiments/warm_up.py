"""How many rounds are history."""

import numpy as np

from mvp_core._support.arrays import Bools
from mvp_core.errors import InputError
from mvp_core.scores.sets import Intervals
from mvp_core.scores.unit_interval import MIN_WARM_UP
from mvp_core.timing import Clock
from mvp_explorer.data.stream import Stream, Timing

MIN_SCORED = 10
_UNDER_DELAY = 100  # started cold, MVP would climb only one bucket per delay


def settle(stream: Stream, timing: Timing, clock: Clock, asked: int | None) -> tuple[int, str]:
    """The warm-up, lengthened until enough of it is known, and a note if that is news."""
    stop = len(clock.outcome_times)
    length = stream.warm_up if asked is None else asked
    if length + MIN_SCORED > stop:
        raise InputError(
            f"A warm-up of {length:,} rounds leaves too few of the {stop:,} to score. Shorten it."
        )
    least = min(length, MIN_WARM_UP) if stream.scale is None else 0
    wanted = least
    if asked is None and timing.delayed:
        wanted = length or min(_UNDER_DELAY, stop // 10)
    settled = _knowing(clock, length, wanted, max(least, timing.delayed and bool(wanted)))
    if settled is None or clock.first_position_knowing(1) is None:
        raise InputError(
            f"The delay is too long for this data: too few of its {stop:,} outcomes are known "
            f"before the last forecasts are made. {timing.text} Shorten the horizon (--horizon; 0 "
            "plays row by row), or give a longer log."
        )
    cause = (
        "too few of its outcomes were known in time"
        if asked is not None or 2 * settled > stop
        else ""
    )
    if stream.error_scale and least:
        telling = _errors(stream)[:stop] > 0
        if not telling[clock.schedule(settled).history].any():
            settled = _knowing(clock, settled, length, MIN_WARM_UP, telling) or settled
            cause = "its errors were all 0, or mere rounding, which gives no scale"
    longer = f"The warm-up was lengthened from {length:,} to {settled:,} rounds: {cause}."
    return settled, longer if cause and settled > length else ""


def _knowing(
    clock: Clock, length: int, wanted: int, least: int, among: Bools | None = None
) -> int | None:
    """Waits for the wanted outcomes if that leaves half of the rounds, or else for the least."""
    stop = len(clock.outcome_times)
    for count, left in ((wanted, (stop - length) // 2), (least, 0)):
        position = clock.first_position_knowing(count, among) if count else length
        if position is not None:
            position = max(position, length)
            if np.count_nonzero(clock.order[position:] < stop) >= max(left, MIN_SCORED):
                return position
    return None


def _errors(stream: Stream) -> np.ndarray:
    sets = stream.sets
    return sets.errors() if isinstance(sets, Intervals) else np.abs(sets.scores())
