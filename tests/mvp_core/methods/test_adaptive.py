import numpy as np
import pytest

from mvp_core import MVP, AdaptiveMVP, SplitConformal
from mvp_core.evaluation.metrics import rolling_coverage
from mvp_core.methods.base import advance, blank_rounds
from mvp_core.timing import Clock
from tests.mvp_core.streams import grouped_stream, one_by_one


def noise(shape, seed=0, size=1.0):
    errors = size * np.abs(np.random.default_rng(seed).normal(size=shape))
    return errors / (errors + 1.645)


def pinball(scores, thresholds, delta=0.1):
    return np.mean((delta - (scores > thresholds)) * (np.clip(thresholds, 0, 1) - scores))


def in_batches(method, scores, membership, size):
    turns = np.arange(len(scores))
    events = Clock(turns // size - 1, turns // size, turns).schedule(0).events
    return advance(method, blank_rounds(method, events, scores, membership))


@pytest.mark.parametrize("delta", [0.01, 0.05, 0.1, 0.2, 0.5])
def test_sixty_rows_are_covered_within_two_points_on_average(delta):
    covered = [scores <= AdaptiveMVP(delta=delta).run(scores) for scores in noise((300, 60))]
    assert np.mean(covered) == pytest.approx(1 - delta, abs=0.02)


def test_a_crisis_that_fells_mvp_costs_a_few_misses():
    scores = noise(4000, size=np.where(np.arange(4000) < 3000, 1, 5))
    ours, papers = (
        rolling_coverage(scores <= kind().run(scores), 200)[200:].min()
        for kind in (AdaptiveMVP, MVP)
    )
    assert ours >= 0.82 and papers < 0.75


def test_errors_that_come_in_runs_are_followed():
    errors = np.abs(np.cumsum(np.random.default_rng(0).normal(size=3000)))
    scores = errors / (errors + 20)
    known_law = (errors[:-1] + 1.2816) / (errors[:-1] + 1.2816 + 20)
    ours = pinball(scores[500:], AdaptiveMVP().run(scores)[500:])
    assert ours < 1.1 * pinball(scores[500:], known_law[499:])


def test_one_noisy_group_is_found_among_hundreds():
    scores, membership = grouped_stream(6000, 300)
    covered = scores <= AdaptiveMVP(300).run(scores, membership)
    assert covered[membership[:, -1]].mean() == pytest.approx(0.9, abs=0.03)


@pytest.mark.parametrize("values", [[0.0], [1.0], [0.3], [0.0, 1.0], [0.2, 0.6], [1e-300, 1e-12]])
def test_tied_and_extreme_scores_are_covered_on_target(values):
    scores = np.random.default_rng(0).choice(values, 3000)
    thresholds = one_by_one(AdaptiveMVP(), scores, np.ones((3000, 1), bool))
    assert np.isfinite(thresholds).all()
    assert np.mean(scores <= thresholds) == pytest.approx(0.9, abs=0.01)


def test_outcomes_a_batch_late_cost_little_more_than_split_conformal():
    scores, everyone = noise(12_000), np.ones((12_000, 1), bool)
    ours, split = (
        pinball(scores[1000:], in_batches(kind(), scores, everyone, 300)[1000:])
        for kind in (AdaptiveMVP, SplitConformal)
    )
    assert ours < 1.02 * split


@pytest.mark.parametrize("size", [20, 500])
def test_predicting_a_batch_and_updating_later_is_as_good_as_saying_so(size):
    scores, membership = grouped_stream(5000, 3)
    method, thresholds = AdaptiveMVP(3), []
    for first in range(0, 5000, size):
        batch = range(first, first + size)
        thresholds += [method.predict(membership[t]) for t in batch]
        for t in batch:
            method.update(scores[t], thresholds[t], membership[t])
    learned = in_batches(AdaptiveMVP(3), scores, membership, size)
    assert np.mean(scores <= thresholds) == pytest.approx(0.9, abs=0.02)
    assert pinball(scores, np.array(thresholds)) < 1.05 * pinball(scores, learned)


def test_a_long_run_of_late_misses_does_not_send_the_sets_far_past_every_score():
    errors = np.abs(np.random.default_rng(0).normal(size=6000))
    errors[3000:3300] = np.linspace(3, 60, 300)  # each is missed before the last is known
    rounds = np.arange(6000)
    thresholds = AdaptiveMVP().replay(errors / (errors + 1.645), date=rounds, made=rounds - 24)
    assert (1.645 * thresholds / (1 - thresholds)).max() < 5 * errors.max()
