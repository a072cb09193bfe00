import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mvp_core import MVP, sweep
from mvp_core.errors import InputError
from mvp_core.evaluation import metrics
from mvp_core.groups import Condition, Group
from mvp_core.groups import group as groups
from mvp_core.scores.unit_interval import Capped, Ratio, Signed
from tests.mvp_core.streams import grouped_stream

FEATURES = pd.DataFrame({"town": ["a", "b", None, "a"], "age": [10, 20, 30, np.nan]})


def test_conditions_join_by_and_and_blanks_form_their_own_group():
    young = Group("x", (Condition("town", "is", ("a", "b")), Condition("age", "<", (15,))))
    members = groups.membership_of([young, *groups.one_per_value(FEATURES, "town")], FEATURES)
    assert members.T.astype(int).tolist() == [
        [1, 0, 0, 0],
        [1, 0, 0, 1],
        [0, 1, 0, 0],
        [0, 0, 1, 0],
    ]


@given(st.lists(st.integers(0, 6), min_size=2).filter(lambda v: len(set(v)) > 1), st.integers(2, 9))
def test_quantile_ranges_part_the_rounds_and_keep_ties_together(values, parts):
    known = pd.DataFrame({"x": values})
    members = groups.membership_of(groups.quantile_ranges(known, "x", parts), known)
    assert (members.sum(axis=1) == 1).all() and members.any(axis=0).all()
    assert pd.Series(members.argmax(axis=1)).groupby(known["x"]).nunique().max() == 1


def test_duplicate_names_and_id_columns_get_advice():
    with pytest.raises(InputError, match="already a group called “every 2nd round”"):
        groups.check_groups([groups.every_kth(2)] * 2)
    with pytest.raises(InputError, match="like an ID"):
        groups.one_per_value(pd.DataFrame({"id": [f"c{i}" for i in range(900)]}), "id")


def test_the_metrics_of_a_case_worked_by_hand():
    outcome = metrics.Outcome(
        scores=np.array([0.1, 0.5, 0.6, 0.9]),
        thresholds=np.array([0.5, 0.5, 0.5, 1.0]),
        widths=np.array([1, 2, 6, np.inf]),
    )
    membership = np.array([[1, 0, 0], [1, 1, 0], [1, 1, 0], [1, 0, 0]], dtype=bool)
    assert metrics.summarize(outcome, membership, delta=0.2).figures() == pytest.approx(
        {
            "coverage": 0.75,
            "worst_group_error": 0.3,
            "calibration_error": (0.4 + 0.2) / 4,
            "median_width": 4,
            "mean_width": 3,
            "unbounded_share": 0.25,
            "empty_share": 0,
            "pinball_loss": (0.08 + 0 + 0.08 + 0.02) / 4,
            "lowest_stretch": 0.75,
        }
    )
    assert metrics.rolling_coverage(outcome.covered, 2).tolist() == [1, 1, 0.5, 0.5]


@pytest.mark.parametrize("scale", [Ratio(3), Signed(3), Capped(10)])
def test_scales_keep_order_and_the_top_is_unbounded(scale):
    raw = np.linspace(-9 if isinstance(scale, Signed) else 0.5, 9, 30)
    unit = scale.to_unit(raw)
    assert (np.diff(unit) > 0).all() and unit[0] >= 0 and unit[-1] < 1
    assert scale.to_raw(unit) == pytest.approx(raw)
    assert scale.to_raw(np.ones(1))[0] == np.inf


def test_a_sweep_equals_single_runs_on_any_number_of_workers():
    scores, membership = grouped_stream(500, 3)
    grid = {"m": [5, 20], "eta": [0.1, 9]}
    one, two = (sweep(MVP, scores, membership, grid=grid, seeds=3, n_jobs=n) for n in (1, 2))
    pd.testing.assert_frame_equal(one, two)
    last = MVP(3, m=20, eta=9, seed=2).run(scores, membership)
    assert len(one) == 12 and one["coverage"].iloc[-1] == (scores <= last).mean()


def test_the_lowest_stretch_is_the_worst_200_rounds_in_a_row():
    scores = np.random.default_rng(0).random(1000) * np.linspace(1, 0.7, 1000)
    outcome = metrics.Outcome(scores, np.full(1000, 0.7), np.ones(1000))
    summary = metrics.summarize(outcome, np.ones((1000, 1), bool), delta=0.1)
    assert summary.lowest_stretch == min(np.mean(scores[t : t + 200] <= 0.7) for t in range(801))


def test_binned_means_leave_out_other_groups_and_unbounded_values():
    values = np.array([1, 3, np.inf, 8, 5, 7, 9.0])
    membership = np.array([[1, 1, 1, 1, 1, 1, 1], [1, 0, 1, 0, 0, 0, 0]], bool).T
    means = metrics.binned_means(values, membership, np.array([1, 0]), 2)
    np.testing.assert_array_equal(means, [[1, np.nan], [4, 7]])
