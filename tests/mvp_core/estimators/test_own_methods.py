"""A user's own class works wherever one of the library's does."""

import pickle
from functools import partial

import numpy as np
import pandas as pd
import pytest

from mvp_core import (
    ACI,
    GCACI,
    MVP,
    AdaptiveMVP,
    Calibrator,
    InputError,
    IntervalRegressor,
    LabelCalibrator,
    QuantileTracker,
    sweep,
)
from mvp_core.methods.algorithm1 import Algorithm1
from mvp_core.methods.registry import METHODS
from tests.mvp_core.estimators import test_labels as animals
from tests.mvp_core.estimators.shops import play_days, sales
from tests.mvp_core.streams import grouped_stream, one_by_one

LOG = sales(300).assign(made=lambda log: log.date - pd.Timedelta(days=3))
PAST, LATER = LOG[:600], LOG[600:]


class Offsets:
    """GCACI, with no base class."""

    def __init__(self, delta, n_groups, lr=0.02):
        self.delta, self.lr, self.offsets = delta, lr, np.zeros(n_groups)

    def predict(self, groups):
        return sum(self.offsets[groups])

    def update(self, score, threshold, groups):
        self.offsets[groups] += self.lr * ((score > threshold) - self.delta)


class Constant:
    def predict(self, groups):
        return 0.5

    def update(self, score, threshold, groups):
        pass


class OwnState(QuantileTracker):
    def __init__(self, delta=0.1, lr=0.05):
        super().__init__(delta, lr)
        self.threshold = 0.0

    def predict(self, groups=None):
        return self.threshold

    def update(self, score, threshold, groups=None):
        self.threshold += self.lr * ((score > threshold) - self.delta)
        self.lr *= 0.9999


class Decaying(GCACI):
    def __init__(self, decay=0.9999, **options):
        super().__init__(**options)
        self.decay = decay

    def update(self, score, threshold, groups=None):
        super().update(score, threshold, groups)
        self.lr *= self.decay


class DecayingACI(ACI):
    def update(self, score, threshold, groups=None):
        super().update(score, threshold, groups)
        self.gamma *= 0.9999


class WantsGroups(QuantileTracker):
    def __init__(self, delta, n_groups):
        super().__init__(delta)
        self.offsets = np.zeros(n_groups)

    predict = Offsets.predict
    update = Offsets.update


class TakesNothing(MVP):
    def __init__(self):
        super().__init__(m=10)


def fitted(method, **options):
    calibrator = Calibrator(groups="channel", series="shop", method=method, **options)
    return calibrator.fit(PAST, "forecast", "sales")


def late(method, **options):
    return fitted(method, **options).replay(LATER, "forecast", "sales", "date", "made")


@pytest.mark.parametrize(
    "method",
    [Offsets, WantsGroups, Offsets(0.1, 1), partial(Offsets, lr=0.02), Decaying(decay=1, lr=0.02)],
)
def test_it_gives_the_intervals_of_its_compiled_twin_with_late_outcomes(method):
    pd.testing.assert_frame_equal(late(method, delta=0.2), late(GCACI(lr=0.02), delta=0.2))


@pytest.mark.filterwarnings("ignore:Not seen before")
def test_it_gives_the_label_sets_of_its_compiled_twin_with_new_labels():
    later = animals.LATER[:1000].replace("wood", "farm")
    ours, twin = (
        animals.play_days(animals.fitted(method=method), later)
        for method in (Offsets, GCACI(lr=0.02))
    )
    assert ours.equals(twin)


def test_it_is_swept_like_its_compiled_twin_with_late_outcomes():
    scores, membership = grouped_stream(600, 3)
    options = {"grid": {"lr": [0.01, 0.1], "delta": [0.1, 0.3]}, "seeds": 2}
    date = np.arange(600) // 10
    ours, twin = (
        sweep(method, scores, membership, date=date, made=date - 3, **options)
        for method in (Offsets, GCACI)
    )
    pd.testing.assert_frame_equal(ours, twin)
    assert not ours.equals(sweep(Offsets, scores, membership, **options))


