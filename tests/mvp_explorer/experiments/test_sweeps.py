import numpy as np
import pandas as pd
import pytest
from mvp_explorer.datasets.regression import Regression

from mvp_core.errors import InputError
from mvp_explorer.data.source import Context
from mvp_explorer.experiments import tuning
from mvp_explorer.experiments.cost import estimated_seconds
from mvp_explorer.experiments.figures import quartiles
from mvp_explorer.experiments.run import MethodRun, rerun, run
from mvp_explorer.experiments.sensitivity import Sweep
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.setup import prepare
from mvp_explorer.experiments.sweep_knobs import knob_values, knobs_of, settings_at
from mvp_explorer.lessons.presets import LANDING
from mvp_explorer.views.common.blocks import to_json
from mvp_explorer.views.export.summary import summary_json
from mvp_explorer.views.sensitivity import advice
from mvp_explorer.views.sensitivity.one_knob import one_knob
from mvp_explorer.views.sensitivity.rivals import about_rivals, rivals_grid

SETTINGS = Settings(data=Regression(length=1500), methods=("mvp", "aci", "split", "gcaci"))


@pytest.mark.slow
@pytest.mark.parametrize("knob", knobs_of(SETTINGS))
def test_every_row_of_a_sweep_equals_a_single_run(knob):
    stream = run(SETTINGS).setup.stream
    values = [300, 700, 2000] if knob == "length" else knob_values(knob, SETTINGS, stream, 3)
    sweep = Sweep(SETTINGS, {knob: values}, seeds=2)
    table = sweep.table(Context())
    assert len(table) == 24
    for row in table.to_dict("records"):
        point = {knob: row[knob]}
        settings = settings_at(SETTINGS.changed(seed=row["seed"]), stream, point)
        setup = prepare(settings, settings.data.load(Context()))
        single = MethodRun.play(row["method"], setup, settings)
        assert row["worst_group_error"] == single.summary.worst_group_error
    assert sweep.title(knob) in to_json(
        one_knob(sweep, table, "lowest_stretch", 0.05, "y")
    ).encode().decode("unicode-escape")


@pytest.mark.parametrize("redraw", [False, True])
def test_seeds_change_the_data_only_when_they_say_so(redraw):
    sweep = Sweep(SETTINGS, {"m": [10]}, seeds=3, redraw=redraw)
    table = sweep.table(Context())
    assert table[table.method == "split"].mean_width.nunique() == (3 if redraw else 1)
    assert ("redraws the data" in advice.about_seeds(sweep)) == redraw


@pytest.mark.parametrize(
    "change", [{"m": 7}, {"delta": 0.3}, {"gamma": 0.1}, {"methods": ["pogo"]}]
)
def test_replaying_only_what_a_knob_affects_gives_the_full_result(change):
    moved = SETTINGS.changed(**change)
    assert summary_json(rerun(run(SETTINGS), moved)) == summary_json(run(moved))
    assert rerun(run(SETTINGS), moved.changed(warm_up=99)) is None


def test_an_oversized_grid_is_refused_with_its_cost():
    sweep = Sweep(SETTINGS, {"m": range(2, 1000), "r": range(1, 100)})
    with pytest.raises(InputError, match=r"3,952,080 runs.*about [\d,]+ seconds"):
        sweep.check(run(SETTINGS).setup.stream)


def test_the_cost_of_refitting_at_every_row_is_counted_for_each_run():
    exact = Settings(data=Regression(exact_split=True))
    grid, stream = {"delta": [0.05, 0.1, 0.2, 0.3]}, run(Settings()).setup.stream
    plain, refitted = (Sweep(settings, grid, redraw=True) for settings in (Settings(), exact))
    assert plain.estimated_seconds(stream) < 120 < refitted.estimated_seconds(stream)


def test_the_cost_counts_a_long_lookback_and_an_error_model():
    stream = run(LANDING).setup.stream
    learned = LANDING.changed(data=LANDING.data.changed(scale="learned"))
    usual = estimated_seconds(LANDING, stream)
    assert estimated_seconds(LANDING.changed(lookback=20_000), stream) > 4 * usual
    assert estimated_seconds(learned, stream) > 1.5 * usual


def test_a_sweep_is_the_same_work_whatever_the_present_value_of_its_knob():
    def key(**changes):
        return Sweep(SETTINGS.changed(**changes), {"m": [5, 10]}).key

    assert key(m=7) == key(m=90) != key(r=5)


def test_the_median_of_an_even_number_of_seeds_lies_between_two_and_keeps_infinity():
    table = pd.DataFrame({"m": [1, 1, 2, 2], "width": [1.0, 2.0, np.inf, np.inf]})
    assert quartiles(table, ["m"], "width")["median"].tolist() == [1.5, np.inf]


def test_a_rivals_step_is_chosen_on_the_earlier_half_and_judged_on_the_later():
    settings = SETTINGS.changed(lr=5)
    sweeps = tuning.step_sweeps(settings, run(settings).setup.stream, 5, 2, False)
    tables = {name: sweep.table(Context()) for name, sweep in sweeps.items()}
    found = {name: tuning.tuned(sweeps[name], tables[name], "lowest_group") for name in sweeps}
    assert [own.knob for own in found.values()] == ["m", "gamma", None, "lr", "lr"]
    gcaci = found["gcaci"]
    assert gcaci.now["unbounded_share"] > 0.1 > gcaci.best["unbounded_share"]
    single = run(settings.changed(lr=float(gcaci.values[1]))).runs["gcaci"].scored.covered
    assert gcaci.best["coverage"] == pytest.approx(single[len(single) // 2 :].mean())
    blinded = tables["gcaci"].assign(**{c: 0 for c in tables["gcaci"] if c.startswith("late_")})
    assert tuning.tuned(sweeps["gcaci"], blinded, "lowest_group").values == gcaci.values
    mvp = found["mvp"].best
    quoted = f"{mvp['lowest_group']:.1%} at width {mvp['mean_width']:.3g}."
    assert about_rivals(found, "lowest_group", 0.9).endswith(quoted)
    assert "no step" in to_json(rivals_grid(found, "lowest_group", 0.9, "y"))
