"""The error model's two steps: giving a row its ends, and learning from its outcome.

An error is taken to be a centre plus a scale times a standardised error. The centre is a robust
regression, the scale a Gamma regression, and the two ends are pinball regressions.
"""

import math
from typing import NamedTuple

from mvp_core import timing
from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core._support.compiled import kernel, round_kernel
from mvp_core.scores.error_model import constants as c
from mvp_core.scores.error_model import exact, features, regression
from mvp_core.scores.error_model.features import within
from mvp_core.scores.sets import ABOVE, ANCHOR, BELOW, DUST

LOG_UNIT = c.FEATURES  # a record holds the row's features, and then this
RECORD_SIZE = LOG_UNIT + 1
_MOST_LOG_SCALE = 20.0


class Aim(NamedTuple):
    """What the sets are to be. Each end misses a share `tail`."""

    delta: float
    tail: float
    normal_end: float  # in mean absolute errors
    normal_density: float
    has_lower: bool
    has_upper: bool
    floor: float
    ceiling: float


class Usual(NamedTuple):
    """From the history."""

    outcomes: int
    error: float
    log_horizon: float
    log_given_width: float  # in errors


class State(NamedTuple):
    aim: Aim
    usual: Usual
    regressions: regression.Regressions
    means: features.Means
    exactness: exact.Exactness
    losses: Floats  # the mean pinball loss of each end
    lowest: Floats  # one number: the lowest outcome so far


class ErrorRounds(NamedTuple):
    """Predicting fills in a row's ends and its record."""

    events: Ints
    predictions: Floats
    outcomes: Floats
    given_widths: Floats
    log_horizons: Floats
    series: Ints
    membership: Bools
    new_labels: Ints  # 0, or the number of a label that the history did not have
    ends: Floats
    records: Floats
    is_history: bool  # whose exact rows have been counted beforehand
    thresholds: Floats  # `timing.play` writes here; the ends say it all
    entries: Ints  # this and the next two are room to work in
    x: Floats
    direction: Floats
    learned: int = 0


@round_kernel
def _list_entries(state: State, rows: ErrorRounds, t: int) -> int:
    """Lists the row's groups and then its series, which is numbered after all, and counts them."""
    membership = rows.membership[t]
    count = 0
    for group in range(len(membership)):
        rows.entries[count] = group
        count += membership[group]
    if rows.new_labels[t]:
        rows.entries[count] = len(membership) + rows.new_labels[t] - 1
        count += 1
    rows.entries[count] = state.regressions.effects.shape[1] + rows.series[t]
    return count + 1


@round_kernel
def _read_record(
    state: State, rows: ErrorRounds, t: int, groups: Ints
) -> tuple[float, float, float]:
    """Leaves the features in `rows.x`. Returns the unit, the centre and the scale as of now."""
    for feature in range(c.FEATURES):
        rows.x[feature] = rows.records[t, feature]
    unit = state.usual.error * math.exp(float(rows.records[t, LOG_UNIT]))
    centre = unit * regression.value(state.regressions, c.CENTRE, rows.x, groups)
    log_scale = regression.value(state.regressions, c.SCALE, rows.x, groups)
    return unit, centre, unit * math.exp(within(log_scale, _MOST_LOG_SCALE))


@round_kernel
def _write_record(state: State, rows: ErrorRounds, t: int) -> None:
    usual = state.usual
    record = rows.records[t]
    unit = features.describe(state.means, rows.series[t], rows.predictions[t], record)
    record[LOG_UNIT] = math.log(unit / usual.error)
    record[c.HORIZON] = rows.log_horizons[t] - usual.log_horizon
    if rows.given_widths[t]:
        width = math.log(rows.given_widths[t] / unit + c.LEVEL_OFFSET)
        record[c.GIVEN_WIDTH] = within(width - usual.log_given_width, c.MOST_FOR_FEATURE)


@round_kernel
def _predict(state: State, rows: ErrorRounds, t: int, learned: int) -> float:
    aim = state.aim
    entries = rows.entries[: _list_entries(state, rows, t)]
    prediction = rows.predictions[t]
    ends = rows.ends[t]
    if exact.is_exact(state.exactness, entries, prediction, aim.delta):
        _set_ends(ends, prediction, 0.0, 0.0)
        return 0.0
    _write_record(state, rows, t)
    groups = entries[:-1]
    _, centre, scale = _read_record(state, rows, t, groups)
    centre += prediction
    # As with Student's t, a scale that rests on few outcomes calls for wider ends.
    known = max(features.outcomes(state.means), state.usual.outcomes)
    scale *= 1 + aim.normal_end**2 / (c.SURE_OUTCOMES * known)
    low = centre + scale * regression.value(state.regressions, c.LOW_END, rows.x, groups)
    high = centre + scale * regression.value(state.regressions, c.HIGH_END, rows.x, groups)
    if aim.has_lower and aim.has_upper:
        narrowest = 2 * c.NARROWEST * aim.normal_end * scale
        _set_both_ends(ends, low, high, _floor(state), aim.ceiling, narrowest)
    else:
        reach = c.ONE_SIDED_REACH * scale
        bound = min(max(high if aim.has_upper else low, aim.floor), aim.ceiling)
        _set_ends(ends, bound, reach, reach)
    return 0.0


