"""A model built in one state and used in another, with no knowledge of the shift."""

from typing import Literal

import numpy as np

from mvp_core.errors import InputError
from mvp_core.groups.group import one_per_value
from mvp_core.scores.sets import Intervals
from mvp_explorer.data.census import load_people
from mvp_explorer.data.models.regression import quantile_predictions
from mvp_explorer.data.source import Context, SourceWithOrigin
from mvp_explorer.data.stream import Stream

_HOME_SAMPLE = 78_266  # 0.4 of California
_AWAY_SAMPLE = 13_661  # 0.2 of Pennsylvania
_PAPERS_STATES = ("California", "Pennsylvania")
_MIN_PEOPLE = 200


class StateShift(SourceWithOrigin):
    title = "Income in a new region"
    suits = {"frozen": True}  # noqa: RUF012
    kind: Literal["state-shift"] = "state-shift"

    def load(self, context: Context) -> Stream:
        people = load_people(self.origin, self.files, context)
        sizes = people.features["place"].value_counts()
        places = list(sizes.index[sizes >= _MIN_PEOPLE])
        if len(places) < 2:
            raise InputError(
                f"A shift needs two states with {_MIN_PEOPLE} people each, told apart by a column "
                "ST or PUMA. Give one file with both, or one file for each."
            )
        if len(self.files) > 1:  # the first file is home
            places = [place for place in people.features["place"].unique() if place in places]
        home, away = places[:2]
        if set(_PAPERS_STATES) <= set(places) and len(self.files) < 2:
            home, away = _PAPERS_STATES
        rng = np.random.default_rng(self.seed)
        at_home = rng.permutation(np.flatnonzero(people.features["place"] == home))[:_HOME_SAMPLE]
        moved = rng.permutation(np.flatnonzero(people.features["place"] == away))[:_AWAY_SAMPLE]
        train, calibration = np.array_split(at_home, 2)
        rows = np.concatenate([calibration, moved])
        lower, upper = quantile_predictions(people.model_inputs, people.income, train, rows)
        features = people.features.iloc[rows].reset_index(drop=True)
        return Stream(
            title=f"Income, from {home} to {away}",
            source=f"{people.credit} Boosted 5% and 95% quantile models and the warm-up come from "
            f"{home}, the scored rounds from {away}. The score is CQR.",
            sets=Intervals(people.income[rows], lower, upper),
            features=features,
            unit=people.unit,
            groups=one_per_value(features, "sex"),
            warm_up=len(calibration),
            stand_in=len(at_home) < _HOME_SAMPLE or (home, away) != _PAPERS_STATES,
        )
