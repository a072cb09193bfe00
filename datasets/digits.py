"""Handwritten digits from scikit-learn, as a stand-in for ImageNet."""

from dataclasses import replace
from typing import Literal

import numpy as np

from mvp_explorer.data.models.classification import Classification
from mvp_explorer.data.source import Context
from mvp_explorer.data.stream import Stream

_TRAINING_IMAGES = 150  # few, so that the classifier is often unsure


class Digits(Classification):
    title = "Handwritten digits"
    suits = {"frozen": True}  # noqa: RUF012
    holds_only_public_data = True
    kind: Literal["digits"] = "digits"

    def load(self, context: Context) -> Stream:
        from sklearn.datasets import load_digits
        from sklearn.linear_model import LogisticRegression

        digits = load_digits()
        order = np.random.default_rng(self.seed).permutation(len(digits.target))
        train, test = np.split(order, [_TRAINING_IMAGES])
        pixels = digits.data / 16
        model = LogisticRegression(max_iter=500)
        # From scikit-learn 1.10 on, the penalty is given as `alpha`, which is 1 / `C`.
        model.set_params(**({"alpha": 0.1} if "alpha" in model.get_params() else {"C": 10}))
        model.fit(pixels[train], digits.target[train])
        credit = (
            "Stand-in for ImageNet: the UCI handwritten digits (Alpaydin and Kaynak), from "
            f"scikit-learn, with a logistic regression trained on {_TRAINING_IMAGES} of them."
        )
        stream = self.label_stream(
            model.predict_proba(pixels[test]),
            digits.target[test],
            (*"0123456789",),
            self.title,
            credit,
        )
        return replace(stream, images=digits.images[test] / 16, stand_in=True)
