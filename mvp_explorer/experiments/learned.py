"""What the error model has learned of a run's errors, in words."""

import numpy as np

from mvp_core._support.arrays import Bools, Floats
from mvp_core._support.wording import listed, shortened
from mvp_core.scores.sets import ABOVE, BELOW, Intervals
from mvp_explorer.experiments.formats import amount, percent
from mvp_explorer.experiments.remembering import remembered
from mvp_explorer.experiments.setup import Setup

UNDER_EVERY_METHOD = "One error model lies under every method."
_LEAST_ROWS = 30
_MOST_ROWS = 50_000  # a sample is enough for these few figures
_CLEAR_RATIO = 1.3  # between the widths of two kinds of row
_CLEAR_GAIN = 0.9  # a bias is named if taking it off leaves less than this share of the errors
_PLAINER = 0.95  # a bias in percent must be better than one in the data's unit by this much


@remembered
def learned_line(setup: Setup) -> str:
    """Empty unless the scale is learned."""
    sets = setup.stream.sets
    if not isinstance(sets, Intervals) or sets.ends is None:
        return ""
    rounds = np.arange(setup.scored.start, setup.scored.stop)
    rounds = rounds[~sets.exact[rounds]]
    rounds = rounds[:: len(rounds) // _MOST_ROWS + 1]
    found = _findings(setup, sets, rounds) if len(rounds) >= _LEAST_ROWS else []
    if found:
        line = f"It learned that {listed(found)}."
    elif len(rounds) >= _LEAST_ROWS:
        line = "It found no clear bias, and no clear link between the errors and the forecast."
    else:
        line = "It had too few rounds to learn much."
    if exact := np.count_nonzero(setup.exact):
        line += f" Exact forecasts ({exact:,}) get a single point."
    return f"{UNDER_EVERY_METHOD} {line}"


def _findings(setup: Setup, sets: Intervals, rounds: np.ndarray) -> list[str]:
    assert sets.ends is not None
    widths = sets.ends[rounds, BELOW] + sets.ends[rounds, ABOVE]
    predictions = sets.centres[rounds]
    found = [
        _bias(sets.outcomes[rounds] - predictions, predictions, widths),
        _trend(np.abs(predictions), widths, "the forecast"),
    ]
    if setup.stream.horizons is not None:
        found.append(_trend(setup.stream.horizons[rounds], widths, "the horizon"))
    found.append(_hardest_group(setup, setup.membership[rounds], widths))
    return list(filter(None, found))


def _bias(errors: Floats, predictions: Floats, widths: Floats) -> str:
    def left(bias: Floats | float) -> float:
        return float(np.minimum(np.abs(errors - bias) / widths, 100).mean())

    # Skewed errors move the median away from 0 with no bias in the mean, so both must agree.
    mean = np.clip(errors / widths, -100, 100).mean()
    shift = float(np.median(errors))
    if mean * shift <= 0 or abs(mean) < abs(np.median(errors / widths)) / 2:
        return ""
    size = amount(abs(shift))
    remaining = left(shift)
    if (predictions > 0).all():
        share = float(np.median(errors / predictions))
        if share > -1 and left(share * predictions) < _PLAINER * remaining:
            size = percent(abs(share / (1 + share)), 0 if abs(share) > 0.02 else 1)
            remaining = left(share * predictions)
    if remaining > _CLEAR_GAIN * left(0.0):
        return ""
    return f"the forecast runs {size} too {'low' if shift > 0 else 'high'}"


def _trend(values: Floats, widths: Floats, name: str) -> str:
    low, high = np.quantile(values, [0.25, 0.75])
    if low == high:
        return ""
    ratio = np.median(widths[values >= high]) / np.median(widths[values <= low])
    if 1 / _CLEAR_RATIO < ratio < _CLEAR_RATIO:
        return ""
    return f"errors {'grow' if ratio > 1 else 'shrink'} with {name}"


def _hardest_group(setup: Setup, membership: Bools, widths: Floats) -> str:
    ratios = {
        group.name: np.median(widths[members]) / np.median(widths[~members])
        for group, members in zip(setup.groups, membership.T, strict=True)
        if group.protected and _LEAST_ROWS <= members.sum() <= len(members) - _LEAST_ROWS
    }
    if not ratios or max(ratios.values()) < _CLEAR_RATIO:
        return ""
    name = max(ratios, key=ratios.__getitem__)
    return f"errors are {ratios[name]:,.1f} times as large in “{shortened(name, 40)}” as elsewhere"
