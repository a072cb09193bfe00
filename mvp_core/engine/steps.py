"""The rivals' step sizes and window, made to suit a log in which many outcomes are awaited at once.

Their published rules correct once for each outcome. If a thousand come together, the corrections
add up before any takes effect, and the threshold swings between empty and unbounded sets.
"""

import numpy as np

from mvp_core._support.arrays import Ints
from mvp_core._support.parameters import Usual
from mvp_core.methods.aci import GAMMA, LOOKBACK
from mvp_core.methods.base import OnlineMethod
from mvp_core.methods.gcaci import LR

# What all the outcomes that are awaited together may add up to, if every one is a miss. ACI's is
# a quarter of the usual δ, since its sets are unbounded once its level reaches 0.
_MOST_GAMMA_AT_ONCE = 0.025
_MOST_LR_AT_ONCE = 0.25
# ACI's window must hold several batches, or it sees only the luck of the last one.
_BATCHES_IN_WINDOW = 10
_LONGEST_WINDOW = 5000  # each outcome costs time in proportion


def awaited(events: Ints) -> int:
    """The forecasts that are made before the first outcome comes. No later row counts."""
    return int(np.argmax(np.append(events, -1) < 0))


def suited_steps(awaited: int) -> dict[str, float]:
    """The usual ones, unless so many outcomes are awaited at once that they would overshoot."""
    count = max(awaited, 1)
    return {
        "gamma": min(float(GAMMA), float(f"{_MOST_GAMMA_AT_ONCE / count:.2g}")),
        "lr": min(float(LR), float(f"{_MOST_LR_AT_ONCE / count:.2g}")),
        "lookback": max(int(LOOKBACK), min(_BATCHES_IN_WINDOW * count, _LONGEST_WINDOW)),
    }


def unchosen_steps(method: OnlineMethod) -> list[str]:
    """The names of those that it has, and that nobody gave."""
    return [name for name, value in vars(method).items() if isinstance(value, Usual)]


def suit_steps(method: OnlineMethod, awaited: int) -> None:
    unchosen = unchosen_steps(method)
    for name, step in suited_steps(awaited).items():
        if name in unchosen and step != getattr(method, name):
            setattr(method, name, step)
