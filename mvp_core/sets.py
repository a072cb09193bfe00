"""Score functions, each paired with the prediction sets that its thresholds stand for.

Arrays may run past the last known outcome: those rounds get a set but no score.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from mvp_core.arrays import Floats, Ints

Side = Literal["both", "upper", "lower"]
_DUST = 1e-9  # of the values: an error this small is rounding


@dataclass(frozen=True)
class Intervals:
    """The set is [lower − q·spread, upper + q·spread], cut off at `floor` and `ceiling`.

    With lower == upper this is the absolute residual, with a spread the normalized residual, and
    with two quantile predictions CQR (Romano, Patterson and Candès 2019). With one `side`,
    the set is a half-line, and its size is the distance from the prediction to its end.
    """

    outcomes: Floats
    lower: Floats
    upper: Floats
    spread: Floats | float = 1.0
    floor: float = -np.inf
    ceiling: float = np.inf
    side: Side = "both"

    def around(
        self, outcomes: Floats, lower: Floats, upper: Floats, spread: Floats | float = 1.0
    ) -> "Intervals":
        """Other rounds, with the same side and limits."""
        return replace(self, outcomes=outcomes, lower=lower, upper=upper, spread=spread)

    @property
    def signed(self) -> bool:
        """Whether a score can be negative."""
        return self.side != "both" or self.lower is not self.upper

    @property
    def centres(self) -> Floats:
        return self.lower if self.lower is self.upper else (self.lower + self.upper) / 2

    def errors(self) -> Floats:
        """Each outcome's distance from the centre, with rounding dust as 0."""
        errors = np.abs(self.outcomes - self.centres[: len(self.outcomes)])
        return np.where(errors > _DUST * np.abs(self.outcomes), errors, 0.0)

    def scores(self) -> Floats:
        count = len(self.outcomes)
        below = self.lower[:count] - self.outcomes
        above = self.outcomes - self.upper[:count]
        excess = {"upper": above, "lower": below}.get(self.side)
        excess = np.maximum(below, above) if excess is None else excess
        return excess / np.broadcast_to(self.spread, self.lower.shape)[:count]

    def bounds(self, thresholds: Floats) -> tuple[Floats, Floats]:
        """Lower and upper ends. The set is empty where the lower end is the larger."""
        margin = thresholds * self.spread
        endless = margin if self.side == "both" else np.where(margin > -np.inf, np.inf, margin)
        lower = self.lower - (endless if self.side == "upper" else margin)
        upper = self.upper + (endless if self.side == "lower" else margin)
        return np.maximum(lower, self.floor), np.minimum(upper, self.ceiling)

    def sizes(self, thresholds: Floats) -> Floats:
        lower, upper = self.bounds(thresholds)
        if self.side == "both":
            return np.maximum(upper - lower, 0)
        reach = upper - self.centres if self.side == "upper" else self.centres - lower
        # A size of 0 means the empty set, which a bound on the far side of the prediction is not.
        return np.where(lower <= upper, np.maximum(reach, np.finfo(float).tiny), 0.0)


@dataclass(frozen=True)
class BareScores:
    """Scores with no model behind them. The width is 2q, as if they were absolute residuals."""

    outcomes: Floats

    def scores(self) -> Floats:
        return self.outcomes

    def sizes(self, thresholds: Floats) -> Floats:
        return 2 * np.maximum(thresholds, 0)


@dataclass(frozen=True)
class LabelSets:
    """The set holds every class whose score is at most q. `class_scores` is (T, classes)."""

    outcomes: Ints
    class_scores: Floats
    classes: tuple[str, ...]

    def scores(self) -> Floats:
        return self.class_scores[np.arange(len(self.outcomes)), self.outcomes]

    def members(self, round_index: int, threshold: float) -> list[str]:
        """The set's classes, the likeliest first."""
        scores = self.class_scores[round_index]
        inside = np.flatnonzero(scores <= threshold)
        return [self.classes[index] for index in inside[np.argsort(scores[inside])]]

    def sizes(self, thresholds: Floats) -> Floats:
        return (self.class_scores <= thresholds[:, None]).sum(axis=1).astype(np.float64)


PredictionSets = Intervals | BareScores | LabelSets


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
