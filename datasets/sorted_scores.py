"""Scores in the worst order: each is unlike all before it."""

import math
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import Field

from mvp_core.scores.sets import BareScores
from mvp_core.scores.unit_interval import Bounded
from mvp_explorer.data.source import Context, Length, Source
from mvp_explorer.data.stream import MAX_ROUNDS, Stream


class Sorted(Source):
    title = "Sorted adversarial scores"
    suits = {"normalize": False}  # noqa: RUF012
    holds_only_public_data = True
    is_simulated = True
    kind: Literal["sorted"] = "sorted"
    order: Literal["ascending", "descending", "sawtooth"] = Field(
        "ascending", title="Order", description="The sawtooth climbs five times."
    )
    length: Length = Field(5283, ge=10, le=MAX_ROUNDS)
    top: float = Field(
        0.5, title="Top score", description="Scores run from 0 to this.", ge=0.01, le=1
    )

    def load(self, context: Context) -> Stream:
        climb = math.ceil(self.length / 5) if self.order == "sawtooth" else self.length
        scores = np.resize(np.linspace(0, self.top, climb), self.length)
        return Stream(
            title=self.title,
            source=f"Scores from 0 to {self.top:g} in equal steps, {self.order}. They cannot "
            "exceed 1, so here the unbounded set has width 2.",
            sets=BareScores(scores[::-1].copy() if self.order == "descending" else scores),
            features=pd.DataFrame(index=pd.RangeIndex(self.length)),
            unit="2 × threshold",
            scale=Bounded(1),
        )
