"""Calibrators and regressors that a release pickled, each with the ends that it gave next."""

import lzma
import pickle

import numpy as np
import pandas as pd
import pytest

from tests.conftest import ROOT
from tests.mvp_core.estimators import test_labels as animals
from tests.mvp_core.estimators.shops import play_days, sales

LOG = sales(60).assign(low=lambda log: 0.9 * log.forecast, high=lambda log: 1.1 * log.forecast)
LATER = LOG[198:].replace("online", "phone")
FEATURES = ["forecast", "shop", "channel"]


def released(kind):
    return {
        f"{path.name.partition('.')[0]}: {case}": stored
        for path in sorted((ROOT / "tests/saved").glob("calibrators-*.pickle.xz"))
        for case, stored in pickle.loads(lzma.decompress(path.read_bytes())).get(kind, {}).items()
    }


CALIBRATORS = released("calibrators")
LABEL_CALIBRATORS = released("label calibrators")
REGRESSORS = released("regressors")


def go_on(case, calibrator):
    """All but the unfitted one await the outcomes of rows 180 to 198, some with a new label."""
    if case.endswith("unfitted"):
        return play_days(calibrator.fit(LOG[:120], "forecast", "sales"), LOG[120:])
    pending = pd.DataFrame({"ticket": range(60, 78)}, LOG.index[180:198])
    calibrator.update(pending[::-1], LOG.sales[180:198])
    if case.endswith("two predictions"):
        return calibrator.replay(LATER, ("low", "high"), "sales", date="date")
    return play_days(calibrator, LATER)


def go_on_with_classes(calibrator):
    """It awaits the classes of the first 20 later rows, which have a new label."""
    calibrator.update(pd.DataFrame({"ticket": range(20)}), animals.LATER.animal[:20].to_numpy())
    return animals.play_days(calibrator, animals.LATER[20:200].replace("wood", "farm"))


def assert_close(found, released):
    # Adaptive MVP's thresholds come from exp and log, whose last bit depends on the platform.
    np.testing.assert_allclose(np.asarray(found, float), released, rtol=1e-9)


def assert_goes_on(case, calibrator):
    """A release may improve the error model, so sets that rest on it need only be near."""
    released = np.asarray(CALIBRATORS[case]["ends"])
    ends = np.asarray(go_on(case, calibrator), float)
    if not calibrator._state.pipeline.is_learned:
        assert_close(ends, released)
        return
    finite = np.isfinite(released)
    assert np.array_equal(np.isfinite(ends), finite)
    # Against the width, or against the one finite end of a set that has no width.
    sizes = np.where(finite.all(axis=1), released[:, 1] - released[:, 0], np.inf)
    sizes = np.where(np.isinf(sizes), np.abs(released).min(axis=1), sizes)
    gaps = np.abs(np.where(finite, ends, 0) - np.where(finite, released, 0)).max(axis=1)
    assert (gaps <= 0.1 * sizes).all() and np.mean(gaps <= 0.02 * sizes) > 0.5


@pytest.mark.parametrize("case", CALIBRATORS)
def test_a_pickled_calibrator_goes_on_as_it_did(case):
    stored = CALIBRATORS[case]
    calibrator = pickle.loads(stored["pickle"])
    assert repr(calibrator) == stored["repr"]
    pickled_again = pickle.loads(pickle.dumps(calibrator))
    for opened in (calibrator, pickled_again):
        assert_goes_on(case, opened)
        report = np.asarray(opened.report(), float)
        if opened._state.pipeline.is_learned:
            assert report[:, 0].tolist() == np.asarray(stored["report"])[:, 0].tolist()
            np.testing.assert_allclose(report, stored["report"], rtol=0.05)
        else:
            assert_close(report, stored["report"])


@pytest.mark.parametrize(
    "case", [c for c in CALIBRATORS if not c.endswith(("unfitted", "function"))]
)
def test_a_pickled_calibrator_can_be_saved_and_loaded(case, tmp_path):
    stored = CALIBRATORS[case]
    calibrator = pickle.loads(stored["pickle"])
    calibrator.save(tmp_path / "state.json")
    loaded = type(calibrator).load(tmp_path / "state.json")
    assert go_on(case, loaded).equals(go_on(case, calibrator))
    assert_goes_on(case, type(calibrator).load(tmp_path / "state.json"))


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
@pytest.mark.parametrize("case", REGRESSORS)
def test_a_pickled_regressor_gives_the_same_intervals(case):
    stored = REGRESSORS[case]
    regressor = pickle.loads(stored["pickle"])
    ends = np.asarray(regressor.predict_interval(LOG[FEATURES][300:]), float)
    # That release took the error model's unit from its logarithm in single precision.
    is_rounded = case in ("calibrators-57bcdf4: default", "calibrators-57bcdf4: one side")
    np.testing.assert_allclose(ends, stored["ends"], rtol=1e-6 if is_rounded else 1e-9)


@pytest.mark.parametrize("case", LABEL_CALIBRATORS)
def test_a_pickled_label_calibrator_goes_on_with_the_same_sets(case, tmp_path):
    stored = LABEL_CALIBRATORS[case]
    calibrator = pickle.loads(stored["pickle"])
    assert repr(calibrator) == stored["repr"]
    calibrator.save(tmp_path / "state.json")
    (tmp_path / "released.json").write_text(stored["file"])
    loaded = [type(calibrator).load(tmp_path / name) for name in ("state.json", "released.json")]
    for opened in (calibrator, *loaded):
        assert np.array_equal(go_on_with_classes(opened), stored["sets"])
        assert_close(opened.report(), stored["report"])


@pytest.mark.parametrize("case", released("before a large batch"))
def test_a_stored_calibrator_keeps_its_step_when_many_rows_come_at_once(case, tmp_path):
    stored = released("before a large batch")[case]
    (tmp_path / "released.json").write_text(stored["file"])
    calibrator = pickle.loads(stored["pickle"])
    for opened in (calibrator, type(calibrator).load(tmp_path / "released.json")):
        sets = opened.replay(LOG[120:], "forecast", "sales", date=LOG.index[120:] // 60)
        assert_close(sets, stored["ends"])
