import json

import pandas as pd
import polars as pl
import pytest
from pptx import Presentation

import mvp_explorer as mx
from mvp_core import ACI, InputError
from mvp_explorer.experiments import storage
from mvp_explorer.lessons.presets import PRESETS
from tests.conftest import ROOT
from tests.mvp_explorer.data.forecasts import forecast_log

FILE = ROOT / "docs/tutorial/deliveries.csv"
KINDS = ("coverage", "thresholds", "widths", "calibration")


def check_against(printed, result):
    assert result.headline == printed["headline"] and result.unit == printed["unit"]
    assert list(result.summary.index) == list(printed["methods"])
    for name, figures in printed["methods"].items():
        numbers = {key: value for key, value in figures.items() if isinstance(value, int | float)}
        assert result.summary.loc[name, list(numbers)].to_dict() == numbers and len(numbers) > 9
        coverages = {group: each["coverage"] for group, each in figures["groups"].items()}
        assert result.groups[f"{name}_coverage"].to_dict() == coverages
        spots = result.weak_groups.query("method == @name")
        assert list(spots["condition"]) == [spot["condition"] for spot in figures["weak_groups"]]


@pytest.mark.parametrize(
    ("flags", "data", "keywords"),
    [
        ("--data flights", "flights", {}),
        ("--data stock --delta 0.2 --m 10", "stock", {"delta": 0.2, "m": 10}),
        (
            "--data scenario --set rounds=900 --set seed=2 --seed 2 --method aci --jitter",
            "scenario",
            {"rounds": 900, "seed": 2, "methods": ACI, "jitter": True},
        ),
        (
            "--data flights --seed 4 --set seed=4 --group airport --watch hour>20 --quartiles hour",
            "flights",
            {"seed": 4, "groups": "airport", "watch": ["hour>20"], "quartiles": "hour"},
        ),
        (f"{FILE}", FILE, {}),
        (
            f"{FILE} --scale shared --ignore weight",
            str(FILE),
            {"scale": "shared", "ignore": "weight"},
        ),
    ],
)
def test_it_gives_the_commands_figures(command, flags, data, keywords):
    check_against(command.json("run", *flags.split()), mx.run(data, **keywords))


def test_a_table_gives_the_figures_of_its_file_and_its_link_asks_for_that(command, tmp_path):
    log = forecast_log(900).rename(columns={"actual": "a", "predicted": "b"})
    log.to_csv(file := tmp_path / "log.csv", index=False)
    printed = command.json("run", file, "--actual", "a", "--predicted", "b")
    for table in (log.set_index("date"), pl.read_csv(file), log):
        check_against(printed, result := mx.run(table, actual="a", predicted="b"))
    assert len(result.rounds) == 900
    with pytest.raises(InputError, match="Give it as file="):
        mx.run(result.link())
    check_against(printed, mx.run(result.link(), file=log))


def test_saved_settings_open_and_keywords_are_laid_over_them(tmp_path):
    (file := tmp_path / "settings.json").write_text(storage.to_json(PRESETS["small-group"]))
    by_link = mx.run("http://localhost:8501/?preset=small-group")
    assert mx.run(file).summary.equals(by_link.summary)
    changed = mx.run(file, ["split"], {"late": "`round number` > 4000"}, 0.3)
    assert list(changed.groups.index) == ["Everyone", "late"]
    assert changed.summary.loc["split", "coverage"] == pytest.approx(0.7, abs=0.03)
    assert list(mx.run(file, groups=[]).groups.index) == ["Everyone"]


@pytest.mark.parametrize(
    ("data", "keywords", "message"),
    [
        ("fligts", {}, "no file “fligts”, and no data set"),
        ("https://localhost/log.csv", {}, "never fetched"),
        ([1, 2, 3], {}, "must be a table"),
        ("sorted", {"colour": 3}, "no option “colour”"),
        ("sorted", {"file": FILE}, "takes no file"),
        ("sorted", {"delta": 2}, "delta: must be less than 1"),
        ("sorted", {"methods": ["best"]}, "Choose at least one method, from mvp"),
        ("sorted", {"methods": [ACI()]}, "by its name or its class"),
        ("sorted", {"groups": [3]}, "A group is a column"),
        (forecast_log(400), {"horizon": 399}, r"\(horizon=; 0"),
    ],
)
def test_bad_input_is_refused_in_pythons_terms(data, keywords, message):
    with pytest.raises(InputError, match=message):
        mx.run(data, **keywords)


def test_a_fault_of_ones_own_is_a_warning_and_users_text_stays_text():
    class Failing:
        def predict(self, groups):
            raise KeyError("<i>")

        def update(self, score, threshold, groups): ...

    with pytest.warns(UserWarning, match="Your method Failing failed in test_runs.py"):
        result = mx.run("scenario", [Failing, "split"], **{"trait1.name": "<b>wet"})
    shown = result._repr_html_()
    assert "&lt;b&gt;wet" in shown and "&lt;i&gt;" in shown and "<b>wet" not in shown
    assert result.headline in repr(result) and list(result.summary.index) == ["split"]
    assert all("<b>wet" not in result.plot(kind).to_json(engine="json") for kind in KINDS)


@pytest.mark.parametrize("data", ["flights", "stock", "sorted", "digits", "scenario"])
@pytest.mark.parametrize("count", [1, 6])
def test_every_plot_is_a_valid_figure_with_no_title_and_a_named_axis(data, count):
    words = dict(zip(KINDS, ("Coverage", "Thresholds", "Mean width", "by width"), strict=True))
    result = mx.run(data, ["mvp", "aci", "split", "gcaci", "pogo", "tracker"][:count])
    for kind in KINDS:
        layout = json.loads(result.plot(kind).to_json())["layout"]
        titles = [axis["title"]["text"] for name, axis in layout.items() if "axis" in name]
        assert "title" not in layout and any(words[kind] in title for title in titles)


def test_the_plot_of_widths_holds_the_tables_figures_of_a_followed_group():
    result = mx.run("flights", ["mvp"])
    (bars,) = [trace for trace in result.plot("widths", "from JFK").data if trace.type == "bar"]
    width = result.groups.loc["from JFK", "mvp_mean_finite_width"]
    assert min(abs(bars.x - width)) < 1e-4
    with pytest.raises(InputError, match="no group “JFK”"):
        result.plot("widths", "JFK")


def test_it_writes_the_report_and_the_talk(tmp_path):
    result = mx.run(pd.read_csv(FILE))
    result.report(tmp_path / "report.html")
    result.talk(tmp_path / "talk.pptx")
    assert "MVP Explorer report" in (report := (tmp_path / "report.html").read_text("utf-8"))
    assert "fresh draws" not in report and len(Presentation(tmp_path / "talk.pptx").slides) > 5
    with pytest.raises(InputError, match=r"must end in \.html"):
        result.report(tmp_path / "deliveries.csv")
