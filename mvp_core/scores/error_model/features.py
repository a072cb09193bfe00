"""Running means of the known outcomes, by series and pooled, and the features that they give."""

import math
from typing import NamedTuple

import numpy as np

from mvp_core._support.arrays import Floats
from mvp_core._support.compiled import round_kernel
from mvp_core.scores.error_model import constants as c

_SPEEDS = len(c.RATES)
# The columns of a series. Its recent means come last: a bias at each speed, and then a level.
_COUNT, _SIZE, _ERROR, _MEAN, _VARIANCE, _LAST_OUTCOME, _BIASES = range(7)
_LEVELS = _BIASES + _SPEEDS
_POOLED = 0  # the row of all series together; series s has row s + 1

_OUTCOMES, _SERIES, _BATCHES, _OPEN_BATCH, _BATCH_SIZE, _WEIGHT = range(6)  # of `counts`
_X, _X_VARIANCE, _Y, _COVARIANCE = range(4)  # of moments

_EVEN_SIZES = 0.1  # until log sizes vary by more, errors are taken to be in proportion to size
_MEAN_EXTREMENESS = math.sqrt(2 / math.pi)  # that of a normal variable
_TINY = 1e-9


class Means(NamedTuple):
    series: Floats
    counts: Floats
    rates: Floats  # of the recent means, for a series and pooled; large batches lower them
    within_series: Floats  # the moments of LOG_SIZE
    between_series: Floats  # those of the series' log size and log error


def blank(error: float, size: float) -> Means:
    """`error` and `size` are typical of the history's errors and predictions."""
    counts = np.zeros(_WEIGHT + 1)
    counts[[_BATCH_SIZE, _WEIGHT]] = 1
    between_series = np.array([math.log(size), 0, math.log(error), 0])
    return Means(_new_series(1), counts, np.array([c.RATES, c.RATES]), np.zeros(4), between_series)


def with_room_for(means: Means, series: int) -> Means:
    more = series + 1 - len(means.series)
    if more <= 0:
        return means
    return means._replace(series=np.concatenate([means.series, _new_series(more)]))


def _new_series(count: int) -> Floats:
    rows = np.zeros((count, _LEVELS + _SPEEDS))
    rows[:, _LEVELS:] = 1
    return rows


@round_kernel
def within(value: float, limit: float) -> float:
    return min(max(value, -limit), limit)


@round_kernel
def describe(means: Means, series: int, prediction: float, x: Floats) -> float:
    """Writes a row's features into `x`, and returns its unit: the usual error of its series."""
    row = means.series[series + 1]
    count = row[_COUNT]
    size = (count * row[_SIZE] + abs(prediction)) / (count + 1)
    borrowed = _log_error_at(means.between_series, size)
    like_others = borrowed - math.log(row[_ERROR]) if row[_ERROR] else math.log(count + 1)
    like_others *= count / (count + c.BORROWED_ROWS)
    unit = math.exp(borrowed - like_others)
    log_size = _log_size(prediction, size) - means.within_series[_X]
    standard = log_size / math.sqrt(means.within_series[_X_VARIANCE] + _TINY)
    x[c.CONSTANT] = 1.0
    x[c.LOG_SIZE] = log_size
    x[c.STANDARD_SIZE] = within(standard, c.MOST_FOR_FEATURE)
    x[c.EXTREMENESS] = abs(x[c.STANDARD_SIZE]) - _MEAN_EXTREMENESS
    if count > 1:
        spread = math.hypot(math.sqrt(row[_VARIANCE]), math.sqrt(_TINY) * unit)
        x[c.PREDICTION] = within((prediction - row[_MEAN]) / spread, c.MOST_FOR_SCALE)
        x[c.CHANGE] = within((prediction - row[_LAST_OUTCOME]) / unit, c.MOST_FOR_FEATURE)
    for speed in range(_SPEEDS):
        x[c.FAST_BIAS + speed] = within(row[_BIASES + speed] / unit, c.MOST_BIAS)
    x[c.FAST_LEVEL] = math.log(row[_LEVELS] + c.LEVEL_OFFSET)
    x[c.MEDIUM_LEVEL] = math.log(row[_LEVELS + 1] + c.LEVEL_OFFSET)
    if means.counts[_SERIES] > 1:
        pooled = means.series[_POOLED]
        x[c.LIKE_OTHERS] = within(like_others, c.MOST_FOR_FEATURE)
        x[c.POOLED_BIAS] = pooled[_BIASES]
        x[c.POOLED_FAST_LEVEL] = math.log(pooled[_LEVELS] + c.LEVEL_OFFSET)
        x[c.POOLED_MEDIUM_LEVEL] = math.log(pooled[_LEVELS + 1] + c.LEVEL_OFFSET)
    means.counts[_OPEN_BATCH] += 1
    return unit


