import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy.stats import binom, norm
from sklearn.base import clone
from sklearn.compose import make_column_transformer
from sklearn.dummy import DummyRegressor
from sklearn.ensemble import RandomForestRegressor
from sklearn.frozen import FrozenEstimator
from sklearn.linear_model import LinearRegression, Ridge
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder
from sklearn.utils.estimator_checks import check_estimator

from benchmarks import regressor_cases as cases
from mvp_core import MVP, InputError, IntervalRegressor
from mvp_core.methods import batch_gcp
from tests.conftest import ROOT


def houses(rows, seed):
    rng = np.random.default_rng(seed)
    table = pd.DataFrame({"size": rng.normal(size=rows), "region": rng.choice(["N", "S"], rows)})
    return table, 3 * table["size"] + np.where(table.region == "S", 3, 1) * rng.normal(size=rows)


ENCODED = make_column_transformer((OneHotEncoder(), ["region"]), remainder="passthrough")


@pytest.mark.parametrize(
    ("estimator", "ignored"),
    [
        (Ridge(), ["region"]),
        (make_pipeline(ENCODED, Ridge()), []),
        (KNeighborsRegressor(1), ["region"]),  # has no error at all on its own training rows
    ],
)
def test_new_rows_are_covered_in_each_group(estimator, ignored):
    model = clone(IntervalRegressor(estimator, groups=["region"])).fit(*houses(8000, 0))
    table, y = houses(8000, 1)
    sets = model.predict_interval(table)
    by_region = y.between(sets.lower, sets.upper).groupby(table.region).mean()
    assert by_region.tolist() == pytest.approx([0.9, 0.9], abs=0.025)
    assert model.ignored_features_ == ignored and sets.equals(model.predict_interval(table))


def test_overlapping_groups_are_on_target_on_average():
    (table, y), groups = houses(4000, 99), ["region", {"large": "size > 0"}]
    models = (IntervalRegressor(groups=groups).fit(*houses(4000, seed)) for seed in range(15))
    sets = pd.concat([model.predict_interval(table).join(table).assign(y=y) for model in models])
    inside = sets.y.between(sets.lower, sets.upper).to_numpy()
    for members in (sets.region == "N", sets.region == "S", sets["size"] > 0):
        assert inside[members].mean() == pytest.approx(0.9, abs=0.025)


@pytest.mark.slow
def test_overlapping_groups_seldom_fall_short_and_are_nearly_as_narrow_as_can_be(shared):
    table = pd.read_csv(shared / "data/cases/overlapping_groups.csv")
    X = table[["x", "sex", "age"]]
    lowest, widths = [], []
    for seed in range(120):
        model = IntervalRegressor(groups=["sex", "age"], random_state=seed).fit(X, table.y)
        ends = model.predict_interval(X).sub(table.x, axis=0).div(table.sd, axis=0)
        chance = pd.Series(norm.cdf(ends.upper) - norm.cdf(ends.lower))
        lowest.append(min(chance.groupby(table[name]).mean().min() for name in ("sex", "age")))
        widths.append(((ends.upper - ends.lower) * table.sd).mean())
    # About one fit in twenty falls short, so the count is allowed what chance gives at that rate.
    assert np.sum(np.array(lowest) < 0.85) <= binom.ppf(0.95, len(lowest), 0.05)
    assert np.mean(widths) < 1.06 * 3.29 * table.sd.mean()


def test_the_rows_that_teach_the_error_model_set_no_threshold():
    """Of these rows 150 are held out, and a group needs 99 of them to be bounded at 99%."""
    table, y = houses(600, 0)
    with pytest.warns(UserWarning, match="unbounded for large. A group needs 99 rows"):
        model = IntervalRegressor(delta=0.01, groups={"large": "size > 0"}).fit(table[["size"]], y)
    with pytest.warns(UserWarning, match=f"unbounded for {(table['size'] > 0).sum()} rows"):
        sets = model.predict_interval(table[["size"]])
    assert np.isinf(sets.upper).tolist() == (table["size"] > 0).tolist()


def test_a_subjects_rows_stay_on_one_side(shared):
    table = pd.read_csv(shared / "data/cases/repeated_subjects.csv")
    X = table[["a", "b", "c", "subject"]]

    def coverage(subjects):
        inside = []
        for fold in range(4):
            new = table.subject % 4 == fold
            model = IntervalRegressor(RandomForestRegressor(10, random_state=0))
            sets = model.fit(X[~new], table.y[~new], subjects=subjects(~new)).predict_interval(
                X[new]
            )
            inside.append(table.y[new].between(sets.lower, sets.upper).mean())
        return np.mean(inside)

    assert coverage(lambda rows: None) < 0.3
    assert coverage(lambda rows: "subject") == pytest.approx(0.9, abs=0.05)
    assert coverage(lambda rows: table.subject[rows]) == pytest.approx(0.9, abs=0.05)
    with pytest.raises(InputError, match="same subject"):
        IntervalRegressor().fit(X, table.y, subjects=np.zeros(len(X)))


