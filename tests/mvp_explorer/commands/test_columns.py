"""Which of a file's columns become groups, are searched, or are left out."""

import numpy as np
import pandas as pd
import pytest

from mvp_core import find_weak_groups
from tests.mvp_explorer.commands.test_cases import groups
from tests.mvp_explorer.data.forecasts import forecast_log

pytestmark = pytest.mark.slow


def test_a_residence_is_no_residual(run):
    rural = run("residence.csv")["methods"]["split"]["groups"]["residence_type = rural"]
    assert rural["coverage"] == pytest.approx(0.9, abs=0.03)
    assert "residents = 2" in groups(run("residents.csv", "--group", "residents"))


def test_honest_columns_with_suspicious_names_are_used(run):
    search = run("honest_names.csv")["search"]
    assert {"residual_sugar", "covered_area", "holiday_observed"} <= set(search["columns"])
    assert not run("honest_names.csv", "--target", "actual", "--feature", "residual_sugar")[
        "warnings"
    ]


def test_the_command_and_the_audit_leave_out_the_same_hit_flag(run, cases):
    result = run("hit_flag.csv")
    assert result["search"]["left_out"] == ["in_band"] and list(groups(result)) == ["Everyone"]
    with pytest.warns(UserWarning, match="in_band"):
        found = find_weak_groups(pd.read_csv(cases / "hit_flag.csv"), "actual", "lower", "upper")
    assert found.attrs["left_out"] == ["in_band"]


def test_the_model_that_came_closest_is_no_group(run):
    result = run("winner.csv")
    assert result["search"]["left_out"] == ["winner"] and "winner" not in result["headline"]


def test_what_the_user_names_is_used_with_a_warning_unless_it_is_the_outcome(
    run, command, tmp_path
):
    log = forecast_log(600)
    log = log.assign(error=log.actual - log.predicted, copy=log.actual)
    log.to_csv(file := tmp_path / "log.csv", index=False)
    result = run(file, "--actual", "actual", "--group", "error > 0")
    assert "error > 0" in groups(result) and "“error” seems to be known" in result["warnings"][0]
    assert "No group can use" in command.refusal(
        "run", file, "--actual", "actual", "--group", "copy"
    )


def test_a_median_is_no_outcome(run):
    result = run("median_as_outcome.csv")
    assert result["columns"]["actual"] == "visitors"
    assert result["methods"]["given"]["coverage"] == pytest.approx(0.27, abs=0.01)


def test_a_tiny_group_is_no_default_group_and_gives_no_headline_or_lowest_figure(
    run, command, cases
):
    result = run("tiny_groups.csv")
    assert min(groups(result).values()) >= 50 and "“rooms = 9”" in result["said"]
    asked = run("tiny_groups.csv", "--group", "rooms")
    assert asked["methods"]["split"]["groups"]["rooms = 9"]["coverage"] == 0
    assert "rooms" not in asked["headline"]
    printed = command("run", cases / "tiny_groups.csv", "--group", "rooms", "--method", "split")
    scores = next(line for line in printed.splitlines() if line.startswith("Split conformal  "))
    assert float(scores.split()[3].rstrip("%")) > 85


def test_a_group_that_plainly_fails_is_named_though_few_misses_are_expected(run, tmp_path):
    rng = np.random.default_rng(0)
    rare = np.arange(3000) % 15 == 0
    actual = rng.normal(size=3000) * np.where(rare, 8, 1)
    log = pd.DataFrame({"kind": np.where(rare, "rare", "usual"), "actual": actual})
    log.assign(lower=-2.7, upper=2.7).to_csv(tmp_path / "log.csv", index=False)
    result = run(tmp_path / "log.csv", "--delta", "0.01")
    assert "of “kind = rare”" in result["headline"] and "too few rounds" not in result["said"]


def test_machines_are_labels(run):
    found = run("id_range.csv")["methods"]["given"]["weak_groups"]
    assert sorted(spot["name"] for spot in found) == ["machine_id = 111", "machine_id = 113"]


def test_the_dates_own_month_and_year_are_no_groups_by_any_name(run, tmp_path):
    assert list(groups(run("date_parts.csv"))) == ["Everyone"]
    log = forecast_log(1500)
    dates = log["date"].dt
    log = log.assign(Monat=dates.month_name(), fy=dates.year, weekend=1 * (dates.day_of_week > 4))
    log.to_csv(tmp_path / "log.csv", index=False)
    columns = {name.split(" = ")[0] for name in groups(run(tmp_path / "log.csv"))}
    assert columns == {"Everyone", "region", "weekend"}


def test_a_table_of_classes_has_default_groups_but_none_of_its_own_guess(run, cases, tmp_path):
    table = pd.read_csv(cases / "class_groups.csv")
    table.assign(predicted=1 * (table["probability"] > 0.4)).to_csv(tmp_path / "t.csv", index=False)
    names = groups(run(tmp_path / "t.csv"))
    assert {"plan = monthly", "plan = yearly"} <= set(names)
    assert not any("predicted" in name for name in names)


def test_a_class_is_matched_to_the_column_that_holds_its_name(run, cases):
    table = run("class_suffix.csv")["table"]
    labels = pd.read_csv(cases / "class_suffix.csv")["true_class"]
    assert table["actual"].str.removesuffix("_move").tolist() == labels.tolist()


def test_a_long_code_is_written_as_it_was_given(command, cases, tmp_path):
    printed = command("run", cases / "item_codes.xlsx", "--forecasts-out", tmp_path / "f.csv")
    assert ",4006381333931," in (tmp_path / "f.csv").read_text() and " 4006381333931 " in printed


def test_a_code_too_long_for_a_float_survives_a_typed_file(run, tmp_path):
    log = forecast_log(600)
    log.assign(region=2**60 + np.arange(600) % 2).to_parquet(tmp_path / "log.parquet")
    assert f"region = {2**60 + 1}" in groups(run(tmp_path / "log.parquet"))


def test_a_search_counts_scored_rows(run):
    summary = run("rows_210.csv")["search"]["summary"]
    assert "200 scored rows" in summary and "189 rows are scored" in summary
