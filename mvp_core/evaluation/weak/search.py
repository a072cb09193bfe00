"""Groups are chosen on alternate blocks of time and confirmed on the rest. Then the halves swap."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Bools
from mvp_core.evaluation.weak.bins import bins_of, is_called_an_identifier
from mvp_core.evaluation.weak.confirm import LEAST_DATES, Tally, time_blocks
from mvp_core.evaluation.weak.scan import LEAST_ROWS, Rule, Scanner, merit
from mvp_core.groups import Condition

SHORTEST = 200  # rows
TOO_SHORT = f"a search needs {SHORTEST} scored rows, and {LEAST_DATES} dates if there are any"
# Each half tests up to four groups against the other rows, its best first, at these levels. With
# the test of all rows together they add up to 4.1%: the most false alarms where all groups are
# covered alike. Comparing with the other rows cancels the luck that the rows of a date share.
_LEVELS = (0.01, 0.004, 0.003, 0.003)
_LEVEL_OF_ALL_ROWS = 0.001
_BLOCKS_OF_ALL_ROWS = 8  # few and long, since no other rows are there to cancel lasting luck
# A group must also be below the promise. Shared luck blurs that test, so its level is higher.
_LENIENCE = 5
_MATERIAL = 1.2  # times the promised miss rate: 88% for a promise of 90%


@dataclass(frozen=True)
class WeakGroup:
    """With no conditions, it is all rows."""

    conditions: tuple[Condition, ...]
    rows: int
    confirmed_on: int  # the rows that had no part in choosing it, which the figures below are of
    coverage: float
    low: float
    high: float

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(condition.column for condition in self.conditions))


class _Candidate(NamedTuple):
    rule: Rule
    confirming: Bools
    level: float


class Searcher:
    """A table made ready once, so that the sets of many methods can be searched in it."""

    def __init__(
        self,
        columns: Mapping[str, pd.Series],
        rows: int,
        dates: pd.Series | None = None,
        identifiers: Collection[str] = (),
    ) -> None:
        """The numbers of `identifiers`, and of columns that are called so, are taken as labels."""
        self._blocks = time_blocks(rows, dates)
        self.too_short = rows < SHORTEST or self._blocks.max() + 1 < LEAST_DATES
        binned = (
            []
            if self.too_short
            else [
                bins_of(name, column, name in identifiers or is_called_an_identifier(name))
                for name, column in columns.items()
            ]
        )
        usable = [bins for bins in binned if bins]
        self.columns = [bins.column for bins in usable]
        self._scanner = Scanner(usable)

    def weak_groups(self, covered: Bools, delta: float) -> list[WeakGroup]:
        """Distinct groups that miss more than `delta` and more than other rows, the worst first."""
        if not self.columns:
            return []
        missed = ~covered
        even = self._blocks % 2 == 0
        candidates = [*self._chosen_on(even, missed, delta), *self._chosen_on(~even, missed, delta)]
        candidates.sort(key=lambda candidate: -_merit(candidate.rule, missed, delta))
        found = []
        explained = np.zeros(len(missed), np.bool_)
        for rule, confirming, level in candidates:
            members = _members(rule)
            # The second test keeps out what only repeats a group that is already found.
            if all(
                self._is_weak(members, among, missed, delta, level)
                for among in (confirming, confirming & ~explained)
            ):
                conditions = [c for bins, *span, _ in rule for c in bins.conditions(*span)]
                tally = Tally.of(members & confirming, missed, self._blocks)
                found.append(_weak_group(tuple(conditions), int(members.sum()), tally))
                explained |= _surroundings(rule)
        return sorted(found, key=lambda group: group.coverage)

    def weak_overall(self, covered: Bools, delta: float) -> WeakGroup | None:
        """All rows as one group, if they miss too often. Nothing chose them, so all confirm it."""
        if self.too_short:
            return None
        blocks = self._blocks * _BLOCKS_OF_ALL_ROWS // (self._blocks.max() + 1)
        tally = Tally.of(np.ones(len(covered), np.bool_), ~covered, blocks)
        if tally.rate < _MATERIAL * delta or tally.chance_above(delta) > _LEVEL_OF_ALL_ROWS:
            return None
        return _weak_group((), tally.count, tally)

    def _chosen_on(self, half: Bools, missed: Bools, delta: float) -> Iterator[_Candidate]:
        rows = half
        for level in _LEVELS:
            if not (rows & missed).any() or not (rows & ~missed).any():
                return
            rule = self._scanner.best_rule(rows, missed, max(delta, missed[rows].mean()))
            if rule is None:
                return
            yield _Candidate(rule, ~half, level)
            rows = rows & ~_surroundings(rule)

    def _is_weak(
        self, members: Bools, among: Bools, missed: Bools, delta: float, level: float
    ) -> bool:
        group = Tally.of(members & among, missed, self._blocks)
        others = Tally.of(~members & among, missed, self._blocks)
        if min(group.count, others.count) < LEAST_ROWS or group.rate < _MATERIAL * delta:
            return False
        below_others = group.chance_above_others(others) <= level
        return below_others and group.chance_above(delta) <= _LENIENCE * level


def _members(rule: Rule) -> Bools:
    return np.all([span.bins.within(span.first, span.last) for span in rule], axis=0)


def _surroundings(rule: Rule) -> Bools:
    return np.all([span.bins.near(span.first, span.last) for span in rule], axis=0)


def _merit(rule: Rule, missed: Bools, delta: float) -> float:
    members = _members(rule)
    comparisons = sum(span.comparisons for span in rule)
    rate = max(delta, float(missed.mean()))
    return merit(float(members.sum()), float(missed[members].sum()), rate, comparisons)


def _weak_group(conditions: tuple[Condition, ...], rows: int, tally: Tally) -> WeakGroup:
    return WeakGroup(conditions, rows, tally.count, 1 - tally.rate, *tally.coverage_interval())
