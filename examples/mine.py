"""A method and a data set to copy. Try them with `mvp-explorer --plugin mine.py`."""

import numpy as np
import pandas as pd

import mvp_explorer as mx


@mx.method(ranges={"step": (0.001, 0.5)})
class Tracker:
    """Each group has an offset, which rises after a miss and falls after a hit."""

    def __init__(self, delta: float = 0.1, n_groups: int = 1, step: float = 0.02) -> None:
        self.delta = delta
        self.step = step
        self.offsets = np.zeros(n_groups)

    def predict(self, groups: np.ndarray) -> float:
        """`groups` says which groups the round is in. Scores lie between 0 and 1."""
        return self.offsets[groups].sum()

    def update(self, score: float, threshold: float, groups: np.ndarray) -> None:
        missed = score > threshold
        self.offsets[groups] += self.step * (missed - self.delta)


@mx.dataset(ranges={"spread": (1, 8)})
def shops(seed: int = 0, rounds: int = 5000, spread: float = 2.0) -> pd.DataFrame:
    """Daily sales. They are `spread` times harder to forecast online, and harder at weekends."""
    rng = np.random.default_rng(seed)
    channel = rng.choice(["store", "online"], rounds, p=[0.75, 0.25])
    day = rng.choice(["weekday", "weekend"], rounds, p=[5 / 7, 2 / 7])
    predicted = rng.uniform(80, 120, rounds)
    noise = 5 * np.where(channel == "online", spread, 1) * np.where(day == "weekend", 1.5, 1)
    actual = predicted + noise * rng.normal(size=rounds)
    return pd.DataFrame({"actual": actual, "predicted": predicted, "channel": channel, "day": day})
