"""Linear regressions that learn from one row at a time, by a recursive Newton step.

The features' weights have a full covariance. Each group's effect has only a variance, so that a
row costs no more than its own number of groups.
"""

import math
from typing import NamedTuple

import numpy as np

from mvp_core._support.arrays import Floats, Ints
from mvp_core._support.compiled import round_kernel
from mvp_core.scores.error_model.constants import (
    CENTRE,
    CONSTANT,
    CONSTANT_DRIFT,
    DRIFT,
    FEATURES,
    FIRST_SCALE_WEIGHTS,
    FRESH_GROUP_VARIANCE,
    GROUP_VARIANCE,
    HIGH_END,
    LOW_END,
    MOST_DOUBT,
    PRIOR_VARIANCES,
    REGRESSIONS,
    SCALE,
    USUAL_TAIL,
)


class Regressions(NamedTuple):
    """The first axis of each array is the regression."""

    weights: Floats
    covariances: Floats
    effects: Floats  # of the groups
    effect_variances: Floats


_PRIOR_VARIANCES = np.array(
    [
        [PRIOR_VARIANCES[regression].get(feature, 0.0) for feature in range(FEATURES)]
        for regression in range(REGRESSIONS)
    ]
)
_FIRST_SCALE_WEIGHTS = np.array([FIRST_SCALE_WEIGHTS.get(index, 0.0) for index in range(FEATURES)])


def blank(groups: int, normal_end: float, tail: float) -> Regressions:
    state = Regressions(
        weights=np.empty((REGRESSIONS, FEATURES)),
        covariances=np.empty((REGRESSIONS, FEATURES, FEATURES)),
        effects=np.empty((REGRESSIONS, groups)),
        effect_variances=np.empty((REGRESSIONS, groups)),
    )
    forget_all(state, normal_end, tail)
    return state


@round_kernel
def forget_all(state: Regressions, normal_end: float, tail: float) -> None:
    """Back to the priors, by which errors are normal and each end misses a share `tail`."""
    for regression in range(REGRESSIONS):
        for i in range(FEATURES):
            state.weights[regression, i] = _FIRST_SCALE_WEIGHTS[i] if regression == SCALE else 0.0
            for j in range(FEATURES):
                state.covariances[regression, i, j] = 0.0
            state.covariances[regression, i, i] = _PRIOR_VARIANCES[regression, i]
        for group in range(state.effects.shape[1]):
            state.effects[regression, group] = 0.0
            state.effect_variances[regression, group] = GROUP_VARIANCE
    state.weights[LOW_END, CONSTANT] = -normal_end
    state.weights[HIGH_END, CONSTANT] = normal_end
    # The further out an end lies, the less the normal distribution says about it.
    doubt = min(max(USUAL_TAIL / tail, 1.0), MOST_DOUBT) ** 2
    state.covariances[LOW_END, CONSTANT, CONSTANT] *= doubt
    state.covariances[HIGH_END, CONSTANT, CONSTANT] *= doubt


@round_kernel
def forget_group(state: Regressions, group: int, error: float, centre: float, scale: float) -> None:
    """The group starts afresh from one row, whose error, centre and scale are in its unit."""
    effects = state.effects[:, group]
    variances = state.effect_variances[:, group]
    # The effect on the centre stays if it only cancels a bias that other rows have.
    if abs(centre - effects[CENTRE]) < abs(centre):
        effects[CENTRE] = 0.0
    variances[CENTRE] = max(FRESH_GROUP_VARIANCE * error**2, GROUP_VARIANCE)
    # One small error may be luck, so it only withdraws an effect. The rest is soon learned.
    effects[SCALE] = max(effects[SCALE] + math.log(abs(error) / scale), min(effects[SCALE], 0.0))
    variances[SCALE] = FRESH_GROUP_VARIANCE
    for end in range(LOW_END, HIGH_END + 1):
        effects[end] = 0.0
        variances[end] = GROUP_VARIANCE


@round_kernel
def value(state: Regressions, regression: int, x: Floats, groups: Ints) -> float:
    total = 0.0
    for feature in range(FEATURES):
        total += state.weights[regression, feature] * x[feature]
    return total + effect(state, regression, groups)


@round_kernel
def first_log_scale(x: Floats) -> float:
    """What the scale's regression gives before it has learned anything."""
    total = 0.0
    for feature in range(FEATURES):
        total += _FIRST_SCALE_WEIGHTS[feature] * x[feature]
    return total


@round_kernel
def effect(state: Regressions, regression: int, groups: Ints) -> float:
    total = 0.0
    for group in groups:
        total += state.effects[regression, group]
    return total


@round_kernel
def step(
    state: Regressions,
    regression: int,
    x: Floats,
    groups: Ints,
    gradient: float,
    information: float,
    direction: Floats,
) -> None:
    """`gradient` and `information` are those of the row's log likelihood, by the row's value.

    `direction` is room to work in.
    """
    covariance = state.covariances[regression]
    variances = state.effect_variances[regression]
    for j in range(FEATURES):
        direction[j] = 0.0
    for i in range(FEATURES):
        if covariance[i, i]:  # most features are not this regression's
            feature = x[i]
            for j in range(FEATURES):
                direction[j] += covariance[i, j] * feature
    uncertainty = 0.0
    for i in range(FEATURES):
        uncertainty += direction[i] * x[i]
    for group in groups:
        uncertainty += variances[group]
    damping = 1 / (1 + information * uncertainty)
    move = gradient * damping
    certainty = information * damping
    for i in range(FEATURES):
        along = direction[i]
        if along:
            state.weights[regression, i] += along * move
            for j in range(FEATURES):
                covariance[i, j] -= along * direction[j] * certainty
            covariance[i, i] += DRIFT * _PRIOR_VARIANCES[regression, i]
    covariance[CONSTANT, CONSTANT] += CONSTANT_DRIFT
    for group in groups:
        state.effects[regression, group] += variances[group] * move
        variances[group] *= 1 - variances[group] * certainty
        variances[group] += DRIFT * GROUP_VARIANCE


@round_kernel
def limit_weights(state: Regressions, regression: int, most: float) -> None:
    """All but the constant."""
    weights = state.weights[regression]
    for feature in range(CONSTANT + 1, FEATURES):
        weights[feature] = min(max(weights[feature], -most), most)
