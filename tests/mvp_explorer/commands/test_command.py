import pandas as pd
import pytest

from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.settings import Settings
from tests.mvp_explorer.data.forecasts import as_csv, forecast_log

COLUMNS = ("--actual", "actual", "--predicted", "predicted")


@pytest.fixture
def log(tmp_path):
    (tmp_path / "log.csv").write_bytes(as_csv(forecast_log()))
    return tmp_path / "log.csv"


def test_the_json_agrees_with_the_per_round_table(command, log, tmp_path):
    out = tmp_path / "rounds.csv"
    found = command.json("run", log, *COLUMNS, "--group", "region", "--delta", 0.2, "--out", out)
    rounds = pd.read_csv(out).query("phase == 'scored'")
    assert found["rounds"] == len(rounds)
    assert list(found["methods"]) == ["adaptive", "mvp", "aci", "split"]
    for name, figures in found["methods"].items():
        inside = rounds.actual.between(rounds[f"{name}_lower"], rounds[f"{name}_upper"])
        assert figures["coverage"] == inside.mean() == rounds[f"{name}_covered"].mean()
        zurich = figures["groups"]["region = Zürich"]
        assert zurich["coverage"] == inside[rounds.region == "Zürich"].mean()


def test_the_default_output_is_a_readable_table(command, log):
    printed = command("run", log)
    assert "Split conformal" in printed and "region = Zürich" in printed


def test_unbounded_widths_are_null_in_json(command, log):
    split = command.json("run", log, "--delta", 0.0001)["methods"]["split"]
    assert (split["median_width"], split["unbounded_share"]) == (None, 1)


def test_saved_settings_keep_their_methods_on_a_file(command, log, tmp_path):
    (tmp_path / "saved.json").write_text(storage.to_json(Settings(data=Upload())), encoding="utf-8")
    found = command.json("run", log, "--settings", tmp_path / "saved.json")
    assert list(found["methods"]) == ["mvp", "aci", "split"]


def test_another_file_keeps_the_methods_that_were_chosen():
    chosen = Settings().with_data(Upload()).changed(methods=("gcaci",))
    assert chosen.with_data(Upload(order="shuffle")).methods == ("gcaci",)


def test_saved_settings_repeat_the_run(command, tmp_path):
    settings = Settings(m=12, seed=5)
    (tmp_path / "saved.json").write_text(storage.to_json(settings), encoding="utf-8")
    found = command.json("run", "--settings", tmp_path / "saved.json")
    assert found["methods"]["mvp"]["coverage"] == run(settings).summaries["mvp"].coverage


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--score", "price"], "no column “price”"),
        (["--actual", "actual", "--lower", "predicted"], "--lower and --upper"),
        ([*COLUMNS, "--group", "actual"], "known before the outcome"),
        ([*COLUMNS, "--group", "predicted"], "like an ID"),
        (["--delta", "2"], "delta"),
        (["--m", "many"], "--m"),
        (["--warm-up", "399"], "Shorten it"),
        (["--out", "report.pdf"], ".html"),
    ],
)
def test_a_refusal_is_one_message_and_status_2(command, log, flags, message):
    assert message in command.refusal("run", log, *flags)


def test_a_missing_file_is_refused_and_the_input_is_never_overwritten(command, log):
    assert "No such file" in command.refusal("run", log.with_name("other.csv"))
    command.refusal("run", log, "--out", log)
    assert log.read_bytes() == as_csv(forecast_log())


def test_a_sweep_agrees_with_a_run(command, log):
    runs = command.json("sweep", log, "--vary", "m=5,20", "--seeds", 2, "--method", "mvp")["runs"]
    assert [(row["seed"], row["m"]) for row in runs] == [(0, 5), (0, 20), (1, 5), (1, 20)]
    assert runs[1]["coverage"] == command.json("run", log, "--m", 20)["methods"]["mvp"]["coverage"]
    assert "Medians over 2 seeds" in command("sweep", log, "--vary", "eta", "--seeds", 2)


def test_set_gives_any_option_of_any_data_set(command):
    flags = ["--set", "rounds=3000", "--set", "seed=2", "--set", "trait3.name=night"]
    found = command.json("run", "--data", "scenario", *flags, "--set", "events=[]")
    assert (
        found["rounds"] + found["warm_up"] == 3000 and "night" in found["methods"]["mvp"]["groups"]
    )
    assert found != command.json("run", "--data", "scenario", *flags, "--set", "seed=3")
    found = command.json("run", "--data", "drift", "--set", "rounds=400", "--set", "change=drifts")
    assert found["rounds"] + found["warm_up"] == 400


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("rounds=5", "greater than or equal to 200"),
        ("shape=round", "must be 'normal', 'heavy-tailed'"),
        ("rounds", "NAME=VALUE"),
        ("traits=[a", "JSON"),
        ("colour=red", "The data set has trait1.name"),
    ],
)
def test_a_bad_assignment_names_the_limit(command, assignment, message):
    assert message in command.refusal("run", "--data", "scenario", "--set", assignment)
