"""Faults in a feed are named with their dates, and can be left out."""

import re

import numpy as np
import pandas as pd
import pytest

from tests.mvp_explorer.data.forecasts import forecast_log

pytestmark = pytest.mark.slow

EIA = ("--actual", "cleaned demand (MW)", "--horizon", "24")


@pytest.fixture
def play(run, tmp_path):
    def saved_and_run(log, *flags):
        log.to_csv(tmp_path / "log.csv", index=False)
        return run(tmp_path / "log.csv", *flags)

    return saved_and_run


def test_gaps_in_a_real_feed_are_named_and_can_be_left_out(run, shared):
    file = shared / "data/logs/eia_azps.csv"
    result = run(file, *EIA)
    (warning,) = result["warnings"]
    assert "is 0 in 264 rows" in warning and "2019-04-14 08:00 to 2019-04-19 07:00" in warning
    assert min(group["n"] for group in result["methods"]["split"]["groups"].values()) >= 50
    assert result["search"]["left_out"] == ["category"]
    mended = run(file, *EIA, "--leave-out", "stuck")
    assert not mended["warnings"] and mended["rounds"] == result["rounds"] - 264


def test_readings_that_stand_still_in_every_series_are_named_once(run):
    (warning,) = run("stuck_feed.csv")["warnings"]
    assert "“actual” stands still in 620 rows: 2022-04-10 to 2022-05-10." in warning


@pytest.mark.parametrize("value", [0, -9999, 1200.5])
@pytest.mark.parametrize("column", ["actual", "predicted"])
def test_one_series_that_sticks_is_named_and_only_its_rows_are_left_out(play, column, value):
    log = forecast_log(1200).assign(
        date=pd.date_range("2021-01-01", periods=400).repeat(3), region=["a", "b", "c"] * 400
    )
    stuck = (log["region"] == "b") & log["date"].between("2021-06-01", "2021-06-20")
    log.loc[stuck, column] = value
    (warning,) = play(log)["warnings"]
    assert f"“{column}”" in warning and "2021-06-01 to 2021-06-20." in warning
    kept = play(log, "--leave-out", "stuck")["table"]["row"]
    assert kept.tolist() == (log.index[~stuck] + 2).tolist()


@pytest.mark.parametrize("file", ["solar", "intermittent_items", "mostly_zero", "counts_near_zero"])
def test_values_that_rest_at_zero_by_nature_are_no_fault(run, file):
    assert not run(f"{file}.csv")["warnings"]


def test_a_plan_for_each_month_and_a_closed_shop_are_no_fault(play):
    log = forecast_log(900)
    monthly = log.groupby(log["date"].dt.to_period("M"))["predicted"].transform("first")
    assert not play(log.assign(predicted=monthly))["warnings"]
    log.loc[300:330, ["actual", "predicted"]] = 0
    assert not play(log)["warnings"]


@pytest.mark.parametrize("times", ["days", "hours", "steps", "none"])
def test_the_worst_stretch_says_where_it_lies_and_its_advice_removes_it(play, times):
    log = forecast_log(3000)
    log.loc[1500:1650, "actual"] += (
        np.random.default_rng(0).normal(0, 30, 151) * np.arange(151) ** 2
    )
    log["date"] = {
        "days": log["date"],
        "hours": pd.date_range("2021-01-01", periods=3000, freq="h"),
        "steps": np.arange(3000) + 7,
        "none": 0,
    }[times]
    log = log.drop(columns="date") if times == "none" else log
    result = play(log, "--scale", "shared")
    table = result["table"].query("phase == 'scored'")
    rolling = table["split_covered"].astype(float).rolling(200).sum()
    last = table["row"][rolling.idxmin()]
    assert f"rows {last - 199} to {last}." in result["said"]
    span = re.search(r"--leave-out (\S+)\)", result["said"])[1]
    mended = play(log, "--scale", "shared", "--leave-out", span)
    assert set(table["row"]) - set(mended["table"]["row"]) == set(range(last - 199, last + 1))


def test_a_day_stands_for_all_its_hours_and_leaves_the_horizon_as_it_was(play):
    log = forecast_log(1200).assign(date=pd.date_range("2021-01-01", periods=1200, freq="h"))
    flags = (
        "--horizon",
        24,
        "--leave-out",
        "2021-01-20 to 2021-01-21",
        "--leave-out",
        "2021-02-01",
    )
    result = play(log, *flags)
    assert "48 rows left out: 2021-01-20 to 2021-01-21" in result["said"]
    assert len(result["table"]) == 1200 - 72 and result["horizon"] == 24


@pytest.mark.parametrize(
    ("span", "cause"), [("last week", "is nothing to leave out"), ("5..9", "goes by dates")]
)
def test_a_span_that_cannot_be_read_is_refused(command, cases, span, cause):
    assert cause in command.refusal("run", cases / "rows_210.csv", "--leave-out", span)


def test_a_countdown_asks_when_its_outcomes_become_known(run):
    (warning,) = run("countdown.csv")["warnings"]
    assert "When do the outcomes really become known?" in warning
    assert not run("countdown.csv", "--horizon", "1")["warnings"]
    assert run("countdown.csv", "--horizon", "100")["methods"]["split"]["median_width"] > 50


@pytest.mark.parametrize("kind", ["time to arrival", "final price", "random walk"])
def test_outcomes_that_give_away_the_next_are_told_from_those_that_drift(play, kind):
    rng = np.random.default_rng(0)
    minutes = rng.integers(1, 30, 900).cumsum()
    trip = np.arange(900) // 30
    actual = {
        "time to arrival": pd.Series(minutes).groupby(trip).transform("max") - minutes + 5,
        "final price": rng.uniform(100, 900, 30)[trip],
        "random walk": 500 + rng.normal(0, 10, 900).cumsum(),
    }[kind]
    log = pd.DataFrame({"time": pd.Timestamp("2021-01-01") + pd.to_timedelta(minutes, "min")})
    log = log.assign(actual=actual, predicted=actual + rng.normal(0, 25, 900))
    warnings = " ".join(play(log)["warnings"])
    assert ("gives away the next" in warnings) == (kind != "random walk")
