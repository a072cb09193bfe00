"""Forecast logs through the command: time, series, scales, sides and limits."""

import numpy as np
import pandas as pd
import pytest

from tests.mvp_explorer.data.forecasts import as_csv, forecast_log

A = ("--actual", "actual", "--predicted", "predicted")
SHARED = ("--scale", "shared")


@pytest.fixture
def case(shared):
    return lambda name: shared / f"data/cases/{name}.csv"


@pytest.fixture
def saved(tmp_path):
    def save(table):
        (tmp_path / "log.csv").write_bytes(as_csv(table))
        return tmp_path / "log.csv"

    return save


def said(found, words):
    return any(words in note for note in found["notes"])


def ends(forecast, method="mvp"):
    return forecast[f"{method}_lower"], forecast[f"{method}_upper"]


def test_a_panels_report_agrees_with_its_own_daily_forecasts(command, case, saved, tmp_path):
    log, flags = pd.read_csv(case("panel_same_date")), ("--warm-up", 100, "--method", "aci")
    found = command.json("run", case("panel_same_date"), *flags, "--out", tmp_path / "all.csv")
    assert (found["horizon"], found["scale"], found["columns"]["series"]) == (
        1,
        "learned",
        ["shop"],
    )
    rounds = pd.read_csv(tmp_path / "all.csv")
    for day in log.date.unique()[5::9]:
        then = saved(log[log.date <= day].assign(actual=log.actual.mask(log.date == day)))
        command("run", then, *flags, "--forecasts-out", tmp_path / "day.csv")
        forecasts, reported = pd.read_csv(tmp_path / "day.csv"), rounds[rounds.date == day]
        assert forecasts.aci_upper.tolist() == pytest.approx(
            reported.aci_upper.tolist(), nan_ok=True
        )
    flags += ("--gamma", 0.005, "--lookback", 100)
    found = command.json("run", case("panel_same_date"), *flags)
    peeking = command.json("run", case("panel_same_date"), *flags, "--horizon", 0)
    assert peeking["horizon"] == 0 and said(peeking, "could not have been had")
    assert peeking["methods"]["aci"]["unbounded_share"] < found["methods"]["aci"]["unbounded_share"]


@pytest.mark.parametrize(
    ("name", "made", "far"),
    [
        ("prophet_cv", "cutoff", "33–60 steps ahead"),
        ("hub_two_dates", "forecast_date", "4 steps ahead"),
    ],
)
def test_a_cutoff_is_honoured_and_far_steps_are_shown(command, case, name, made, far):
    found = command.json("run", case(name), *SHARED)
    assert found["columns"]["made"] == made and made in found["timing"] and said(found, made)
    groups = found["methods"]["split"]["groups"]
    assert groups[far]["coverage"] < 0.83 < 0.97 < groups["1 step ahead"]["coverage"]
    assert "made" not in command.json("run", case(name), "--made", "none")["columns"]


def test_a_column_of_steps_ahead_times_a_log_as_its_cutoff_would(command, case, saved):
    log = pd.read_csv(case("hub_two_dates"))
    by_steps = command.json("run", saved(log.drop(columns="forecast_date")))
    assert by_steps["columns"]["made"] == "horizon"
    assert by_steps["methods"] == command.json("run", case("hub_two_dates"))["methods"]


@pytest.mark.parametrize(
    ("name", "per_day"), [("step", 1), ("Lead time (h)", 24), ("daysAhead", 1), ("issued_at", 0)]
)
def test_other_spellings_of_a_cutoff_give_its_result(command, saved, name, per_day):
    log = forecast_log(600).assign(date=pd.date_range("2021-01-01", periods=200).repeat(3))
    # How many dates a cutoff lies before the log's first cannot be counted, so none is far back.
    ahead = np.minimum(np.tile([1, 2, 3], 200), np.arange(1, 201).repeat(3))
    cutoff = log.date - pd.to_timedelta(ahead, unit="D")
    expected = command.json("run", saved(log.assign(cutoff=cutoff)), *A)
    column = ahead * per_day if per_day else cutoff + pd.Timedelta(hours=6)
    found = command.json("run", saved(log.assign(**{name: column})), *A)
    assert found["columns"]["made"] == name and found["methods"] == expected["methods"]


def test_a_constant_horizon_is_honoured_and_an_unnamed_cutoff_is_pointed_out(command, saved):
    log = forecast_log()
    expected = command.json("run", saved(log), "--horizon", 7)["methods"]
    assert (
        command.json("run", saved(log.assign(horizon=7)), "--series", "none")["methods"] == expected
    )
    found = command.json("run", saved(log.assign(run=log.date - pd.Timedelta(days=7))))
    assert said(found, "“run” holds earlier dates")


