from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from mvp_core.groups.group import one_per_value
from mvp_core.scores.sets import Intervals
from mvp_core.scores.unit_interval import Ratio
from mvp_core.timing import Clock
from mvp_explorer.data.stream import Stream, Timing
from mvp_explorer.experiments.run import MethodRun
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.setup import prepare


def flagged(seed, shock, half_width=1.6449, grouped=False, dated=True, days=150, series=30):
    """Whether fixed intervals for a standard normal outcome are called off target."""
    rng, day = np.random.default_rng(seed), np.arange(days).repeat(series)
    outcomes = shock * rng.normal(size=days)[day] + np.sqrt(1 - shock**2) * rng.normal(
        size=len(day)
    )
    zeros, known = np.zeros(len(day)), pd.DataFrame({"region": np.arange(len(day)) % 3})
    timing = Timing(Clock(day - 1, day, np.arange(len(day))), 1, "", (day,))
    stream = Stream("", "", Intervals(outcomes, zeros, zeros), known, "", scale=Ratio(1))
    stream = replace(
        stream,
        groups=one_per_value(known, "region") if grouped else (),
        timing=timing if dated else None,
        given=Intervals(outcomes, zeros - half_width, zeros + half_width),
    )
    settings = Settings(warm_up=0)
    setup = prepare(settings, stream)
    return not MethodRun.play("given", setup, settings).verdict.within_chance


@pytest.mark.slow
@pytest.mark.parametrize(("shock", "grouped"), [(0, False), (0.6, True), (0.9, False)])
def test_a_perfect_method_is_flagged_about_5_times_in_100(shock, grouped):
    assert 0.015 <= np.mean([flagged(seed, shock, grouped=grouped) for seed in range(400)]) <= 0.08


def test_rows_taken_as_independent_would_flag_it_most_times():
    assert np.mean([flagged(seed, 0.9, dated=False) for seed in range(100)]) > 0.5


def test_a_real_shortfall_is_still_flagged():
    assert np.mean([flagged(seed, 0.6, half_width=1.28) for seed in range(50)]) > 0.95
