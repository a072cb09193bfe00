"""Whether a method's narrow sets cover as often as its wide ones."""

from dataclasses import dataclass

import numpy as np

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core.evaluation.verdicts import FEWEST_MISSES, chance_margins, off_target, too_few_rounds
from mvp_explorer.experiments.remembering import remembered
from mvp_explorer.experiments.run import MethodRun

MOST_BINS = 5
_MISSES_IN_A_BIN = (
    2 * FEWEST_MISSES
)  # expected, so that a bin that ties have cut short still counts
# Widths within half a percent of each other are one width. Otherwise rounding errors, or the two
# sides of MVP's coin, would part sets that no user can tell apart.
_LEVELS_PER_E_FOLD = 200
_LEVEL_SHIFT = 0.37  # keeps a round width, such as 1, off the edge of a level


@dataclass(frozen=True)
class WidthBins:
    """A method's bounded sets in bins of about equal size, from the narrowest to the widest.

    Sets of one width are never parted, so there may be fewer bins, or none at all.
    """

    method: str
    rounds: int  # also those that are in no bin
    widths: Floats  # the mean of each bin
    sizes: Ints
    coverage: Floats
    empty_shares: Floats
    chance_margins: Floats
    short: Bools
    over_covered: Bools
    too_small: Bools

    def __len__(self) -> int:
        return len(self.sizes)

    @property
    def can_be_compared(self) -> bool:
        return int(np.count_nonzero(~self.too_small)) > 1

    @property
    def worst_failing_bin(self) -> int | None:
        if not self.short.any():
            return None
        return int(np.where(self.short, self.coverage, np.inf).argmin())

    @property
    def is_uneven(self) -> bool:
        """Whether a bin falls short, and is lower than another by more than chance explains."""
        worst = self.worst_failing_bin
        if worst is None:
            return False
        margins = np.hypot(self.chance_margins, self.chance_margins[worst])
        return bool((self.coverage - self.coverage[worst] > margins).any())


@remembered
def width_bins(run: MethodRun) -> WidthBins:
    """Unbounded sets and exact forecasts are left out, since they say nothing about width."""
    outcome = run.scored
    counted = (outcome.thresholds < 1) & np.isfinite(outcome.widths) & ~run.setup.exact
    widths = outcome.widths[counted]
    fewest_rounds = _MISSES_IN_A_BIN / min(run.delta, 1 - run.delta)
    bins = bins_of(widths, fewest_rounds)
    sizes = np.bincount(bins)
    coverage = np.bincount(bins, outcome.covered[counted]) / sizes
    membership = np.zeros((len(counted), len(sizes)), np.bool_)
    membership[np.flatnonzero(counted), bins] = True
    effective_sizes = sizes / run.setup.variance_inflation(outcome.covered, membership)
    margins = chance_margins(sizes, effective_sizes, run.delta)
    sides = off_target(coverage, margins, run.delta)
    return WidthBins(
        method=run.name,
        rounds=int(run.has_set.sum()),
        widths=np.bincount(bins, widths) / sizes,
        sizes=sizes,
        coverage=coverage,
        empty_shares=np.bincount(bins, (widths == 0) & ~outcome.covered[counted]) / sizes,
        chance_margins=margins,
        short=sides < -1,
        over_covered=sides > 1,
        too_small=too_few_rounds(effective_sizes, run.delta),
    )


def bins_of(widths: Floats, fewest_rounds: float) -> Ints:
    """The bin of each width, counted from 0. No bin has under half of `fewest_rounds`."""
    if not len(widths):
        return np.zeros(0, np.int64)
    levels = _levels(widths)
    up_to_level = np.cumsum(np.bincount(levels))
    count = int(np.clip(len(widths) // fewest_rounds, 1, MOST_BINS))
    last_levels: list[int] = []
    binned = 0
    for remaining in range(count, 1, -1):
        leaves_enough = np.minimum(up_to_level - binned, len(widths) - up_to_level)
        allowed = np.flatnonzero(leaves_enough >= fewest_rounds / 2)
        if not len(allowed):
            break
        wanted = binned + (len(widths) - binned) / remaining
        last_levels.append(int(allowed[np.abs(up_to_level[allowed] - wanted).argmin()]))
        binned = up_to_level[last_levels[-1]]
    return np.searchsorted(last_levels, levels)


def _levels(widths: Floats) -> Ints:
    """Whole numbers that rise with the width. The empty set has 0."""
    levels = np.zeros(len(widths), np.int64)
    if (filled := widths > 0).any():
        steps = np.floor(_LEVELS_PER_E_FOLD * np.log(widths[filled]) + _LEVEL_SHIFT)
        levels[filled] = steps - steps.min() + 1
    return levels
