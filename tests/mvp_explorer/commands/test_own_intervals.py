"""A file's own intervals are judged on the rows that have them, at the level that they state."""

import numpy as np
import pandas as pd
import pytest

pytestmark = pytest.mark.slow


@pytest.fixture
def log():
    rng = np.random.default_rng(0)
    forecast = rng.uniform(50, 150, 1500)
    table = {
        "date": pd.date_range("2021-01-01", periods=1500),
        "shop": rng.choice(["a", "b"], 1500),
        "actual": forecast + rng.normal(0, 5, 1500),
        "forecast": forecast,
    }
    return pd.DataFrame(table).assign(lower=forecast - 6, upper=forecast + 6)


def saved(log, tmp_path):
    log.to_csv(tmp_path / "log.csv", index=False)
    return tmp_path / "log.csv"


def coverage(log):
    return log["actual"].between(log["lower"], log["upper"]).mean()


def test_blank_bounds_count_for_nothing(run):
    result = run("blank_bounds.csv")
    given = result["methods"]["given"]
    assert round(given["coverage"], 3) == 0.819 and given["unbounded_share"] == 0
    assert given["groups"]["Everyone"]["n"] == result["table"]["given_covered"].count() == 270
    assert "300 (rows 2, 4" in result["said"]
    assert result["headline"].startswith("Your intervals cover only 82%")


BLANKS = {
    "a whole group": lambda log: log["shop"] == "a",
    "all but the end": lambda log: log.index < 1440,
    "the end": lambda log: log.index > 700,
    "every seventh": lambda log: log.index % 7 == 0,
    "nine in ten": lambda log: log.index % 10 > 0,
}


@pytest.mark.parametrize("blank", BLANKS.values(), ids=BLANKS)
def test_every_output_judges_the_rows_that_have_bounds(run, command, log, tmp_path, blank):
    log.loc[blank(log), "upper"] = np.nan
    file = saved(log, tmp_path)
    expected = coverage(log[100:].dropna())
    assert run(file)["methods"]["given"]["coverage"] == pytest.approx(expected)
    command("run", file, "--out", tmp_path / "report.html")
    assert f"{expected:.1%}" in (tmp_path / "report.html").read_text()
    command("present", file, "--out", tmp_path / "talk.html")
    command("sweep", file, "--vary", "m=10,20", "--seeds", 1, "--out", tmp_path / "s.csv")
    swept = pd.read_csv(tmp_path / "s.csv").query("method == 'given'")
    assert swept["coverage"].tolist() == pytest.approx([expected] * 2)


@pytest.mark.parametrize("mark", ["", "N/A", "-"])
def test_bounds_are_found_though_they_are_missing_at_regular_steps(run, log, tmp_path, mark):
    log = log[:1200]
    log.loc[::3, ["lower", "upper"]] = np.nan
    log.to_csv(tmp_path / "log.csv", index=False, na_rep=mark)
    given = run(tmp_path / "log.csv")["methods"]["given"]
    assert given["coverage"] == pytest.approx(coverage(log[100:].dropna()))


@pytest.mark.parametrize("mark", ["", "N/A", "-"])
@pytest.mark.parametrize("newest_first", [False, True])
def test_bounds_are_found_though_they_begin_late(run, log, tmp_path, mark, newest_first):
    log.loc[:900, ["lower", "upper"]] = np.nan
    log[:: -1 if newest_first else 1].to_csv(tmp_path / "log.csv", index=False, na_rep=mark)
    given = run(tmp_path / "log.csv")["methods"]["given"]
    assert given["coverage"] == pytest.approx(coverage(log.dropna()))


def test_bounds_in_the_warm_up_alone_are_not_scored(run, log, tmp_path):
    log.loc[90:, ["lower", "upper"]] = np.nan
    result = run(saved(log, tmp_path))
    assert "given" not in result["methods"] and "too few of the scored rows" in result["said"]


def test_intervals_are_judged_at_the_level_that_they_state(run):
    result = run("own_80.csv")
    assert result["methods"]["given"]["target"] == pytest.approx(0.8)
    assert "only" not in result["headline"] and "80% for your intervals" in result["headline"]
    assert "(--delta 0.2)" in result["warnings"][0]
    assert not run("own_80.csv", "--delta", "0.2")["warnings"]


def test_intervals_that_state_more_are_held_to_more(run, log, tmp_path):
    log = log.assign(lower=log["forecast"] - 8.3, upper=log["forecast"] + 8.3)
    result = run(saved(log.rename(columns={"lower": "lo_99", "upper": "hi_99"}), tmp_path))
    assert result["headline"].startswith("Your intervals cover only 9")
    assert "not 99%" in result["headline"]


@pytest.mark.parametrize("word", ["inf", "Infinity", "∞", "1e308"])
@pytest.mark.parametrize("has_forecast", [True, False])
def test_infinite_ends_count_as_unbounded(run, log, tmp_path, word, has_forecast):
    log.loc[log.index % 20 == 5, "lower"] = -np.inf
    log.loc[log.index % 10 == 5, "upper"] = np.inf
    text = (log if has_forecast else log.drop(columns="forecast")).to_csv(index=False)
    (tmp_path / "log.csv").write_text(text.replace("inf", word), encoding="utf-8")
    given = run(tmp_path / "log.csv")["methods"]["given"]
    assert given["coverage"] == pytest.approx(coverage(log[100:]))
    assert given["unbounded_share"] == pytest.approx(0.1)
    assert given["mean_width"] == pytest.approx(12)


def test_an_end_that_is_always_infinite_gives_one_sided_intervals(run, log, tmp_path):
    log["lower"] = -np.inf
    given = run(saved(log, tmp_path), "--side", "upper")["methods"]["given"]
    assert given["coverage"] == pytest.approx(coverage(log[100:])) and not given["unbounded_share"]


def test_a_region_that_mirrors_the_shortfall_gives_way_to_the_age_that_causes_it(run):
    result = run("weak_by_age.csv")
    spot = result["methods"]["given"]["weak_groups"][0]
    assert spot["name"] == "age over 70" and "region" not in result["headline"]
    assert f"only {spot['coverage']:.0%} of “age over 70”" in result["headline"].split(".")[0]


@pytest.mark.parametrize("is_its_own", [True, False])
def test_a_group_is_blamed_only_for_a_shortfall_of_its_own(run, log, tmp_path, is_its_own):
    rng = np.random.default_rng(1)
    log["age"] = rng.integers(20, np.where(log["shop"] == "a", 100, 80))
    noise = np.where(log["age"] > 70, 12, 3.5) + 6 * is_its_own * (log["shop"] == "a")
    log["actual"] = log["forecast"] + rng.normal(0, noise)
    first = run(saved(log, tmp_path))["headline"].split(".")[0]
    assert ("shop = a" if is_its_own else "age over") in first
