"""From class probabilities to a stream of label sets."""

from typing import Annotated, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from datasets.source import Seed, Source
from datasets.stream import Stream, Timing
from mvp_core.arrays import Floats, Ints
from mvp_core.groups import group_where
from mvp_core.scales import Capped
from mvp_core.sets import LabelSets, raps_scores

_PENALTY = 0.01
_FREE_RANKS = 5

Score = Annotated[
    Literal["RAPS", "APS"],
    Field(
        title="Score",
        description="APS adds up probability down to the true class. RAPS also charges 0.01 for "
        "each rank past the fifth, which keeps sets small.",
    ),
]


class Classification(Source):
    """The options shared by all sources of class probabilities."""

    class_score: Score = "RAPS"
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
        penalty = _PENALTY if self.class_score == "RAPS" else 0.0
        scores = raps_scores(probabilities, uniforms, penalty, _FREE_RANKS)
        features = {
            "top guess": pd.Categorical.from_codes(probabilities.argmax(axis=1), classes),
            "confidence": probabilities.max(axis=1),
        }
        return Stream(
            title=title,
            source=f"{credit} The score is {self.class_score}, randomized, so a set can be empty.",
            sets=LabelSets(labels, scores, classes),
            features=pd.DataFrame(features),
            unit="labels in the set",
            groups=(
                group_where("confidence", "<", 0.7, "model unsure (< 70%)"),
                group_where("confidence", "≥", 0.7, "model sure (≥ 70%)"),
            ),
            timing=timing,
            warm_up=min(1000, len(labels) // 3),
            # With 1,000 classes the largest score is 11, but useful thresholds stay near 1.
            scale=Capped(min(2, 1 + penalty * max(len(classes) - _FREE_RANKS, 0))),
        )
