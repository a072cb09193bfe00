"""Every built-in data set with every method, and each control at both ends of its range."""

import json

import pytest
from mvp_explorer.datasets.regression import Regression

from mvp_core.methods.registry import METHODS
from mvp_explorer.experiments import compare
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.views.common.blocks import to_json
from mvp_explorer.views.explore.headline import headline_of
from mvp_explorer.views.explore.page import VIEWS, View, page
from mvp_explorer.views.export import tables

SMALL = Settings(data=Regression(length=300), methods=tuple(METHODS))
ENDS = {
    **{"delta": (1e-9, 0.999999), "m": (2, 10_000), "r": (1, 10**11), "eta": (1e-12, 1e12)},
    **{"warm_up": (0, 290), "gamma": (1e-9, 10), "lookback": (1, 100_000), "lr": (1e-9, 10)},
    **{"normalize": (False,), "frozen": (True,), "jitter": (True,), "groups": ((),)},
}
CASES = {
    **{
        name: Settings().with_data(data).changed(methods=tuple(METHODS))
        for name, data in compare.built_in().items()
    },
    **{f"{name}={end}": SMALL.changed(**{name: end}) for name in ENDS for end in ENDS[name]},
}


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_every_view_draws(case):
    result = run(CASES[case])
    view = View(pinned=run(SMALL))
    grids = [grid for name in VIEWS for grid in page(result, name, view).values()]
    for grid in json.loads(to_json(grids)):
        assert all(block.get("data") or block["html"] for block in grid["blocks"])
    words = headline_of(result)
    assert "nan" not in words.replace("finan", "") and "inf" not in words
    assert len(tables.round_table(result)) == len(result.setup.stream.features)
