"""Income predicted by linear regression, with race and sex as overlapping groups."""

from typing import Literal

import numpy as np

from mvp_core.errors import InputError
from mvp_core.groups.group import group_where, one_per_value
from mvp_core.scores.sets import Intervals
from mvp_explorer.data.census import load_people
from mvp_explorer.data.models.regression import linear_predictions
from mvp_explorer.data.source import Context, SourceWithOrigin
from mvp_explorer.data.stream import Stream

_SAMPLE = 19_566  # a tenth of California, as in the paper
_WARM_UP = 1000


class Income(SourceWithOrigin):
    title = "Income by race and sex"
    kind: Literal["income"] = "income"

    def load(self, context: Context) -> Stream:
        people = load_people(self.origin, self.files, context)
        rows = np.flatnonzero(people.features["place"] == "California")
        stand_in = len(rows) < 2 * _SAMPLE
        if stand_in:
            rows = np.arange(len(people.income))
        size = min(_SAMPLE, len(rows) // 2)
        if size < _WARM_UP + 100:
            raise InputError(
                f"Only {len(rows):,} people have an income; {2 * (_WARM_UP + 100):,} are needed."
            )
        train, test = np.random.default_rng(self.seed).permutation(rows)[: 2 * size].reshape(2, -1)
        predictions = linear_predictions(people.model_inputs, people.income, train, test)
        features = people.features.iloc[test].reset_index(drop=True).assign(prediction=predictions)
        races = people.features["race"].iloc[rows].value_counts().index[:5]
        return Stream(
            title=self.title,
            source=f"{people.credit} Linear regression on {size:,} other people.",
            sets=Intervals(people.income[test], predictions, predictions),
            features=features,
            unit=people.unit,
            groups=(
                *(group_where("race", "is", r) for r in races),
                *one_per_value(features, "sex"),
            ),
            warm_up=_WARM_UP,
            stand_in=stand_in,
        )
