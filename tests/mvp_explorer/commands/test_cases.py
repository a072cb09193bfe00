"""Files in the forms that users bring, each through the command."""

import re

import numpy as np
import pandas as pd
import pytest

from mvp_explorer.data.models import garch
from tests.mvp_explorer.data.forecasts import forecast_log

pytestmark = pytest.mark.slow

A = ("--actual", "actual", "--predicted", "predicted")


def groups(result):
    return {name: group["n"] for name, group in result["methods"]["split"]["groups"].items()}


@pytest.mark.parametrize(
    ("file", "flags", "first", "last", "note"),
    [
        ("quarters_newest_first", (), "1970-01-01", "2019-10-01", "date order"),
        ("unix_time_newest_first", (), "2021-09-12", "2022-02-07", "Unix seconds"),
        ("period_Jan-20", A, "2012-01-01", "2021-12-01", "as months"),
        ("period_20200131", A, "2020-01-01", "2020-04-29", "yyyymmdd"),
        ("year_month", A, "2012-01-01", "2021-12-01", "year + month"),
        ("time_ranges", (), "2022-05-01", "2022-05-04 23:00", "Time (CET)"),
        ("months_M", (), "2019-01-01", "2022-04-01", "“date”"),
        ("months_yyyymm", (), "2019-01-01", "2022-04-01", "yyyymm"),
        ("unix_microseconds", (), "2021-09-12", "2022-02-07", "Unix microseconds"),
        ("date_yyyymmddhhmm", A, "2020-01-01", "2020-01-05 23:00", "yyyymmddhhmm"),
        ("months_first_of", (), "2019-01-01", "2022-04-01", "evenly spaced"),
    ],
)
def test_rounds_are_played_in_date_order(run, file, flags, first, last, note):
    result = run(f"{file}.csv", *flags)
    dates = pd.to_datetime(result["table"]["date"])
    assert dates.is_monotonic_increasing and dates.is_unique
    assert (dates.iloc[0], dates.iloc[-1]) == (pd.Timestamp(first), pd.Timestamp(last))
    assert note in result["said"]


def test_a_clock_change_is_played_by_instant_with_hours_as_written(run, cases, tmp_path):
    log = pd.read_csv(cases / "clock_change.csv")
    log.sample(frac=1, random_state=0).to_csv(tmp_path / "mixed.csv", index=False)
    table = run(tmp_path / "mixed.csv")["table"]
    assert table["actual"].tolist() == log["actual"].tolist()
    assert table["hour"].tolist() == log["timestamp"].str[11:13].astype(int).tolist()


@pytest.mark.parametrize(
    ("file", "note"),
    [
        ("merged_labels.xlsx", "Merged cells in “region”"),
        ("merged_labels.csv", "“region” were filled"),
        ("merged_dates.csv", "“date” were filled"),
        ("total_per_date.csv", "80 rows left out: totals"),
        ("subtotals.xlsx", "3 rows left out: totals"),
        ("two_headers.csv", "Sales actual"),
        ("pretty.json", ""),
        ("zipped_folder.zip", ""),
    ],
)
def test_spreadsheets_give_216_rounds_in_three_regions(run, file, note):
    result = run(file, *A, "--group", "region")
    everyone, *regions = groups(result).values()
    assert (everyone, sum(regions), len(regions)) == (216, 216, 3)
    assert note in result["said"]


def test_guesses_can_be_turned_off(run):
    assert len(run("total_per_date.csv", *A, "--totals", "keep")["table"]) == 320
    assert len(run("merged_dates.csv", *A, "--fill-blanks", "never")["table"]) == 80


def test_a_dash_is_noted_and_can_be_zero(run):
    assert "--dash zero" in run("dash_zero.csv", *A)["said"]
    zeros = run("dash_zero.csv", *A, "--dash", "zero")
    assert (zeros["rounds"], zeros["forecasts"]) == (216, [])
    assert (zeros["table"]["actual"] == 0).sum() == 63


def test_a_word_is_missing_with_a_note(run):
    result = run("word_for_missing.csv")
    assert len(result["table"]) == 39
    assert "“EMPTY” in “actual” was read as missing (row 9)" in result["said"]


