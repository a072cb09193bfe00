"""The error model's two steps: giving a row its ends, and learning from its outcome.

An error is taken to be a centre plus a scale times a standardised error. The centre is a robust
regression, the scale a Gamma regression, and the two ends are pinball regressions.
"""

import math
from typing import NamedTuple

import numpy as np

from mvp_core import timing
from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core._support.compiled import kernel, round_kernel
from mvp_core.scores.error_model import constants as c
from mvp_core.scores.error_model import exact, features, regression, watch
from mvp_core.scores.error_model.features import within
from mvp_core.scores.error_model.watch import Expected
from mvp_core.scores.sets import ABOVE, ANCHOR, BELOW, rounding_of

LOG_UNIT = c.FEATURES  # a record holds the row's features, and then this
RECORD_SIZE = LOG_UNIT + 1
_MOST_LOG_SCALE = 240.0  # beyond any value that is accepted, and yet with a finite square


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
    watched: Floats  # see `watch`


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
def _in_time_order(state: State) -> bool:
    """Otherwise the regressions were closed to recent errors, and a run of rows means nothing."""
    return state.regressions.covariances[c.CENTRE, c.CHANGE, c.CHANGE] != 0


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
def _read_record(state: State, rows: ErrorRounds, t: int, groups: Ints) -> Expected:
    """Leaves the features in `rows.x`, and applies the present weights to them."""
    for feature in range(c.FEATURES):
        rows.x[feature] = rows.records[t, feature]
    unit = state.usual.error * math.exp(np.float64(rows.records[t, LOG_UNIT]))
    centre = unit * regression.value(state.regressions, c.CENTRE, rows.x, groups)
    log_scale = regression.value(state.regressions, c.SCALE, rows.x, groups)
    scale = unit * math.exp(within(log_scale, _MOST_LOG_SCALE))
    log_recent = 0.0
    for feature in range(c.FAST_LEVEL, c.FEATURES):
        log_recent += state.regressions.weights[c.SCALE, feature] * rows.x[feature]
    return Expected(unit, centre, scale, math.exp(within(log_recent, _MOST_LOG_SCALE)))


@round_kernel
def _write_record(state: State, rows: ErrorRounds, t: int) -> None:
    """All but the horizon, which is known only when the row is predicted."""
    record = rows.records[t]
    series = rows.series[t]
    unit = features.describe(state.means, series, rows.predictions[t], record)
    record[LOG_UNIT] = _log_unit(state, unit)
    if rows.given_widths[t]:
        log_width = _log_given_width(state, rows, t, unit)
        record[c.GIVEN_WIDTH] = features.given_width(state.means, series, log_width)


@round_kernel
def _log_unit(state: State, unit: float) -> float:
    return math.log(unit / state.usual.error)


@round_kernel
def _log_given_width(state: State, rows: ErrorRounds, t: int, unit: float) -> float:
    """In the row's unit, against that of the history."""
    return math.log(rows.given_widths[t] / unit + c.LEVEL_OFFSET) - state.usual.log_given_width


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
    rows.records[t, c.HORIZON] = rows.log_horizons[t] - state.usual.log_horizon
    features.join_batch(state.means)
    groups = entries[:-1]
    unit, centre, scale, _ = _read_record(state, rows, t, groups)
    centre += prediction
    # As with Student's t, a scale that rests on few outcomes calls for wider ends.
    known = max(features.outcomes(state.means), state.usual.outcomes)
    scale *= 1 + aim.normal_end**2 / (c.SURE_OUTCOMES * known)
    low = centre + scale * regression.value(state.regressions, c.LOW_END, rows.x, groups)
    high = centre + scale * regression.value(state.regressions, c.HIGH_END, rows.x, groups)
    if _in_time_order(state) and features.is_stray(state.means, rows.series[t], prediction, unit):
        low, high = features.span(state.means, rows.series[t], prediction, unit)
        scale = (high - low) / (2 * c.ONE_SIDED_REACH)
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
    """While no recent outcome has been negative, the model's own sets start at 0 or above."""
    aim = state.aim
    return (
        max(aim.floor, 0.0)
        if watch.has_no_negatives(state.watched) and aim.ceiling > 0
        else aim.floor
    )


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
    watch.note_sign(state.watched, outcome)
    was_exact = not (rows.ends[t, BELOW] or rows.ends[t, ABOVE])
    if not rows.is_history:
        exact.note(state.exactness, entries, prediction, outcome, state.aim.delta)
    if was_exact:
        exact.note_point(state.exactness, entries, outcome != prediction, state.aim.delta)
    elif not 0 < abs(outcome - prediction) <= rounding_of(outcome):
        _learn_error(state, rows, t, entries)


