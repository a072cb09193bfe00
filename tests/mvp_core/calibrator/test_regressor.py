import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.base import clone
from sklearn.compose import make_column_transformer
from sklearn.linear_model import Ridge
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder
from sklearn.utils.estimator_checks import check_estimator

from mvp_core import MVP, IntervalRegressor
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
