"""Of all conditions and pairs of conditions, the one whose rows miss most tellingly."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core._support.compiled import kernel
from mvp_core.evaluation.weak.bins import Bins

LEAST_ROWS = 20  # of a group, in the half that chooses it and in the half that confirms it
MOST_PAIRED = 24  # of a wider table, only the columns that do best alone are paired
# Each comparison in a rule costs this much of its log likelihood ratio. The fixed part offsets
# the luck of trying many cuts; the share keeps a rule short when there are many rows.
_COMPARISON_COST = 2.5
_SHARE_LEFT = 0.9


class Span(NamedTuple):
    bins: Bins
    first: int
    last: int
    comparisons: int


Rule = tuple[Span, ...]


class Scanner:
    def __init__(self, columns: Sequence[Bins]) -> None:
        self._columns = columns
        self._spans = [bins.spans() for bins in columns]

    def best_rule(self, rows: Bools, missed: Bools, rate: float) -> Rule | None:
        """Among `rows`, against a miss rate of `rate`. None if no rule is worth its length."""
        missed = missed[rows]
        codes = [bins.codes[rows] for bins in self._columns]
        # A single condition is a pair whose second part holds for every row.
        no_codes = np.zeros(len(missed), np.uint8)
        no_condition = np.zeros((1, 3), np.int64)
        best_merit = 0.0
        best: Rule | None = None
        alone = []
        for column, bins in enumerate(self._columns):
            counts = _cumulative_counts(codes[column], no_codes, missed, bins.count, 1)
            found, span, _ = _best_pair(counts, self._spans[column], no_condition, rate, -np.inf)
            alone.append(found)
            if found > best_merit:
                best_merit = found
                best = (self._span(column, span),)
        paired = sorted(np.argsort(alone)[-MOST_PAIRED:].tolist())
        for a, b in combinations(paired, 2):
            sizes = self._columns[a].count, self._columns[b].count
            counts = _cumulative_counts(codes[a], codes[b], missed, *sizes)
            found, of_a, of_b = _best_pair(counts, self._spans[a], self._spans[b], rate, best_merit)
            if found > best_merit:
                best_merit = found
                best = (self._span(a, of_a), self._span(b, of_b))
        return best

    def _span(self, column: int, span: int) -> Span:
        return Span(self._columns[column], *self._spans[column][span].tolist())


@kernel()
def merit(rows: float, misses: float, rate: float, comparisons: int) -> float:
    """The log likelihood ratio of a group's own miss rate against `rate`, less its rule's cost."""
    ratio = 0.0
    if misses > rate * rows:
        ratio = misses * np.log(misses / (rate * rows))
        if misses < rows:
            ratio += (rows - misses) * np.log((rows - misses) / ((1 - rate) * rows))
    return ratio * _SHARE_LEFT**comparisons - _COMPARISON_COST * comparisons


@kernel()
def _cumulative_counts(
    a: NDArray[np.uint8], b: NDArray[np.uint8], missed: Bools, a_bins: int, b_bins: int
) -> Floats:
    """At [i, j], the hits and the misses among rows with a < i and b < j."""
    counts = np.zeros((a_bins + 1, b_bins + 1, 2))
    for row in range(len(missed)):
        counts[a[row] + 1, b[row] + 1, int(missed[row])] += 1
    for i in range(1, a_bins + 1):
        for j in range(1, b_bins + 1):
            for kind in range(2):
                before = counts[i - 1, j, kind] + counts[i, j - 1, kind]
                counts[i, j, kind] += before - counts[i - 1, j - 1, kind]
    return counts


@kernel()
def _best_pair(
    counts: Floats, a_spans: Ints, b_spans: Ints, rate: float, to_beat: float
) -> tuple[float, int, int]:
    best = (to_beat, -1, -1)
    strip = np.empty((counts.shape[1], 2))
    for a in range(len(a_spans)):
        for j in range(len(strip)):
            for kind in range(2):
                strip[j, kind] = counts[a_spans[a, 1] + 1, j, kind] - counts[a_spans[a, 0], j, kind]
        for b in range(len(b_spans)):
            misses = strip[b_spans[b, 1] + 1, 1] - strip[b_spans[b, 0], 1]
            rows = strip[b_spans[b, 1] + 1, 0] - strip[b_spans[b, 0], 0] + misses
            excess = misses - rate * rows
            if rows < LEAST_ROWS or excess <= 0:
                continue
            comparisons = a_spans[a, 2] + b_spans[b, 2]
            # Chi-squared bounds the ratio, which spares nearly every pair its logarithms.
            needed = best[0] + _COMPARISON_COST * comparisons
            if excess * excess < needed * rows * rate * (1 - rate):
                continue
            found = merit(rows, misses, rate, comparisons)
            if found > best[0]:
                best = (found, a, b)
    return best
