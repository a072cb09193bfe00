"""Each rival against a plain transcription of its rule, and an identity or a case by hand."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import betaln

from mvp_core import (
    ACI,
    GCACI,
    POGO,
    DtACI,
    GroupConservative,
    MondrianConformal,
    QuantileTracker,
    SplitConformal,
    WeightedSplitConformal,
)
from tests.mvp_core.streams import grouped_stream

SCORES, MEMBERSHIP = grouped_stream(600, 4)


def conformal_quantile(scores, delta):
    k = math.ceil((len(scores) + 1) * (1 - Fraction(str(delta))))
    return sorted(scores)[k - 1] if k <= len(scores) else math.inf


def aci_quantile(window, alpha):
    return math.inf if alpha < 0 else -math.inf if alpha > 1 else np.quantile(window, 1 - alpha)


@pytest.mark.parametrize(
    ("n", "delta", "expected"), [(6, 0.2, 6), (9, 0.5, 5), (9, 0.1, 9), (5, 0.1, math.inf)]
)
@pytest.mark.parametrize(
    "kind", [SplitConformal, WeightedSplitConformal, GroupConservative, MondrianConformal]
)
def test_small_calibration_sets(kind, n, delta, expected):
    method = kind(delta=delta)
    method.warm_start(np.arange(1, n + 1))
    assert method.predict() == expected


@given(st.lists(st.integers(-5, 5), max_size=60), st.sampled_from([0.01, 0.1, 0.3, 0.9]))
def test_split_conformal_plays_the_order_statistic(scores, delta):
    expected = [conformal_quantile(scores[:t], delta) for t in range(len(scores))]
    assert SplitConformal(delta).run(scores).tolist() == expected


@pytest.mark.parametrize("kind", [SplitConformal, MondrianConformal])
def test_a_frozen_calibration_set_stays(kind):
    method = kind()
    method.warm_start(np.arange(1, 10))
    method.freeze()
    assert method.run([100] * 20).tolist() == [9] * 20


def test_weighted_split_equals_its_transcription():
    weights, expected = np.random.default_rng(0).lognormal(size=200), []
    for t, own in enumerate(weights):
        order = np.argsort(SCORES[:t])
        reached = np.cumsum(weights[order]) / (weights[:t].sum() + own) >= 0.9
        expected.append(SCORES[order][reached.argmax()] if reached.any() else math.inf)
    assert WeightedSplitConformal().run(SCORES[:200], weights=weights).tolist() == expected


def test_group_conservative_takes_the_largest_of_its_groups():
    expected = [
        max(conformal_quantile(SCORES[:t][MEMBERSHIP[:t, g]], 0.1) for g in np.flatnonzero(groups))
        for t, groups in enumerate(MEMBERSHIP)
    ]
    assert GroupConservative(4).run(SCORES, MEMBERSHIP).tolist() == expected


@pytest.mark.parametrize("n_groups", [1, 4, 11])
@pytest.mark.parametrize("batch", [1, 7, 600])
def test_mondrian_takes_the_quantile_of_the_rounds_with_the_same_groups(n_groups, batch):
    scores, membership = grouped_stream(600, n_groups)
    expected = [
        conformal_quantile(scores[:t][(membership[:t] == groups).all(axis=1)], 0.3)
        for t, groups in enumerate(membership)
    ]
    method = MondrianConformal(n_groups, delta=0.3)
    played = [
        method.run(scores[first : first + batch], membership[first : first + batch])
        for first in range(0, 600, batch)
    ]
    assert np.concatenate(played).tolist() == expected and min(expected) < math.inf


@pytest.mark.parametrize(("delta", "gamma"), [(0.1, 0.005), (0.1, 0.5), (0.9, 0.5)])
def test_aci_equals_its_transcription(delta, gamma):
    alpha, expected = delta, [0.0] * 10
    for t in range(10, len(SCORES)):
        expected.append(aci_quantile(SCORES[:t][-30:], alpha))
        alpha += gamma * (delta - (SCORES[t] > expected[-1]))
    assert ACI(delta, gamma, lookback=30).run(SCORES) == pytest.approx(expected)


def test_gcaci_plays_its_groups_excess_misses():
    thresholds = GCACI(4, lr=0.05).run(SCORES, MEMBERSHIP)
    steps = 0.05 * ((thresholds < SCORES) - 0.1)[:, None] * MEMBERSHIP
    theta = np.cumsum(steps, axis=0) - steps
    assert thresholds == pytest.approx((theta * MEMBERSHIP).sum(axis=1))


def test_the_tracker_equals_its_transcription():
    expected = [0.0]
    for score in SCORES[:-1]:
        expected.append(expected[-1] + 0.02 * ((score > expected[-1]) - 0.1))
    assert QuantileTracker().run(SCORES) == pytest.approx(expected)


def test_pogo_equals_its_transcription_and_the_closed_form_of_its_wealth():
    wealth, rounds, misses, expected = np.full(4, 0.25), np.zeros(4), np.zeros(4), []
    for score, groups in zip(SCORES, MEMBERSHIP, strict=True):
        bets = (misses + 0.5) / (rounds + 1)
        expected.append((wealth * (bets - 0.1) / 0.09)[groups].sum())
        missed = score > expected[-1]
        wealth[groups] *= (bets / 0.1 if missed else (1 - bets) / 0.9)[groups]
        rounds, misses = rounds + groups, misses + groups * missed
    pogo = POGO(4)
    assert pogo.run(SCORES, MEMBERSHIP) == pytest.approx(expected)
    hits = rounds - misses
    mixture = betaln(misses + 0.5, hits + 0.5) - betaln(0.5, 0.5)
    closed = 0.25 * np.exp(mixture - misses * np.log(0.1) - hits * np.log(0.9))
    stakes = closed * ((misses + 0.5) / (rounds + 1) - 0.1) / 0.09
    assert [pogo.predict(row) for row in np.eye(4, dtype=bool)] == pytest.approx(stakes)


def test_dtaci_equals_its_transcription():
    alphas, weights, expected = np.full(8, 0.1), np.full(8, 1 / 8), [0.0] * 10
    for t in range(10, len(SCORES)):
        window = np.sort(SCORES[:t][-100:])
        expected.append(aci_quantile(window, weights @ alphas))
        beta = 1 - np.interp(SCORES[t], window, np.linspace(0, 1, len(window)))
        weights = weights * np.exp(-2.72 * (0.1 * (beta - alphas) - np.minimum(0, beta - alphas)))
        weights = 0.999 * weights / weights.sum() + 0.001 / 8
        missed = [SCORES[t] > aci_quantile(window, alpha) for alpha in alphas]
        alphas = alphas + 0.001 * 2.0 ** np.arange(8) * (0.1 - np.array(missed))
    assert DtACI().run(SCORES) == pytest.approx(expected)


def test_dtaci_by_hand():
    # All experts miss once, so α falls by ½ × their mean step, 0.031875. The window is 1, 3, 5.
    assert DtACI(0.5, offset=2).run([1, 3, 5, 0])[-1] == pytest.approx(3 + 4 * 0.5 * 0.031875)


def test_weighted_split_does_not_tilt_shifted_rounds_a_second_time():
    rng, covered = np.random.default_rng(0), []
    for _ in range(10):
        x = np.r_[rng.normal(size=1000), rng.normal(1, size=4000)]
        scores, ratios = np.abs(rng.normal(size=5000)) * np.exp(-x / 2), 7 * np.exp(x)
        whole, looped = WeightedSplitConformal(), WeightedSplitConformal()
        for method in (whole, looped):
            method.warm_start(scores[:1000], weights=ratios[:1000])
        thresholds = whole.run(scores[1000:], weights=ratios[1000:])
        covered.append(scores[1000:] <= thresholds)
    assert np.mean(covered) == pytest.approx(0.9, abs=0.01)
    for score, ratio, threshold in zip(scores[1000:], ratios[1000:], thresholds, strict=True):
        assert looped.predict(weight=ratio) == threshold
        looped.update(score, threshold, weight=ratio)


@pytest.mark.filterwarnings("error")
def test_a_step_for_unit_scores_warns_of_raw_ones():
    GCACI().run(SCORES / SCORES.max())
    GCACI(lr=50).run(1000 * SCORES)
    for use in (lambda: GCACI().run(1000 * SCORES), lambda: QuantileTracker().update(300, 0)):
        with pytest.warns(UserWarning, match=r"suits scores in \[0, 1\]"):
            use()