@round_kernel
def _log_size(prediction: float, size: float) -> float:
    return math.log(abs(prediction) / size + c.SIZE_OFFSET) if size else 0.0


@round_kernel
def _log_error_at(moments: Floats, size: float) -> float:
    """What the series so far suggest for one whose predictions have this size."""
    if not size:
        return moments[_Y]
    slope = (moments[_COVARIANCE] + _EVEN_SIZES) / (moments[_X_VARIANCE] + _EVEN_SIZES)
    return moments[_Y] + slope * (math.log(size) - moments[_X])


@round_kernel
def close_batch(means: Means) -> float:
    """Notes how many rows were forecast together, and returns the weight of an outcome."""
    counts = means.counts
    rows = counts[_OPEN_BATCH]
    if rows:
        counts[_OPEN_BATCH] = 0
        counts[_BATCHES] += 1
        if rows != counts[_BATCH_SIZE] or counts[_SERIES] > 1:
            memory = min(counts[_BATCHES], c.BATCH_MEMORY)
            counts[_BATCH_SIZE] += (rows - counts[_BATCH_SIZE]) / memory
            counts[_WEIGHT] = counts[_BATCH_SIZE] ** (c.BATCH_POWER - 1)
            series = max(counts[_SERIES], 1.0)
            weight_in_series = max(counts[_BATCH_SIZE] / series, 1.0) ** (c.BATCH_POWER - 1)
            for speed in range(_SPEEDS):
                log_kept = math.log(1 - c.RATES[speed]) * weight_in_series
                means.rates[0, speed] = -math.expm1(log_kept)
                means.rates[1, speed] = -math.expm1(log_kept / series)
    return means.counts[_WEIGHT]


@round_kernel
def note_recent(means: Means, series: int, error: float, unit: float, level: float) -> None:
    for pooling in range(2):
        # Series of unlike size can be pooled only in their units.
        bias = within(error / unit, c.MOST_FOR_FEATURE) if pooling else error
        row = means.series[_POOLED if pooling else series + 1]
        for speed in range(_SPEEDS):
            rate = means.rates[pooling, speed]
            row[_BIASES + speed] += rate * (bias - row[_BIASES + speed])
            row[_LEVELS + speed] += rate * (level - row[_LEVELS + speed])


@round_kernel
def note_lasting(
    means: Means, series: int, prediction: float, outcome: float, error: float
) -> None:
    """`error` is absolute, and cut if it is extreme."""
    row = means.series[series + 1]
    counts = means.counts
    counts[_SERIES] += not row[_COUNT]
    counts[_OUTCOMES] += 1
    row[_COUNT] += 1
    rate = 1 / row[_COUNT]
    gap = prediction - row[_MEAN]
    row[_SIZE] += rate * (abs(prediction) - row[_SIZE])
    row[_ERROR] += rate * (error - row[_ERROR])
    row[_MEAN] += rate * gap
    row[_VARIANCE] = (1 - rate) * (row[_VARIANCE] + rate * gap**2)
    row[_LAST_OUTCOME] = outcome
    _add(means.within_series, _log_size(prediction, row[_SIZE]), 0.0, 1 / counts[_OUTCOMES])
    if row[_SIZE] and row[_ERROR]:
        rate = 1 / (counts[_OUTCOMES] + c.BORROWED_ROWS)
        _add(means.between_series, math.log(row[_SIZE]), math.log(row[_ERROR]), rate)


@round_kernel
def outcomes(means: Means) -> float:
    return means.counts[_OUTCOMES]


@round_kernel
def _add(moments: Floats, x: float, y: float, rate: float) -> None:
    x -= moments[_X]
    y -= moments[_Y]
    moments[_X] += rate * x
    moments[_Y] += rate * y
    moments[_X_VARIANCE] = (1 - rate) * (moments[_X_VARIANCE] + rate * x * x)
    moments[_COVARIANCE] = (1 - rate) * (moments[_COVARIANCE] + rate * x * y)
