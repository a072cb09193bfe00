import numpy as np
import pytest

from mvp_core.engine import log
from mvp_core.methods.registry import METHODS
from mvp_explorer.data.registry import data_set
from mvp_explorer.data.source import Context
from mvp_explorer.experiments.run import run
from mvp_explorer.lessons.presets import LANDING


@pytest.mark.parametrize(
    "settings", [LANDING, LANDING.with_data(data_set("mortgages"))], ids=["late", "classes"]
)
def test_a_run_that_reports_its_progress_plays_the_same_thresholds(settings, monkeypatch):
    settings = settings.changed(methods=tuple(METHODS))
    at_once = run(settings)
    monkeypatch.setattr(log, "_EVENTS_BETWEEN_REPORTS", 333)
    reports = []
    in_parts = run(settings, Context(lambda share, text: reports.append(text)))
    assert reports.count("Playing MVP") > 5
    for name, whole in at_once.runs.items():
        np.testing.assert_array_equal(in_parts.runs[name].raw_thresholds, whole.raw_thresholds)
