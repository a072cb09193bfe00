"""Watches for what has ceased to hold: the floor of 0, and the size of the errors.

Each group and series has a strain, and so have all rows together. A strain is a CUSUM of log
likelihood ratios. It is positive while errors are some times larger than expected, and negative
while they are smaller. Ordinary errors keep it near 0, and no single row can break it.
"""

import math
from typing import NamedTuple

import numpy as np

from mvp_core._support.arrays import Floats, Ints
from mvp_core._support.compiled import round_kernel
from mvp_core.scores.error_model import constants as c
from mvp_core.scores.error_model import features

# The state is one array, with these places.
(
    _SIGN,  # below 0 while a negative outcome is remembered
    _TURNS,  # the share of residuals whose sign differs from that of the ones before
    _LAST_WAS_GROSS,  # 1 if the last row's error was grossly large
    _ALL_ROWS,  # their strain
    _ENTRIES,  # from here on, the strain of every group and then of every series
) = range(5)


class Expected(NamedTuple):
    """Of a row's error. The unit is the usual error of its series."""

    unit: float
    centre: float
    scale: float
    recent: float  # the factor of the scale that is due to the levels


def blank(outcomes: Floats) -> Floats:
    """After the history's `outcomes`."""
    return np.array([outcomes.min()], np.float64)


def with_room_for(watched: Floats, entries: int) -> Floats:
    more = _ENTRIES + entries - len(watched)
    return np.r_[watched, np.zeros(more)] if more > 0 else watched


@round_kernel
def note_sign(watched: Floats, outcome: float) -> None:
    if outcome < 0:
        watched[_SIGN] = -1.0
    elif watched[_SIGN] < 0:
        watched[_SIGN] = max(watched[_SIGN], -1.0) + 1 / c.FLOOR_MEMORY


@round_kernel
def has_no_negatives(watched: Floats) -> bool:
    return watched[_SIGN] >= 0


@round_kernel
def note(
    watched: Floats,
    means: features.Means,
    entries: Ints,
    series: int,
    prediction: float,
    outcome: float,
    expected: Expected,
    share_without_error: float,
) -> None:
    """`entries` are the row's groups, and then its series. The share is of that series' rows."""
    unit, centre, scale, recent = expected
    error = outcome - prediction
    novelty = _novelty(watched)
    # A series is to blame only if its usual error is as far off as the regressions are. The recent
    # levels are left out, since they would hide that it is.
    lasting = scale / recent
    larger = _for_larger(abs(error - centre) / max(lasting, unit), novelty)
    smaller = _for_smaller(abs(error) / min(abs(centre) + lasting, unit), novelty)
    smaller_in_groups = _for_smaller(abs(error) / (abs(centre) + scale), novelty)
    if not error:  # counts are often met exactly, whatever the size of their errors
        smaller = -math.log(max(share_without_error, 1 / c.CHANGE_OF_SIZE))
        smaller_in_groups = 0.0
    elif not outcome:  # where nothing happens, a tiny forecast has a tiny error
        smaller = min(smaller, 0.0)
        smaller_in_groups = min(smaller_in_groups, 0.0)
    elif features.relative_size(means, series, prediction) < c.SIZE_OFFSET:
        # LOG_SIZE cannot tell such predictions apart, so the series' usual one is out of date.
        smaller = max(smaller, c.EVIDENCE_OF_SIZE)

    weight = features.weight_in_series(means)
    _add(watched, entries[-1], weight * larger, weight * smaller)
    # If every series goes wrong at once, each of them should fail before their groups do. So a row
    # counts in full only if the fault is plainly a group's: it is gross where the last row was not,
    # or what is expected lies grossly above the series' usual error.
    is_gross = abs(error - centre) > c.GROSS_CHANGE * max(lasting, unit)
    stands_out = is_gross and not watched[_LAST_WAS_GROSS]
    is_inflated = abs(centre) + lasting > c.GROSS_CHANGE * unit
    if not (stands_out or is_inflated):
        weight /= 1 + c.GROUP_PATIENCE * (features.series_count(means) - 1)
    watched[_LAST_WAS_GROSS] = is_gross
    for group in entries[:-1]:
        _add(watched, group, weight * larger, weight * smaller_in_groups)

    if error:
        turned = (error > centre) != (features.fast_bias(means, series) > centre)
        memory = min(features.outcomes(means) + c.FIRST_TURNS, c.TURN_MEMORY)
        watched[_TURNS] += (turned - watched[_TURNS]) / memory


