"""Calibrators and regressors that a release pickled, each with the ends that it gave next."""

import lzma
import pickle

import numpy as np
import pandas as pd
import pytest

from tests.conftest import ROOT
from tests.mvp_core.calibrator.shops import play_days, sales

LOG = sales(60).assign(low=lambda log: 0.9 * log.forecast, high=lambda log: 1.1 * log.forecast)
LATER = LOG[198:].replace("online", "phone")
FEATURES = ["forecast", "shop", "channel"]
RELEASED = pickle.loads(
    lzma.decompress((ROOT / "tests/saved/calibrators-c58c987.pickle.xz").read_bytes())
)


def go_on(case, calibrator):
    """All but the unfitted one await the outcomes of rows 180 to 198, some with a new label."""
    if case == "unfitted":
        return play_days(calibrator.fit(LOG[:120], "forecast", "sales"), LOG[120:])
    pending = pd.DataFrame({"ticket": range(60, 78)}, LOG.index[180:198])
    calibrator.update(pending[::-1], LOG.sales[180:198])
    if case == "two predictions":
        return calibrator.replay(LATER, ("low", "high"), "sales", date="date")
    return play_days(calibrator, LATER)


def assert_close(found, released):
    # Adaptive MVP's thresholds come from exp and log, whose last bit depends on the platform.
    np.testing.assert_allclose(np.asarray(found, float), released, rtol=1e-9)


@pytest.mark.parametrize("case", RELEASED["calibrators"])
def test_a_pickled_calibrator_goes_on_with_the_same_intervals(case):
    stored = RELEASED["calibrators"][case]
    calibrator = pickle.loads(stored["pickle"])
    assert repr(calibrator) == stored["repr"]
    pickled_again = pickle.loads(pickle.dumps(calibrator))
    for opened in (calibrator, pickled_again):
        assert_close(go_on(case, opened), stored["ends"])
        assert_close(opened.report(), stored["report"])


@pytest.mark.parametrize("case", sorted(RELEASED["calibrators"].keys() - {"unfitted", "function"}))
def test_a_pickled_calibrator_can_be_saved_and_loaded(case, tmp_path):
    stored = RELEASED["calibrators"][case]
    calibrator = pickle.loads(stored["pickle"])
    calibrator.save(tmp_path / "state.json")
    assert_close(go_on(case, type(calibrator).load(tmp_path / "state.json")), stored["ends"])


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
@pytest.mark.parametrize("case", RELEASED["regressors"])
def test_a_pickled_regressor_gives_the_same_intervals(case):
    stored = RELEASED["regressors"][case]
    regressor = pickle.loads(stored["pickle"])
    assert_close(regressor.predict_interval(LOG[FEATURES][300:]), stored["ends"])
