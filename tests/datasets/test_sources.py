import numpy as np
import pandas as pd
import pytest
from mvp_explorer.datasets.regression import Regression
from mvp_explorer.datasets.sorted_scores import Sorted
from mvp_explorer.datasets.stock import Stock

from mvp_core.groups.group import group_where
from mvp_explorer.data.models import garch, volatility
from mvp_explorer.data.models.online_ridge import coefficient_path
from mvp_explorer.data.source import Context
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.settings import Settings
from tests.mvp_core.methods.test_rivals import conformal_quantile


def test_daily_garch_agrees_with_the_reference(shared):
    days = pd.read_csv(shared / "reference/amd_garch_daily_refit.csv")[1000:1160]
    returns, reference = days.return_pct.to_numpy(), days.variance_forecast[100:].to_numpy()
    gaps = np.abs(garch.variance_forecasts(returns, window=100, refit=1) / reference - 1)
    # A 100-day likelihood can have two optima, and on a few days the fits land on different ones.
    assert np.median(gaps) < 1e-4 and np.mean(gaps < 0.01) >= 0.95


def test_garch_uses_past_days_only():
    returns = np.random.default_rng(0).normal(size=300)
    one = garch.variance_forecasts(returns, 100, 50)
    other = garch.variance_forecasts(np.r_[returns[:200], 3 * returns[200:]], 100, 50)
    assert np.array_equal(one[:101], other[:101]) and one[-1] != other[-1]


def test_garch_is_cached_on_disk_and_a_damaged_entry_is_refitted(empty_cache, monkeypatch):
    source = Stock(refit=500)
    scores = source.load(Context()).sets.scores()
    with monkeypatch.context() as patch:
        patch.setattr(volatility, "variance_forecasts", pytest.fail)
        assert np.array_equal(source.load(Context()).sets.scores(), scores)
    next(empty_cache.glob("garch-*")).write_bytes(b"half a file")
    assert np.array_equal(source.load(Context()).sets.scores(), scores)


def test_moving_a_parameter_never_reloads_the_data(monkeypatch):
    settings = Settings(data=Regression(length=300))
    run(settings)
    monkeypatch.setattr(Regression, "load", pytest.fail)
    moved = run(settings.changed(m=5, r=3, eta=0.2, delta=0.5))
    assert moved.summaries["aci"].coverage == pytest.approx(0.5, abs=0.1)


def test_online_ridge_equals_ridge_on_the_earlier_rows():
    rng = np.random.default_rng(0)
    x, y = rng.normal(size=(300, 8)), rng.normal(size=300)
    path = coefficient_path(x, y)
    for t in (0, 1, 77, 300):
        assert path[t] == pytest.approx(
            np.linalg.solve(x[:t].T @ x[:t] + np.eye(8), x[:t].T @ y[:t])
        )


@pytest.mark.parametrize(("order", "rising"), [("ascending", 1), ("descending", 0)])
def test_sorted_scores_run_one_way_up_to_their_top(order, rising):
    scores = Sorted(order=order, top=0.8, length=500).load(Context()).sets.scores()
    assert (np.diff(scores) > 0).mean() == rising and scores.max() == 0.8


def test_a_horizon_holds_back_garch_and_its_groups():
    prices = pd.Series(100 + np.random.default_rng(0).normal(size=300).cumsum())
    source = Stock(window=100, refit=7, horizon=5)
    one, other = (
        source.volatility_stream(p, "", "", Context())
        for p in (prices, prices.where(prices.index < 200, 1.2 * prices))
    )
    changed = np.flatnonzero(one.sets.outcomes != other.sets.outcomes)[0]
    assert np.flatnonzero((one.features != other.features).any(axis=1))[0] == changed + 5


def test_a_horizon_holds_back_both_models_of_the_regression(monkeypatch):
    def shocked(x, y):
        return coefficient_path(x, y + 50 * (np.arange(len(y)) == (101 if len(y) == 300 else 50)))

    source = Regression(length=300, horizon=5, exact_split=True)
    one = source.load(Context())
    monkeypatch.setattr("mvp_explorer.datasets.regression.coefficient_path", shocked)
    other = source.load(Context())
    for before, after in ((one, other), (one.holdout, other.holdout)):
        assert np.flatnonzero(~np.isclose(before.sets.lower, after.sets.lower))[0] == 101 + 5
    assert all((refit.rounds <= refit.start - 5).all() for refit in one.holdout.refits())


def test_mondrian_on_the_regression_calibrates_each_combination_on_the_held_out_model():
    groups = [group_where(f"trait {letter}", "is", "yes") for letter in "ABCD"]
    result = run(Settings(data=Regression(length=400), groups=groups, methods=("mondrian",)))
    membership = result.setup.membership
    expected = np.empty(400)
    for refit in result.setup.stream.holdout.refits():
        for t in range(refit.start, refit.stop):
            alike = (membership[refit.rounds] == membership[t]).all(axis=1)
            expected[t] = conformal_quantile(refit.scores[alike], 0.1)
    expected = np.where(expected < result.setup.stream.scale.cap, expected, np.inf)
    scored = result.setup.scored
    assert result.runs["mondrian"].raw_thresholds[scored] == pytest.approx(expected[scored])
    assert 0 < np.isfinite(expected).mean() < 1
