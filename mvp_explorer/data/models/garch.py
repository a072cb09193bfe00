"""Variance forecasts from GARCH(1,1), using past days only."""

import warnings
from collections.abc import Callable

import numpy as np

from mvp_core._support.arrays import Floats
from mvp_core.errors import InputError
from mvp_explorer.data.source import Progress, ignore_progress

_USUAL_SPREAD = (0.1, 100)  # of returns in percent; the optimiser breaks down far outside


def move_size(returns: Floats) -> float:
    """1 for returns of a usual size, and otherwise the power of ten that is nearest to theirs."""
    spread = returns.std()
    low, high = _USUAL_SPREAD
    return 1.0 if not spread or low <= spread <= high else 10.0 ** round(np.log10(spread))


def variance_forecasts(
    returns: Floats,
    window: int,
    refit: int,
    progress: Progress = ignore_progress,
    late: int = 0,
    on_fit: Callable[[bool], object] = bool,
) -> Floats:
    """A forecast for each day from `window + late` on, made `late` + 1 days before it.

    Between fits, the variance recursion runs on. `on_fit` is told whether each one converged.
    """
    from arch import arch_model

    forecasts = np.empty(len(returns))
    for start in range(window, len(returns), refit):
        done = start - window
        progress(done / (len(returns) - window), f"Fitting GARCH: round {done:,}")
        past = returns[start - window : start]
        if past.min() == past.max():
            raise InputError(
                f"The price does not vary in the {window} steps before price {start + 2:,}, so "
                "GARCH cannot be fitted. Check the column, or lengthen the window."
            )
        size = move_size(past)
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            # Short windows often end on a bound; the paper's protocol keeps such fits.
            model = arch_model(past / size, p=1, q=1, rescale=False)
            fit = model.fit(disp="off", show_warning=False)
        on_fit(fit.convergence_flag == 0)
        mean, omega, alpha, beta = fit.params.to_numpy() * (size, size**2, 1, 1)
        variance = (size * fit.conditional_volatility[-1]) ** 2
        persistence = min(alpha + beta, 1.0)
        kept = persistence**late
        added = omega * np.sum(persistence ** np.arange(late))
        for day in range(start, min(start + refit, len(returns))):
            variance = omega + alpha * (returns[day - 1] - mean) ** 2 + beta * variance
            forecasts[day] = added + kept * variance
    return forecasts[window : len(returns) - late]
