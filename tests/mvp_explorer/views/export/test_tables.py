import pytest

from mvp_explorer.data.registry import data_set
from mvp_explorer.experiments.run import run
from mvp_explorer.lessons.presets import LANDING
from mvp_explorer.views.export.tables import round_table
from tests.mvp_explorer.data.forecasts import as_csv, forecast_log, result_of


def test_each_round_has_its_prediction_once():
    log = forecast_log()
    for name in ("predicted", "forecast"):
        table = round_table(result_of(as_csv(log.rename(columns={"predicted": name}))))
        assert table["predicted"].tolist() == pytest.approx(log["predicted"].tolist())
        assert "predicted (data)" not in table


def test_a_classifiers_prediction_is_its_top_label():
    table = round_table(run(LANDING.with_data(data_set("digits"))))
    assert table["predicted"].tolist() == table["top guess"].astype(str).tolist()
