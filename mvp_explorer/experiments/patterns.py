"""Whether a run's errors have a bias, or are larger in some rounds than in others.

A pattern must be both large and beyond chance. Errors come in runs and share shocks, so chance is
judged from the means of a few long stretches of dates, by Student's t.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtr

from mvp_core._support.arrays import Floats, Ints

LEAST_ROWS = 30
CLEAR_RATIO = 1.3  # between the errors of two kinds of row
_CLEAR_GAIN = 0.9  # a bias counts if taking it off leaves less than this share of the errors
_PLAINER = 0.95  # a bias in percent must be better than one in the data's unit by this much
_STRETCHES = 10
_LEAST_DATES = 3
_CHANCE = 0.01  # of a false finding, among all those of one kind that are tried
_MOST_WIDTHS = 3.0  # a typo counts as an error of no more widths
_KEPT_WHOLE = 0.95  # the share of errors that are not cut when their sizes are averaged


class Bias(NamedTuple):
    shift: float  # of the outcomes from the predictions
    share: float | None  # the same as a share of the predictions, if that fits better
    gain: float  # the sum of the errors that it explains, in widths


class Errors:
    """Of some rounds. Methods take `rows`, which are positions among those."""

    def __init__(self, outcomes: Floats, predictions: Floats, widths: Floats, dates: Ints) -> None:
        """The `widths` serve only to weigh rounds of unlike size alike."""
        self._errors = outcomes - predictions
        self._predictions = predictions
        self._widths = widths
        self._dates = dates if np.ptp(dates) else np.arange(len(dates))
        self._ranks = pd.Series(np.abs(self._errors)).rank().to_numpy()

    def can_judge(self, rows: Ints) -> bool:
        return len(rows) >= LEAST_ROWS and len(np.unique(self._dates[rows])) >= _LEAST_DATES

    def bias(self, rows: Ints, tries: int = 1) -> Bias | None:
        errors = self._errors[rows]
        predictions = self._predictions[rows]
        widths = self._widths[rows]

        def left(bias: Floats | float) -> float:
            return float(np.minimum(np.abs(errors - bias) / widths, 100).sum())

        # Skewed errors move the median away from 0 with no bias in the mean, so both must agree.
        mean = np.clip(errors / widths, -100, 100).mean()
        shift = float(np.median(errors))
        middle = np.median(errors / widths)
        if mean * shift <= 0 or abs(mean) < abs(middle) / 2:
            return None
        remaining = left(shift)
        share = None
        if (predictions > 0).all():
            relative = float(np.median(errors / predictions))
            if relative > -1 and left(relative * predictions) < _PLAINER * remaining:
                share = relative
                remaining = left(relative * predictions)
        if remaining > _CLEAR_GAIN * left(0.0):
            return None
        cut = np.clip(errors / widths, -_MOST_WIDTHS, _MOST_WIDTHS)
        means = self._stretch_means(cut, rows)
        if not _is_beyond_chance(np.sign(shift) * means.mean(), [means], tries):
            return None
        return Bias(shift, share, left(0.0) - remaining)

    def ratio(self, rows: Ints, others: Ints, tries: int = 1) -> float:
        """Of the errors' size in `rows` to that in `others`, or 1 if they do not clearly differ."""
        with np.errstate(all="ignore"):
            ratio = float(self._size(rows) / self._size(others))
        if not (ratio >= CLEAR_RATIO or ratio <= 1 / CLEAR_RATIO):
            return 1.0
        first, second = (self._stretch_means(self._ranks[part], part) for part in (rows, others))
        lead = np.sign(ratio - 1) * (first.mean() - second.mean())
        return ratio if _is_beyond_chance(lead, [first, second], tries) else 1.0

    def _size(self, rows: Ints) -> np.floating:
        sizes = np.abs(self._errors[rows])
        most = np.quantile(sizes[sizes > 0], _KEPT_WHOLE, method="lower") if sizes.any() else 0.0
        return np.minimum(sizes, most).mean()

    def _stretch_means(self, values: Floats, rows: Ints) -> Floats:
        dates, numbers = np.unique(self._dates[rows], return_inverse=True)
        stretches = numbers * min(_STRETCHES, len(dates)) // len(dates)
        return np.bincount(stretches, values) / np.bincount(stretches)


def _is_beyond_chance(lead: float, samples: list[Floats], tries: int) -> bool:
    """`lead` is the mean of one sample or the gap between two, in the direction of the claim."""
    spread = np.sqrt(sum(sample.var(ddof=1) / len(sample) for sample in samples))
    if not spread:
        return lead > 0
    freedom = min(len(sample) for sample in samples) - 1
    return bool(2 * stdtr(freedom, -lead / spread) < _CHANCE / tries)
