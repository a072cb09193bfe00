"""On made-up errors whose best intervals are known, and on real ones with the peers' scores."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from benchmarks.sharpness import scores_on
from mvp_core import Calibrator
from tests.mvp_core.scores.error_model.logs import HISTORY, log_of, replayed

ROWS = 4000
NOISE = np.random.default_rng(1).normal(size=ROWS)
LOG = log_of(ROWS)
WIDE = np.random.default_rng(2).lognormal(0, 0.7, ROWS)
# Each gives a log, the true spread of its errors, and the calibrator's options.
CASES = {
    "steady noise": (LOG, 1, {}),
    "a large bias": (LOG.assign(actual=LOG.actual - 11), 1, {}),
    "a bias in one group": (LOG.assign(actual=LOG.actual + 11 * LOG.shop), 1, {"groups": ["shop"]}),
    "errors that grow with the forecast": (LOG.assign(forecast=100 * WIDE), 5 * WIDE, {}),
    "errors that grow with the horizon": (LOG.assign(lead=9 * WIDE), WIDE, {"horizon": "lead"}),
    "errors that grow with time": (LOG, np.geomspace(1, 1e4, ROWS), {}),
    "a noisy group": (LOG, 1 + 9 * LOG.shop, {"groups": ["shop"]}),
    "a noisy series": (LOG, 1 + 999 * LOG.shop, {"series": "shop"}),
    "a rare miss": (LOG, 1, {"delta": 0.01}),
    "a common miss": (LOG, 1, {"delta": 0.5}),
}


@pytest.mark.parametrize("case", CASES)
def test_the_sets_are_nearly_as_narrow_as_can_be(case):
    log, spread, options = CASES[case]
    bias = (log.actual - LOG.actual).to_numpy()
    log = log.assign(actual=log.forecast + bias + spread * NOISE, spread=spread)
    sets = replayed(log, **options)
    delta = options.get("delta", 0.1)
    assert sets.covered.mean() == pytest.approx(1 - delta, abs=0.01)
    assert (sets.width / sets.spread).mean() < 1.15 * 2 * norm.ppf(1 - delta / 2)


def test_a_lower_and_an_upper_prediction_lend_their_width():
    log = LOG.assign(actual=LOG.forecast + WIDE * NOISE, spread=WIDE)
    log = log.assign(low=log.forecast - WIDE, high=log.forecast + WIDE)
    sets = replayed(log, ("low", "high"))
    assert (sets.width / sets.spread).mean() == pytest.approx(3.29, rel=0.07)


@pytest.mark.parametrize(("side", "sign"), [("upper", 1), ("lower", -1)])
def test_one_bound_follows_skewed_errors(side, sign):
    errors = sign * np.random.default_rng(0).exponential(size=ROWS)
    sets = replayed(LOG.assign(actual=LOG.forecast + errors), side=side)
    assert sets.covered.mean() == pytest.approx(0.9, abs=0.01)
    assert (sign * (sets[side] - sets.forecast)).mean() == pytest.approx(np.log(10), rel=0.07)


def test_each_end_misses_its_share_where_many_outcomes_lie_on_a_limit():
    share = np.random.default_rng(0).random(ROWS)
    sets = replayed(
        LOG.assign(forecast=share, actual=(share + NOISE / 4).clip(0, 1)), floor=0, ceiling=1
    )
    assert sets.covered.mean() == pytest.approx(0.9, abs=0.01)
    assert sets.lower.min() == 0 and sets.upper.max() == 1
    assert (sets.actual < sets.lower).mean() == pytest.approx(0.05, abs=0.015)


def test_sixty_rows_score_at_most_2_percent_worse_than_on_a_shared_scale():
    def figures(scale):
        logs = (log_of(60, seed) for seed in range(80))
        sets = pd.concat(replayed(log, history=10, scale=scale) for log in logs)
        misses = (sets.lower - sets.actual).clip(0) + (sets.actual - sets.upper).clip(0)
        return sets.covered.mean(), (sets.width + 20 * misses).mean()

    coverage, score = figures("learned")
    assert coverage == pytest.approx(0.9, abs=0.02) and score < 1.02 * figures("shared")[1]


def test_a_new_series_starts_from_those_of_its_size():
    rng = np.random.default_rng(0)
    sizes = rng.lognormal(4, 2, 3000)
    log = pd.DataFrame({"item": range(3000), "forecast": sizes, "spread": np.sqrt(sizes) / 9})
    log["actual"] = sizes + log.spread * rng.normal(size=3000)
    with pytest.warns(UserWarning, match="new series"):
        sets = replayed(log, series="item")
    assert sets.covered.mean() == pytest.approx(0.9, abs=0.01)
    assert (sets.width / sets.spread).mean() < 1.15 * 3.29


def test_each_of_512_groups_gets_its_own_width():
    log = log_of(60_000).assign(shop=np.arange(60_000) % 512)
    log["spread"] = 1.0 + log.shop % 2
    log["actual"] = log.forecast + log.spread * (log.actual - log.forecast)
    sets = replayed(log, history=10_000, groups=["shop"])
    assert (sets.width / sets.spread).groupby(sets.spread).mean().tolist() == pytest.approx(
        [3.29, 3.29], rel=0.12
    )


def test_the_dates_of_the_history_teach_how_stale_recent_errors_are():
    """Errors that come in runs foretell the next one, but not the one that is 50 steps later."""

    def coverage(seed, **times):
        runs = np.random.default_rng([seed, 1]).normal(0, 3, ROWS // 10).repeat(10)
        log = log_of(ROWS, seed)
        log = log.assign(actual=log.actual + runs, date=log.index + 50, made=log.index)
        past, later = log[: 20 * HISTORY], log[20 * HISTORY : 23 * HISTORY]
        calibrator = Calibrator().fit(past, "forecast", "actual", **times)
        sets = calibrator.replay(later, "forecast", "actual", "date", "made")
        return later.actual.between(sets.lower, sets.upper).mean()

    # One log has only 30 runs to be judged by, so the claim is about the mean of many.
    with_dates = np.mean([coverage(seed, date="date", made="made") for seed in range(30)])
    without = np.mean([coverage(seed) for seed in range(30)])
    assert with_dates == pytest.approx(0.9, abs=0.02) and without < with_dates - 0.05


def test_the_figures_on_the_problems_that_it_was_tuned_on_do_not_slip(shared):
    """These are the documented figures with a little room. Three problems are lost to a peer."""
    table = scores_on(shared / "data/problems")
    assert np.exp(np.log(table.ratio).mean()) <= 0.96 and table.ratio.max() <= 1.07
    assert table.lowest_fifth.min() >= 0.86 and (table.coverage - 0.9).abs().max() <= 0.01
    assert table.worst_group.median() <= 0.013
