import json
import shutil

import pytest

from mvp_core.groups.group import group_where
from mvp_core.methods.registry import METHODS
from mvp_explorer.data.registry import data_set
from mvp_explorer.data.source import Context
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.lessons.presets import LANDING
from mvp_explorer.plugins.loading import load_plugin
from mvp_explorer.plugins.methods import OWN_METHODS
from mvp_explorer.plugins.sources import OWN_SOURCES
from mvp_explorer.views.export.script import as_python
from mvp_explorer.views.export.tables import group_table
from tests.conftest import ROOT
from tests.mvp_explorer.data.forecasts import as_csv, forecast_log

EVERY = Settings(methods=tuple(METHODS))


def check(script, result, capsys):
    exec(script, names := {})
    assert names["result"].groups.reset_index().equals(group_table(result))
    printed = capsys.readouterr().out
    assert all(f"{name}_mean_finite_width" in printed for name in result.runs)
    assert len(script.splitlines()) < 15


def test_the_script_for_a_users_file_runs_from_its_folder(tmp_path, monkeypatch, capsys):
    log = forecast_log(900).replace("Zürich", "'); exit('\n").rename(columns={"region": "score"})
    log["cutoff"] = log.date.dt.to_period("W").dt.start_time - log.date.diff().max()
    (tmp_path / "it's.csv").write_bytes(content := as_csv(log))
    context = Context()
    data = Upload(files=(context.add_file("it's.csv", content),), series=("score",), floor=0)
    settings = EVERY.changed(data=data, delta=0.2, m=17)
    monkeypatch.chdir(tmp_path)
    check(as_python(settings), run(settings, context), capsys)


@pytest.mark.parametrize(
    "settings",
    [
        LANDING,
        EVERY.changed(data=data_set("stock", refit=500, horizon=5), jitter=True, frozen=True),
        EVERY.changed(data=data_set("airfoil"), seed=3),
        EVERY.changed(data=data_set("regression", length=400)),
        EVERY.changed(data=data_set("digits"), groups=(group_where("true class", "is", "8"),)),
    ],
    ids=lambda settings: settings.data.kind,
)
def test_the_script_repeats_every_method_of_the_run(settings, capsys):
    script = as_python(settings)
    assert ("mx.run('flights'," in script) == (settings == LANDING)
    check(script, run(settings), capsys)


def test_the_script_loads_its_plug_in(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    load_plugin(shutil.copy(ROOT / "examples/mine.py", tmp_path / "my plug-in.py"))
    settings = Settings(data=data_set("shops"), methods=("Tracker", "aci"))
    settings = settings.with_options({"Tracker.step": 0.1, "shops.rounds": 500})
    script, result = as_python(settings), run(settings)
    OWN_METHODS.clear()
    OWN_SOURCES.clear()
    check(script, result, capsys)


@pytest.mark.parametrize(
    "saved",
    list(map(json.loads, (ROOT / "tests/saved/scripts.jsonl").read_text("utf-8").splitlines())),
    ids=lambda saved: saved["data"],
)
def test_a_script_over_the_library_alone_still_prints_its_runs_coverage(saved, capsys):
    exec(saved["script"], names := {})
    result = run(storage.from_token(names["LINK"]))
    assert capsys.readouterr().out.splitlines() == [
        f"{METHODS[name].cls.__name__}: {summary.coverage:.3%}"
        for name, summary in result.summaries.items()
    ]
