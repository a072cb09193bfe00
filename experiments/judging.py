"""Which groups of a run are off target, and whether chance explains it."""

from statistics import NormalDist

import numpy as np

from experiments.run import Result
from mvp_core import MVP
from mvp_core.metrics import chance_margin

NOTABLE_UNBOUNDED = 0.05


def gaps(result: Result, method: str) -> np.ndarray:
    """Each group's coverage minus the target; 0 for empty groups."""
    return np.nan_to_num(result.summaries[method].group_coverage - result.target)


def chance_margins(result: Result, method: str) -> np.ndarray:
    """How far chance takes each group from the target, allowing for how many are looked at."""
    sizes = result.effective_sizes(method)
    deviations = NormalDist().inv_cdf(1 - 0.025 / np.count_nonzero(sizes))
    return chance_margin(sizes, result.settings.delta, deviations) + 0.5 / np.maximum(
        result.group_sizes, 1
    )


def beyond_chance(result: Result, method: str) -> np.ndarray:
    return np.abs(gaps(result, method)) > chance_margins(result, method)


def group_name(result: Result, index: int) -> str:
    group = result.setup.groups[index]
    return f"“{group.name}”" + ("" if group.protected else " (only watched)")


def eta_of(result: Result, name: str = "mvp") -> float:
    method = result.setup.method(name, result.settings)
    assert isinstance(method, MVP)
    return method.eta


def rolling_window(rounds: int) -> int:
    """A round number near a twentieth of the stream."""
    return max(10, int(float(f"{rounds / 20:.1g}")))
