"""Split conformal and ACI, when the errors stop being like those before them.

Both keep every past error, so all that ACI gains comes from moving its level.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Literal

import numpy as np

from mvp_core import ACI, SplitConformal
from mvp_core._support.arrays import Bools, Floats
from mvp_explorer.lessons.learn.calibration import NOISE

World = Literal["storm", "rising"]

DELTA = 0.1
DELIVERIES = 500
CALM = 150  # deliveries before the storm
STORM_FACTOR = 2
_PAST = 200
_LARGEST_RISING = 40.0


@cache
def _errors(world: World) -> Floats:
    """The past ones come first."""
    count = _PAST + DELIVERIES
    if world == "rising":
        return np.linspace(0, _LARGEST_RISING, count)
    factors = np.where(np.arange(count) < _PAST + CALM, 1, STORM_FACTOR)
    return np.abs(np.random.default_rng(0).normal(0, NOISE, count)) * factors


@dataclass(frozen=True)
class Shift:
    world: World
    gamma: float

    @property
    def errors(self) -> Floats:
        return _errors(self.world)[_PAST:]

    @cached_property
    def thresholds(self) -> dict[str, Floats]:
        scores = _errors(self.world)
        aci = ACI(DELTA, self.gamma, lookback=len(scores), offset=_PAST)
        return {"split": SplitConformal(DELTA).run(scores)[_PAST:], "aci": aci.run(scores)[_PAST:]}

    def missed(self, method: str) -> Bools:
        return self.errors > self.thresholds[method]

    @cached_property
    def levels(self) -> Floats:
        """ACI's 1 − α before each delivery, and after the last."""
        return 1 - DELTA + self.gamma * np.r_[0, np.cumsum(self.missed("aci") - DELTA)]
