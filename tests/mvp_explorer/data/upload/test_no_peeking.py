"""The two properties of timing, for every method and every way of giving it."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from mvp_core.groups.group import group_where
from mvp_core.methods.registry import METHODS
from mvp_explorer.data.source import Context
from mvp_explorer.data.upload.roles import Roles
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.views.export import tables
from tests.mvp_explorer.data.forecasts import as_csv

pytestmark = pytest.mark.slow

DAYS, DAY = pd.date_range("2022-01-01", periods=70), pd.Timedelta(days=1)
POINT = Roles(actual="y", predicted="yhat", date="ds")
WAYS = {  # the steps ahead in the log, its horizon, and how it is read
    "dates": (None, 1, {"roles": POINT}),
    "horizon": (None, 4, {"roles": POINT, "horizon": 4, "scale": "relative", "side": "upper"}),
    "scale by series": ((1, 3), None, {"roles": POINT, "scale": "series"}),
    "one side": (None, 2, {"roles": POINT, "horizon": 2, "side": "lower"}),
    "exact": ((1, 2), None, {"roles": POINT}),
    "cutoffs": ((1, 2, 5), None, {"roles": POINT}),
    "bounds": (
        (1, 3),
        None,
        {"roles": Roles(layout="quantiles", actual="y", lower="lo", upper="hi", date="ds")},
    ),
    "scores": (None, 3, {"roles": Roles(layout="scores", score="y", date="ds"), "horizon": 3}),
    "classes": (
        None,
        2,
        {"roles": Roles(layout="classes", label="y", inputs=("p0", "p1"), date="ds"), "horizon": 2},
    ),
    "protected classes": (
        None,
        2,
        {"roles": Roles(layout="classes", label="y", inputs=("p0", "p1"), date="ds"), "horizon": 2},
    ),
    "model": (
        None,
        2,
        {"roles": Roles(layout="features", target="y", date="ds"), "horizon": 2, "train": 30},
    ),
}


def log_of(way, seed):
    steps, horizon, _ = WAYS[way]
    rng = np.random.default_rng(seed)
    keys = [DAYS, ["kiosk", "mall", "shop"], steps or [horizon]]
    log = pd.MultiIndex.from_product(keys, names=["ds", "shop", "lag"]).to_frame(index=False)
    log["cutoff"] = log.ds - log.pop("lag") * DAY
    size = log.shop.map({"kiosk": 5, "shop": 60, "mall": 900})
    log["yhat"] = size * rng.uniform(0.9, 1.1, len(log))
    log["y"] = log.yhat + 0.1 * size * rng.normal(size=len(log))
    if way == "exact":
        log.loc[log.shop == "kiosk", ["y", "yhat"]] = 0
    if "classes" in way:
        log["p1"] = rng.random(len(log))
        log = log.assign(p0=1 - log.p1, y=(rng.random(len(log)) < log.p1).astype(float))
    return log.assign(lo=0.9 * log.yhat, hi=1.1 * log.yhat)[log.cutoff >= DAYS[0] - DAY]


def sets_of(way, log, jitter):
    """Each row's thresholds and ends, by its place in the whole log."""
    context, (steps, _, options) = Context(), WAYS[way]
    file = context.add_file("log.csv", as_csv(log if steps else log.drop(columns="cutoff")))
    by_class = [group_where("y", "is", "1")] if way == "protected classes" else []
    chosen = Settings(
        data=Upload(files=(file,), **options),
        methods=tuple(METHODS),
        groups=(group_where("shop", "is", "mall"), *by_class),
        warm_up=24,
        jitter=jitter,
    )
    result = run(chosen, context)
    table = tables.round_table(result).filter(regex="^row$|_threshold$|_lower$|_upper$|_set$")
    if by_class:  # the exported threshold is the true label's
        table = table.filter(regex="^row$|_set$")
    return table.set_index(log.index[table.pop("row") - 2]).sort_index(), result


CASES = {"seed": st.integers(0, 99), "day": st.integers(35, 60), "jitter": st.booleans()}


@pytest.mark.parametrize("way", WAYS)
@settings(max_examples=3, phases=[Phase.generate])
@given(**CASES)
def test_changing_an_outcome_not_yet_known_leaves_a_set_unchanged(way, seed, day, jitter):
    log = log_of(way, seed)
    other = 1 - log.y if "classes" in way else log.y * np.where(log.shop == "mall", -30, 3000) + 1
    before, _ = sets_of(way, log, jitter)
    after, _ = sets_of(way, log.assign(y=log.y.where(log.ds <= DAYS[day], other)), jitter)
    made = log.cutoff[before.index] <= DAYS[day]
    pd.testing.assert_frame_equal(before[made], after[made], check_exact=True)
    next_day = log.cutoff[before.index] == DAYS[day + 1]
    assert not before[next_day].equals(after[next_day]), "an outcome is used as soon as it is known"


@pytest.mark.parametrize("way", WAYS)
@settings(max_examples=3, phases=[Phase.generate])
@given(**CASES)
def test_a_log_cut_at_a_date_forecasts_the_sets_of_the_full_run(way, seed, day, jitter):
    log = log_of(way, seed)
    cut = log[log.cutoff <= DAYS[day]].assign(y=log.y.where(log.ds <= DAYS[day]))
    (whole, _), (then, result) = sets_of(way, log, jitter), sets_of(way, cut, jitter)
    assert len(tables.forecast_table(result)) == cut.y.isna().sum() > 0
    kind = "set" if way == "protected classes" else "threshold"
    assert {f"{name}_{kind}" for name in METHODS} <= set(then)
    pd.testing.assert_frame_equal(then, whole.loc[then.index], check_exact=True)
