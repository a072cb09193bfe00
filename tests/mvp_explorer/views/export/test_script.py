import pytest
from mvp_explorer.datasets.airfoil import Airfoil
from mvp_explorer.datasets.digits import Digits
from mvp_explorer.datasets.flights import Flights
from mvp_explorer.datasets.mortgages import Mortgages
from mvp_explorer.datasets.regression import Regression
from mvp_explorer.datasets.stock import Stock

from mvp_core.groups.group import group_where
from mvp_core.methods.registry import METHODS
from mvp_explorer.data.source import Context
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.views.export.script import as_python
from tests.mvp_explorer.data.forecasts import as_csv, forecast_log

EVERY = Settings(methods=tuple(METHODS))


def promised(result, methods):
    return [f"{METHODS[n].cls.__name__}: {result.summaries[n].coverage:.3%}" for n in methods]


def test_the_script_for_a_users_file_runs_from_its_folder(tmp_path, monkeypatch, capsys):
    log = forecast_log(900).replace("Zürich", "'); exit('\n").rename(columns={"region": "score"})
    log["cutoff"] = log.date.dt.to_period("W").dt.start_time - log.date.diff().max()
    (tmp_path / "it's.csv").write_bytes(content := as_csv(log))
    context = Context()
    data = Upload(files=(context.add_file("it's.csv", content),), series=("score",), floor=0)
    result = run(EVERY.changed(data=data, delta=0.2, m=17), context)
    monkeypatch.chdir(tmp_path)
    exec(script := as_python(result), {})
    assert capsys.readouterr().out.splitlines() == promised(result, METHODS)
    assert "Calibrator(" in script and len(script.splitlines()) < 50


def test_the_script_on_scores_leaves_out_exact_forecasts(tmp_path, monkeypatch, capsys):
    log = forecast_log(900)
    log.loc[log.index % 3 == 0, ["actual", "predicted"]] = 0
    (tmp_path / "log.csv").write_bytes(content := as_csv(log))
    monkeypatch.chdir(tmp_path)
    context = Context()
    data = Upload(files=(context.add_file("log.csv", content),))
    result = run(EVERY.changed(data=data, frozen=True), context)
    exec(as_python(result), {})
    assert result.setup.exact.any()
    assert capsys.readouterr().out.splitlines() == promised(result, METHODS)


@pytest.mark.parametrize(
    "settings",
    [
        EVERY.changed(data=Flights()),
        EVERY.changed(data=Stock(refit=500, horizon=5), jitter=True, frozen=True),
        EVERY.changed(data=Airfoil(), seed=3),
        Settings(data=Regression(length=400)),
        EVERY.changed(data=Flights(), groups=(group_where("date", "<", "2013-07-01"),)),
        EVERY.changed(data=Flights(scale="learned")),
        EVERY.changed(data=Airfoil(scale="learned")),
        EVERY.changed(data=Mortgages(never_empty=True, horizon=9)),
        EVERY.changed(
            data=Digits(),
            groups=(group_where("true class", "is", "8"), group_where("confidence", "<", 0.7)),
        ),
    ],
    ids=lambda settings: settings.data.kind,
)
def test_the_script_prints_the_runs_coverage(settings, capsys):
    result = run(settings)
    exec(script := as_python(result), {})
    methods = ["mvp", "aci"] if result.setup.stream.holdout else METHODS
    assert capsys.readouterr().out.splitlines() == promised(result, methods)
    assert ("Split conformal is left out" in script) == bool(result.setup.stream.holdout)
