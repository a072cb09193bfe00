"""Whether a group misses more than chance explains, when neighbouring rows share their luck.

Time is cut into blocks, and each block counts as one observation.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from mvp_core._support.arrays import Bools, Floats, Ints

LEAST_DATES = 8
# Blocks are a week or longer where the data allows, since luck can last for days.
_DATES_PER_BLOCK = 7
_FEWEST_BLOCKS = 16
_MOST_BLOCKS = 40
_LEAST_BLOCKS_OF_A_GROUP = 3


def time_blocks(rows: int, dates: pd.Series | None) -> Ints:
    """Each row's block, numbered in the order of time. The rows of a date stay together."""
    if dates is None:
        return np.arange(rows) * _MOST_BLOCKS // max(rows, 1)
    if dates.dtype.kind == "M":
        days = dates.dt.tz_localize(None).dt.floor("D")
        dates = days if days.nunique() >= LEAST_DATES else dates
    places, distinct = pd.factorize(dates, sort=True)
    blocks = np.clip(len(distinct) // _DATES_PER_BLOCK, _FEWEST_BLOCKS, _MOST_BLOCKS)
    return places * min(blocks, len(distinct)) // max(len(distinct), 1)


@dataclass(frozen=True)
class Tally:
    """A group's rows and misses in each block."""

    rows: Floats
    misses: Floats

    @classmethod
    def of(cls, members: Bools, missed: Bools, blocks: Ints) -> "Tally":
        size = blocks.max() + 1
        rows = np.bincount(blocks[members], minlength=size)
        misses = np.bincount(blocks[members & missed], minlength=size)
        return cls(rows.astype(np.float64), misses.astype(np.float64))

    @property
    def count(self) -> int:
        return int(self.rows.sum())

    @property
    def rate(self) -> float:
        return float(self.misses.sum() / self.count)

    def chance_above(self, rate: float) -> float:
        """The p-value of the miss rate, if the true one is `rate`."""
        independent = rate * (1 - rate) / self.count
        return self._p_value(self.rate - rate, self._deviations, independent)

    def chance_above_others(self, others: "Tally") -> float:
        """The p-value of the miss rate, if the true one is that of the `others`."""
        pooled = (self.misses.sum() + others.misses.sum()) / (self.count + others.count)
        independent = pooled * (1 - pooled) * (1 / self.count + 1 / others.count)
        deviations = self._deviations - others._deviations
        return self._p_value(self.rate - others.rate, deviations, independent)

    def coverage_interval(self) -> tuple[float, float]:
        """Wilson's 95% interval, for as many independent rows as the blocks are worth."""
        independent = self.rate * (1 - self.rate) / self.count
        variance = self._variance(self._deviations, independent)
        rows = self.count * independent / variance if variance else self._blocks
        spread = stdtrit(self._blocks - 1, 0.975) ** 2 / rows
        coverage = 1 - self.rate
        centre = (coverage + spread / 2) / (1 + spread)
        half = np.sqrt(spread * coverage * self.rate + spread**2 / 4) / (1 + spread)
        return max(float(centre - half), 0.0), min(float(centre + half), 1.0)

    @property
    def _blocks(self) -> float:
        """Kish's effective number: a group that lies mostly in one block has about one."""
        return float(self.count**2 / (self.rows**2).sum())

    @property
    def _deviations(self) -> Floats:
        return (self.misses - self.rate * self.rows) / self.count

    def _variance(self, deviations: Floats, independent: float) -> float:
        between_blocks = (deviations**2).sum() * self._blocks / (self._blocks - 1)
        return max(float(between_blocks), independent)

    def _p_value(self, excess: float, deviations: Floats, independent: float) -> float:
        if excess <= 0 or self._blocks < _LEAST_BLOCKS_OF_A_GROUP:
            return 1.0
        t = excess / np.sqrt(self._variance(deviations, independent))
        return float(stdtr(self._blocks - 1, -t))
