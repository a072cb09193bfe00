"""What a sequence of thresholds achieved. Every function takes scored rounds only."""

import math
from dataclasses import dataclass, replace

import numpy as np

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core._support.compiled import kernel
from mvp_core.methods.ledger import bucket_of
from mvp_core.methods.theory import normalizer

CALIBRATION_BUCKETS = 40  # fixed, so that runs with different m stay comparable
STRETCH = 200  # rounds in a row; luck alone puts the lowest of a long run near 84% for δ = 0.1
ROUNDS, COVERED, FINITE, WIDTH_SUM, UNBOUNDED = range(5)  # saved calibrators hold the first four


@dataclass(frozen=True)
class Outcome:
    """One method's rounds. Scores and thresholds are on the unit scale, widths in the data's."""

    scores: Floats
    thresholds: Floats
    widths: Floats

    @property
    def covered(self) -> Bools:
        return self.scores <= self.thresholds

    def __getitem__(self, rounds: slice | Ints) -> "Outcome":
        return Outcome(self.scores[rounds], self.thresholds[rounds], self.widths[rounds])


@dataclass(frozen=True)
class Summary:
    coverage: float
    worst_group_error: float
    calibration_error: float
    median_width: float
    mean_width: float  # over finite widths: read it with `unbounded_share`
    unbounded_share: float
    empty_share: float
    pinball_loss: float
    lowest_stretch: float  # the lowest coverage of any `STRETCH` rounds in a row, or of all
    group_tallies: Floats  # (groups, 5)

    @property
    def group_sizes(self) -> Ints:
        return self.group_tallies[:, ROUNDS].astype(np.int64)

    @property
    def group_coverage(self) -> Floats:
        return rate(self.group_tallies, COVERED)

    @property
    def group_widths(self) -> Floats:
        return rate(self.group_tallies, WIDTH_SUM, FINITE)

    @property
    def group_unbounded(self) -> Floats:
        return rate(self.group_tallies, UNBOUNDED)

    def counting_half_lines(self) -> "Summary":
        """With each infinite width as unbounded, also if it missed. The first group is all."""
        tallies = self.group_tallies.copy()
        tallies[:, UNBOUNDED] = tallies[:, ROUNDS] - tallies[:, FINITE]
        share = float(rate(tallies, UNBOUNDED)[0])
        return replace(self, group_tallies=tallies, unbounded_share=share)

    def figures(self) -> dict[str, float]:
        return {name: value for name, value in vars(self).items() if name != "group_tallies"}


def rate(tallies: Floats, part: int, whole: int = ROUNDS) -> Floats:
    """One tally over another, along the last axis; NaN where there is nothing to divide by."""
    with np.errstate(invalid="ignore"):
        return tallies[..., part] / tallies[..., whole]


@kernel()
def tally(covered: Bools, unbounded: Bools, widths: Floats, membership: Bools) -> Floats:
    """(groups, 5): each group's tallies."""
    totals = np.zeros((5, membership.shape[1]))
    for t in range(len(covered)):
        finite = math.isfinite(widths[t])
        width = widths[t] if finite else 0.0
        amounts = (1.0, 1.0 * covered[t], 1.0 * finite, width, 1.0 * unbounded[t])
        for kind in range(5):
            amount = amounts[kind]
            if amount:
                for group in range(membership.shape[1]):
                    totals[kind, group] += amount * membership[t, group]
    return totals.T.copy()


@kernel()
def _cells(scores: Floats, thresholds: Floats, membership: Bools, m: int) -> Floats:
    cells = np.zeros((membership.shape[1], m, 2))
    for t in range(len(scores)):
        bucket = bucket_of(min(max(thresholds[t], 0.0), 1.0), m)
        for group in range(membership.shape[1]):
            cells[group, bucket, ROUNDS] += membership[t, group]
            cells[group, bucket, COVERED] += membership[t, group] and scores[t] <= thresholds[t]
    return cells


