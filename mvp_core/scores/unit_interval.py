"""Monotone maps from raw scores to [0, 1], and from thresholds back.

A unit threshold of 1 or more covers every possible score; one below 0 covers none.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from mvp_core._support.arrays import Floats
from mvp_core.errors import InputError

MIN_WARM_UP = 10


class Scale(Protocol):
    def to_unit(self, scores: Floats) -> Floats: ...

    def to_raw(self, thresholds: Floats) -> Floats: ...

    def describe(self) -> str: ...


@dataclass(frozen=True)
class Bounded:
    """s/U, for scores that truly cannot exceed U. The widest set then has a finite width."""

    bound: float

    def to_unit(self, scores: Floats) -> Floats:
        return scores / self.bound

    def to_raw(self, thresholds: Floats) -> Floats:
        return np.minimum(thresholds, 1) * self.bound

    def describe(self) -> str:
        return f"s / {self.bound:g}"


@dataclass(frozen=True)
class Capped:
    """s/U where U is only a guess. Larger scores become 1, which only the unbounded set covers."""

    cap: float

    def to_unit(self, scores: Floats) -> Floats:
        return np.minimum(scores / self.cap, 1)

    def to_raw(self, thresholds: Floats) -> Floats:
        return np.where(thresholds >= 1, np.inf, thresholds * self.cap)

    def describe(self) -> str:
        return f"s / {self.cap:g}, with 1 standing for anything larger"


@dataclass(frozen=True)
class Ratio:
    """s/(s + c), for scores from 0 up. A stray one below that counts as 0."""

    c: float

    def to_unit(self, scores: Floats) -> Floats:
        return np.maximum(scores, 0) / (np.abs(scores) + self.c)

    def to_raw(self, thresholds: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            unit = np.clip(thresholds, -1, 1)
            return self.c * unit / (1 - unit)

    def describe(self) -> str:
        return f"s / (s + {self.c:.4g})"


@dataclass(frozen=True)
class Signed:
    """½ + ½·s/(|s| + c), for scores on the whole line, such as CQR's."""

    c: float

    def to_unit(self, scores: Floats) -> Floats:
        return 0.5 + 0.5 * scores / (np.abs(scores) + self.c)

    def to_raw(self, thresholds: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            centred = np.clip(2 * thresholds - 1, -1, 1)
            return self.c * centred / (1 - np.abs(centred))

    def describe(self) -> str:
        return f"½ + ½·s / (|s| + {self.c:.4g})"


def typical_size(warm_up_scores: Floats) -> float:
    """c for `Ratio` or `Signed`, from warm-up rounds alone, so the unit of the data is irrelevant.

    The 90th percentile puts the usual thresholds where the buckets are finest.
    """
    if len(warm_up_scores) < MIN_WARM_UP:
        raise InputError(
            f"This data set takes its score scale from the warm-up, which needs at least "
            f"{MIN_WARM_UP} rounds. Lengthen the warm-up."
        )
    sizes = np.abs(warm_up_scores[warm_up_scores != 0])
    if not len(sizes):
        raise InputError(
            "Every score in the warm-up is 0, so it gives no scale. Lengthen the warm-up, and "
            "check that the predictions are not a copy of the actuals."
        )
    return float(np.quantile(sizes, 0.9))


def robust_size(warm_up_scores: Floats) -> float:
    """`typical_size`, unless a typo has pulled that far above the next score down."""
    size = typical_size(warm_up_scores)
    sizes = np.abs(warm_up_scores[warm_up_scores != 0])
    below = float(np.quantile(sizes, 0.9, method="lower"))
    return size if size <= 2 * below else below
