"""Linear regressions that learn from one row at a time, by a recursive Newton step.

The features' weights have a full covariance. Each group's effect has only a variance, so that a
row costs no more than its own number of groups.
"""

from typing import NamedTuple

import numpy as np

from mvp_core._support.arrays import Floats, Ints
from mvp_core._support.compiled import round_kernel
from mvp_core.scores.error_model.constants import (
    CONSTANT,
    DRIFT,
    FEATURES,
    GROUP_VARIANCE,
    PRIOR_VARIANCES,
    REGRESSIONS,
)


class Regressions(NamedTuple):
    """The first axis of each array is the regression."""

    weights: Floats
    covariances: Floats
    effects: Floats  # of the groups
    effect_variances: Floats


def blank(groups: int) -> Regressions:
    covariances = np.zeros((REGRESSIONS, FEATURES, FEATURES))
    for regression, variances in PRIOR_VARIANCES.items():
        for feature, variance in variances.items():
            covariances[regression, feature, feature] = variance
    return Regressions(
        weights=np.zeros((REGRESSIONS, FEATURES)),
        covariances=covariances,
        effects=np.zeros((REGRESSIONS, groups)),
        effect_variances=np.full((REGRESSIONS, groups), GROUP_VARIANCE),
    )


@round_kernel
def value(state: Regressions, regression: int, x: Floats, groups: Ints) -> float:
    total = 0.0
    for feature in range(FEATURES):
        total += state.weights[regression, feature] * x[feature]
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
    covariance[CONSTANT, CONSTANT] += DRIFT
    for group in groups:
        state.effects[regression, group] += variances[group] * move
        variances[group] -= variances[group] ** 2 * certainty
