import numpy as np
import pytest
from scipy.optimize import OptimizeResult, linprog

from mvp_core.estimators.frozen import thresholds_from
from mvp_core.methods import batch_gcp
from mvp_core.methods.batch_gcp import BatchGCP
from mvp_core.methods.group_quantiles import GroupQuantiles


def fitted(scores, membership, has_labels=False):
    return thresholds_from(scores, membership, np.arange(len(scores)), 0.1, has_labels=has_labels)


@pytest.mark.slow
@pytest.mark.parametrize("rows", [300, 60_000])
def test_on_disjoint_groups_it_is_split_conformal_in_each(rows):
    rng = np.random.default_rng(0)
    labels = np.r_[np.zeros(8, int), np.ones(25, int), rng.integers(2, 12 + rows // 3000, rows)]
    scores = rng.normal(labels % 3)
    membership = np.c_[np.ones(len(labels), bool), labels[:, None] == np.unique(labels)]
    thresholds = fitted(scores, membership, has_labels=True).thresholds(membership)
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


def regression(scores, membership, subjects):
    return BatchGCP(scores, membership, subjects, 0.1)


def quantiles(scores, membership, subjects):
    return GroupQuantiles(scores, membership, subjects, 0.1, np.ones(membership.shape[1], bool))


@pytest.mark.parametrize("build", [regression, quantiles])
@pytest.mark.parametrize(("count", "expected"), [(8, np.inf), (9, 9), (25, 24)])
def test_a_subject_counts_once_however_many_rows_it_has(build, count, expected):
    """Each subject's score is its rank, and those with low scores have the most rows."""
    subjects = np.repeat(np.arange(count), 7 * np.arange(count, 0, -1))
    everyone = np.ones((len(subjects), 1), bool)
    method = build(subjects + 1.0, everyone, subjects)
    assert method.thresholds(everyone[:1]) == pytest.approx([expected], abs=0.0021)
    assert method.too_small.tolist() == [count == 8]


def test_a_subject_counts_once_in_each_group_that_it_has_rows_in():
    subjects = np.repeat(np.arange(9), 20)
    membership = np.c_[np.ones(180, bool), np.arange(180) % 20 == 0, np.arange(180) < 160]
    scores = subjects + 100.0 * membership[:, 1]
    method = thresholds_from(scores, membership, subjects, 0.1, has_labels=False)
    assert method.too_small.tolist() == [False, False, True]
    assert method.thresholds(np.array([[True, True, False]])) == pytest.approx([108])


def overlapping_rows():
    rng = np.random.default_rng(0)
    return rng.normal(size=300), np.c_[np.ones(300, bool), rng.random((300, 2)) < 0.4]


def limit_solvers(monkeypatch, *solvers):
    def limited(*arguments, method, options, **others):
        limit = {"maxiter": 0} if method in solvers else {}
        return linprog(*arguments, method=method, options=options | limit, **others)

    monkeypatch.setattr(batch_gcp, "linprog", limited)


def test_another_solver_takes_over_from_one_that_stops(monkeypatch):
    scores, membership = overlapping_rows()
    expected = fitted(scores, membership).thresholds(membership)
    limit_solvers(monkeypatch, "highs-ipm")
    assert fitted(scores, membership).thresholds(membership) == pytest.approx(expected)


def test_solvers_that_stop_at_a_limit_give_an_error_and_not_an_unbounded_set(monkeypatch):
    limit_solvers(monkeypatch, "highs-ipm", "highs-ds")
    with pytest.raises(RuntimeError, match="Iteration limit"):
        fitted(*overlapping_rows())


def test_numerical_trouble_gives_an_error_too(monkeypatch):
    trouble = OptimizeResult(success=False, status=4, message="Numerical difficulties")
    monkeypatch.setattr(batch_gcp, "linprog", lambda *_, **__: trouble)
    with pytest.raises(RuntimeError, match="Numerical difficulties"):
        fitted(*overlapping_rows())


def test_a_combination_that_the_scores_cannot_bound_is_unbounded():
    scores, membership = overlapping_rows()
    membership[:, 2] = membership[:, 1]
    thresholds = fitted(scores, membership).thresholds(np.array([[1, 1, 1], [1, 1, 0]], bool))
    assert np.isinf(thresholds).tolist() == [False, True]
