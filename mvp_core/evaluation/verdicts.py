"""Decides whether a method kept its promise. Every page, the command and the report ask here.

- A group falls short, or is over-covered, if its gap from the target is beyond chance and also
  large enough to matter.
- A group is too small to judge if only a few misses, or a few hits, are expected in it. It then
  counts for nothing, unless it has some dozens of rounds and misses beyond all doubt.
- Where all rounds together fall short, a group that is no lower than chance explains only mirrors
  that, and is not blamed.
- A stretch falls short if it is deeper than a perfect method has on independent rounds.
- Unbounded sets matter from a share of 5% on.
"""

from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np
from scipy.special import bdtrc, betainc, stdtrit

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core.evaluation.metrics import STRETCH, Summary, chance_margin

UNBOUNDED_LIMIT = 0.05
FEWEST_MISSES = 5  # expected in a group, before "on target" says anything about it
_FEWEST_TO_BLAME = 30  # rounds
_TOLERANCE = 0.1  # of the misses allowed: a smaller gap is no news, however long the run
_FALSE_ALARMS = 0.05  # the share of a perfect method's runs in which chance is mistaken for a gap
_ROUNDS_PER_CHANCE = 10  # overlapping stretches dip together, so they are fewer chances than rounds
_UNBOUNDED_SHOWN = 0.005


@dataclass(frozen=True)
class Verdict:
    """How one method did. Each array has an entry for each group, and the first is everyone."""

    method: str
    target: float
    coverage: Floats
    widths: Floats  # means over the bounded sets
    effective_sizes: Floats  # how many independent rounds each group is worth
    chance_margins: Floats
    short: Bools
    over_covered: Bools
    too_small: Bools
    mirrors_overall: Bools
    lowest_stretch: float
    stretch_is_short: bool
    unbounded_share: float
    too_many_unbounded: bool

    @property
    def overall(self) -> float:
        return float(self.coverage[0])

    @property
    def width(self) -> float:
        return float(self.widths[0])

    @property
    def within_chance(self) -> bool:
        """Whether chance explains every group's gap, also those too slight to matter."""
        return not (np.abs(self.coverage - self.target) > self.chance_margins).any()

    @property
    def is_judged(self) -> Bools:
        """Everyone always is."""
        return np.r_[True, ~self.too_small[1:]]

    @property
    def lowest_group(self) -> int:
        return int(np.where(self.is_judged, self.coverage, np.inf).argmin())

    @property
    def worst_failing_group(self) -> int | None:
        """The lowest of the groups that fall short. A smaller one may be lower still, by chance."""
        if not self.short.any():
            return None
        return int(np.where(self.short & ~self.mirrors_overall, self.coverage, np.inf).argmin())

    @property
    def shortfall(self) -> float:
        """That of the worst failing group, or 0."""
        group = self.worst_failing_group
        return 0.0 if group is None else self.target - float(self.coverage[group])


def judge(
    method: str,
    summary: Summary,
    delta: float,
    effective_sizes: Floats | None = None,
    *,
    tolerance: float | None = None,
    unbounded_limit: float = UNBOUNDED_LIMIT,
) -> Verdict:
    """Without `effective_sizes`, the rounds count as independent."""
    sizes = summary.group_sizes
    if effective_sizes is None:
        effective_sizes = sizes.astype(np.float64)
    margins = chance_margins(sizes, effective_sizes, delta)
    sides = off_target(summary.group_coverage, margins, delta, tolerance=tolerance)
    few = too_few_rounds(effective_sizes, delta)
    short = (sides < -1) & (~few | _short_beyond_doubt(summary, effective_sizes, delta))
    return Verdict(
        method=method,
        target=1 - delta,
        coverage=summary.group_coverage,
        widths=summary.group_widths,
        effective_sizes=effective_sizes,
        chance_margins=margins,
        short=short,
        over_covered=(sides > 1) & ~few,
        too_small=few & ~short,
        mirrors_overall=short[0] & _like_overall(summary, effective_sizes),
        lowest_stretch=summary.lowest_stretch,
        stretch_is_short=stretch_is_short(summary.lowest_stretch, int(sizes[0]), delta),
        unbounded_share=summary.unbounded_share,
        too_many_unbounded=bool(too_many_unbounded(summary.unbounded_share, limit=unbounded_limit)),
    )


