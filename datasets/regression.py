"""The paper's linear regression in 300 features, learned online."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import Field

from mvp_core._support.arrays import Floats
from mvp_core.engine.holdout import Holdout, Refit
from mvp_core.groups.group import group_where
from mvp_core.scores.sets import Intervals
from mvp_core.scores.unit_interval import Capped
from mvp_explorer.data.models.online_ridge import coefficient_path
from mvp_explorer.data.source import Context, IntervalSource, Length, Seed
from mvp_explorer.data.stream import Stream

_TRAITS = "ABCDEFGHIJ"
_FEATURES = 300
_TRAIT_NOISE = np.array([3.0] + [0.1] * 9)


class Regression(IntervalSource):
    title = "Synthetic regression"
    holds_only_public_data = True
    is_simulated = True
    kind: Literal["regression"] = "regression"
    noisy_groups: bool = Field(
        True,
        title="Noise depends on the groups",
        description="Ten yes/no traits give 20 overlapping groups. Trait A adds much noise.",
    )
    length: Length = Field(20_000, ge=10, le=50_000)
    noise: float = Field(
        1.0, title="Noise level", description="Multiplies the paper's noise.", ge=0.1, le=5
    )
    exact_split: bool = Field(
        False,
        title="Refit split conformal at every row",
        description="The paper's protocol. It takes seconds on long streams.",
    )
    seed: Seed = 0

    def seconds_to_load(self) -> float:
        return self.length * 4e-5

    def seconds_to_rescore(self) -> float:
        return 1e-8 * self.length**2 * self.exact_split

    def load(self, context: Context) -> Stream:
        rng = np.random.default_rng(self.seed)
        x = rng.normal(0, 0.1, (self.length, _FEATURES))
        traits = rng.integers(0, 2, (self.length, len(_TRAITS)))
        x[:, : len(_TRAITS)] = traits
        deviation = 0.25 + traits @ _TRAIT_NOISE if self.noisy_groups else 0.2
        y = x @ rng.normal(0, 0.1, _FEATURES) + self.noise * deviation * rng.normal(size=len(x))
        late = max((self.horizon or 1) - 1, 0)  # the model waits for outcomes as the methods do
        known_rows = np.maximum(np.arange(self.length) - late, 0)
        predictions = np.einsum("td,td->t", x, coefficient_path(x, y)[known_rows])
        features = {
            f"trait {letter}": pd.Categorical.from_codes(column, ["no", "yes"])
            for letter, column in zip(_TRAITS, traits.T, strict=True)
        }
        groups = tuple(
            group_where(name, "is", value) for name in features for value in ("yes", "no")
        )
        pace = "at every new row" if self.exact_split else "each time the data grows by a tenth"
        return Stream(
            title=self.title,
            source="Simulated as in Bastani et al. (2022): ridge regression on 300 features, "
            "refitted every round. Split conformal has its own model, trained on every other row "
            f"and refitted {pace}.",
            sets=Intervals(y, predictions, predictions),
            features=pd.DataFrame({**features, "prediction": predictions}),
            unit="units of y",
            groups=groups if self.noisy_groups else (),
            warm_up=30,
            scale=Capped(self.noise * (10 if self.noisy_groups else 2)),
            holdout=_half_data_model(x, y, self.exact_split, late),
        )


def _half_data_model(x: Floats, y: Floats, exact: bool, late: int) -> Holdout:
    """Odd rounds (counting from 1) calibrate and even ones train."""
    starts = [0]
    while starts[-1] < len(y):
        starts.append(starts[-1] + (1 if exact else max(1, starts[-1] // 10)))
    spans = list(pairwise([*starts[:-1], len(y)]))
    path = coefficient_path(x[1::2], y[1::2])
    usable_rows = {start: max(start - late, 0) for start, _ in spans}
    predictions = np.concatenate(
        [x[start:stop] @ path[usable_rows[start] // 2] for start, stop in spans]
    )
    calibration_x = x[::2].copy()
    calibration_y = y[::2]

    def rescore() -> Iterator[Refit]:
        for first in range(0, len(spans), 200):
            batch = spans[first : first + 200]
            rows = (usable_rows[batch[-1][0]] + 1) // 2
            models = path[[usable_rows[start] // 2 for start, _ in batch]]
            residuals = np.abs(calibration_y[:rows] - models @ calibration_x[:rows].T)
            for (start, stop), scores in zip(batch, residuals, strict=True):
                order = np.argsort(-scores[: (usable_rows[start] + 1) // 2])
                yield Refit(start, stop, scores[order], 2 * order)

    sets = Intervals(y, predictions, predictions)
    if exact:  # too many to keep
        return Holdout(sets, rescore)
    return Holdout(sets, list(rescore()).__iter__)