def test_a_files_own_intervals_are_scored_untouched(command, case, tmp_path):
    found = command.json("run", case("prophet_cv"), "--out", tmp_path / "rounds.csv")
    scored = pd.read_csv(tmp_path / "rounds.csv").query("phase == 'scored'")
    log, given = pd.read_csv(case("prophet_cv")).iloc[scored.row - 2], found["methods"]["given"]
    assert given["coverage"] == log.y.between(log.yhat_lower, log.yhat_upper).mean()
    assert given["mean_width"] == pytest.approx((log.yhat_upper - log.yhat_lower).mean())
    runs = command.json("sweep", case("prophet_cv"), "--vary", "m=5", "--seeds", 1)["runs"]
    assert runs[-1]["method"] == "given" and runs[-1]["coverage"] == given["coverage"]


def test_each_series_gets_its_own_forecasts(command, case):
    forecasts = command.json("run", case("series_end_unevenly"))["forecasts"]
    assert sorted(row["series"] for row in forecasts) == ["a"] * 8 + ["b"] * 3
    assert all(ends(row)[0] < row["predicted"] < ends(row)[1] for row in forecasts)


def test_series_stacked_by_step_are_played_step_by_step(command, case, tmp_path):
    found = command.json("run", case("series_stacked_by_step"), "--out", tmp_path / "rounds.csv")
    assert found["columns"]["date"] == "ds" and found["columns"]["series"] == ["unique_id"]
    assert pd.read_csv(tmp_path / "rounds.csv").step[:6].tolist() == [1, 1, 2, 2, 3, 3]


def test_series_of_unlike_size_each_get_their_own_scale(command, case):
    groups = command.json("run", case("series_of_unlike_size"))["methods"]["split"]["groups"]
    assert all(abs(group["coverage"] - 0.9) < 0.03 for group in groups.values())
    assert groups["item = a"]["mean_width"] == pytest.approx(3.3, rel=0.1)
    for scale in ("auto", "relative"):
        found = command.json("run", case("shop_sizes"), *A, "--group", "shop", "--scale", scale)
        kiosk = next(row for row in found["forecasts"] if row["shop"] == "kiosk")
        # MVP's last threshold is one random draw among its buckets.
        assert ends(kiosk, "adaptive") == pytest.approx((3.4, 6.6), abs=0.3)


@pytest.mark.parametrize("scale", ["shared", "learned"])
def test_the_scale_survives_a_typo_growth_and_dust(command, case, scale):
    def methods(name):
        return command.json("run", case(name), *A, "--scale", scale)["methods"].values()

    adaptive, *others = (method["median_width"] for method in methods("typo_warm_up"))
    assert all(29 < width < 36 for width in others)
    assert adaptive == pytest.approx(next(iter(methods("typo_none")))["median_width"], rel=0.05)
    for name in ("errors_grow", "float_noise_warm_up"):
        assert all(m["unbounded_share"] < 0.01 and m["coverage"] > 0.86 for m in methods(name))
    assert said(command.json("run", case("errors_grow"), *A, *SHARED), "the scale follows them")


def test_a_typo_in_a_series_first_row_is_soon_forgotten(command, case, saved):
    log = pd.read_csv(case("series_of_unlike_size"))
    typo = log.assign(actual=log.actual.mask(log.index == 0, 1e6))
    groups = command.json("run", saved(typo))["methods"]["split"]["groups"]
    assert groups["item = a"]["mean_width"] == pytest.approx(3.3, rel=0.15)


def test_counts_get_a_floor(command, case):
    free = command.json("run", case("counts_near_zero"), *SHARED)
    cut = command.json("run", case("counts_near_zero"), *SHARED, "--floor", 0, "--ceiling", 1000)
    assert said(free, "--floor 0") and not said(cut, "--floor 0")
    assert ends(free["forecasts"][0])[0] < 0 == ends(cut["forecasts"][0])[0]
    assert cut["methods"]["mvp"]["coverage"] == free["methods"]["mvp"]["coverage"]


@pytest.mark.parametrize(("side", "open_end"), [("upper", "lower"), ("lower", "upper")])
def test_skewed_errors_get_one_sided_bounds(command, case, tmp_path, side, open_end):
    assert said(command.json("run", case("skewed_errors"), *SHARED), "--side upper")
    found = command.json("run", case("skewed_errors"), "--side", side, "--out", tmp_path / "r.csv")
    rounds = pd.read_csv(tmp_path / "r.csv").query("phase == 'scored'")
    inside = rounds.actual.between(rounds.split_lower, rounds.split_upper).mean()
    assert inside == found["methods"]["split"]["coverage"] == pytest.approx(0.9, abs=0.02)
    assert np.isinf(rounds[f"split_{open_end}"]).all()


