"""Running means of the known outcomes, by series and pooled, and the features that they give."""

import math
from typing import NamedTuple

import numpy as np

from mvp_core._support.arrays import Floats
from mvp_core._support.compiled import round_kernel
from mvp_core.scores.error_model import constants as c

_SPEEDS = len(c.RATES)
_LEVEL_SPEEDS = 2  # a slow level would only repeat the series' usual error
# The columns of a series. There is a bias at each speed, and then a level at the faster ones.
_COUNT, _SIZE, _ERROR, _MEAN, _VARIANCE, _LAST_OUTCOME, _BIASES = range(7)
_LEVELS = _BIASES + _SPEEDS
_GIVEN_WIDTH = _LEVELS + _LEVEL_SPEEDS  # a geometric mean, against that of the history
_POOLED = 0  # the row of all series together; series s has row s + 1

_OUTCOMES, _SERIES, _BATCHES, _OPEN_BATCH, _BATCH_SIZE, _WEIGHT = range(6)  # of `counts`
_X, _X_VARIANCE, _Y, _COVARIANCE = range(4)  # of moments

_EVEN_SIZES = 0.1  # until log sizes vary by more, errors are taken to be in proportion to size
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
    rows = np.zeros((count, _GIVEN_WIDTH + 1))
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
    size = _size_with(row, prediction)
    unit, like_others = _unit_at(means, row, size)
    log_size = _log_size(prediction, size) - means.within_series[_X]
    standard = log_size / math.sqrt(means.within_series[_X_VARIANCE] + _TINY)
    x[c.CONSTANT] = 1.0
    x[c.LOG_SIZE] = log_size
    x[c.STANDARD_SIZE] = within(standard, c.MOST_FOR_FEATURE)
    x[c.EXTREMENESS] = abs(x[c.STANDARD_SIZE]) - c.MEAN_OF_NORMAL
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
    return unit


@round_kernel
def join_batch(means: Means) -> None:
    means.counts[_OPEN_BATCH] += 1


@round_kernel
def _size_with(row: Floats, prediction: float) -> float:
    return (row[_COUNT] * row[_SIZE] + abs(prediction)) / (row[_COUNT] + 1)


@round_kernel
def _unit_at(means: Means, row: Floats, size: float) -> tuple[float, float]:
    """The series' usual error, and the logarithm of that of like series against it."""
    count = row[_COUNT]
    borrowed = _log_error_at(means.between_series, size)
    gap = borrowed - math.log(row[_ERROR]) if row[_ERROR] else math.log(count + 1)
    likeness = 1.0
    if row[_ERROR] and count > 1 and abs(gap) > c.UNLIKE:
        likeness = (c.UNLIKE / gap) ** 4
    own_share = count / (count + likeness * c.BORROWED_ROWS)
    return math.exp(borrowed - own_share * gap), likeness * own_share * gap


@round_kernel
def unit_of(means: Means, series: int, prediction: float) -> float:
    row = means.series[series + 1]
    return _unit_at(means, row, _size_with(row, prediction))[0]


@round_kernel
def fast_bias(means: Means, series: int) -> float:
    return means.series[series + 1, _BIASES]


@round_kernel
def relative_size(means: Means, series: int, prediction: float) -> float:
    """Of a prediction against its series' usual one, or 1 if either is 0."""
    size = means.series[series + 1, _SIZE]
    return abs(prediction) / size if prediction and size else 1.0


@round_kernel
def _far(means: Means) -> float:
    """How far a log size must lie from the mean to be unlike all others."""
    margin = c.FAR_MARGIN * (1 + c.EARLY_SIZES / (outcomes(means) + 1))
    return max(c.FAR_SIZE * math.sqrt(means.within_series[_X_VARIANCE]) + margin, c.LEAST_FAR)


@round_kernel
def is_stray(means: Means, series: int, prediction: float, unit: float) -> bool:
    """Whether a prediction is like no earlier one, nor like its series' last outcome."""
    row = means.series[series + 1]
    last = row[_LAST_OUTCOME]
    near = max(c.MOST_FOR_SCALE * unit, max(abs(prediction), abs(last)) / 2)
    if row[_COUNT] < c.FRESH_ROWS or not row[_SIZE] or abs(prediction - last) <= near:
        return False
    return abs(_log_size(prediction, row[_SIZE]) - means.within_series[_X]) > _far(means)


@round_kernel
def is_refuted(means: Means, series: int, prediction: float, outcome: float, unit: float) -> bool:
    """Whether a prediction was stray and its outcome was not, as at a gap in the feed."""
    as_usual = abs(outcome - means.series[series + 1, _MEAN]) < abs(outcome - prediction)
    return as_usual and is_stray(means, series, prediction, unit)


