"""Tells a near copy of the outcome from a column that was known before it."""

import numpy as np

from mvp_core._support.arrays import Bools, Floats

_LEAST_ROWS = 10


def is_copy(values: Floats, outcome: Floats, error: Floats | None = None) -> bool:
    """Whether `values` repeat the outcome in most rows. `error` is the forecast's, if any."""
    present = np.isfinite(values)
    if present.sum() > 2 and np.ptp(values[present]) and (values == outcome)[present].all():
        return True
    news = _news(values, outcome, error)
    return bool(news.any() and np.isclose(values, outcome, rtol=1e-6, atol=0)[news].mean() > 0.8)


def is_near_copy(values: Floats, outcome: Floats, error: Floats | None) -> bool:
    """Whether `values` are the outcome in another unit, or rounded."""
    news = _news(values, outcome, error)
    if error is None or not news.any():
        return False
    ours = values[news]
    theirs = outcome[news]
    # Quartiles fit the line, so that the few rows that were corrected do not bend it.
    spreads = [np.subtract(*np.quantile(side, [0.75, 0.25])) for side in (theirs, ours)]
    slopes = (1.0, np.polyfit(ours, theirs, 1)[0], spreads[0] / (spreads[1] or np.inf))
    misses = [theirs - slope * ours for slope in slopes]
    closest = min(np.median(np.abs(miss - np.median(miss))) for miss in misses)
    usual = min(_spread(error[news]), _spread(np.diff(theirs)))
    return bool(closest < 0.1 * usual)


def _news(values: Floats, outcome: Floats, error: Floats | None) -> Bools:
    """The rows in which the outcome was news, or none if they are too few to tell by.

    A lag of a sticky series, or a forecast of the usual zero, is often right without having peeked.
    """
    news = np.isfinite(values) & np.isfinite(outcome) & (np.diff(outcome, prepend=np.nan) != 0)
    if error is not None:
        news &= np.abs(error) > 1e-9 * np.abs(outcome)
    if news.sum() >= _LEAST_ROWS:
        distinct, counts = np.unique(outcome, return_counts=True)
        news &= outcome != distinct[counts.argmax()]
    return news & bool(news.sum() >= _LEAST_ROWS and np.ptp(values[news]) and np.ptp(outcome[news]))


def _spread(values: Floats) -> float:
    return float(np.median(np.abs(values - np.median(values))))
