"""Where one method keeps its promise and where it breaks it. Every view colours by this."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc

from experiments import judging
from experiments.run import Result
from mvp_core.arrays import Bools, Floats

STRETCH = 200
_FEWEST_MISSES = 5  # expected in a group, before "on target" says anything about it
_LEADS = ("mvp", "adaptive", "multiscale")


@dataclass(frozen=True)
class Verdict:
    """Arrays have one entry per group. `short` and `wasteful` are beyond chance."""

    coverage: Floats
    short: Bools
    wasteful: Bools
    judged: Bools
    stretch: float
    stretch_short: bool

    @property
    def lowest(self) -> int:
        return int(np.nanargmin(self.coverage))

    @property
    def let_down(self) -> int | None:
        """The lowest of the groups that fall short. A smaller one may be lower still, by chance."""
        return int(np.where(self.short, self.coverage, 2).argmin()) if self.short.any() else None


def verdict(result: Result, method: str) -> Verdict:
    summary = result.summaries[method]
    delta = result.settings.delta
    gaps = judging.gaps(result, method)
    clear = judging.beyond_chance(result, method)
    sizes = result.effective_sizes(method)
    stretch = summary.lowest_stretch
    return Verdict(
        coverage=summary.group_coverage,
        short=clear & (gaps < 0),
        wasteful=clear & (gaps > 0),
        judged=sizes * min(delta, 1 - delta) >= _FEWEST_MISSES,
        stretch=stretch,
        stretch_short=_is_short(stretch, result.setup.rounds, sizes[0], delta),
    )


def verdicts(result: Result) -> dict[str, Verdict]:
    return {name: verdict(result, name) for name in result.played}


def _is_short(stretch: float, rounds: int, effective: float, delta: float) -> bool:
    """Whether a perfect method's lowest stretch is this low in under one run of twenty."""
    if rounds <= STRETCH or not stretch < 1 - delta:
        return False
    size = STRETCH * effective / rounds
    tail = betainc(size * (1 - stretch), size * stretch + 1, delta)  # the binomial's
    # Overlapping stretches dip together, so there are about this many separate chances.
    return bool(tail * rounds / 10 < 0.05)


def lead_method(result: Result) -> str:
    """The method that the page is about: the first of MVP's family, or else the first."""
    return min(result.played, key=lambda name: name not in _LEADS)
