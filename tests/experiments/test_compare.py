import re

import pandas as pd
import pytest

from datasets.source import Context
from experiments import compare
from experiments.run import run
from experiments.settings import Settings
from experiments.streams import load_stream
from mvp_core.registry import METHODS
from views.common.blocks import to_json
from views.compare.page import VIEWS, Selection, about, compare_grid
from views.compare.tables import league_headline

MADE_UP = pd.DataFrame(
    {
        "method": ["mvp", "aci", "split", "pogo"],
        "coverage": [0.9, 0.9, 0.1, 0.99],
        "lowest_group": [0.88, 0.89, 0.05, 0.99],
        "short_overall": [False, False, True, False],
        "short_in_a_group": [False, False, True, False],
        "mean_width": [3, 2, 1, 1.5],
        "unbounded_share": [0, 0, 0, 0.6],
    }
)


@pytest.fixture(scope="module")
def stages():
    return list(compare.compared(1, Context()))


@pytest.mark.parametrize(
    ("metric", "name"), [("mean_width", "Mean width"), ("lowest_group", "Lowest group")]
)
def test_a_method_cannot_lead_by_covering_nothing_or_everything(metric, name):
    assert league_headline({"data": MADE_UP}, metric) == (
        f"{name}: ACI is best or level with the best on 1 of 1 data sets, MVP on none."
    )


def test_the_headline_names_the_narrowest_that_keeps_the_promise_or_says_that_none_does():
    assert compare.methods_that_hold(MADE_UP, "lowest_group") == ["aci", "mvp"]
    assert about("Data", MADE_UP, "lowest_group") == (
        "Data: ACI is the narrowest with no group clearly short; Split conformal falls to 5%."
    )
    assert about(
        "Data", MADE_UP.assign(lowest_group=0.87, short_in_a_group=True), "lowest_group"
    ) == ("Data: no method keeps every group near 90%; MVP gives 87%.")


def test_the_flights_come_first_and_equal_a_single_run(stages):
    assert [len(tables) for tables in stages] == list(range(1, len(compare.built_in()) + 1))
    settings = Settings().with_data(compare.built_in()["Flights"]).changed(methods=tuple(METHODS))
    lowest = [summary.group_coverage.min() for summary in run(settings).summaries.values()]
    assert list(stages[0]["Flights"]["lowest_group"]) == lowest


def test_no_stand_in_goes_by_the_name_of_the_data_that_it_replaces():
    for name, data in compare.built_in().items():
        if load_stream(data, Context()).stand_in:
            assert not re.search("airfoil|census|imagenet|state|AMD", name, re.I)
    assert (
        "Michigan schools" in load_stream(compare.built_in()["Michigan schools"], Context()).source
    )


@pytest.mark.parametrize("view", VIEWS)
def test_every_view_draws_from_the_first_result_on(stages, view):
    for tables in (stages[0], stages[-1]):
        for name in compare.built_in():
            drawn = to_json(compare_grid(tables, Selection(view, name)))
            assert "Adaptive MVP" in drawn and not re.search(r"\b(nan|inf)\b", drawn)
