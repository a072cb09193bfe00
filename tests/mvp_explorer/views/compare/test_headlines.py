import pandas as pd
import pytest

from mvp_explorer.experiments import compare
from mvp_explorer.views.compare.page import about
from mvp_explorer.views.compare.tables import league_headline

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