def test_crossed_quantiles_are_noted_and_print_as_empty(command, case):
    printed = command("run", case("crossed_quantiles"))
    assert "in 33 of the rows" in printed and " empty" in printed and "NaN" not in printed


def test_forecasts_name_their_series_and_the_cut_is_said(command, case, tmp_path):
    out = tmp_path / "forecasts.csv"
    printed = command("run", case("forecasts_70"), *A, "--group", "shop", "--forecasts-out", out)
    assert "first 50 of 70" in printed and " S9 " in printed.partition("Forecasts:")[2]
    forecasts = pd.read_csv(out)
    assert len(forecasts) == 70 and forecasts.shop.nunique() == 10
    assert (forecasts.predicted == 100).all()


def test_a_short_history_is_explained(command, case):
    assert said(command.json("run", case("short_history")), "some hundreds of rows")


def test_true_classes_are_watched_by_default(command, case):
    found = command.json("run", case("rare_class"))
    assert found["methods"]["mvp"]["groups"]["true class 2"]["coverage"] < 0.5
    assert "true class" in found["headline"]
    assert "label = 2" in command("run", case("rare_class"), "--watch", "label")


REAL = {
    "seoul_temperature": (("Next_Tmax", "LDAPS_Tmax_lapse"), 1, {"series": ["station"]}),
    "statsforecast_cv": (("y", "AutoETS"), None, {"series": ["unique_id"], "made": "cutoff"}),
    "eia_azps": (("cleaned demand (MW)", "forecast demand (MW)"), 1, {"date": "date_time"}),
}


@pytest.mark.parametrize("name", REAL)
def test_real_logs_run_with_the_right_timing(command, shared, name):
    (actual, predicted), horizon, columns = REAL[name]
    log = shared / f"data/logs/{name}.csv"
    found = command.json("run", log, "--actual", actual, "--predicted", predicted)
    assert found["horizon"] == horizon and columns.items() <= found["columns"].items()
    assert found["methods"]["split"]["coverage"] == pytest.approx(0.9, abs=0.06)


def test_hours_are_known_and_watched(command, saved):
    log = saved(forecast_log(1200).assign(date=pd.date_range("2021-01-01", periods=1200, freq="h")))
    assert "18:00–23:59 (watched)" in command("run", log)
    assert len(command.json("run", log, "--group", "hour")["methods"]["mvp"]["groups"]) == 25


def test_distinct_dates_give_what_row_by_row_gives(command, saved):
    log = saved(forecast_log())
    assert (
        command.json("run", log)["methods"] == command.json("run", log, "--horizon", 0)["methods"]
    )


def test_where_keeps_some_rows(command, saved):
    log = forecast_log(900)
    kept = command.json("run", saved(log), *A, "--where", "region=007", "--where", "Region = na")
    assert said(kept, "of 900 rows with region = 007 or na")
    assert kept["methods"] == command.json("run", saved(log[log.region != "Zürich"]), *A)["methods"]


def test_a_series_with_no_history_borrows_a_scale_and_is_named(command, case, saved):
    log = pd.read_csv(case("series_of_unlike_size"))
    log.loc[len(log)] = [log.date.max(), "new", 1000, np.nan]
    found = command.json("run", saved(log))
    assert said(found, "No history yet for the series “new”")
    assert ends(found["forecasts"][0], "split") == pytest.approx((835, 1165), abs=45)


def test_a_sweep_of_the_horizon_agrees_with_runs(command, saved):
    log = saved(forecast_log())
    runs = command.json("sweep", log, "--vary", "horizon=1,20", "--seeds", 1, "--method", "aci")
    single = command.json("run", log, "--horizon", 20)["methods"]["aci"]
    assert runs["runs"][1]["mean_width"] == single["mean_width"] != runs["runs"][0]["mean_width"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--made", "cutoff"], "Row 9: the cutoff 2021-01-10"),
        (["--made", "none", "--horizon", 395], "The delay is too long"),
        (["--made", "none", "--floor", 1000], "is below the floor of 1000"),
        (["--made", "none", "--floor", 5, "--ceiling", 5], "must be below the ceiling"),
        (["--made", "none", "--scale", "series"], "--series"),
        (["--made", "none", "--series", "actual"], "has another role"),
        (["--where", "region=Bern"], "Its values are: 007, NA, Zürich"),
        (["--where", "region"], "COL=VALUE"),
    ],
)
def test_bad_input_is_refused_by_its_cause(command, saved, flags, message):
    log = forecast_log()
    log["cutoff"] = log.date + pd.to_timedelta(np.where(log.index == 7, 2, -2), unit="D")
    assert message in command.refusal("run", saved(log), *flags)