def test_a_group_with_many_rows_of_few_subjects_is_unbounded_with_a_warning():
    case = cases.patients(100, seed=0)
    with pytest.warns(UserWarning, match="unbounded for protected = 1. A group needs 9 subjects"):
        model = case.fitted()
    with pytest.warns(UserWarning, match="too few held-out rows or subjects"):
        sets = model.predict_interval(case.X)
    assert np.isinf(sets.upper).tolist() == (case.X.protected == 1).tolist()


@pytest.mark.filterwarnings("ignore:The intervals are unbounded")
@pytest.mark.parametrize("varying", [False, True])
@pytest.mark.parametrize("unequal", [False, True])
def test_new_subjects_are_covered_in_each_group(unequal, varying):
    new = cases.patients(400, 999, unequal=unequal, varying=varying)
    coverage = []
    bounded = []
    for seed in range(40):
        model = cases.patients(300, seed, unequal=unequal, varying=varying).fitted()
        sets = model.predict_interval(new.X)
        coverage.append(new.coverage_by_group(sets))
        bounded.append(np.isfinite(sets.upper).all())
    # Each mean has a standard error of about a point.
    assert np.mean(coverage, axis=0).min() > 0.88 and np.mean(coverage, axis=0).max() < 0.97
    assert np.mean(bounded) > 0.8


def test_a_label_that_only_training_rows_have_is_unbounded():
    table, y = houses(1000, 0)
    table.loc[:29, "region"] = "E"
    with pytest.warns(UserWarning, match="unbounded for region = E"):
        model = IntervalRegressor(groups=["region"], shuffle=False).fit(table, y)
    with pytest.warns(UserWarning, match="unbounded for 30 rows"):
        assert np.isinf(model.predict_interval(table).upper[:30]).all()
    assert model.calibrator_.report().index.tolist() == ["Everyone", "region = N", "region = S"]


@pytest.mark.filterwarnings("error:The intervals are unbounded")
def test_a_group_of_exact_forecasts_gets_points_and_no_warning():
    table, y = houses(4000, 0)
    y = y.where(table.region == "S", 0)
    model = IntervalRegressor(DummyRegressor(strategy="constant", constant=0), groups=["region"])
    sets = model.fit(table, y).predict_interval(table)
    assert (sets.lower == sets.upper).tolist() == (table.region == "N").tolist()


@pytest.fixture
def programs(monkeypatch):
    """An entry for each linear program that is solved."""
    solved = []
    solve = batch_gcp.linprog

    def counting(costs, **arguments):
        solved.append(len(costs))
        return solve(costs, **arguments)

    monkeypatch.setattr(batch_gcp, "linprog", counting)
    return solved


@pytest.mark.filterwarnings("ignore:The intervals are unbounded")
@pytest.mark.parametrize("rarest", [9, 10])
def test_a_group_that_is_only_just_large_enough_costs_no_more(programs, rarest):
    case = cases.cities(20_000, seed=0, rarest=rarest)
    sets = case.fitted().predict_interval(case.X)
    assert len(programs) <= 100
    assert np.isfinite(sets.upper[case.X.city == "rare"]).all()


@pytest.mark.filterwarnings("ignore:The intervals are unbounded")
@pytest.mark.parametrize(("rows", "count"), [(1600, 15), (200, 15), (1600, 8), (1600, 4)])
def test_many_new_combinations_of_groups_take_few_programs(programs, rows, count):
    model = cases.conditions(rows, seed=0, count=count).fitted()
    model.predict_interval(cases.conditions(1000, seed=1, count=count).X)
    assert len(programs) <= 100
    assert programs or count > 4  # few combinations keep the regression


def test_new_rows_are_covered_in_each_of_many_conditions():
    new = cases.conditions(2000, seed=999)
    models = (cases.conditions(1600, seed).fitted() for seed in range(10))
    coverage = np.mean([new.coverage_by_group(m.predict_interval(new.X)) for m in models], axis=0)
    assert coverage.min() > 0.9 and coverage.max() < 0.97