@round_kernel
def span(means: Means, series: int, prediction: float, unit: float) -> tuple[float, float]:
    """Where the outcome of a stray prediction may lie: near it, or near the series' usual ones."""
    row = means.series[series + 1]
    if abs(prediction) > c.MOST_FOR_SIZE * math.exp(_far(means)) * row[_SIZE]:
        prediction = row[_MEAN]
    usual = c.MOST_FOR_FEATURE * math.hypot(math.sqrt(row[_VARIANCE]), unit)
    own = c.MOST_FOR_FEATURE * unit * max(abs(prediction) / row[_SIZE], 1.0)
    return min(row[_MEAN] - usual, prediction - own), max(row[_MEAN] + usual, prediction + own)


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
            for speed in range(_SPEEDS):
                log_kept = math.log(1 - c.RATES[speed]) * weight_in_series(means)
                means.rates[0, speed] = -math.expm1(log_kept)
                means.rates[1, speed] = -math.expm1(log_kept / series_count(means))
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
            if speed < _LEVEL_SPEEDS:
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
    row[_COUNT] = min(row[_COUNT] + 1, c.LASTING_MEMORY)
    rate = 1 / row[_COUNT]
    # A first prediction has only its outcome to be measured against.
    usual = max(row[_SIZE], error) if row[_SIZE] else abs(outcome)
    if usual:
        prediction = within(prediction, math.exp(_far(means)) * usual)
    gap = prediction - row[_MEAN]
    row[_SIZE] += rate * (abs(prediction) - row[_SIZE])
    row[_ERROR] += rate * (error - row[_ERROR])
    row[_MEAN] += rate * gap
    row[_VARIANCE] = (1 - rate) * (row[_VARIANCE] + rate * gap**2)
    row[_LAST_OUTCOME] = outcome
    rate = 1 / min(counts[_OUTCOMES], c.LASTING_MEMORY * counts[_SERIES])
    _add(means.within_series, _log_size(prediction, row[_SIZE]), 0.0, rate)
    memory = c.LIKE_MEMORY * max(counts[_SERIES], counts[_BATCH_SIZE])
    _note_among_series(means, row, 1 / min(counts[_OUTCOMES] + c.BORROWED_ROWS, memory))


@round_kernel
def _note_among_series(means: Means, row: Floats, rate: float) -> None:
    if row[_SIZE] and row[_ERROR]:
        _add(means.between_series, math.log(row[_SIZE]), math.log(row[_ERROR]), rate)


@round_kernel
def note_given_width(means: Means, series: int, log_width: float) -> None:
    row = means.series[series + 1]
    rate = max(1 / row[_COUNT], c.RATES[-1])
    row[_GIVEN_WIDTH] *= math.exp(rate * (log_width - math.log(row[_GIVEN_WIDTH])))


@round_kernel
def given_width(means: Means, series: int, log_width: float) -> float:
    """The feature. Where the series' widths have left the history's far behind, it follows."""
    usual = math.log(means.series[series + 1, _GIVEN_WIDTH])
    return within(log_width - (usual - within(usual, c.FAR_GIVEN_WIDTH)), c.MOST_FOR_FEATURE)


@round_kernel
def forget_series(means: Means, series: int, prediction: float, outcome: float) -> None:
    """The series starts afresh from this row."""
    row = means.series[series + 1]
    means.counts[_SERIES] += not row[_COUNT]
    row[_COUNT] = c.FRESH_ROWS
    row[_SIZE] = abs(prediction)
    row[_ERROR] = abs(outcome - prediction)
    row[_MEAN] = prediction
    row[_VARIANCE] = 0.0
    row[_LAST_OUTCOME] = outcome
    _note_among_series(means, row, min(c.FRESH_ROWS / series_count(means), 1.0))
    _forget_recent(row)
    _forget_recent(means.series[_POOLED])


@round_kernel
def _forget_recent(row: Floats) -> None:
    for speed in range(_SPEEDS):
        row[_BIASES + speed] = 0.0
    for speed in range(_LEVEL_SPEEDS):
        row[_LEVELS + speed] = 1.0


@round_kernel
def weight_in_series(means: Means) -> float:
    """What a row's evidence counts for, where several of one series are forecast together."""
    return max(means.counts[_BATCH_SIZE] / series_count(means), 1.0) ** (c.BATCH_POWER - 1)


@round_kernel
def series_count(means: Means) -> float:
    return max(means.counts[_SERIES], 1.0)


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
