"""What there was for the error model to learn in a run's errors, in words."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Floats, Ints
from mvp_core._support.wording import counted, listed, shortened
from mvp_core.scores.sets import ABOVE, BELOW, Intervals
from mvp_explorer.experiments.formats import amount, percent
from mvp_explorer.experiments.patterns import LEAST_ROWS, Bias, Errors
from mvp_explorer.experiments.remembering import remembered
from mvp_explorer.experiments.setup import Setup

UNDER_EVERY_METHOD = "One error model lies under every method."
_TOO_FEW = "It had too few rounds to learn much."
_MOST_ROWS = 50_000  # a sample is enough for these few figures


class _Part(NamedTuple):
    """A protected group or a series."""

    name: str
    rows: Ints


@remembered
def learned_line(setup: Setup) -> str:
    """Empty unless the scale is learned."""
    sets = setup.stream.sets
    if not isinstance(sets, Intervals) or sets.ends is None:
        return ""
    rounds = np.arange(setup.scored.start, setup.scored.stop)
    rounds = rounds[~sets.exact[rounds]]
    if len(rounds) > _MOST_ROWS:  # every nth round could skip a whole series
        rounds = np.sort(np.random.default_rng(0).choice(rounds, _MOST_ROWS, replace=False))
    line = _findings(setup, sets, rounds) if len(rounds) >= LEAST_ROWS else _TOO_FEW
    if exact := np.count_nonzero(setup.exact):
        line += f" Exact forecasts ({exact:,}) get a single point."
    return f"{UNDER_EVERY_METHOD} {line}"


def _findings(setup: Setup, sets: Intervals, rounds: Ints) -> str:
    assert sets.ends is not None
    widths = sets.ends[rounds, BELOW] + sets.ends[rounds, ABOVE]
    dates = (*setup.timing.blocks, setup.clock.outcome_times)[0]
    errors = Errors(sets.outcomes[rounds], sets.centres[rounds], widths, dates[rounds])
    everyone = np.arange(len(rounds))
    if not errors.can_judge(everyone):
        return _TOO_FEW
    groups = [part for part in _groups(setup, rounds) if errors.can_judge(part.rows)]
    series = [part for part in _series(setup, rounds) if errors.can_judge(part.rows)]
    causes = {"the forecast": np.abs(sets.centres[rounds])}
    if setup.stream.horizons is not None:
        causes["the horizon"] = setup.stream.horizons[rounds]
    trends = {name: _trend(errors, values) for name, values in causes.items()}
    checked = {name: ratio for name, ratio in trends.items() if ratio is not None}
    bias, biased = _largest_bias(errors, everyone, groups + series)
    # A group's bias makes its errors large too, which would be the same finding twice.
    unbiased = [group for group in groups if group.name != biased]
    found = [
        bias,
        *(
            f"errors {'grow' if ratio > 1 else 'shrink'} with {name}"
            for name, ratio in checked.items()
            if ratio != 1
        ),
        _hardest_group(errors, everyone, unbiased),
    ]
    if any(found):
        return f"It learned that {listed(filter(None, found))}."
    return _nothing_clear(len(groups), len(series), list(checked))


def _groups(setup: Setup, rounds: Ints) -> list[_Part]:
    return [
        _Part(group.name, np.flatnonzero(members))
        for group, members in zip(setup.groups, setup.membership[rounds].T, strict=True)
        if group.protected and not members.all()
    ]


def _series(setup: Setup, rounds: Ints) -> list[_Part]:
    stream = setup.stream
    if stream.series is None:
        return []
    columns = [name for name in stream.columns.get("series", ()) if name in stream.features]
    parts = []
    for number, rows in pd.Series(rounds).groupby(stream.series[rounds]).indices.items():
        if LEAST_ROWS <= len(rows) < len(rounds):
            first = rounds[rows[0]]
            labels = [f"{column} = {stream.features[column].iloc[first]}" for column in columns]
            parts.append(_Part(", ".join(labels) or f"series {number}", np.asarray(rows)))
    return parts


def _largest_bias(errors: Errors, everyone: Ints, parts: list[_Part]) -> tuple[str, str]:
    """In words, and the name of its part, if any.

    It is the one that explains most, so that one series' bias is not taken for everyone's.
    """
    tried = [(errors.bias(everyone), "")]
    tried += [(errors.bias(rows, len(parts)), name) for name, rows in parts]
    found = [(bias, name) for bias, name in tried if bias is not None]
    if not found:
        return "", ""
    bias, name = max(found, key=lambda pair: pair[0].gain)
    words = f"the forecast runs {_size_of(bias)} too {'low' if bias.shift > 0 else 'high'}"
    return (f"{words} in {_quoted(name)}" if name else words), name


def _size_of(bias: Bias) -> str:
    if bias.share is None:
        return amount(abs(bias.shift))
    return percent(abs(bias.share / (1 + bias.share)), 0 if abs(bias.share) > 0.02 else 1)


def _trend(errors: Errors, values: Floats) -> float | None:
    """The errors at high values over those at low ones, if there are enough of both."""
    low, high = np.quantile(values, [0.25, 0.75])
    lowest = np.flatnonzero(values <= low)
    highest = np.flatnonzero((values >= high) & (values > low))
    if not errors.can_judge(lowest) or not errors.can_judge(highest):
        return None
    return errors.ratio(highest, lowest)


def _hardest_group(errors: Errors, everyone: Ints, groups: list[_Part]) -> str:
    largest = 1.0
    hardest = ""
    for name, rows in groups:
        others = np.delete(everyone, rows)
        if errors.can_judge(others):
            ratio = errors.ratio(rows, others, len(groups))
            if largest < ratio < math.inf:
                largest = ratio
                hardest = name
    if not hardest:
        return ""
    return f"errors are {largest:,.1f} times as large in {_quoted(hardest)} as elsewhere"


def _nothing_clear(groups: int, series: int, causes: list[str]) -> str:
    """Names only what was checked."""
    parts = [counted(groups, "group")] if groups else []
    parts += [f"{series:,} series"] if series else []
    line = "It found no clear bias overall"
    if parts:
        line += f" or in the {listed(parts)} with enough rounds"
    if causes:
        line += f", and no clear link between the errors’ size and {listed(causes, 'or')}"
    return f"{line}."


def _quoted(name: str) -> str:
    return f"“{shortened(name, 40)}”"
