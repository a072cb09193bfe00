"""The rivals' step sizes and window, made to suit a log in which many outcomes are awaited at once.

Their published rules correct once for each outcome. If a thousand come together, the corrections
add up before any takes effect, and the threshold swings between empty and unbounded sets.
"""

import numpy as np

from mvp_core.timing import Schedule
from mvp_explorer.experiments.settings import Settings

# What all the outcomes that are awaited together may add up to, if every one is a miss. ACI's is
# a quarter of the usual δ, since its sets are unbounded once its level reaches 0.
_MOST_AT_ONCE = {"gamma": 0.025, "lr": 0.25}
# ACI's window must hold several batches, or it sees only the luck of the last one.
_BATCHES_IN_WINDOW = 10
_LONGEST_WINDOW = 5000  # each outcome costs time in proportion


def awaited(schedule: Schedule) -> int:
    """The forecasts made before the first outcome that follows the warm-up. No later row counts."""
    return max(int(np.argmax(schedule.events < 0)), 1)


def steps_in_use(settings: Settings, schedule: Schedule) -> dict[str, float]:
    """Each as it was set, or else the usual one, or one that suits the outcomes awaited at once."""
    steps = {}
    for name, most in _MOST_AT_ONCE.items():
        suited = float(f"{most / awaited(schedule):.2g}")
        steps[name] = getattr(settings, name) or min(Settings.model_fields[name].default, suited)
    window = min(_BATCHES_IN_WINDOW * awaited(schedule), _LONGEST_WINDOW)
    steps["lookback"] = settings.lookback or max(Settings.model_fields["lookback"].default, window)
    return steps
