"""Variance forecasts from GARCH(1,1), using past days only."""

import warnings

import numpy as np

from datasets.source import Progress, ignore_progress
from mvp_core.arrays import Floats


def variance_forecasts(
    returns: Floats, window: int, refit: int, progress: Progress = ignore_progress, late: int = 0
) -> Floats:
    """A forecast for each day from `window + late` on, made `late` + 1 days before it.

    Between fits, the variance recursion runs on.
    """
    from arch import arch_model

    forecasts = np.empty(len(returns))
    for start in range(window, len(returns), refit):
        done = start - window
        progress(done / (len(returns) - window), f"Fitting GARCH: day {done:,}")
        past = returns[start - window : start]
        if past.min() == past.max():
            raise ValueError(
                f"The price does not vary in the {window} days before day {start + 1:,}, so "
                "GARCH cannot be fitted. Check the column, or lengthen the window."
            )
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            # Short windows often end on a bound; the paper's protocol keeps such fits.
            fit = arch_model(past, p=1, q=1, rescale=False).fit(disp="off", show_warning=False)
        mean, omega, alpha, beta = fit.params
        variance = fit.conditional_volatility[-1] ** 2
        persistence = min(alpha + beta, 1.0)
        kept, added = persistence**late, omega * np.sum(persistence ** np.arange(late))
        for day in range(start, min(start + refit, len(returns))):
            variance = omega + alpha * (returns[day - 1] - mean) ** 2 + beta * variance
            forecasts[day] = added + kept * variance
    return forecasts[window : len(returns) - late]
