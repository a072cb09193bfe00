import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mvp_core.engine.method_spec import MethodSpec
from mvp_core.errors import InputError
from mvp_core.methods.registry import METHODS
from tests.mvp_core.streams import grouped_stream, one_by_one

pytestmark = pytest.mark.parametrize("name", METHODS)


def fresh(name, **parameters):
    return MethodSpec(name, parameters).build(3)


@settings(max_examples=15)
@given(
    delta=st.sampled_from([1e-9, 0.1, 0.5, 1 - 1e-9]),
    m=st.sampled_from([2, 7, 300]),
    r=st.sampled_from([1, 10**9]),
    eta=st.sampled_from([None, 1e-12, 1e9]),
    cut=st.integers(0, 120),
    tied=st.booleans(),
)
def test_run_equals_the_loop_and_goes_on_from_the_present_state(name, cut, tied, **parameters):
    scores, membership = grouped_stream(120, 3, cut)
    scores = scores.round(1) if tied else scores
    looped, method = fresh(name, **parameters), fresh(name, **parameters)
    first = method.run(scores[:cut], membership[:cut])
    rest = pickle.loads(pickle.dumps(method)).run(scores[cut:], membership[cut:])
    assert np.array_equal(np.r_[first, rest], one_by_one(looped, scores, membership))


@settings(max_examples=15)
@given(cut=st.integers(0, 199))
def test_no_threshold_depends_on_its_own_score_or_a_later_one(name, cut):
    scores, membership = grouped_stream(200, 3)
    altered = np.r_[scores[:cut], 1 - scores[cut:]]
    one, other = (fresh(name).run(s, membership)[: cut + 1] for s in (scores, altered))
    assert np.array_equal(one, other)


@pytest.mark.parametrize("bad", [np.nan, np.inf, "high", None])
def test_a_bad_score_names_its_round_and_changes_nothing(name, bad):
    scores, membership = grouped_stream(50, 3)
    method = fresh(name)
    method.run(scores, membership)
    before = pickle.dumps(method)
    with pytest.raises(InputError, match="Round 53"):
        method.run([0.1, 0.2, bad], membership[:3])
    with pytest.raises(InputError, match="Round 51"):
        method.update(bad, 0.5, membership[0])
    method.predict(membership[0])
    assert pickle.dumps(method) == before


def test_coverage_reaches_the_target_overall_and_in_groups_where_promised(name):
    scores, membership = grouped_stream(30_000, 3)
    method = fresh(name)
    covered = scores <= method.run(scores, membership)
    overall, *_, noisy = covered @ membership.astype(float) / membership.sum(axis=0)
    assert overall == pytest.approx(0.9, abs=0.015) or (name == "conservative" and overall > 0.9)
    assert (noisy > 0.88) == method.uses_groups


def test_its_repr_and_parameters_make_its_twin(name):
    scores, membership = grouped_stream(50, 3)
    method = fresh(name, delta=0.2, m=7, seed=4, lr=0.1)
    twins = (
        eval(repr(method), {type(method).__name__: type(method)}),
        fresh(name, **method.get_params()),
    )
    played = method.run(scores, membership)
    assert "delta=0.2" in repr(method)
    assert all(np.array_equal(twin.run(scores, membership), played) for twin in twins)


def test_pandas_missing_value_is_a_value_error(name):
    method, groups = fresh(name), np.array([[True, False, pd.NA]], dtype=object)
    calls = [
        lambda: method.run([pd.NA], [[1, 0, 0]]),
        lambda: method.update(pd.NA, 0.5, [1, 0, 0]),
        lambda: method.warm_start([0.5], [[1, 0, 0]], weights=[pd.NA]),
    ]
    if method.uses_groups:
        calls += [lambda: method.run([0.5], groups), lambda: method.predict(groups[0])]
    for call in calls:
        with pytest.raises(InputError, match=r"Round 1|missing"):
            call()


@pytest.mark.parametrize("assigned", [False, True])
def test_a_parameter_that_is_changed_before_any_round_is_honoured(name, assigned):
    scores, membership = grouped_stream(300, 3, 0)
    method = fresh(name)
    if assigned:
        method.delta = 0.5
    else:
        assert method.set_params(delta=0.5) is method
    made_so = fresh(name, delta=0.5)
    assert repr(method) == repr(made_so)
    assert np.array_equal(method.run(scores, membership), made_so.run(scores, membership))


def test_a_later_change_is_honoured_or_refused_but_never_ignored(name):
    scores, membership = grouped_stream(600, 3, 0)
    method, untouched = fresh(name), fresh(name)
    for one in (method, untouched):
        one.run(scores[:100], membership[:100])
    if name in ("gcaci", "tracker", "pogo"):
        method.delta = 0.5
        assert "delta=0.5" in repr(method)
        assert np.mean(scores[100:] <= method.run(scores[100:], membership[100:])) < 0.7
    else:
        with pytest.raises(InputError, match="100 rounds, so its delta can no longer change"):
            method.delta = 0.5
        assert repr(method) == repr(untouched)
        assert np.array_equal(method.run(scores, membership), untouched.run(scores, membership))


def test_a_bad_change_of_parameters_changes_nothing(name):
    method = fresh(name)
    with pytest.raises(InputError, match="delta must be"):
        method.delta = 2
    with pytest.raises(InputError, match="no parameter 'detla'"):
        method.set_params(delta=0.2, detla=0.2)
    assert repr(method) == repr(fresh(name))
