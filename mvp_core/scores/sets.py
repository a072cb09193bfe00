"""Score functions, each paired with the prediction sets that its thresholds stand for.

Arrays may run past the last known outcome: those rounds get a set but no score.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from mvp_core._support.arrays import Bools, Floats, Ints, as_floats
from mvp_core._support.compiled import kernel, round_kernel

Side = Literal["both", "upper", "lower"]
ANCHOR, BELOW, ABOVE = range(3)  # the columns of `Intervals.ends`
OUT_OF_REACH = 1e12  # the score of an outcome on a side to which a set does not grow
# An error is mere rounding if it is this small, both as a share of its outcome and by itself,
_DUST_SHARE = 1e-9
_LARGEST_DUST = 1e-6
_LAST_BITS = 2 * float(np.finfo(float).eps)  # or if the outcome has hardly the digits to hold it


@round_kernel
def rounding_of(outcome: float) -> float:
    """The largest error that is mere rounding."""
    size = abs(outcome)
    return max(min(_DUST_SHARE * size, _LARGEST_DUST), _LAST_BITS * size)


@kernel()
def _without_rounding(errors: Floats, outcomes: Floats) -> Floats:
    for t in range(len(errors)):
        if not errors[t] > rounding_of(outcomes[t]):
            errors[t] = 0.0
    return errors


@dataclass(frozen=True)
class Intervals:
    """The set is [lower − q·spread, upper + q·spread], cut off at `floor` and `ceiling`.

    With lower == upper this is the absolute residual, with a spread the normalized residual, and
    with two quantile predictions CQR (Romano, Patterson and Candès 2019). With one `side`,
    the set is a half-line, and its size is the distance from the prediction to its end.

    With the `ends` of an error model, it is [anchor − q·below, anchor + q·above] instead.
    """

    outcomes: Floats
    lower: Floats
    upper: Floats
    spread: Floats | float = 1.0
    floor: float = -np.inf
    ceiling: float = np.inf
    side: Side = "both"
    ends: Floats | None = None  # (rounds, 3)

    def around(
        self, outcomes: Floats, lower: Floats, upper: Floats, spread: Floats | float = 1.0
    ) -> "Intervals":
        """Other rounds, with the same side and limits."""
        return replace(self, outcomes=outcomes, lower=lower, upper=upper, spread=spread)

    def to_model(self) -> "Intervals":
        """With `ends` for an error model to fill in."""
        return replace(self, spread=1.0, ends=np.c_[self.centres, np.ones((len(self.lower), 2))])

    @property
    def signed(self) -> bool:
        """Whether a score can be negative."""
        return self.side != "both" or self.lower is not self.upper

    @property
    def centres(self) -> Floats:
        return self.lower if self.lower is self.upper else (self.lower + self.upper) / 2

    @property
    def anchors(self) -> Floats:
        """Where each set shrinks to."""
        return self.centres if self.ends is None else self.ends[:, ANCHOR]

    @property
    def exact(self) -> Bools:
        """The rounds whose set is the prediction itself, whatever the threshold."""
        if self.ends is None:
            return np.zeros(len(self.lower), np.bool_)
        return (self.ends[:, BELOW] == 0) & (self.ends[:, ABOVE] == 0)

    def errors(self) -> Floats:
        """Each outcome's distance from the centre, with rounding dust as 0."""
        errors = np.abs(self.outcomes - self.centres[: len(self.outcomes)])
        return _without_rounding(as_floats(errors), as_floats(self.outcomes))

    def scores(self) -> Floats:
        count = len(self.outcomes)
        lower, upper, reach_below, reach_above = (part[:count] for part in self._parts())
        below = _in_reaches(lower - self.outcomes, reach_below)
        above = _in_reaches(self.outcomes - upper, reach_above)
        if self.side == "both":
            return np.maximum(below, above)
        return above if self.side == "upper" else below

    def bounds(self, thresholds: Floats) -> tuple[Floats, Floats]:
        """Lower and upper ends. The set is empty where the lower end is the larger."""
        lower, upper, reach_below, reach_above = self._parts()
        below = _margins(thresholds, reach_below, endless=self.side == "upper")
        above = _margins(thresholds, reach_above, endless=self.side == "lower")
        lower = lower - below
        upper = upper + above
        return np.maximum(lower, self.floor), np.minimum(upper, self.ceiling)

    def sizes(self, thresholds: Floats) -> Floats:
        lower, upper = self.bounds(thresholds)
        if self.side == "both":
            return np.maximum(upper - lower, 0)
        reach = upper - self.centres if self.side == "upper" else self.centres - lower
        # A size of 0 means the empty set, which a bound on the far side of the prediction is not.
        return np.where(lower <= upper, np.maximum(reach, np.finfo(float).tiny), 0.0)

    def interval_scores(self, thresholds: Floats, delta: float) -> Floats:
        """Winkler's: the width, plus 2/δ times the distance of a miss. Lower is better.

        With one side, it is the signed distance to the bound, plus 1/δ times that of a miss.
        """
        count = len(self.outcomes)
        lower, upper = (end[:count] for end in self.filled_bounds(thresholds))
        under = np.maximum(lower - self.outcomes, 0)
        over = np.maximum(self.outcomes - upper, 0)
        if self.side == "upper":
            return upper - self.centres[:count] + over / delta
        if self.side == "lower":
            return self.centres[:count] - lower + under / delta
        return upper - lower + 2 / delta * (under + over)

    def filled_bounds(self, thresholds: Floats) -> tuple[Floats, Floats]:
        """As `bounds`, but an empty set is given as the single point that it shrank to."""
        lower, upper = self.bounds(thresholds)
        if (empty := lower > upper).any():
            lower[empty] = upper[empty] = self.anchors[empty].clip(self.floor, self.ceiling)
        return lower, upper

    def _parts(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The ends at a threshold of 0, and how far a threshold of 1 moves each."""
        if self.ends is None:
            spread = np.broadcast_to(self.spread, self.lower.shape)
            return self.lower, self.upper, spread, spread
        anchors, below, above = self.ends.T
        return anchors, anchors, below, above


def _in_reaches(excess: Floats, reach: Floats) -> Floats:
    stuck = np.where(excess > 0, OUT_OF_REACH, 0.0)
    return np.divide(excess, reach, out=stuck, where=reach > 0)


def _margins(thresholds: Floats, reach: Floats, endless: bool) -> Floats:
    if endless:
        return np.where(thresholds > -np.inf, np.inf, thresholds)
    return thresholds * np.where(np.isinf(thresholds), 1.0, reach)


@dataclass(frozen=True)
class BareScores:
    """Scores with no model behind them. The width is 2q, as if they were absolute residuals."""

    outcomes: Floats

    def scores(self) -> Floats:
        return self.outcomes

    def sizes(self, thresholds: Floats) -> Floats:
        return 2 * np.maximum(thresholds, 0)

    def interval_scores(self, thresholds: Floats, delta: float) -> Floats:
        reach = np.maximum(thresholds[: len(self.outcomes)], 0)
        return 2 * reach + 2 / delta * np.maximum(self.outcomes - reach, 0)


@dataclass(frozen=True)
class ClassSets:
    """The set holds every class whose score is at most q. `class_scores` is (T, classes).

    Where one threshold does not tell the set, `included` does.
    """

    outcomes: Ints
    class_scores: Floats
    classes: tuple[str, ...]
    never_empty: bool = False
    included: Bools | None = None
    filled: Bools | None = None  # the rounds whose empty set was given the top guess

    def scores(self) -> Floats:
        return self.class_scores[np.arange(len(self.outcomes)), self.outcomes]

    def members(self, round_index: int, threshold: float) -> list[str]:
        """The set's classes, the likeliest first."""
        scores = self.class_scores[round_index]
        included = scores <= threshold if self.included is None else self.included[round_index]
        inside = np.flatnonzero(included)
        return [self.classes[index] for index in inside[np.argsort(scores[inside])]]

    def sizes(self, thresholds: Floats) -> Floats:
        included = self.included
        if included is None:
            included = self.class_scores <= thresholds[:, None]
        return included.sum(axis=1).astype(np.float64)

    def choosing(self, included: Bools) -> "ClassSets":
        """With these sets, and if `never_empty`, with the top guess in those that are empty."""
        filled = np.asarray(~included.any(axis=1) & self.never_empty)
        included[filled, self.class_scores[filled].argmin(axis=1)] = True
        return replace(self, included=included, filled=filled)


PredictionSets = Intervals | BareScores | ClassSets
