"""A stream whose noise level drifts or jumps, in a way the model does not see."""

from typing import Literal

import numpy as np
import pandas as pd
from pydantic import Field

from mvp_core.groups.group import group_where
from mvp_core.scores.sets import Intervals
from mvp_explorer.data.source import Context, IntervalSource, Length, Seed
from mvp_explorer.data.stream import MAX_ROUNDS, Stream


class Drift(IntervalSource):
    title = "Drifting or jumping noise"
    holds_only_public_data = True
    is_simulated = True
    kind: Literal["drift"] = "drift"
    change: Literal["jumps", "drifts"] = Field(
        "jumps",
        title="The noise level",
        description="It jumps up after a third and back after two thirds, or grows steadily.",
    )
    factor: float = Field(
        3.0, title="Size of the change", description="Largest noise over smallest.", ge=1, le=10
    )
    length: Length = Field(6000, ge=10, le=MAX_ROUNDS)
    seed: Seed = 0

    def load(self, context: Context) -> Stream:
        rng = np.random.default_rng(self.seed)
        time = np.arange(self.length) / self.length
        third = (3 * time).astype(np.int64)
        level = self.factor ** (third == 1 if self.change == "jumps" else time)
        night, remote = rng.random((2, self.length)) < [[0.3], [0.15]]
        predictions = 10 + 3 * np.sin(np.arange(self.length) / 25)
        noise = level * (1 + 0.8 * night + remote) * rng.normal(size=self.length)
        features = {
            "shift": pd.Categorical.from_codes(night.astype(int), ["day", "night"]),
            "site": pd.Categorical.from_codes(remote.astype(int), ["main", "remote"]),
            "third": pd.Categorical.from_codes(third, ["first", "middle", "last"]),
        }
        return Stream(
            title=self.title,
            source=f"Simulated. The noise level {self.change}, and is higher at night and at "
            "the remote site.",
            sets=Intervals(predictions + noise, predictions, predictions),
            features=pd.DataFrame(features),
            unit="units of y",
            groups=tuple(
                group_where(name, "is", value)
                for name in ("shift", "site")
                for value in features[name].categories
            ),
            warm_up=50,
        )
