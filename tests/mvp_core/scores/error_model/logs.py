import numpy as np
import pandas as pd

from mvp_core import Calibrator

HISTORY = 100


def log_of(rows, seed=0):
    """Two shops, with standard normal errors."""
    rng = np.random.default_rng(seed)
    forecast = rng.normal(100, 10, rows)
    actual = forecast + rng.normal(size=rows)
    return pd.DataFrame(
        {"shop": rng.integers(2, size=rows), "forecast": forecast, "actual": actual}
    )


def replayed(log, predicted="forecast", history=HISTORY, **options):
    """The rows after the history, with their sets."""
    calibrator = Calibrator(**options).fit(log[:history], predicted, "actual")
    sets = log[history:].join(calibrator.replay(log[history:], predicted, "actual"))
    covered = sets.actual.between(sets.lower, sets.upper)
    return sets.assign(covered=covered, width=sets.upper - sets.lower)