@round_kernel
def _learn_error(state: State, rows: ErrorRounds, t: int, entries: Ints) -> None:
    """The present weights are judged, or late outcomes would push on ones already put right."""
    means = state.means
    series = rows.series[t]
    prediction = rows.predictions[t]
    outcome = rows.outcomes[t]
    groups = entries[:-1]
    weight = features.close_batch(means)
    if _in_time_order(state):
        unit = features.unit_of(means, series, prediction)
        if features.is_refuted(means, series, prediction, outcome, unit):
            return
        # The series may have started afresh while this outcome was awaited.
        if abs(_log_unit(state, unit) - rows.records[t, LOG_UNIT]) > math.log(c.CHANGE_OF_SIZE):
            _write_record(state, rows, t)
    expected = _read_record(state, rows, t, groups)
    if _in_time_order(state):
        share = exact.share_without_error(state.exactness, entries[-1])
        watch.note(state.watched, means, entries, series, prediction, outcome, expected, share)
        first_scale = expected.unit * math.exp(regression.first_log_scale(rows.x))
        watch.compare(state.watched, outcome - prediction, expected, first_scale, weight)
        if _forget_what_failed(state, rows, t, entries, expected):
            return
    _learn_means(state, rows, t, groups, expected)
    _learn_weights(state, rows, outcome - prediction, groups, expected, weight)


@round_kernel
def _forget_what_failed(
    state: State, rows: ErrorRounds, t: int, entries: Ints, expected: Expected
) -> bool:
    """Returns whether anything has failed. The row then teaches nothing more."""
    prediction = rows.predictions[t]
    outcome = rows.outcomes[t]
    error = abs(outcome - prediction)
    if not error:  # a feed that stands still gives no scale to start from, so the old one waits
        return watch.stands_still(state.watched, entries[-1])
    series_failed = watch.has_failed(state.watched, entries[-1])
    # Early on, the regressions know little but what a faulty start has taught them.
    is_early = features.outcomes(state.means) < c.EARLY_OUTCOMES
    all_failed = watch.all_have_failed(state.watched) or (series_failed and is_early)
    if all_failed:
        _forget_regressions(state)
    if all_failed or series_failed:
        features.forget_series(state.means, rows.series[t], prediction, outcome)
        watch.relieve(state.watched, entries, 1 / features.series_count(state.means))
        return True
    group = watch.failed_group(state.watched, entries[:-1], state.regressions.effects[c.SCALE])
    if group < 0:
        return False
    unit, centre, scale, _ = expected
    regression.forget_group(state.regressions, group, error / unit, centre / unit, scale / unit)
    watch.relieve(state.watched, entries, 1 / len(entries))
    return True


@round_kernel
def _forget_regressions(state: State) -> None:
    aim = state.aim
    regression.forget_all(state.regressions, aim.normal_end, aim.tail)
    for end in range(c.LOW_END, c.HIGH_END + 1):
        state.losses[end] = aim.normal_density / c.MEAN_OF_NORMAL
    watch.relieve_regressions(state.watched, state.regressions.effects.shape[1])


@round_kernel
def _learn_means(state: State, rows: ErrorRounds, t: int, groups: Ints, expected: Expected) -> None:
    regressions = state.regressions
    series = rows.series[t]
    prediction = rows.predictions[t]
    error = rows.outcomes[t] - prediction
    unit, centre, scale, recent = expected
    level = min(abs(error - centre) / scale * recent, c.MOST_FOR_SCALE * max(recent, 1.0))
    level = min(level, c.GROSS_CHANGE)
    # A group that has gone wild must not take its series along.
    of_groups = math.exp(within(regression.effect(regressions, c.SCALE, groups), _MOST_LOG_SCALE))
    if of_groups > c.WILD_GROUP:
        error = (error - centre) / of_groups
        centre = 0.0
    largest = max(unit, scale / max(of_groups, 1.0))
    bias = centre + within(error - centre, c.MOST_FOR_FEATURE * largest)
    bias = within(bias, c.MOST_BIAS * largest)
    features.note_recent(state.means, series, bias, unit, level)
    size = min(abs(error), c.MOST_FOR_SCALE * largest)
    features.note_lasting(state.means, series, prediction, rows.outcomes[t], size)
    if rows.given_widths[t]:
        features.note_given_width(state.means, series, _log_given_width(state, rows, t, unit))


@round_kernel
def _learn_weights(
    state: State, rows: ErrorRounds, error: float, groups: Ints, expected: Expected, weight: float
) -> None:
    regressions = state.regressions
    x = rows.x
    standardised = (error - expected.centre) / expected.scale
    sharpness = expected.unit / expected.scale
    gradient = weight * within(standardised, c.MOST_FOR_CENTRE) * sharpness
    information = weight * sharpness**2
    regression.step(regressions, c.CENTRE, x, groups, gradient, information, rows.direction)
    ratio = min(abs(standardised), c.MOST_FOR_SCALE)
    gradient = weight * c.SCALE_WEIGHT * (ratio - 1)
    # The observed information, so that the steps stay large while the scale is far too wide.
    information = weight * c.SCALE_WEIGHT * ratio
    regression.step(regressions, c.SCALE, x, groups, gradient, information, rows.direction)
    regression.limit_weights(regressions, c.SCALE, c.MOST_SCALE_WEIGHT)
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