@kernel(error_model="numpy")
def _summarize(
    scores: Floats, thresholds: Floats, widths: Floats, membership: Bools, delta: float
) -> tuple[tuple[float, ...], Floats]:
    """Without the GIL, so that sweeps scale with the cores."""
    length = len(scores)
    everyone = np.ones((length, 1), np.bool_)
    covered = scores <= thresholds
    unbounded = thresholds >= 1
    overall = tally(covered, unbounded, widths, everyone)[0]
    groups = tally(covered, unbounded, widths, membership)
    buckets = _cells(scores, thresholds, everyone, CALIBRATION_BUCKETS)[0]
    worst = calibration = pinball = empty = 0.0
    for counts in groups:
        if counts[ROUNDS]:
            worst = max(worst, abs(counts[COVERED] / counts[ROUNDS] - (1 - delta)))
    for counts in buckets:
        calibration += abs(counts[COVERED] - (1 - delta) * counts[ROUNDS])
    window = lowest = min(STRETCH, length)
    hits = 0
    for t in range(length):
        hits += covered[t]
        if t + 1 >= window:
            lowest = min(lowest, hits)
            hits -= covered[t + 1 - window]
        gap = scores[t] - min(max(thresholds[t], 0.0), 1.0)
        pinball += max((1 - delta) * gap, -delta * gap)
        empty += widths[t] == 0
    figures = (
        overall[COVERED] / length,
        worst,
        calibration / length,
        overall[WIDTH_SUM] / overall[FINITE],
        overall[UNBOUNDED] / length,
        empty / length,
        pinball / length,
        lowest / window,
    )
    return figures, groups


def summarize(outcome: Outcome, membership: Bools, delta: float) -> Summary:
    figures, groups = _summarize(
        outcome.scores, outcome.thresholds, outcome.widths, membership, delta
    )
    coverage, worst, calibration, mean_width, unbounded, empty, pinball, stretch = figures
    median = median_of(outcome.widths)
    return Summary(
        coverage, worst, calibration, median, mean_width, unbounded, empty, pinball, stretch, groups
    )


def median_of(widths: Floats) -> float:
    ordered = np.sort(widths)  # faster than np.median on the many ties that MVP's widths have
    return float(ordered[len(ordered) // 2] + ordered[(len(ordered) - 1) // 2]) / 2


@kernel(error_model="numpy")
def binned_means(values: Floats, membership: Bools, groups: Ints, bins: int) -> Floats:
    """(groups, bins): each group's mean finite value in equal runs of rounds, or NaN."""
    means = np.empty((len(groups), bins))
    for row, group in enumerate(groups):
        for index in range(bins):
            total = 0.0
            count = 0.0
            first = math.ceil(index * len(values) / bins)
            for t in range(first, math.ceil((index + 1) * len(values) / bins)):
                counts = membership[t, group] and math.isfinite(values[t])
                total += values[t] if counts else 0.0
                count += counts
            means[row, index] = total / count
    return means


def cell_tallies(outcome: Outcome, membership: Bools, m: int) -> Floats:
    """(groups, m, 2): rounds and covered rounds in each group and threshold bucket."""
    return _cells(outcome.scores, outcome.thresholds, membership, m)


def bucket_tallies(outcome: Outcome) -> Floats:
    """(buckets, 2): the same for all rounds together, in the calibration error's buckets."""
    everyone = np.ones((len(outcome.scores), 1), np.bool_)
    return cell_tallies(outcome, everyone, CALIBRATION_BUCKETS)[0]


def multivalidity(cells: Floats, delta: float) -> float:
    """The largest |V|/f(n) over the cells: what Theorem 3.1 bounds."""
    errors = cells[..., COVERED] - (1 - delta) * cells[..., ROUNDS]
    return float(np.max(np.abs(errors) / normalizer(cells[..., ROUNDS])))


def rolling_coverage(covered: Bools, window: int) -> Floats:
    """Coverage over the last `window` rounds, or over all so far where there are fewer."""
    hits = np.cumsum(covered, dtype=np.float64)
    hits[window:] -= hits[:-window].copy()
    return hits / np.minimum(np.arange(1, len(covered) + 1), window)


def chance_margin(sizes: Floats | Ints, delta: float, deviations: float = 1.96) -> Floats:
    """How far a perfect method's coverage of n independent rounds strays, 95 times in 100."""
    return deviations * np.sqrt(delta * (1 - delta) / np.where(sizes > 0, sizes, np.nan))


def largest_tie_share(scores: Floats) -> float:
    """The share of rounds on the commonest score, if it repeats. Ties break smoothness."""
    most = int(np.unique(scores, return_counts=True)[1].max())
    return most / len(scores) if most > 1 else 0.0


def share_near_edges(scores: Floats, m: int, r: int) -> float:
    """The share of scores within 1/(rm) of a bucket's edge, where MVP's coin cannot part them."""
    return float(np.mean(np.abs(scores * m - np.round(scores * m)) <= 1 / r))
