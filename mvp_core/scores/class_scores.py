"""Each class's score, from a model's probabilities."""

from typing import Literal

import numpy as np

from mvp_core._support.arrays import Floats
from mvp_core.scores.unit_interval import Capped

ClassScore = Literal["RAPS", "APS", "LAC"]
_PENALTY = 0.01
_FREE_RANKS = 5


def class_scores(score: ClassScore, probabilities: Floats, uniforms: Floats) -> Floats:
    """LAC is 1 − p (Sadinle, Lei and Wasserman 2019), and needs no `uniforms`."""
    if score == "LAC":
        return 1 - probabilities.astype(np.float64)
    return raps_scores(probabilities, uniforms, _penalty(score), _FREE_RANKS)


def class_scale(score: ClassScore, classes: int) -> Capped:
    # With 1,000 classes the largest score is 11, but useful thresholds stay near 1.
    return Capped(min(2.0, 1 + _penalty(score) * max(classes - _FREE_RANKS, 0)))


def _penalty(score: ClassScore) -> float:
    return _PENALTY if score == "RAPS" else 0.0


def raps_scores(probabilities: Floats, uniforms: Floats, penalty: float, free_ranks: int) -> Floats:
    """Every class's RAPS score (Angelopoulos et al. 2020): (T, classes), (T,) -> (T, classes).

    The score is the mass ranked above the class, plus u times its own, plus `penalty` for each
    rank beyond `free_ranks`. With no penalty it is APS (Romano, Sesia and Candès 2020).
    """
    scores = np.empty(probabilities.shape)
    classes = probabilities.shape[1]
    rank_cost = penalty * np.maximum(np.arange(1, classes + 1) - free_ranks, 0)
    step = max(1, 1_000_000 // classes)  # keeps the temporaries small for 1,000 classes
    for start in range(0, len(scores), step):
        rows = slice(start, start + step)
        order = np.argsort(-probabilities[rows], axis=1, kind="stable")
        ranked = np.take_along_axis(probabilities[rows], order, axis=1).astype(np.float64)
        mass = ranked.cumsum(axis=1) - (1 - uniforms[rows, None]) * ranked
        np.put_along_axis(scores[rows], order, mass + rank_cost, axis=1)
    return scores