def test_errors_that_tie_with_the_threshold_are_covered():
    rng = np.random.default_rng(0)
    X = pd.DataFrame({"day": np.arange(380) % 2})
    for size in np.arange(1, 30) / 7:
        y = size * rng.choice([-3, -1, 1, 3], len(X))
        zero = FrozenEstimator(DummyRegressor(strategy="constant", constant=0).fit(X, y))
        model = IntervalRegressor(zero, groups=["day"]).fit(X, y, subjects=np.arange(380) // 4)
        sets = model.predict_interval(X)
        assert ((sets.lower <= y) & (y <= sets.upper)).all()


def test_two_overlapping_columns_of_large_groups_are_within_5_percent_of_the_ideal_width():
    new = cases.two_columns(2000, seed=999)
    fits = [cases.two_columns(4000, seed).fitted().predict_interval(new.X) for seed in range(40)]
    assert np.mean([new.relative_width(sets) for sets in fits]) <= 1.05
    # Each mean has a standard error of about a third of a point.
    assert np.mean([new.coverage_by_group(sets) for sets in fits], axis=0).min() > 0.89


@pytest.mark.parametrize(("slope", "method"), [(2, None), (0, None), (0, "aci")])
def test_a_perfect_fit_is_refused_for_what_it_is(slope, method):
    X = np.random.default_rng(0).uniform(1, 2, (400, 1))
    with pytest.raises(InputError, match="predicts all 100 held-out rows exactly"):
        IntervalRegressor(LinearRegression(), method=method).fit(X, slope * X[:, 0] + 1)


def test_a_fitted_model_is_left_as_it_is_and_its_bias_and_spread_are_learned():
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"size": rng.lognormal(3, 0.7, 12_000), "region": "N"})
    y = table["size"] * (1.3 + rng.normal(0, 0.1, len(table)))
    fitted = Ridge().fit(table[["size"]], table["size"])
    model = IntervalRegressor(FrozenEstimator(fitted), groups=["region"]).fit(
        table[:4000], y[:4000]
    )
    sets = model.predict_interval(table[4000:])
    assert fitted.coef_ == pytest.approx([1], abs=1e-3)
    inside = y[4000:].between(sets.lower, sets.upper)
    assert inside.mean() == pytest.approx(0.9, abs=0.02)
    assert inside.groupby(pd.qcut(table["size"], 5)).mean().min() > 0.8
    assert (sets.upper - sets.lower).mean() < 1.25 * 0.329 * table["size"].mean()


def test_the_sample_weights_reach_the_model_with_their_rows():
    X = np.zeros((400, 1))
    y = np.arange(400) % 2
    model = IntervalRegressor(DummyRegressor()).fit(X, y, sample_weight=y)
    assert model.predict(X[:1]).tolist() == [1]


def test_a_rows_interval_does_not_depend_on_the_rows_beside_it():
    table, y = houses(2000, 0)
    model = IntervalRegressor(groups=["region", {"large": "size > 0"}]).fit(table, y)
    assert model.predict_interval(table)[7:9].equals(model.predict_interval(table[7:9]))
    with pytest.warns(UserWarning, match="No held-out row had region = W"):
        assert np.isfinite(model.predict_interval(table[:2].assign(region="W"))).all(axis=None)


def test_it_takes_arrays_and_polars_and_any_method():
    table, y = houses(400, 0)
    model = clone(IntervalRegressor(groups=["region"], method=MVP(m=10)))
    sets = model.fit(pl.from_pandas(table), y.to_numpy()).predict_interval(pl.from_pandas(table))
    assert np.array_equal(sets.to_numpy(), model.fit(table, y).predict_interval(table))
    array = np.c_[table["size"], table.region == "S"]
    widths = np.ptp(IntervalRegressor(groups=[1]).fit(array, y).predict_interval(array), axis=1)
    assert widths[table.region == "S"].min() > widths[table.region == "N"].max()


@pytest.mark.filterwarnings("ignore")
def test_it_passes_scikit_learns_checks():
    outcomes = check_estimator(IntervalRegressor(), on_fail=None)
    failed = {o["check_name"]: str(o["exception"]) for o in outcomes if o["status"] == "failed"}
    assert len(outcomes) > 40 and not failed


def test_the_library_does_not_load_scikit_learn():
    code = "import sys, mvp_core; mvp_core.Calibrator(); sys.exit('sklearn' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def test_a_grid_search_tunes_the_methods_parameters():
    def narrowness(model, table, y):
        return -np.ptp(model.predict_interval(table), axis=1).mean()

    model = IntervalRegressor(groups=["region"], method=MVP())
    search = GridSearchCV(model, {"method__m": [3, 20]}, scoring=narrowness, cv=2)
    scores = search.fit(*houses(4000, 0)).cv_results_["mean_test_score"]
    assert np.isfinite(scores).all() and scores[0] != scores[1]
    assert search.best_estimator_.method.m == search.best_params_["method__m"]
    assert model.method.m == 40


def test_its_online_calibrator_has_an_error_model_too():
    rng = np.random.default_rng(0)
    X = rng.lognormal(3, 0.7, (12_000, 1))
    y = X[:, 0] * (1 + rng.normal(0, 0.1, len(X)))
    model = IntervalRegressor().fit(X[:4000], y[:4000])
    largest = X[:, 0] > np.quantile(X, 0.8)
    largest[:4000] = False
    sets = model.calibrator_.predict(None, model.predict(X[largest]))
    assert np.mean((sets.lower <= y[largest]) & (y[largest] <= sets.upper)) > 0.85