@round_kernel
def _floor(state: State) -> float:
    """While no outcome has been negative, the model's own sets start at 0 or above."""
    aim = state.aim
    return max(aim.floor, 0.0) if state.lowest[0] >= 0 and aim.ceiling > 0 else aim.floor


@round_kernel
def _set_both_ends(
    ends: Floats, low: float, high: float, floor: float, ceiling: float, narrowest: float
) -> None:
    """A set that reaches a limit grows from there, since outcomes often lie right on it."""
    if low <= floor:
        _set_ends(ends, floor, 0.0, max(min(high, ceiling) - floor, narrowest))
    elif high >= ceiling:
        _set_ends(ends, ceiling, max(ceiling - low, narrowest), 0.0)
    else:
        reach = max(high - low, narrowest) / 2
        _set_ends(ends, (low + high) / 2, reach, reach)


@round_kernel
def _set_ends(ends: Floats, anchor: float, below: float, above: float) -> None:
    ends[ANCHOR] = anchor
    ends[BELOW] = below
    ends[ABOVE] = above


@round_kernel
def _learn(state: State, rows: ErrorRounds, t: int, learned: int) -> None:
    entries = rows.entries[: _list_entries(state, rows, t)]
    prediction = rows.predictions[t]
    outcome = rows.outcomes[t]
    state.lowest[0] = min(state.lowest[0], outcome)
    was_exact = not (rows.ends[t, BELOW] or rows.ends[t, ABOVE])
    if not rows.is_history:
        exact.note(state.exactness, entries, prediction, outcome, state.aim.delta)
    if was_exact:
        exact.note_point(state.exactness, entries, outcome != prediction, state.aim.delta)
    elif not 0 < abs(outcome - prediction) <= DUST * abs(outcome):
        _learn_error(state, rows, t, entries[:-1])


@round_kernel
def _learn_error(state: State, rows: ErrorRounds, t: int, groups: Ints) -> None:
    """The present weights are judged, or late outcomes would push on ones already put right."""
    regressions = state.regressions
    x = rows.x
    prediction = rows.predictions[t]
    error = rows.outcomes[t] - prediction
    unit, centre, scale = _read_record(state, rows, t, groups)
    standardised = (error - centre) / scale
    log_recent = 0.0  # the part of the log scale that the levels explain
    for feature in range(c.FAST_LEVEL, c.FEATURES):
        log_recent += regressions.weights[c.SCALE, feature] * x[feature]
    recent = math.exp(within(log_recent, _MOST_LOG_SCALE))
    largest = max(unit, scale)

    weight = features.close_batch(state.means)
    bias = centre + within(error - centre, c.MOST_FOR_FEATURE * largest)
    level = min(abs(standardised) * recent, c.MOST_FOR_SCALE * max(recent, 1.0))
    features.note_recent(state.means, rows.series[t], bias, unit, level)
    size = min(abs(error), c.MOST_FOR_SCALE * largest)
    features.note_lasting(state.means, rows.series[t], prediction, rows.outcomes[t], size)

    sharpness = unit / scale
    gradient = weight * within(standardised, c.MOST_FOR_CENTRE) * sharpness
    information = weight * sharpness**2
    regression.step(regressions, c.CENTRE, x, groups, gradient, information, rows.direction)
    ratio = min(abs(standardised), c.MOST_FOR_SCALE)
    gradient = weight * c.SCALE_WEIGHT * (ratio - 1)
    # The observed information, so that the steps stay large while the scale is far too wide.
    information = weight * c.SCALE_WEIGHT * ratio
    regression.step(regressions, c.SCALE, x, groups, gradient, information, rows.direction)
    for end in range(c.LOW_END, c.HIGH_END + 1):
        gap = standardised - regression.value(regressions, end, x, groups)
        gradient, information = _pinball(state, end, gap)
        gradient *= weight
        regression.step(regressions, end, x, groups, gradient, weight * information, rows.direction)


@round_kernel
def _pinball(state: State, end: int, gap: float) -> tuple[float, float]:
    """The gradient and the information of an outcome that lies `gap` above this end."""
    tail = state.aim.tail
    push = (1 - tail if end == c.HIGH_END else tail) - (gap < 0)
    loss = min(push * gap, c.MOST_FOR_SCALE)
    memory = min(features.outcomes(state.means) + c.LOSS_MEMORY / 3, c.LOSS_MEMORY)
    state.losses[end] += (loss - state.losses[end]) / memory
    density = min(state.aim.normal_density**2 / state.losses[end], c.MOST_FOR_SCALE)
    variance = tail * (1 - tail)
    return push * density / variance, density**2 / variance


@kernel()
def play(state: State, rows: ErrorRounds) -> None:
    if rows.is_history:
        for event in rows.events:
            if event < 0:
                t = ~event
                entries = rows.entries[: _list_entries(state, rows, t)]
                delta = state.aim.delta
                exact.note(state.exactness, entries, rows.predictions[t], rows.outcomes[t], delta)
    timing.play(_predict, _learn, state, rows)
