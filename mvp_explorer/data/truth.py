"""The distribution of each round's error, where the data is simulated and it is known."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import ndtr, stdtr

from mvp_core._support.arrays import Floats

Shape = Literal["normal", "heavy-tailed", "skewed", "uniform"]

_ROOT_3 = math.sqrt(3)
_MOST_EXACT = 64
_GRID_STEP = 0.02
_FURTHEST = 1e9  # in standard deviations


class _Noise(NamedTuple):
    """With mean 0 and variance 1. It is made from normal draws, so all shapes share their luck."""

    from_normal: Callable[[Floats, np.random.Generator], Floats]
    cdf: Callable[[float], float]


_NOISES: dict[Shape, _Noise] = {
    "normal": _Noise(lambda normal, rng: normal, ndtr),
    "heavy-tailed": _Noise(  # Student's t with 3 degrees of freedom
        lambda normal, rng: normal / np.sqrt(rng.chisquare(3, len(normal))),
        lambda x: stdtr(3, _ROOT_3 * x),
    ),
    "skewed": _Noise(  # exponential
        lambda normal, rng: -np.log(ndtr(-normal)) - 1,
        lambda x: -math.expm1(-max(x + 1, 0)),
    ),
    "uniform": _Noise(
        lambda normal, rng: _ROOT_3 * (2 * ndtr(normal) - 1),
        lambda x: min(max((x / _ROOT_3 + 1) / 2, 0), 1),
    ),
}


@dataclass(frozen=True, eq=False)
class Truth:
    """Each round's outcome, less its prediction, is its `bias` plus its `spread` times noise."""

    shape: Shape
    bias: Floats
    spread: Floats

    def errors(self, rng: np.random.Generator) -> Floats:
        """A longer stream begins with the noise of a shorter one."""
        for_normal, for_shape = rng.spawn(2)
        noise = _NOISES[self.shape].from_normal(for_normal.normal(size=len(self.bias)), for_shape)
        return self.bias + self.spread * noise

    def thresholds(self, delta: float) -> Floats:
        """The distance from the prediction within which each outcome falls with chance 1 − δ."""
        ratios = self.bias / self.spread
        knots = np.unique(ratios)
        if len(knots) > _MOST_EXACT:  # as under a gradual event, so a fine grid stands in for them
            steps = np.unique(np.floor(np.arcsinh(knots) / _GRID_STEP))
            knots = np.sinh(_GRID_STEP * np.union1d(steps, steps + 1))
        reaches = [_reach(self.shape, ratio, delta) for ratio in knots.tolist()]
        return self.spread * np.interp(ratios, knots, reaches)


@lru_cache(maxsize=1024)
def _reach(shape: Shape, bias: float, delta: float) -> float:
    """For a spread of 1."""
    from scipy.optimize import brentq  # slow to import

    cdf = _NOISES[shape].cdf

    def surplus(reach: float) -> float:
        return cdf(reach - bias) - cdf(-reach - bias) - (1 - delta)

    return brentq(surplus, 0, abs(bias) + _FURTHEST, maxiter=200)
