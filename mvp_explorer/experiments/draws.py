"""A run on simulated data, repeated on fresh draws, to tell bad luck from a fault of the method."""

from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mvp_core._support.arrays import Bools, Floats
from mvp_core.evaluation.metrics import COVERED, FINITE, UNBOUNDED, WIDTH_SUM, rate
from mvp_core.evaluation.sweeps import in_parallel
from mvp_core.evaluation.verdicts import off_target_on_average
from mvp_explorer.data.source import Context
from mvp_explorer.data.stream import Stream
from mvp_explorer.experiments.cost import estimated_seconds
from mvp_explorer.experiments.run import run_on
from mvp_explorer.experiments.settings import Settings

DRAWS = 200
_DRAWS_PER_REPORT = 5


@dataclass(frozen=True)
class Spread:
    """How one method did over the draws so far."""

    tallies: Floats  # (draws, groups, 5)
    delta: float
    fault: str = ""  # of a user's method, if that has cost it any draws

    @cached_property
    def coverages(self) -> Floats:
        """(draws, groups), and NaN where a draw left a group empty."""
        return rate(self.tallies, COVERED)

    @cached_property
    def mean_coverage(self) -> Floats:
        return np.ma.masked_invalid(self.coverages).mean(axis=0).filled(np.nan)

    @cached_property
    def short(self) -> Bools:
        return off_target_on_average(self.coverages, self.delta) < -1

    @cached_property
    def over_covered(self) -> Bools:
        return off_target_on_average(self.coverages, self.delta) > 1

    @cached_property
    def mean_width(self) -> float:
        return float(rate(self.tallies[:, 0].sum(axis=0), WIDTH_SUM, FINITE))

    @cached_property
    def unbounded_share(self) -> float:
        return float(rate(self.tallies[:, 0].sum(axis=0), UNBOUNDED))


class _Draw(NamedTuple):
    """Each is by method."""

    tallies: dict[str, Floats]
    faults: dict[str, str]


def seconds_for_draws(settings: Settings, stream: Stream) -> float:
    """On one core."""
    return DRAWS * (settings.data.seconds_to_load() + estimated_seconds(settings, stream))


def many_draws(settings: Settings, context: Context) -> Generator[dict[str, Spread]]:
    """By method, all that is known after each few draws. The run's own draw is not among them."""

    def play(offset: int) -> _Draw:
        context.progress(len(found) / DRAWS, f"{len(found)} of {DRAWS} draws")
        drawn = settings.reseeded(offset, redraw=True)
        result = run_on(drawn.data.load(Context()), drawn)
        tallies = {method: each.group_tallies for method, each in result.summaries.items()}
        return _Draw(tallies, result.faults)

    found: list[_Draw] = []
    with closing(in_parallel(play, range(1, DRAWS + 1))) as draws:
        for draw in draws:
            found.append(draw)
            if len(found) % _DRAWS_PER_REPORT == 0:
                yield {name: _spread(found, name, settings.delta) for name in settings.methods}


def _spread(draws: list[_Draw], method: str, delta: float) -> Spread:
    tallies = np.array([draw.tallies[method] for draw in draws if method in draw.tallies])
    faults = [draw.faults[method] for draw in draws if method in draw.faults]
    if not faults:
        return Spread(tallies, delta)
    left_out = f"Of its {len(draws)} draws, {len(faults)} failed and are left out."
    return Spread(tallies, delta, f"{faults[0]} {left_out}")
