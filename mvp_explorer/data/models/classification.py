"""From class probabilities to a stream of label sets."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import Field

from mvp_core._support.arrays import Floats, Ints
from mvp_core.groups import Group
from mvp_core.groups.group import group_where
from mvp_core.scores.class_scores import ClassScore, class_scale, class_scores
from mvp_core.scores.sets import ClassSets
from mvp_explorer.data.source import Seed, Source
from mvp_explorer.data.stream import Stream, Timing

TRUE_CLASS = "true class"
ABOUT_SCORES = (
    "LAC is 1 minus the class's probability, and gives the smallest sets. APS adds up probability "
    "down to the class. RAPS also charges 0.01 for each rank past the fifth."
)
Score = Annotated[ClassScore, Field(title="Score", description=ABOUT_SCORES)]
NeverEmpty = Annotated[
    bool,
    Field(
        title="Never-empty sets",
        description="Gives an empty set the model's top guess, which adds to size and coverage.",
    ),
]


class Classification(Source):
    """The options shared by all sources of class probabilities."""

    class_score: Score = "RAPS"
    never_empty: NeverEmpty = False
    seed: Seed = 0

    def label_stream(
        self,
        probabilities: Floats,
        labels: Ints,
        classes: tuple[str, ...],
        title: str,
        credit: str,
        timing: Timing | None = None,
    ) -> Stream:
        uniforms = np.random.default_rng([self.seed, 2]).random(len(probabilities))
        if timing:
            uniforms = uniforms[np.argsort(timing.clock.order)]
        scores = class_scores(self.class_score, probabilities, uniforms)
        score = "1 − p (LAC)" if self.class_score == "LAC" else f"{self.class_score}, randomized"
        truth = pd.Series(pd.Categorical.from_codes(labels, classes))
        features = {
            "top guess": pd.Categorical.from_codes(probabilities.argmax(axis=1), classes),
            "confidence": probabilities.max(axis=1),
        }
        return Stream(
            title=title,
            source=f"{credit} The score is {score}.",
            sets=ClassSets(labels, scores, classes, self.never_empty),
            features=pd.DataFrame(features),
            unit="labels in the set",
            groups=(
                group_where("confidence", "<", 0.7, "model unsure (< 70%)"),
                group_where("confidence", "≥", 0.7, "model sure (≥ 70%)"),
            ),
            timing=timing,
            warm_up=min(1000, len(labels) // 3),
            scale=class_scale(self.class_score, len(classes)),
            hindsight=truth.reindex(range(len(probabilities))).to_frame(TRUE_CLASS),
        )


def class_groups(column: str, classes: Iterable[str], protected: bool) -> tuple[Group, ...]:
    return tuple(
        replace(group_where(column, "is", name, f"{TRUE_CLASS} {name}"), protected=protected)
        for name in classes
    )
