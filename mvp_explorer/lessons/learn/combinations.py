"""One threshold for everyone, against one for each combination of traits.

Rain makes a forecast's error larger. The other traits do nothing, but each doubles the number of
combinations. These lie side by side from 0 to 1, each as wide as its share of the deliveries.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from mvp_core import MondrianConformal, SplitConformal
from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_explorer.lessons.learn.calibration import true_coverage

DELTA = 0.1
PAST = 500
MOST_TRAITS = 9
RAINY_SHARE = 0.35
DRY_NOISE = 4.0  # in minutes
_OTHER_SHARE = 0.4
_NEW = 400


@cache
def _draws(count: int, seed: int) -> tuple[Floats, Floats]:
    """Each delivery's place from 0 to 1, which gives its traits, and its standard error."""
    rng = np.random.default_rng(seed)
    return rng.random(count), rng.normal(size=count)


@dataclass(frozen=True)
class Bands:
    """One method's threshold for each combination, and what that covers of those to come."""

    thresholds: Floats
    overall: float
    dry: float
    rainy: float
    unbounded_share: float


@dataclass(frozen=True)
class Combinations:
    traits: int  # rain is the first
    rain: float  # how many times larger its errors are

    @cached_property
    def members(self) -> Bools:
        """(combinations, traits)"""
        digits = np.arange(self.traits)[::-1]
        return (np.arange(2**self.traits)[:, None] >> digits & 1).astype(np.bool_)

    @cached_property
    def shares(self) -> Floats:
        of_traits = np.r_[RAINY_SHARE, np.full(self.traits - 1, _OTHER_SHARE)]
        return np.where(self.members, of_traits, 1 - of_traits).prod(axis=1)

    @cached_property
    def edges(self) -> Floats:
        return np.r_[0, np.cumsum(self.shares)]

    @property
    def noise(self) -> Floats:
        return DRY_NOISE * np.where(self.members[:, 0], self.rain, 1)

    def new_deliveries(self) -> tuple[Floats, Ints, Floats]:
        """Their places, combinations and errors."""
        return self._deliveries(_NEW, seed=1)

    def bands(self, apart: bool) -> Bands:
        """Mondrian's if the combinations are calibrated `apart`, and else split conformal's."""
        method = MondrianConformal(1 + self.traits, DELTA) if apart else SplitConformal(DELTA)
        groups = np.c_[np.ones(len(self.members), np.bool_), self.members]
        _, combinations, errors = self._deliveries(PAST, seed=0)
        method.warm_start(np.abs(errors), groups[combinations])
        method.freeze()
        thresholds = method.run(np.zeros(len(groups)), groups)
        covered = self.shares * true_coverage(thresholds, self.noise)
        is_rainy = self.members[:, 0]
        return Bands(
            thresholds,
            overall=float(covered.sum()),
            dry=float(covered[~is_rainy].sum() / self.shares[~is_rainy].sum()),
            rainy=float(covered[is_rainy].sum() / self.shares[is_rainy].sum()),
            unbounded_share=float(self.shares[np.isinf(thresholds)].sum() / self.shares.sum()),
        )

    def _deliveries(self, count: int, seed: int) -> tuple[Floats, Ints, Floats]:
        places, standard_errors = _draws(count, seed)
        combinations = np.searchsorted(self.edges[1:-1], places, side="right")
        return places, combinations, self.noise[combinations] * standard_errors
