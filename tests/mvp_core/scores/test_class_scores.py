import numpy as np
import pytest

from mvp_core.scores.class_scores import class_scale, class_scores

PROBABILITIES = np.array([[0.02, 0.4, 0.03, 0.2, 0.05, 0.15, 0.09, 0.06]])
RANKS = np.array([8, 1, 7, 2, 6, 3, 4, 5])
MASS_ABOVE = np.array([0.98, 0, 0.95, 0.4, 0.9, 0.6, 0.75, 0.84])


def test_aps_is_the_mass_above_a_class_and_a_random_share_of_its_own():
    (scores,) = class_scores("APS", PROBABILITIES, np.array([0.25]))
    assert scores == pytest.approx(MASS_ABOVE + 0.25 * PROBABILITIES[0])


def test_raps_adds_a_hundredth_for_each_rank_after_the_fifth():
    raps, aps = (class_scores(name, PROBABILITIES, np.array([0.25]))[0] for name in ("RAPS", "APS"))
    assert raps - aps == pytest.approx(0.01 * np.maximum(RANKS - 5, 0))


def test_the_largest_raps_score_is_the_top_of_its_scale():
    largest = class_scores("RAPS", PROBABILITIES, np.ones(1)).max()
    assert class_scale("RAPS", 8).cap == pytest.approx(largest)