def _short_beyond_doubt(summary: Summary, effective_sizes: Floats, delta: float) -> Bools:
    """By the binomial's own tail, since with few misses the normal curve is far too bold."""
    sizes = summary.group_sizes
    misses = np.nan_to_num(effective_sizes * (1 - summary.group_coverage))
    chance = betainc(misses, effective_sizes - misses + 1, delta)
    enough = np.r_[True, sizes[1:] >= _FEWEST_TO_BLAME]
    return enough & (chance < _FALSE_ALARMS / 2 / np.count_nonzero(sizes))


def _like_overall(summary: Summary, effective_sizes: Floats) -> Bools:
    """The groups, other than everyone, that are no further below it than chance explains."""
    sizes = summary.group_sizes
    coverage = summary.group_coverage
    margins = chance_margins(sizes, effective_sizes, 1 - coverage[0])
    margins *= np.sqrt(1 - sizes / sizes[0])  # a group is part of everyone
    return np.r_[False, (coverage[0] - coverage <= margins)[1:]]


def chance_margins(sizes: Ints | Floats, effective_sizes: Floats, delta: float) -> Floats:
    """How far chance takes each group from the target, allowing for how many are looked at."""
    looks = max(int(np.count_nonzero(sizes)), 1)
    deviations = NormalDist().inv_cdf(1 - _FALSE_ALARMS / 2 / looks)
    half_a_round = 0.5 / np.maximum(sizes, 1)
    return chance_margin(effective_sizes, delta, deviations) + half_a_round


def usual_tolerance(delta: float) -> float:
    """The largest gap that does not matter: 1 point at a target of 90%."""
    return _TOLERANCE * min(delta, 1 - delta)


def off_target(
    coverage: Any, margins: Any, delta: float, *, tolerance: float | None = None
) -> Floats:
    """Each gap over the largest that passes. Below −1 falls short, and above 1 is over-covered.

    With `margins` of 0, this asks only whether the gap is large enough to matter.
    """
    if tolerance is None:
        tolerance = usual_tolerance(delta)
    # Rounded, so that a gap of exactly the tolerance passes.
    return np.round((coverage - (1 - delta)) / np.maximum(margins, tolerance), 9)


def off_target_on_average(coverages: Floats, delta: float) -> Floats:
    """As `off_target`, for each group's mean over independent draws, which are the rows.

    It is NaN for a group that has rounds in fewer than two.
    """
    known = np.ma.masked_invalid(coverages)
    draws = known.count(axis=0)
    deviations = stdtrit(draws - 1, 1 - _FALSE_ALARMS / 2 / coverages.shape[1])
    margins = deviations * known.std(axis=0, ddof=1) / np.sqrt(np.maximum(draws, 1))
    return off_target(known.mean(axis=0).filled(np.nan), margins.filled(np.nan), delta)


def looks_short(coverage: float, target: float) -> bool:
    """Whether a shortfall is large enough to matter, though chance may explain it."""
    return bool(off_target(coverage, 0, 1 - target) < -1)


def too_few_rounds(effective_sizes: Any, delta: float, *, misses: float = FEWEST_MISSES) -> Any:
    return effective_sizes * min(delta, 1 - delta) < misses


def stretch_is_short(lowest: float, rounds: int, delta: float) -> bool:
    """Whether a perfect method's lowest stretch is this low in under one run of twenty.

    Rounds count as independent here, since a day that hits many at once is a bad stretch too.
    """
    if rounds <= STRETCH or not looks_short(lowest, 1 - delta):
        return False
    misses = round(STRETCH * (1 - lowest))
    chance_of_as_many = bdtrc(misses - 1, STRETCH, delta)
    return bool(chance_of_as_many * rounds / _ROUNDS_PER_CHANCE < _FALSE_ALARMS)


def too_many_unbounded(share: Any, *, limit: float = UNBOUNDED_LIMIT) -> Any:
    """Sets that hold everything keep any promise, so they flatter both coverage and width."""
    return share >= limit


def unbounded_worth_showing(share: Any) -> Any:
    """Whether the share stands beside a mean width, which leaves those sets out."""
    return too_many_unbounded(share, limit=_UNBOUNDED_SHOWN)
