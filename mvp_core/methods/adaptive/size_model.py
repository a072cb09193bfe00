"""The first guess: a score's size from its groups and recent levels, times a learned factor.

Sizes are Gamma regressions with a log link. Each weight keeps its own variance and no
covariances, so a round costs no more than its number of groups.
"""

import math
from typing import NamedTuple

import numpy as np

from mvp_core._support.arrays import Floats, Ints
from mvp_core._support.compiled import round_kernel
from mvp_core.methods.adaptive import tracking
from mvp_core.methods.adaptive.tracking import EDGE, OUTLIER, Target, clip

FAST, SLOW, LASTING = range(3)  # the levels
_LEVEL_RATES = (0.1, 0.02, 0.001)
_FIRST_LEVEL = 0.5  # the usual scale gives the 90th percentile the odds 1
# A record holds four features, then the level that they multiply and the guess that came out.
_FAST_RISE, _SLOW_RISE, _GROUPS, _CONSTANT, _LOG_LEVEL, GUESS, RECORD_SIZE = range(7)
_FEATURES = 4
_FIRST_WEIGHTS = (0.03, 0.1, 1.0, 0.0)
_FIRST_VARIANCES = (0.025, 0.025, 0.05, 0.05)
_WEIGHT_DRIFTS = (1e-5, 1e-5, 1e-5, 0.0)
_EFFECT, _VARIANCE, _ROUNDS = range(3)  # of a group
_EFFECT_VARIANCE = 0.1
_EFFECT_DRIFT = 1e-6
_NOISE, _LOSS, _LOG_FACTOR = range(3)
_FIRST_NOISE = 0.6
_LEAST_NOISE = 1e-4
# These two are numbers of rounds.
_FACTOR_HEAD_START = 60
_FACTOR_MEMORY = 5000
_FADING = 1.5  # how fast a level's news goes stale while outcomes are late
_SETTLING = 3  # rounds in which only the levels learn


class SizeModel(NamedTuple):
    levels: Floats  # running means of the odds, with the groups' effect taken out
    weights: Floats
    variances: Floats
    groups: Floats  # (groups, 3)
    overall: Floats


def blank(n_groups: int, target: Target) -> SizeModel:
    groups = np.zeros((n_groups, 3))
    groups[:, _VARIANCE] = _EFFECT_VARIANCE
    overall = np.array([_FIRST_NOISE, tracking.usual_loss(target), math.log(target.factor)])
    levels = np.full(len(_LEVEL_RATES), _FIRST_LEVEL)
    return SizeModel(levels, np.array(_FIRST_WEIGHTS), np.array(_FIRST_VARIANCES), groups, overall)


@round_kernel
def _exp(power: float) -> float:
    return math.exp(clip(power, -EDGE, EDGE))


@round_kernel
def predict(model: SizeModel, active: Ints, lag: float, record: Floats) -> float:
    """Leaves the guess in the record, and returns what the round's groups multiply a size by."""
    levels = model.levels
    effect = 0.0
    for group in active:
        effect += model.groups[group, _EFFECT]
    staleness = _FADING * lag
    record[_FAST_RISE] = math.log(levels[FAST] / levels[SLOW]) / (
        1 + staleness * _LEVEL_RATES[FAST]
    )
    slow_rise = math.log(levels[SLOW] / levels[LASTING])
    record[_SLOW_RISE] = slow_rise / (1 + staleness * _LEVEL_RATES[SLOW])
    record[_GROUPS] = effect
    record[_CONSTANT] = 1.0
    record[_LOG_LEVEL] = math.log(levels[LASTING])
    record[GUESS] = _exp(_log_size(model, record) + model.overall[_LOG_FACTOR])
    return _exp(model.weights[_GROUPS] * effect)


@round_kernel
def _log_size(model: SizeModel, record: Floats) -> float:
    total = record[_LOG_LEVEL]
    for feature in range(_FEATURES):
        total += model.weights[feature] * record[feature]
    return total


@round_kernel
def learn(
    model: SizeModel, target: Target, active: Ints, odds: float, record: Floats, seen: int
) -> float:
    """Returns the odds as the levels took them: without the groups' effect, and cut if extreme."""
    effect = 0.0
    for group in active:
        effect += model.groups[group, _EFFECT]
        model.groups[group, _ROUNDS] += 1
    size = _exp(_log_size(model, record))
    _learn_factor(model, target, odds, size, seen)
    if seen > _SETTLING:
        _learn_weights(model, min(odds / size, OUTLIER) - 1, record, seen)
        _learn_effects(model, active, odds, effect, record, seen)
    levels = model.levels
    most = OUTLIER * max(levels[FAST], levels[SLOW]) if seen > 1 else OUTLIER**3
    plain = min(odds * _exp(-model.weights[_GROUPS] * effect), most)
    for level in range(len(levels)):
        levels[level] += max(_LEVEL_RATES[level], 1 / (seen + 0.2)) * (plain - levels[level])
    return plain


@round_kernel
def _learn_factor(model: SizeModel, target: Target, odds: float, size: float, seen: int) -> None:
    """A Newton step on the pinball loss. The mean loss stands in for the unknown density."""
    overall = model.overall
    memory_scale = target.memory_scale
    # The present factor is judged, or late outcomes would go on pushing one already put right.
    guess = size * _exp(overall[_LOG_FACTOR])
    loss = tracking.loss(odds, guess, guess, target.delta)
    overall[_LOSS] = tracking.recent_mean(overall[_LOSS], loss, seen)
    push = ((odds > guess) - target.delta) * overall[_LOSS] / target.density**2
    memory = min(seen + _FACTOR_HEAD_START * memory_scale, _FACTOR_MEMORY * memory_scale)
    overall[_LOG_FACTOR] = clip(overall[_LOG_FACTOR] + push / memory, -EDGE, EDGE)


@round_kernel
def _learn_weights(model: SizeModel, surprise: float, record: Floats, seen: int) -> None:
    spread = noise = model.overall[_NOISE]
    for feature in range(_FEATURES):
        spread += model.variances[feature] * record[feature] ** 2
    for feature in range(_FEATURES):
        reach = model.variances[feature] * record[feature]
        model.weights[feature] += reach * surprise / spread
        model.variances[feature] += _WEIGHT_DRIFTS[feature] - reach**2 / spread
    model.overall[_NOISE] = tracking.recent_mean(noise, surprise**2 + _LEAST_NOISE, seen)


@round_kernel
def _learn_effects(
    model: SizeModel, active: Ints, odds: float, effect: float, record: Floats, seen: int
) -> None:
    """Effects are learned at full strength; their weight then shrinks them if they are noise."""
    groups = model.groups
    weights = model.weights
    rise = weights[_FAST_RISE] * record[_FAST_RISE] + weights[_SLOW_RISE] * record[_SLOW_RISE]
    surprise = min(odds * _exp(-effect - rise) / model.levels[LASTING], OUTLIER) - 1
    spread = model.overall[_NOISE] * (1 + _SETTLING / seen)
    for group in active:
        spread += groups[group, _VARIANCE]
    for group in active:
        # A group that holds every round learns nothing, since the levels already follow it.
        rarity = 1 - (groups[group, _ROUNDS] - 1) / seen
        gain = rarity * groups[group, _VARIANCE] / spread
        groups[group, _EFFECT] += gain * surprise
        groups[group, _VARIANCE] += _EFFECT_DRIFT - gain * groups[group, _VARIANCE]
