"""What a run costs at the presenter's prices, and how sure that is."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from mvp_core._support.arrays import Floats
from mvp_core.errors import InputError
from mvp_core.evaluation.weak.confirm import time_blocks
from mvp_core.scores.sets import ClassSets, Intervals
from mvp_explorer.experiments.presenter import Prices
from mvp_explorer.experiments.run import MethodRun
from mvp_explorer.experiments.setup import Setup

_YEAR = pd.Timedelta(days=365.25)
CASES_WITHOUT_DATES = 1000


class Estimate(NamedTuple):
    """With a 95% interval, which is infinite where there is nothing to tell it from."""

    mean: float
    margin: float

    def times(self, factor: float) -> "Estimate":
        return Estimate(self.mean * factor, self.margin * factor)

    @property
    def is_clear(self) -> bool:
        """Whether its sign is beyond chance."""
        return abs(self.mean) > self.margin


@dataclass(frozen=True)
class Account:
    """What can be priced, summed over blocks of time, since neighbours share their luck."""

    cases: Floats  # (blocks,)
    amounts: Floats  # (blocks, prices), in the order of `Prices`

    @classmethod
    def of(cls, run: MethodRun) -> "Account":
        setup = run.setup
        dates = setup.stream.identity.get("date")
        dates = None if dates is None or dates.hasnans else dates.iloc[setup.scored]
        blocks = time_blocks(setup.rounds, dates)
        amounts = np.where(run.has_set, _amounts(run), 0)
        sums = [np.bincount(blocks, column) for column in (run.has_set, *amounts)]
        return cls(np.asarray(sums[0], np.float64), np.transpose(sums[1:]))

    def cost(self, prices: Prices) -> Estimate:
        """Of one case."""
        mean, deviations = self._mean_and_deviations(prices)
        return Estimate(mean, self._margin(deviations))

    def saving_over(self, other: "Account", prices: Prices) -> Estimate:
        """Block by block, so that the luck which both share cancels."""
        ours, our_deviations = self._mean_and_deviations(prices)
        theirs, their_deviations = other._mean_and_deviations(prices)
        return Estimate(theirs - ours, other._margin(their_deviations - our_deviations))

    def _mean_and_deviations(self, prices: Prices) -> tuple[float, Floats]:
        totals = self.amounts @ [price or 0.0 for _, price in prices]
        mean = float(totals.sum() / self.cases.sum())
        return mean, (totals - mean * self.cases) / self.cases.sum()

    def _margin(self, deviations: Floats) -> float:
        blocks = np.count_nonzero(self.cases)
        if blocks < 2:
            return np.inf
        variance = (deviations**2).sum() * blocks / (blocks - 1)
        return float(stdtrit(blocks - 1, 0.975) * np.sqrt(variance))


def check_prices(prices: Prices, setup: Setup) -> None:
    has_sides = prices.miss_above != prices.miss_below or prices.unit_above or prices.unit_below
    if isinstance(setup.stream.sets, ClassSets) and has_sides:
        raise InputError(
            "A shortlist's miss has no side and no size. Give one price for a miss (--price-miss)."
        )


def cases_a_year(setup: Setup) -> float | None:
    """At the rate at which the data has them. None without dates."""
    dates = setup.stream.identity.get("date")
    if dates is None or dates.dtype.kind != "M":
        return None
    dates = dates.iloc[: setup.stop].dropna()
    distinct = dates.nunique()
    if distinct < 2:
        return None
    # The last date lasts as long as the others do.
    return len(dates) * (_YEAR / (dates.max() - dates.min())) * (distinct - 1) / distinct


def ends_and_outcomes(run: MethodRun) -> tuple[Floats, Floats, Floats]:
    """Of the scored rounds. For prices, these are sizes of a return, and not their squares."""
    sets = run.sets
    scored = run.setup.scored
    outcomes = np.asarray(sets.outcomes[scored], np.float64)
    if not isinstance(sets, Intervals):
        return np.full(len(outcomes), -np.inf), run.raw_thresholds[scored], outcomes
    lower, upper = (end[scored] for end in sets.filled_bounds(run.raw_thresholds))
    if run.setup.stream.widths_of_bands:
        lower, upper, outcomes = np.sqrt(np.maximum([lower, upper, outcomes], 0))
    return lower, upper, outcomes


def _amounts(run: MethodRun) -> Floats:
    """(prices, rounds). An unbounded set counts as wide as all the outcomes lie apart."""
    missed = ~run.scored.covered
    widths = run.scored.widths
    if isinstance(run.sets, ClassSets):
        return np.vstack([widths, missed, np.zeros((3, len(widths)))])
    lower, upper, outcomes = ends_and_outcomes(run)
    span = 2 * outcomes.max() if run.setup.stream.widths_of_bands else np.ptp(outcomes)
    below = missed & (outcomes < lower)
    above = missed & ~below
    beyond = np.abs(outcomes - np.where(below, lower, upper))
    beyond = np.where(missed & np.isfinite(beyond), beyond, 0)
    widths = np.where(np.isinf(widths), span, widths)
    return np.vstack([widths, above, below, above * beyond, below * beyond])
