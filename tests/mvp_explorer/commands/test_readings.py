"""A table that can be read in another way is asked about, and doubtful timing stands on top."""

import json
import shlex

import numpy as np
import pandas as pd
import pytest
from mvp_explorer.datasets.state_shift import StateShift

from mvp_explorer.data.source import Context
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.run import run
from tests.mvp_explorer.data.forecasts import forecast_log


@pytest.fixture
def case(shared):
    return lambda name: shared / "data/cases" / f"{name}.csv"


@pytest.fixture
def saved(tmp_path):
    def save(table):
        table.to_csv(tmp_path / "log.csv", index=False)
        return tmp_path / "log.csv"

    return save


def offers(refusal):
    return refusal.strip().partition("Choose with: ")[2].split("; or ")


NET, LASSO = (f"--actual 'Real price' --predicted {name}" for name in ("Net", "Lasso"))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("price_with_forecasts", [NET, LASSO, "--prices 'Real price'"]),
        ("price_with_forecasts_negative", [NET, LASSO]),
        ("outcome_by_its_own_name", ["--actual Popularity --predicted prediction"]),
        ("risk_by_its_own_name", ["--label relapse --probability relapsepredmodel"]),
        ("run_date_and_lead_hours", [f"--lead-after-date {u}" for u in ("hours", "days", "no")]),
    ],
)
def test_the_likely_readings_are_offered_and_each_runs(command, case, name, expected):
    assert offers(command.refusal("run", case(name))) == expected
    for flags in expected:
        assert command.json("run", case(name), "--method", "split", *shlex.split(flags))["rounds"]


def test_points_are_not_taken_as_scores_and_draws_are_named(command, case):
    first = offers(command.refusal("run", case("match_points")))[0]
    assert first == "--label result1 --probability win_prob1"
    assert "0.5 (52 rows)" in command.refusal("run", case("match_points"), *first.split())
    decided = ("--where", "result1=0.0", "--where", "result1=1.0")
    found = command.json("run", case("match_points"), *first.split(), *decided)
    assert found["rounds"] + found["warm_up"] == 900 - 52


def test_a_decision_is_no_score(command, case):
    assert "need probabilities" in command.refusal("run", case("score_and_label"))


def test_settings_that_were_saved_before_the_question_are_not_asked_it(case):
    context = Context()
    file = context.add_file("log.csv", case("price_with_forecasts").read_bytes())
    settings = {"data": {"kind": "upload", "files": [file.model_dump()]}}
    stored = json.dumps({"format": storage.FORMAT, "version": 2, "settings": settings})
    assert "price" in run(storage.from_json(stored.encode()), context).setup.stream.columns


def test_samples_are_one_forecast(command, case, tmp_path):
    found = command.json("run", case("sample_rows"), "--out", tmp_path / "out.csv")
    assert found["rounds"] + found["warm_up"] == 112
    medians = command.json("run", case("sample_rows"), "--predicted", "predicted")
    assert medians["rounds"] == found["rounds"]
    assert any("1,792 rows were taken as samples" in note for note in found["notes"])


def test_a_label_of_na_is_missing(command, case):
    assert any("5 rows left out" in note for note in command.json("run", case("label_na"))["notes"])


@pytest.mark.parametrize(
    ("column", "form"),
    [("lead", "d{}"), ("lead", "{} days"), ("when", "t+{}"), ("when", "h={}"), ("horizon", "H{}")],
)
def test_leads_in_words_are_leads(command, case, saved, column, form):
    log = pd.read_csv(case("lead_as_number"))
    worded = log.assign(lead=log.lead.map(form.format)).rename(columns={"lead": column})
    expected = command.json("run", case("lead_as_number"))["methods"]
    assert command.json("run", saved(worded))["methods"] == expected


def test_leads_in_hours_on_daily_dates_are_spans_of_time(command, case, saved):
    log = pd.read_csv(case("lead_as_number"))
    worded = command.json("run", saved(log.assign(lead=(24 * log.lead).map("{}h".format))))
    plain = log.assign(lead=24 * log.lead).rename(columns={"lead": "lead hours"})
    assert worded["methods"] == command.json("run", saved(plain))["methods"]
    assert "neither dates nor leads" in command.refusal(
        "run", saved(log.assign(kind="soon")), "--made", "kind"
    )


def test_an_outcome_after_its_date_is_timed_as_with_a_cutoff(command, case, saved):
    log = pd.read_csv(case("run_date_and_lead_hours"))
    made = pd.to_datetime(log.date.astype(str))
    spelled_out = log.assign(cutoff=made, date=made + pd.to_timedelta(log.leadtime, "h"))
    expected = command.json("run", saved(spelled_out.drop(columns="leadtime")))
    found = command.json("run", case("run_date_and_lead_hours"), "--lead-after-date", "hours")
    for figure in ("coverage", "mean_width"):
        assert found["methods"]["adaptive"][figure] == expected["methods"]["adaptive"][figure]


LOG = forecast_log(600)
WEEK = pd.Timedelta(days=7)


@pytest.mark.parametrize(
    ("log", "flags", "words"),
    [
        (LOG.assign(window_start=LOG.date - WEEK), (), "“window_start” holds earlier dates"),
        (LOG.assign(valid=LOG.date + WEEK), ("--date", "date"), "“valid” holds later dates"),
        (
            LOG.loc[LOG.index.repeat(2)].assign(
                predicted=lambda log: log.predicted + np.arange(1200) % 2 / 7
            ),
            (),
            "several rows with the same “actual”",
        ),
        (
            LOG.assign(date=LOG.date.dt.to_period("W").dt.start_time),
            ("--series", "region"),
            "repeat a date",
        ),
    ],
)
def test_a_sign_of_wrong_timing_stands_above_the_result(command, saved, log, flags, words):
    first_line = command("run", saved(log), *flags).partition("\n")[0]
    assert first_line.startswith("Warning: ") and words in first_line
    assert not command.json("run", saved(log), *flags, "--made", "none")["warnings"]


def test_a_days_orders_get_no_warning_and_every_note_comes_before_the_tables(command, saved, case):
    orders = LOG.assign(date=LOG.date.dt.to_period("W").dt.start_time)
    assert not command.json("run", saved(orders))["warnings"]
    above = command("run", case("merged_labels")).partition("Lowest stretch")[0]
    assert above.startswith("Warning: Blanks in “region” were filled")
    assert all(note in above for note in command.json("run", case("merged_labels"))["notes"])


@pytest.mark.parametrize(
    ("first", "title"), [(25, "Massachusetts to Texas"), (48, "Texas to Mass")]
)
def test_the_first_census_file_is_home_and_only_workers_count(first, title):
    rng = np.random.default_rng(0)
    context = Context()
    files = []
    for state in sorted((25, 48), key=lambda code: code != first):
        people = pd.DataFrame({"PINCP": rng.uniform(200, 9e4, 20 * state), "ST": state, "AGEP": 40})
        people = people.assign(SEX=1 + people.index % 2, RAC1P=1, WKHP=40 * (people.index >= 100))
        files.append(context.add_file(f"{state}.csv", people.to_csv(index=False).encode()))
    stream = StateShift(origin="file", files=tuple(files)).load(context)
    assert title in stream.title
    assert len(stream) - stream.warm_up == 20 * (25 + 48 - first) - 100
