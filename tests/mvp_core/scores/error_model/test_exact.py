import numpy as np
import pandas as pd
import pytest

from mvp_core.methods.registry import METHODS
from mvp_core.scores.error_model.constants import EXACT_ALLOWANCE
from tests.mvp_core.scores.error_model.logs import HISTORY, log_of, replayed

LOG = log_of(2000)
IS_EXACT = LOG.shop == 1
KINDS = {
    "a forecast of 0": (0.0, {}),
    "a group": (70.0, {"groups": ["shop"]}),
    "a series": (70.0, {"series": "shop"}),
}


def with_exact_rows(value):
    log = LOG.copy()
    log.loc[IS_EXACT, ["forecast", "actual"]] = value
    return log


@pytest.mark.parametrize("method", ["adaptive", "mvp", "aci", "split"])
@pytest.mark.parametrize("kind", KINDS)
def test_exact_forecasts_get_their_point_and_move_no_other_set(kind, method):
    value, options = KINDS[kind]
    sets = replayed(with_exact_rows(value), method=method, **options)
    assert (sets.loc[IS_EXACT, ["lower", "upper"]] == value).all(axis=None)
    if "groups" in options:  # so that both runs give the method as many groups
        options = {"groups": {"first": "shop == 0"}}
        sets = replayed(with_exact_rows(value), method=method, series="shop", **options)
    history = int((~IS_EXACT[:HISTORY]).sum())
    alone = replayed(LOG[~IS_EXACT], history=history, method=method, **options)
    pd.testing.assert_frame_equal(sets.loc[~IS_EXACT], alone, check_exact=True)


def test_a_forecast_that_stops_being_exact_gets_intervals_again():
    log = with_exact_rows(0.0)
    log.loc[IS_EXACT & (log.index > 1000), "actual"] = np.abs(LOG.actual - LOG.forecast)
    sets = replayed(log, groups=["shop"])
    assert sets.covered[IS_EXACT].mean() > 0.9
    assert (sets.width[IS_EXACT][-300:] > 0).all()


def test_a_group_that_hides_among_exact_forecasts_is_soon_given_no_more_points():
    log = log_of(6000).assign(shop=lambda log: 1 * (log.index % 50 == 0), forecast=0.0)
    log["actual"] = log.actual * log.shop
    sets = replayed(log, history=300, groups=["shop"])
    missed_points = (sets.width == 0) & ~sets.covered
    assert missed_points.sum() <= EXACT_ALLOWANCE + 1
    assert sets.covered[sets.shop == 1].mean() > 0.8 and (sets.width[sets.shop == 0] == 0).all()


@pytest.mark.parametrize("scale", ["learned", "shared"])
@pytest.mark.parametrize("method", METHODS)
def test_no_set_is_finite_and_yet_in_effect_unbounded(method, scale):
    for seed in range(3):
        rng = np.random.default_rng(seed)
        errors = rng.exponential(10, len(LOG)) * (rng.random(len(LOG)) < 0.12)
        log = LOG.assign(actual=LOG.forecast + errors)
        widths = replayed(log, method=method, scale=scale, delta=0.05).width
        assert widths[widths < np.inf].max() < 1e6
