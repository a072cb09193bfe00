"""The size of error to expect of each round, judged from outcomes that are known by then.

Errors are divided by it before any method sees them, so that a kiosk and a warehouse can share one.
"""

from typing import Literal, NamedTuple

import numpy as np

from mvp_core import timing
from mvp_core._support.arrays import Floats, Ints
from mvp_core._support.compiled import kernel, round_kernel
from mvp_core.errors import InputError
from mvp_core.scores.window import push

Kind = Literal["shared", "series", "relative", "learned"]  # the last is `ErrorModel`'s

MAX_SERIES = 100_000
NO_SCALE = (
    "Every error in the warm-up is 0 or mere rounding, or its prediction is 0 where the scale is "
    "relative, so it gives no scale. Lengthen the warm-up, and check that the predictions are not "
    "a copy of the actuals."
)
_MEMORY = 64  # errors kept per series; those of 0 say nothing of the size, and are skipped
_CAP = 4.0  # times the 80th percentile: a typo counts for no more
_STEADY = 4.0  # a common scale stays put until errors have grown or shrunk by this factor
_BORROWED = 3.0  # a new series takes the pooled error as if it were this many of its own
_ABSOLUTE, _RELATIVE, _FIRST_SERIES = range(3)  # all series pooled in two ways, then one by one
_KINDS = {"shared": _ABSOLUTE, "relative": _RELATIVE, "series": _FIRST_SERIES}


class _State(NamedTuple):
    windows: Floats  # (slots, 2, _MEMORY)
    seen: Ints
    typical: Floats
    kind: int
    anchor: float  # the typical error at the start
    least_size: float  # stands in for a prediction of 0


class _ErrorRounds(NamedTuple):
    events: Ints
    errors: Floats
    sizes: Floats
    series: Ints
    thresholds: Floats  # what is predicted here is the scale
    learned: int = 0


@round_kernel
def _ranked(state: _State, slot: int, share: float) -> float:
    return state.windows[slot, 1, int(share * (min(state.seen[slot], _MEMORY) - 1))]


@round_kernel
def _remember(state: _State, slot: int, error: float) -> None:
    push(state.windows[slot], state.seen[slot], error)
    state.seen[slot] += 1
    count = min(state.seen[slot], _MEMORY)
    cap = _CAP * _ranked(state, slot, 0.8)
    total = 0.0
    for position in range(count):
        total += min(state.windows[slot, 1, position], cap)
    state.typical[slot] = total / count


@round_kernel
def _pooled(state: _State, size: float) -> float:
    """In proportion to the prediction, if errors are more alike when taken so."""
    if size and state.seen[_RELATIVE]:
        absolute = _ranked(state, _ABSOLUTE, 0.9) / _ranked(state, _ABSOLUTE, 0.3)
        if _ranked(state, _RELATIVE, 0.9) / _ranked(state, _RELATIVE, 0.3) < 0.8 * absolute:
            return size * state.typical[_RELATIVE]
    return state.typical[_ABSOLUTE]


@round_kernel
def _predict(state: _State, rows: _ErrorRounds, t: int, learned: int) -> float:
    if state.kind == _FIRST_SERIES:
        slot = _FIRST_SERIES + rows.series[t]
        of_series = state.typical[slot]
        seen = state.seen[slot]
        if seen >= _MEMORY:
            return of_series
        pooled = _pooled(state, rows.sizes[t])
        borrowed = _BORROWED * (1 - seen / _MEMORY)
        return pooled * (of_series / pooled) ** (seen / (seen + borrowed)) if seen else pooled
    growth = state.typical[state.kind] / state.anchor
    change = max(growth, 1 / growth)
    followed = min(change, max(change / _STEADY, 1.0) ** 2)
    base = (rows.sizes[t] or state.least_size) if state.kind == _RELATIVE else 1.0
    return base * followed if growth > 1 else base / followed


@round_kernel
def _learn(state: _State, rows: _ErrorRounds, t: int, learned: int) -> None:
    error = rows.errors[t]
    size = rows.sizes[t]
    if error and state.kind != _RELATIVE:
        _remember(state, _ABSOLUTE, error)
    if error and size and state.kind != _ABSOLUTE:
        _remember(state, _RELATIVE, error / size)
    if error and state.kind == _FIRST_SERIES:
        _remember(state, _FIRST_SERIES + rows.series[t], error)


@kernel()
def _play(state: _State, rows: _ErrorRounds) -> None:
    timing.play(_predict, _learn, state, rows)


class ErrorScale:
    """`errors` and `sizes` are the absolute errors and predictions; `series` counts from 0."""

    def __init__(self, kind: Kind, errors: Floats, sizes: Floats) -> None:
        """The first errors of the history give the pooled scale something to start from."""
        usable = (errors > 0) & ((sizes > 0) | (kind != "relative"))
        if not usable.any():
            raise InputError(NO_SCALE)
        least = float(sizes[sizes > 0].min()) if sizes.any() else 1.0
        empty = np.zeros((0, 2, _MEMORY)), np.zeros(0, np.int64), np.zeros(0)
        self._state = _State(*empty, _KINDS[kind], 1.0, least)
        first_outcomes = ~np.flatnonzero(usable)[:_MEMORY]
        one_series = np.zeros(len(sizes), np.int64)
        self.play(first_outcomes, errors, sizes, one_series, into=np.ones(len(sizes)))
        self._state.seen[_FIRST_SERIES:] = 0
        self._state = self._state._replace(anchor=float(self._state.typical[_KINDS[kind]]))

    def play(self, events: Ints, errors: Floats, sizes: Floats, series: Ints, into: Floats) -> None:
        """Writes the scale of each round that the events predict `into` that round's place."""
        if self._state.kind == _FIRST_SERIES or not len(self._state.seen):
            self._make_room(int(series.max(initial=0)) + 1)
        _play(self._state, _ErrorRounds(events, errors, sizes, series, into))

    def _make_room(self, series: int) -> None:
        if (more := _FIRST_SERIES + series - len(self._state.seen)) > 0:
            self._state = self._state._replace(
                windows=np.concatenate([self._state.windows, np.zeros((more, 2, _MEMORY))]),
                seen=np.r_[self._state.seen, np.zeros(more, np.int64)],
                typical=np.r_[self._state.typical, np.zeros(more)],
            )