def test_it_is_given_only_what_it_takes_and_sees_no_score_before_its_time():
    calls = []

    class Spy:
        def __init__(self, **given):
            self.given = given

        def predict(self, groups):
            calls.append("predict")
            return 0.5

        def update(self, score, threshold, groups):
            calls.append("update")

    calibrator = fitted(Spy, delta=0.2)
    assert calibrator._state.methods[0].method.given == {"delta": 0.2, "n_groups": 3, "seed": 0}
    calls.clear()
    calibrator.replay(LATER[:24], "forecast", "sales", "date", "made")
    assert calls == 18 * ["predict"] + 6 * ["update"] + 6 * ["predict"] + 18 * ["update"]
    assert np.isfinite(late(Constant)).all(axis=None)
    assert sweep(Constant, [0.4, 0.6], grid={}, seeds=1).coverage.tolist() == [0.5]


@pytest.mark.parametrize("method", [OwnState, Decaying, DecayingACI, TakesNothing, Algorithm1])
def test_subclasses_and_the_papers_algorithm_reach_the_target(method):
    sets = late(method, delta=0.2)
    assert LATER.sales.between(sets.lower, sets.upper).mean() == pytest.approx(0.8, abs=0.04)


@pytest.mark.parametrize("cls", [OwnState, Decaying, DecayingACI])
def test_a_subclass_that_changes_its_step_keeps_its_state_and_run_calls_its_steps(cls):
    scores = np.random.default_rng(0).random(2000)
    looped = one_by_one(cls(), scores, np.ones((2000, 1), bool))
    assert np.mean(scores <= looped) == pytest.approx(0.9, abs=0.03)
    assert np.array_equal(cls().run(scores), looped)


@pytest.mark.parametrize("name", METHODS)
def test_every_method_can_be_subclassed(name):
    class Counting(METHODS[name].cls):
        updates = 0

        def update(self, score, threshold, groups=None):
            super().update(score, threshold, groups)
            self.updates += 1

    calibrator = fitted(Counting, scale="series")
    sets = calibrator.replay(LATER[:100], "forecast", "sales")
    assert calibrator._state.methods[0].updates == len(PAST) + 100
    expected = fitted(name, scale="series").replay(LATER[:100], "forecast", "sales")
    pd.testing.assert_frame_equal(sets, expected)


@pytest.mark.filterwarnings("ignore:Not seen before")
def test_a_subclass_that_takes_nothing_is_set_up_for_a_new_label_too():
    class Bare(AdaptiveMVP):
        def __init__(self):
            super().__init__()

    later = LATER[:300].replace("online", "phone")
    ours, twin = (play_days(fitted(method, delta=0.2), later) for method in (Bare, AdaptiveMVP))
    assert ours.equals(twin)


def test_the_seed_reaches_it():
    scores, membership = grouped_stream(300, 3)
    table = sweep(Algorithm1, scores, membership, grid={"r": [1]}, seeds=3)
    assert table.mean_width.nunique() == 3
    one, other = (
        animals.fitted(method=partial(Algorithm1, r=1, m=4), seed=seed).predict(
            animals.LATER[:200], animals.CLASSES
        )
        for seed in (1, 2)
    )
    assert not one.equals(other)


@pytest.mark.parametrize("method", [Offsets, Decaying])
def test_save_says_to_use_pickle_which_works(method, tmp_path):
    calibrator = fitted(method)
    with pytest.raises(InputError, match=f"{method.__name__}.*pickle"):
        calibrator.save(tmp_path / "state.json")
    assert not list(tmp_path.iterdir())
    restored = pickle.loads(pickle.dumps(calibrator))
    assert play_days(restored, LATER[:60]).equals(play_days(calibrator, LATER[:60]))


def test_a_regressor_takes_it():
    X = LOG[["forecast", "shop"]]
    ours, twin = (
        IntervalRegressor(method=method).fit(X, LOG.sales).predict_interval(X)
        for method in (Offsets, GCACI)
    )
    pd.testing.assert_frame_equal(ours, twin)


class Silent(Constant):
    def predict(self, groups):
        pass


class Forgetful(Constant):
    def __init__(self, step=0.1):
        self.rate = step


@pytest.mark.parametrize("calibrator", [Calibrator, LabelCalibrator])
@pytest.mark.parametrize(
    ("method", "message"),
    [
        (dict, r"a class with predict\(groups\)"),
        (Silent, "Silent.predict must return one number, the threshold, and returned None"),
        (Forgetful(0.5), r"no attribute 'step'.*partial\(Forgetful, step="),
        (partial(Offsets, lrr=0.1), "no argument 'lrr'"),
        (Offsets(0.3, 1), "the method's is 0.3"),
    ],
)
def test_what_cannot_serve_is_explained(calibrator, method, message):
    with pytest.raises(InputError, match=message):
        calibrator(method=method).fit(None, np.linspace(0, 1, 100), np.arange(100) % 2)