@round_kernel
def _novelty(watched: Floats) -> float:
    """What one row is worth. Errors that come in runs say the same thing many times over."""
    turns = min(watched[_TURNS], 0.5)
    return max(turns / (1 - turns), c.LEAST_NOVELTY)


@round_kernel
def compare(
    watched: Floats, error: float, expected: Expected, first_scale: float, weight: float
) -> None:
    """Strains all rows by how much worse the regressions do than they would have untaught."""
    if not error:  # where most errors are 0, any centre and any scale would look bad on those
        return
    excess = _loss(error - expected.centre, expected.scale) - _loss(error, first_scale)
    evidence = features.within(excess, c.MOST_EXCESS_LOSS) - c.TOLERATED_LOSS
    watched[_ALL_ROWS] = max(watched[_ALL_ROWS] + weight * _novelty(watched) * evidence, 0.0)


@round_kernel
def _loss(error: float, scale: float) -> float:
    """Minus the log likelihood of a long-tailed (Lomax) distribution with the mean `scale`."""
    return math.log(scale) + 4 * math.log1p(abs(error) / (2 * scale))


@round_kernel
def _for_larger(ratio: float, novelty: float) -> float:
    """The evidence in an error of `ratio` times the expected size. A gross one counts in full."""
    evidence = min(_log_likelihood_ratio(ratio, c.CHANGE_OF_SIZE), math.log1p(ratio))
    if ratio > c.GROSS_CHANGE:
        return min(evidence, c.MOST_EVIDENCE)
    return min(novelty * evidence, evidence)  # evidence against a change is never discounted


@round_kernel
def _for_smaller(ratio: float, novelty: float) -> float:
    moderate = _log_likelihood_ratio(ratio, 1 / c.CHANGE_OF_SIZE)
    evidence = max(moderate, _log_likelihood_ratio(ratio, 1 / c.GROSS_CHANGE))
    return evidence if ratio < 1 / c.GROSS_CHANGE else min(novelty * evidence, evidence)


@round_kernel
def _log_likelihood_ratio(ratio: float, mean: float) -> float:
    """Of an exponential distribution with this mean, against one with the mean 1."""
    return ratio * (1 - 1 / mean) - math.log(mean)


@round_kernel
def _add(watched: Floats, entry: int, larger: float, smaller: float) -> None:
    place = _ENTRIES + entry
    up = max(max(watched[place], 0.0) + larger, 0.0)
    if larger < 0:  # ordinary rows among the wild ones show that the fault lies elsewhere
        up /= 2
    down = max(max(-watched[place], 0.0) + smaller, 0.0)
    watched[place] = features.within(up if up >= down else -down, c.BREAKING_STRAIN)


@round_kernel
def stands_still(watched: Floats, entry: int) -> bool:
    """Whether an error of 0 is one of a run, and so tells of the feed and not of the forecast."""
    return watched[_ENTRIES + entry] <= -c.STILL_STRAIN


@round_kernel
def has_failed(watched: Floats, entry: int) -> bool:
    return abs(watched[_ENTRIES + entry]) >= c.BREAKING_STRAIN


@round_kernel
def failed_group(watched: Floats, groups: Ints, log_scales: Floats) -> int:
    """Which of a row's groups is to start afresh, or −1.

    Groups that overlap fail together. Of sets that are too wide, the group that widens them most is
    the cause. Otherwise it is the last that has failed, since the group of everyone comes first.
    """
    failed = -1
    for group in groups:
        if has_failed(watched, group):
            failed = group
    if failed >= 0 and watched[_ENTRIES + failed] < 0:
        for group in groups:
            if watched[_ENTRIES + group] < 0 and log_scales[group] > log_scales[failed]:
                failed = group
    return failed


@round_kernel
def all_have_failed(watched: Floats) -> bool:
    return watched[_ALL_ROWS] >= c.BREAKING_LOSS


@round_kernel
def relieve(watched: Floats, entries: Ints, share: float) -> None:
    """After this share of the log has failed. Where that happens often, it is the log's nature."""
    watched[_TURNS] *= 1 - c.WEAR * share
    for entry in entries:
        watched[_ENTRIES + entry] = 0.0


@round_kernel
def relieve_regressions(watched: Floats, groups: int) -> None:
    """The strains of the series stay."""
    for place in range(_ALL_ROWS, _ENTRIES + groups):
        watched[place] = 0.0
