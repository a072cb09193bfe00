"""The talk's costs, against sums made by hand from the file."""

import numpy as np
import pandas as pd
import pytest

from mvp_explorer.experiments.presenter import Prices
from mvp_explorer.lessons.talk.money import Account, cases_a_year
from tests.mvp_explorer.lessons.test_talk import about_file, scenes_of

PRICES = Prices(width=2, miss_above=30, miss_below=5, unit_above=7, unit_below=1)


@pytest.fixture(scope="module")
def log():
    """Two rows a day, whose own intervals are too narrow."""
    random = np.random.default_rng(0)
    forecast = random.uniform(50, 150, 2000)
    table = {
        "date": pd.date_range("2020-01-01", periods=1000).repeat(2),
        "actual": forecast + random.normal(size=2000),
        "predicted": forecast,
    }
    return pd.DataFrame(table).assign(lower=forecast - 1, upper=forecast + 1.2)


def story_of(log):
    return about_file("log.csv", log.to_csv(index=False).encode())


def cost_by_hand(rows):
    above = (rows.actual - rows.upper).clip(lower=0)
    below = (rows.lower - rows.actual).clip(lower=0)
    width = rows.upper - rows.lower
    return (2 * width + 30 * (above > 0) + 5 * (below > 0) + 7 * above + below).mean()


@pytest.mark.parametrize(
    ("dropped", "period", "cases"), [([], "a year", 730.5), (["date"], "per thousand cases", 1000)]
)
def test_todays_cost_is_the_sum_of_its_prices(log, dropped, period, cases):
    story = story_of(log.drop(columns=dropped))
    scene = scenes_of(story, prices=PRICES, currency="€", priced_by="the desk")["money"]
    today = scene.picture.panes[0].bars[0]
    assert today.value == pytest.approx(cases * cost_by_hand(log[story.result.setup.warm_up :]))
    assert 0 < today.margin < 0.2 * today.value and "breaks the promise" in today.aside
    assert period in scene.title and scene.caption.startswith("Prices from the desk: €2 per unit")
    assert cases_a_year(story.result.setup) == (None if dropped else pytest.approx(cases))


def test_the_bar_that_stands_out_is_the_one_that_the_title_names(log):
    """Today's intervals are kept, but at this price a narrower option is cheaper."""
    story = story_of(log.assign(lower=log.predicted - 1.75, upper=log.predicted + 1.75))
    scene = scenes_of(story, prices=Prices(width=1))["money"]
    bars = scene.picture.panes[0].bars
    (stressed,) = (bar for bar in bars if bar.stressed)
    assert story.recommendation is story.today and " saves " in scene.title
    assert stressed.value == min(bar.value for bar in bars if "breaks" not in bar.aside)


def test_without_prices_there_is_no_money(log):
    scenes = scenes_of(story_of(log), currency="€")
    assert "money" not in scenes and "€" not in str(scenes)


def test_the_cheapest_promise_is_that_of_the_newsvendor(log):
    """With a price w for width and u for each unit missed, the best miss rate is 2w / u."""
    story = story_of(log)
    for unit, best in ((13.3, 85), (40, 95)):
        scene = scenes_of(story, prices=Prices(width=1, unit_above=unit, unit_below=unit))["price"]
        assert abs(scene.picture.chosen - best) <= 2
        assert scene.title.startswith(f"The cheapest promise is {scene.picture.chosen}%")
    assert "A lower one may be cheaper" in scenes_of(story, prices={"width": 1})["price"].caption


def test_a_costs_interval_holds_the_truth_19_times_in_20():
    random = np.random.default_rng(0)
    held = []
    for _ in range(2000):
        cases = random.integers(20, 60, 30).astype(float)
        widths = cases * random.normal(10, 1, 30)  # the cases of a block share their luck
        cost = Account(cases, np.c_[widths, np.zeros((30, 4))]).cost(Prices(width=1))
        held.append(abs(cost.mean - 10) <= cost.margin)
    assert np.mean(held) == pytest.approx(0.95, abs=0.015)


def test_the_luck_that_two_options_share_cancels_in_a_saving():
    luck = np.random.default_rng(0).normal(100, 20, 30)
    dear, cheap = (Account(np.ones(30), np.c_[luck + x, np.zeros((30, 4))]) for x in (1, 0))
    saving = cheap.saving_over(dear, Prices(width=1))
    assert saving == pytest.approx((1, 0), abs=1e-9) and dear.cost(Prices(width=1)).margin > 5
