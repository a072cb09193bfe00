import pytest
from mvp_explorer.datasets.regression import Regression

from mvp_core.errors import InputError
from mvp_explorer.data.source import Context
from mvp_explorer.experiments import tuning
from mvp_explorer.experiments.run import rerun, run, run_on
from mvp_explorer.experiments.sensitivity import KNOBS, Sweep, knob_values, settings_at
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.views.common.blocks import to_json
from mvp_explorer.views.export import tables
from mvp_explorer.views.sensitivity import advice
from mvp_explorer.views.sensitivity.one_knob import one_knob
from mvp_explorer.views.sensitivity.rivals import about_rivals, rivals_grid

SETTINGS = Settings(data=Regression(length=1500), methods=("mvp", "aci", "split", "gcaci"))


@pytest.mark.slow
@pytest.mark.parametrize("knob", KNOBS)
def test_every_row_of_a_sweep_equals_a_single_run(knob):
    stream = run(SETTINGS).setup.stream
    sweep = Sweep(SETTINGS, {knob: knob_values(knob, SETTINGS, stream, 3)}, seeds=2)
    table = sweep.table(Context())
    assert len(table) == 24
    for row in table.to_dict("records"):
        point = {knob: row[knob]}
        settings = settings_at(SETTINGS.changed(seed=row["seed"]), stream, point)
        single = run_on(settings.data.load(Context()), settings, point.get("length"))
        assert row["worst_group_error"] == single.summaries[row["method"]].worst_group_error
    assert KNOBS[knob] in to_json(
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
    assert tables.summary_json(rerun(run(SETTINGS), moved)) == tables.summary_json(run(moved))
    assert rerun(run(SETTINGS), moved.changed(warm_up=99)) is None


def test_an_oversized_grid_is_refused_with_its_cost():
    sweep = Sweep(SETTINGS, {"m": range(2, 1000), "r": range(1, 100)})
    with pytest.raises(InputError, match=r"3,952,080 runs.*about [\d,]+ seconds"):
        sweep.check(run(SETTINGS).setup.stream, 120)


def test_the_cost_of_refitting_at_every_row_is_counted_for_each_run():
    exact = Settings(data=Regression(exact_split=True))
    grid, stream = {"delta": [0.05, 0.1, 0.2, 0.3]}, run(Settings()).setup.stream
    Sweep(Settings(), grid, redraw=True).check(stream, 120)
    with pytest.raises(InputError, match="seconds"):
        Sweep(exact, grid, redraw=True).check(stream, 120)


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