def test_stacked_headers_are_found_by_either_part(run, command, cases):
    whole, part = (
        run("yfinance_two_tickers.csv", "--prices", n) for n in ("Close BBB", "bbb close")
    )
    assert whole["methods"] == part["methods"]
    refusal = command.refusal("run", cases / "yfinance_two_tickers.csv", "--prices", "Close")
    assert "Close AAA, Close BBB" in refusal
    named = run("sktime_intervals.csv", "--actual", "y", "--lower", "lower", "--upper", "upper")
    bounds = ("--lower", "load 0.9 lower", "--upper", "load 0.9 upper")
    assert named["methods"] == run("sktime_intervals.csv", "--actual", "y", *bounds)["methods"]
    assert len(groups(run("two_headers.csv", *A, "--quartiles", "predicted"))) == 5


def test_any_of_a_thousand_columns_defines_a_group(run):
    assert len(groups(run("columns_1000.csv", *A, "--quartiles", "x990"))) == 5


def test_giveaways_are_found_among_many_columns(run, tmp_path):
    log = forecast_log(200)
    noise = pd.DataFrame(np.random.default_rng(1).integers(0, 99, (200, 300))).add_prefix("x")
    mended = log["actual"].mask(log.index % 7 == 0, 1e6)
    noise = noise.assign(
        x100=log["predicted"] - log["actual"], x200=mended, x250=log["actual"] / 1000
    )
    pd.concat([log, noise], axis=1).to_csv(tmp_path / "wide.csv", index=False)
    result = run(tmp_path / "wide.csv", *A)
    assert re.findall("“(x[0-9]+)” repeats the outcome", result["said"]) == ["x200"]
    assert result["search"]["left_out"] == ["x100", "x250"]


def test_a_label_that_saved_groups_lack_is_named(run, cases):
    saved = ("--settings", cases / "saved.json")
    assert "No group by “region” holds “East”" in run("new_label.csv", *saved)["said"]
    assert "No group" not in run("log.csv", *saved)["said"]


def test_a_price_100_times_off_is_named_and_left_out(run, cases):
    clean, slipped = run("prices_clean.csv"), run("price_100x_once.csv")
    row = pd.read_csv(cases / "price_100x_once.csv")["Close"].idxmax() + 2
    assert f"(row {row})" in slipped["said"] and "row" not in clean["said"]
    widths = [result["methods"]["split"]["mean_width"] for result in (clean, slipped)]
    assert widths[1] == pytest.approx(widths[0], rel=0.1)


def test_a_split_is_named_and_kept(run):
    result = run("close_and_adj_close.csv", "--prices", "Close")
    assert "“Close” jumps in row" in result["said"] and result["rounds"] == 449


@pytest.mark.parametrize("score", ["relative", "absolute"])
def test_tiny_moves_give_the_usual_result_scaled(run, score):
    flags = ("--prices", "--volatility-score", score, "--method", "mvp")
    tiny, usual = (run(f"prices_{size}_moves.csv", *flags) for size in ("tiny", "usual"))
    assert list(groups(tiny).values()) == list(groups(usual).values())
    for method, figures in usual["methods"].items():
        scaled = tiny["methods"][method]
        assert scaled["coverage"] == pytest.approx(figures["coverage"], abs=0.003)
        assert scaled["median_width"] == pytest.approx(1e-6 * figures["median_width"], rel=0.01)
    assert "converge" not in tiny["said"]


def test_fits_that_do_not_converge_are_counted(run, monkeypatch):
    monkeypatch.setattr(garch, "move_size", lambda returns: 1.0)
    assert re.search(
        "[1-9][0-9]* of 10 GARCH fits did not converge", run("prices_tiny_moves.csv")["said"]
    )


def test_prices_keep_their_groups_under_the_flag(run):
    flagged = groups(run("prices_clean.csv", "--prices"))
    assert flagged == groups(run("prices_clean.csv")) and len(flagged) == 5


def test_hours_are_called_hours_and_a_repeated_row_is_dropped(run, command, cases):
    hourly, repeated = run("prices_hourly.csv"), run("prices_repeated_row.csv")
    assert "after a calm hour (≤ 0.5%)" in groups(hourly)
    assert "400 hours" in command.refusal("run", cases / "prices_hourly.csv", "--window", 500)
    assert repeated["methods"] == hourly["methods"]
    assert "1 row left out: the same time and price" in repeated["said"]
