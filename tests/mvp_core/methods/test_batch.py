import numpy as np
import pytest

from mvp_core.methods.batch_gcp import BatchGCP


def fitted(scores, membership):
    method = BatchGCP(membership.shape[1], 0.1)
    method.warm_start(scores, membership)
    return method


@pytest.mark.slow
@pytest.mark.parametrize("rows", [300, 60_000])
def test_on_disjoint_groups_it_is_split_conformal_in_each(rows):
    rng = np.random.default_rng(0)
    labels = np.r_[np.zeros(8, int), np.ones(25, int), rng.integers(2, 12 + rows // 3000, rows)]
    scores = rng.normal(labels % 3)
    membership = np.c_[np.ones(len(labels), bool), labels[:, None] == np.unique(labels)]
    thresholds = fitted(scores, membership).thresholds(membership)
    assert np.isinf(thresholds[labels == 0]).all()
    for label in range(1, 12):
        ordered = np.sort(scores[labels == label])
        rank = np.ceil(0.9 * (len(ordered) + 1) - 1e-9).astype(int)
        highest = ordered[min(rank, len(ordered) - 1)] + 0.0021
        assert ordered[rank - 1] <= thresholds[labels == label][0] <= highest


@pytest.mark.slow
@pytest.mark.parametrize(("rows", "groups", "runs"), [(120, 3, 150), (1500, 12, 15)])
def test_a_new_row_is_covered_in_each_overlapping_group(rows, groups, runs):
    rng = np.random.default_rng(0)
    coverage = []
    for _ in range(runs):
        membership = np.c_[np.ones(rows + 1000, bool), rng.random((rows + 1000, groups)) < 0.3]
        scores = rng.normal(membership[:, 1] * membership[:, 2] * 2.0, 1 + membership[:, 3])
        thresholds = fitted(scores[:rows], membership[:rows]).thresholds(membership[rows:])
        covered = scores[rows:] <= thresholds
        coverage.append([covered[members].mean() for members in membership[rows:].T])
    means = np.mean(coverage, axis=0)
    assert means.min() > 0.895 and means.max() < 0.97
