"""What the parts of the guess share: the odds scale, the pinball loss, and step sizes."""

import math
from statistics import NormalDist
from typing import NamedTuple

from mvp_core._support.compiled import round_kernel

EDGE = 20.0  # log odds stay within ±EDGE
LEAST_ODDS = math.exp(-EDGE)
MOST_ODDS = math.exp(EDGE)
OUTLIER = 6.0  # a score counts as at most this many times what was expected
_LOSS_RATE = 0.01
_RAREST = 1e-4  # steps for rarer misses than this would be wild


class Target(NamedTuple):
    """δ, and what scales the steps so that every δ pays the same share of its loss for them."""

    delta: float
    variance: float  # of one round's miss
    density: float  # the normal density at the quantile
    memory_scale: float  # 1 at δ = 0.1, and more where misses are rarer
    factor: float  # the quantile of |normal noise| over its mean


def target_for(delta: float) -> Target:
    normal = NormalDist()
    tame = min(max(delta, _RAREST), 1 - _RAREST)
    variance = tame * (1 - tame)
    density = normal.pdf(normal.inv_cdf(tame))
    factor = normal.inv_cdf(1 - tame / 2) / math.sqrt(2 / math.pi)
    return Target(delta, variance, density, math.sqrt(0.09 / variance), factor)


def usual_loss(target: Target) -> float:
    """About what `loss` averages on normal noise."""
    return 0.45 * target.density


@round_kernel
def clip(value: float, least: float, most: float) -> float:
    return min(max(value, least), most)


@round_kernel
def odds_of(score: float) -> float:
    return clip(score / max(1 - score, LEAST_ODDS), LEAST_ODDS, MOST_ODDS)


@round_kernel
def loss(odds: float, guess: float, centre: float, delta: float) -> float:
    """The pinball loss on the scale 4x/(x + centre): like log odds near the centre, but bounded."""
    gap = 4 * (odds / (odds + centre) - guess / (guess + centre))
    return max((1 - delta) * gap, -delta * gap)


@round_kernel
def recent_mean(mean: float, value: float, seen: int) -> float:
    return mean + max(_LOSS_RATE, 1 / (seen + 10)) * (value - mean)
