"""The error model under every method, on users' files and on request on built-in data."""

import numpy as np
import pandas as pd
import pytest
from mvp_explorer.datasets.flights import Flights

from mvp_explorer.data.source import Context
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.run import rerun, run
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.lessons.talk.story import Story
from mvp_explorer.views.common.blocks import to_json
from mvp_explorer.views.explore.page import VIEWS, View
from tests.mvp_explorer.data.forecasts import as_csv, forecast_log


@pytest.fixture
def scored(command, shared, tmp_path):
    """A case's JSON, and its scored rounds with Adaptive MVP's width."""

    def play(name, *flags):
        out = tmp_path / "rounds.csv"
        found = command.json("run", shared / f"data/cases/{name}.csv", "--out", out, *flags)
        rounds = pd.read_csv(out).query("phase == 'scored'")
        return found, rounds.assign(width=rounds.adaptive_upper - rounds.adaptive_lower)

    return play


def upload(log, **options):
    context = Context()
    data = Upload(files=(context.add_file("log.csv", as_csv(log)),), **options)
    return Settings().with_data(data), context


@pytest.mark.parametrize(
    ("name", "forecast", "right_width"),
    [
        ("solar", "forecast", 53),
        ("intermittent_items", "forecast", 49),
        ("mostly_zero", "predicted", 49),
    ],
)
def test_forecasts_of_0_get_a_point_and_widen_no_other_set(scored, name, forecast, right_width):
    found, rounds = scored(name)
    zero = rounds[forecast] == 0
    assert rounds.width[~zero].mean() == pytest.approx(right_width, rel=0.15)
    assert (rounds.width[zero] == 0).all()
    assert rounds.adaptive_covered[zero].tolist() == (rounds.actual[zero] == 0).tolist()
    assert f"Exact forecasts ({zero.sum():,})" in found["learned"]
    assert "more than needed" not in found["headline"]
    assert found["methods"]["adaptive"]["empty_share"] == 0


def test_the_result_says_what_was_learned_and_nothing_else(scored):
    found, rounds = scored("biased_forecast")
    assert found["learned"].endswith("It learned that the forecast runs 20 too low.")
    assert rounds.width.mean() == pytest.approx(3.3, rel=0.15)
    found, _ = scored("errors_grow_with_forecast")
    assert found["learned"].endswith("It learned that errors grow with the forecast.")
    assert not found["methods"]["adaptive"]["weak_groups"]
    assert "no clear bias" in scored("typo_none")[0]["learned"]
    assert scored("biased_forecast", "--scale", "shared")[0]["learned"] == ""


@pytest.mark.parametrize("scale", ["learned", "shared"])
def test_the_interval_score_is_that_of_the_exported_sets(scored, scale):
    found, rounds = scored("skewed_errors", "--scale", scale, "--delta", 0.2)
    misses = (
        rounds.actual - rounds.actual.clip(rounds.adaptive_lower, rounds.adaptive_upper)
    ).abs()
    score = (rounds.width + 10 * misses).mean()
    assert found["methods"]["adaptive"]["interval_score"] == pytest.approx(score)


def test_rivals_get_a_step_that_suits_a_thousand_rows_a_day(command, tmp_path):
    rng = np.random.default_rng(0)
    days = pd.date_range("2024-01-01", periods=40).repeat(1000)
    log = pd.DataFrame({"date": days, "forecast": 100.0, "actual": rng.normal(100, 5, len(days))})
    log.to_csv(path := tmp_path / "log.csv", index=False)
    found = command.json("run", path, "--method", "aci", "--method", "tracker")
    assert all(method["unbounded_share"] == 0 for method in found["methods"].values())
    assert found["methods"]["aci"]["coverage"] == pytest.approx(0.9, abs=0.01)
    assert any("1,000 outcomes are awaited at once" in note for note in found["notes"])
    published = command.json("run", path, "--method", "aci", "--gamma", 0.005)
    assert published["methods"]["aci"]["unbounded_share"] > 0.3


def test_a_moved_delta_gives_the_run_of_that_delta():
    settings, context = upload(forecast_log())
    moved = rerun(run(settings, context), settings.changed(delta=0.3))
    fresh = run(settings.changed(delta=0.3), context)
    for draw in VIEWS.values():
        assert to_json(draw(moved, View())) == to_json(draw(fresh, View()))


def test_the_talks_options_have_the_error_model_only_where_they_say_so():
    settings, context = upload(forecast_log(1500))
    settings = settings.changed(methods=("split", "mvp"))
    story = Story.about(settings, context)
    plain = run(settings.changed(data=settings.data.changed(scale="shared")), context)
    learned = run(settings, context)
    for option, result, method in [
        ("split", plain, "split"),
        ("mvp", plain, "mvp"),
        ("model", learned, "split"),
        ("mvp+model", learned, "mvp"),
    ]:
        assert np.array_equal(story.options[option].verdict.widths, result.verdicts[method].widths)


def test_settings_of_version_2_keep_their_scale():
    settings, context = upload(forecast_log())
    older = storage.to_json(settings).replace(f'"version": {storage.VERSION}', '"version": 2')
    older = older.replace('"from_version_2": false', '"from_version_2": true')
    assert run(storage.from_json(older.encode()), context).setup.stream.error_scale == "shared"
    assert run(settings, context).setup.stream.error_scale == "learned"


@pytest.mark.parametrize("data", ["flights", "regression", "drift", "stock", "income", "airfoil"])
def test_a_built_in_data_set_takes_the_error_model_on_request(command, data):
    found = command.json("run", "--data", data, "--scale", "learned", "--method", "adaptive")
    assert found["scale"] == "learned" and found["methods"]["adaptive"]["unbounded_share"] == 0
    assert found["methods"]["adaptive"]["coverage"] == pytest.approx(0.9, abs=0.02)


def test_built_in_data_keeps_its_own_scale_unasked(command):
    assert not run(Settings(data=Flights())).setup.has_error_model
    assert "does not apply" in command.refusal("run", "--data", "digits", "--scale", "learned")


def test_the_sets_recover_after_a_feed_has_stood_still_for_a_month(scored):
    _, rounds = scored("stuck_feed")
    later = rounds[rounds.date.between("2022-05-20", "2022-06-29")]
    assert later.width.median() < 1.3 * 3.3 and later.adaptive_covered.mean() > 0.85


def test_one_huge_forecast_changes_next_to_nothing(scored):
    def figures(name):
        _, rounds = scored(name)
        later = rounds[rounds["round"] > 1001]
        large = later[later.anchor > later.anchor.quantile(0.8)]
        return rounds.width.mean(), large.width.mean(), large.adaptive_covered.mean()

    assert figures("huge_forecast") == pytest.approx(figures("model_is_enough"), rel=0.01)


def test_gaps_in_a_real_feed_give_no_absurd_width(command, shared, tmp_path):
    out = tmp_path / "rounds.csv"
    flags = ("--actual", "cleaned demand (MW)", "--horizon", 24, "--out", out)
    found = command.json("run", shared / "data/logs/eia_azps.csv", *flags)
    rounds = pd.read_csv(out, low_memory=False).query("phase == 'scored'")
    for method in found["methods"]:
        widths = rounds[f"{method}_upper"] - rounds[f"{method}_lower"]
        assert widths[widths < np.inf].max() < 3 * rounds.actual.max()
