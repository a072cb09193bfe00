import re

import pandas as pd
import pytest
from mvp_explorer.datasets.drift import Drift
from mvp_explorer.datasets.regression import Regression

from mvp_explorer.data.source import Context
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.sensitivity import Sweep
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.lessons.presets import LANDING
from mvp_explorer.views.common.style import round_ticks
from mvp_explorer.views.sensitivity import advice
from mvp_explorer.views.sensitivity.knob_map import KnobMap

SETTINGS = Settings(data=Regression(length=1500), methods=("mvp", "aci", "split", "gcaci"))


def test_m_matters_on_the_papers_regression_and_r_does_not():
    effects = [
        advice.effect_of(knob, advice.effect_sweep(Settings(), knob, 5, False).table(Context()))
        for knob in ("m", "r")
    ]
    assert advice.about_effects(effects) == "m matters here; r does not."


def test_a_small_error_bought_with_unbounded_sets_is_not_the_best():
    sweep = Sweep(Settings(data=Drift(), methods=("mvp",)), {"m": [2, 10, 1000]}, seeds=2)
    table = sweep.table(Context())
    medians = table.groupby("m").median(numeric_only=True)
    assert medians["worst_group_error"].idxmin() == 2 and medians.at[2, "unbounded_share"] > 0.2
    sentence = advice.about_one_knob(sweep, table, "worst_group_error")
    assert re.search(r"from [^(]*\(m = 10\)", sentence)


def test_where_every_point_has_unbounded_sets_their_share_is_named():
    sweep = Sweep(Settings(data=Drift(), methods=("mvp",)), {"m": [2], "r": [10, 1000]}, seeds=2)
    sentence = KnobMap(sweep, sweep.table(Context()), "worst_group_error", "mvp").headline()
    share = run(sweep.settings.changed(m=2)).summaries["mvp"].unbounded_share
    named = re.search(r"with (\d+)% of sets unbounded \(m = 2, r = 1,000\)", sentence)
    assert int(named[1]) == pytest.approx(100 * share, abs=3)


def test_the_headlines_figures_are_those_of_their_cells():
    sweep = Sweep(LANDING.changed(methods=("mvp",)), {"m": [30, 60], "eta": [50, 200]}, seeds=4)
    table = sweep.table(Context())
    drawn = KnobMap(sweep, table, "lowest_group", "mvp")
    cells = drawn.chart("minutes").data[0]["text"]
    sentence = drawn.headline()
    named = re.findall(r"([\d.]+%) at width [^(]*\(m = (\d+), η = (\d+)\)", sentence)
    assert len(named) == 2
    for figure, m, eta in named:
        assert cells[[50, 200].index(int(eta))][[30, 60].index(int(m))].removeprefix("≈ ") == figure


def test_the_best_coverage_comes_with_its_price():
    sweep = Sweep(LANDING.changed(methods=("mvp",)), {"m": [4, 40, 1000]}, seeds=1)
    width = run(sweep.settings.changed(m=4)).summaries["mvp"].mean_width
    sentence = advice.about_one_knob(sweep, sweep.table(Context()), "lowest_group")
    assert sentence.endswith(f"at width {width:.3g}, the widest of all (m = 4).")


@pytest.mark.parametrize(
    ("low", "high", "linear", "ticks"),
    [
        (2, 1000, False, [10, 100, 1000]),
        (1, 36, False, [1, 2, 5, 10, 20]),
        (1, 10**6, False, [1, 100, 10**4, 10**6]),
        (0.02, 0.5, True, [0.1, 0.2, 0.3, 0.4, 0.5]),
        (0, 2, True, [0, 1, 2]),
        (0, 0, True, [0]),
    ],
)
def test_ticks_are_round_numbers(low, high, linear, ticks):
    assert round_ticks(low, high, linear) == ticks


def test_the_suggestion_never_looks_at_the_later_half():
    medians = advice.medians_over_seeds(
        advice.trade_off_sweep(SETTINGS, 0.05, 2, False).table(Context())
    )
    blinded = medians.assign(**{name: 0 for name in medians if not name.startswith("early_")})
    assert advice.suggestion(medians) == advice.suggestion(blinded)


def test_a_files_own_intervals_do_not_leak_into_the_advice():
    table = advice.effect_sweep(SETTINGS, "m", 2, False).table(Context())
    mixed = pd.concat([table, table.assign(method="given", worst_group_error=0.5)])
    assert advice.effects_of({"m": mixed}) == advice.effects_of({"m": table})
