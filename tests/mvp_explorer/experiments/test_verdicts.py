from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from mvp_core.evaluation.metrics import STRETCH, rolling_coverage
from mvp_core.evaluation.verdicts import stretch_is_short
from mvp_core.scores.sets import Intervals
from mvp_core.scores.unit_interval import Ratio
from mvp_explorer.data.stream import Stream
from mvp_explorer.experiments.run import MethodRun, Result
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.setup import prepare
from mvp_explorer.views.explore.headline import headline_of


def covering(share, rounds):
    """A result whose only intervals miss evenly, and cover exactly this share."""
    outcomes = 2 * np.diff(np.floor(np.arange(rounds + 1) * (1 - share) + 1e-9))
    zeros = np.zeros(rounds)
    sets = Intervals(outcomes, zeros, zeros)
    stream = Stream("", "", sets, pd.DataFrame(index=range(rounds)), "", scale=Ratio(1))
    setup = prepare(Settings(), replace(stream, given=Intervals(outcomes, zeros - 1, zeros + 1)))
    return Result(Settings(), setup, {"given": MethodRun.play("given", setup, Settings())})


@pytest.mark.parametrize(
    ("share", "rounds", "short", "over_covered"),
    [
        (0.902, 2_000_000, False, False),
        (0.893, 200_000, False, False),
        (0.89, 200_000, False, False),
        (0.885, 200_000, True, False),
        (0.915, 200_000, False, True),
        (0.87, 200, False, False),
        (0.8, 200, True, False),
    ],
)
def test_a_gap_must_matter_as_well_as_be_beyond_chance(share, rounds, short, over_covered):
    verdict = covering(share, rounds).verdicts["given"]
    assert verdict.overall == pytest.approx(share)
    assert (verdict.short[0], verdict.over_covered[0]) == (short, over_covered)


def test_a_slight_gap_is_called_neither_waste_nor_chance():
    assert headline_of(covering(0.904, 200_000)).endswith("close to the 90% target overall.")


@pytest.mark.parametrize(("rounds", "too_small"), [(49, True), (50, False)])
def test_a_group_is_judged_once_five_misses_are_expected(rounds, too_small):
    assert covering(0.9, rounds).too_small[0] == too_small


@pytest.mark.parametrize("rounds", [300, 2000, 20_000])
def test_a_perfect_methods_stretch_is_seldom_called_short(rounds):
    hits = np.random.default_rng(0).random((400, rounds)) < 0.9
    lowest = [rolling_coverage(run, STRETCH)[STRETCH - 1 :].min() for run in hits]
    assert np.mean([stretch_is_short(stretch, rounds, 0.1) for stretch in lowest]) <= 0.08
