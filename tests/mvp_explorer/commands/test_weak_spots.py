"""No all clear without a search, and no group from a column that was made from the outcome."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from mvp_core.groups.group import group_where
from mvp_explorer.data.source import Context
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.settings import Settings

MARKUP = "<img src=x>"


@pytest.fixture
def case(shared):
    return lambda name: shared / "data/cases" / f"{name}.csv"


@pytest.fixture
def log(tmp_path):
    """Sound intervals, but for a shop whose errors are `spread` times as large."""

    def save(rows=3000, spread=1.0):
        random = np.random.default_rng(0)
        shop = random.choice(["a", "b", MARKUP], rows)
        forecast = random.uniform(50, 150, rows).round(1)
        errors = random.normal(size=rows) * np.where(shop == MARKUP, spread, 0.75)
        table = pd.DataFrame({"shop": shop, "actual": forecast + errors, "forecast": forecast})
        table.assign(lower=forecast - 1.7, upper=forecast + 1.7).to_csv(path, index=False)
        return path

    path = tmp_path / "log.csv"
    return save


def groups_of(result):
    return result["methods"]["split"]["groups"]


@pytest.mark.parametrize("name", ["errors_grow_with_forecast", "mostly_zero"])
def test_a_weak_range_of_forecasts_is_named_for_each_method_that_fails(
    command, case, name, tmp_path
):
    result = command.json("run", case(name), "--scale", "shared", "--out", tmp_path / "out.csv")
    assert "a group that nobody named" in result["headline"]
    table = pd.read_csv(case(name))
    for method in result["methods"].values():
        worst = method["weak_groups"][0]
        assert worst["columns"] == [result["columns"]["predicted"]]
        assert worst["n"] == len(table[result["warm_up"] :].query(worst["condition"]))
        assert worst["ci_low"] < worst["coverage"] < worst["ci_high"] < 0.8


def test_a_files_own_intervals_are_searched_and_the_report_says_so(command, log, tmp_path):
    report = tmp_path / "report.html"
    flags = (log(spread=1.5), "--quartiles", "forecast")
    found = command.json("run", *flags, "--out", report)["methods"]["given"]["weak_groups"]
    assert [spot["condition"] for spot in found] == [f"shop == '{MARKUP}'"]
    assert f"“shop = {MARKUP}”, a group that nobody named" in command("run", *flags)
    html = report.read_text("utf-8")
    assert "a group that nobody named" in html and MARKUP not in html


def test_an_all_clear_says_what_was_searched_or_that_nothing_was(command, log):
    printed = command("run", log(spread=0.75))
    assert "A search of shop, forecast, lower and upper confirms no weak group" in printed
    short = command.json("run", log(rows=150))
    assert short["search"]["too_short"] and "every group" not in short["headline"]
    assert "too short to search" in command("run", log(rows=150))


def test_a_struck_column_is_neither_searched_nor_grouped_by(command, log):
    result = command.json("run", log(spread=3), "--ignore", "shop")
    assert "shop" not in result["search"]["columns"] and list(groups_of(result)) == ["Everyone"]
    assert "shopp" in command.refusal("run", log(), "--ignore", "shopp")


@pytest.mark.parametrize(
    ("name", "flags", "group", "at_most"),
    [
        ("coded_sex", ("--scale", "shared"), "SEX = 2", 0.65),
        ("two_regions", ("--predicted", "forecast", "--scale", "shared"), "region = south", 0.62),
        ("rare_event", ("--label", "label", "--class-score", "RAPS"), "true class 1", 0.22),
        ("rare_event", ("--group", "sex"), "true class 1", 0.22),
    ],
)
def test_the_group_that_fails_is_among_the_default_ones(command, case, name, flags, group, at_most):
    result = command.json("run", case(name), "--method", "split", *flags)
    assert groups_of(result)[group]["coverage"] < at_most and group in result["headline"]


def test_a_plan_is_grouped_by_product_and_region_once_each(command, case):
    result = command.json("run", case("plan_sheet"))
    columns = [name.partition(" = ")[0] for name in groups_of(result)]
    assert columns == ["Everyone", *["Product"] * 5, *["Region"] * 4]
    assert result["columns"]["series"] == ["Product", "Region"]


def test_a_verdict_on_the_error_is_left_out_unless_it_is_asked_for(command, case):
    result = command.json("run", case("verdict_column"))
    assert result["search"]["left_out"] == ["Status"] and list(groups_of(result)) == ["Everyone"]
    assert any("Left out" in note and "“Status”" in note for note in result["notes"])
    assert result["methods"]["adaptive"]["median_width"] > 150
    asked = command("run", case("verdict_column"), "--group", "Status")
    assert asked.startswith("Warning: “Status” seems to be known only with the outcome")


def test_no_model_is_fitted_on_the_complement_of_its_target(command, case):
    result = command.json("run", case("two_sided_probabilities"), "--target", "prob1_outcome")
    assert result["search"]["left_out"] == ["prob2_outcome"]
    assert result["methods"]["split"]["median_width"] > 0.5


def test_a_second_outcome_is_not_searched(command, shared):
    roles = ("--actual", "Next_Tmax", "--predicted", "LDAPS_Tmax_lapse", "--method", "split")
    search = command.json("run", shared / "data/logs/seoul_temperature.csv", *roles)["search"]
    assert search["left_out"] == ["Next_Tmin"] and "Present_Tmin" in search["columns"]


def test_settings_of_version_2_keep_the_default_groups_that_they_had(case):
    context = Context()
    file = context.add_file("coded_sex.csv", case("coded_sex").read_bytes())
    settings = {"data": {"kind": "upload", "files": [file.model_dump()]}}

    def groups(version):
        saved = {"format": storage.FORMAT, "version": version, "settings": settings}
        result = run(storage.from_json(json.dumps(saved).encode()), context)
        return [group.name for group in result.setup.groups]

    assert groups(2) == ["Everyone"]
    assert groups(3) == ["Everyone", "SEX = 1", "SEX = 2"]


def test_a_group_found_in_one_file_is_not_said_to_be_found_in_the_next(command, shared, tmp_path):
    first, second = (shared / f"data/cases/{name}.csv" for name in ("weak_by_age", "other_regions"))
    data = Upload(files=(Context().add_file(first.name, first.read_bytes()),))
    old = replace(group_where("age", "≥", 70.0), found=True)
    saved = tmp_path / "saved.json"
    saved.write_text(storage.to_json(Settings(data=data, groups=(old,))))
    assert "in hindsight" in command("run", first, "--settings", saved)
    assert "in hindsight" not in command("run", second, "--settings", saved)
