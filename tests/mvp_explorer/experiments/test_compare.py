import re

import pytest

from mvp_core.methods.registry import METHODS
from mvp_explorer.data.registry import data_set, menu_name
from mvp_explorer.data.source import Context
from mvp_explorer.experiments import compare
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.streams import load_stream
from mvp_explorer.views.common.blocks import to_json
from mvp_explorer.views.compare.page import VIEWS, Selection, compare_grid


@pytest.fixture(scope="module")
def stages():
    return list(compare.compared(1, Context()))


def test_the_flights_come_first_and_equal_a_single_run(stages):
    assert [len(tables) for tables in stages] == list(range(1, len(compare.built_in()) + 1))
    settings = Settings().with_data(compare.built_in()["Flights"]).changed(methods=tuple(METHODS))
    lowest = [summary.group_coverage.min() for summary in run(settings).summaries.values()]
    assert list(stages[0]["Flights"]["lowest_group"]) == lowest


def test_no_stand_in_goes_by_the_name_of_the_data_that_it_replaces():
    for name, data in compare.built_in().items():
        if load_stream(data, Context()).stand_in:
            assert not re.search("airfoil|census|imagenet|state|AMD", name, re.I)
    assert "Michigan schools" in load_stream(compare.built_in()["A known shift"], Context()).source


def test_a_first_seed_is_the_run_that_explore_opens_under_the_same_name():
    for name, data in compare.built_in().items():
        assert data == data_set(data.kind) or name == "Stocks with group noise"
        assert name.startswith(menu_name(data.kind))
    opened = run(compare.settings_of("Regression", "gcaci")).summaries
    for row in compare.trial("Regression", 0):
        if row["method"] in opened:
            assert row["mean_width"] == opened[row["method"]].mean_width
    assert list(opened) == ["mvp", "aci", "split", "gcaci"]


@pytest.mark.slow
@pytest.mark.parametrize("view", VIEWS)
def test_every_view_draws_from_the_first_result_on(stages, view):
    for tables in (stages[0], stages[-1]):
        for name in compare.built_in():
            drawn = to_json(compare_grid(tables, Selection(view, name)))
            assert "Adaptive MVP" in drawn and not re.search(r"\b(nan|inf)\b", drawn)
