"""Each view's headline quotes figures that its own pictures show."""

import re

import numpy as np
import pytest
from mvp_explorer.datasets.regression import Regression

from mvp_explorer.data.registry import data_set
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.lessons.presets import LANDING, PRESETS
from mvp_explorer.views.explore.focus import Focus, View
from mvp_explorer.views.explore.page import VIEWS


def headline(result, name, view=None):
    return " ".join(VIEWS[name].headline(Focus(result, view or View())))


def blocks(result, name):
    return {block.id: block for block in VIEWS[name](result, View()).blocks}


@pytest.fixture(scope="module")
def flights():
    return run(LANDING)


def test_no_two_views_share_a_headline(flights):
    for result in (flights, run(Settings(data=Regression(length=200)))):
        for view in (View(), View(searched=False)):
            assert len({headline(result, name, view) for name in VIEWS}) == len(VIEWS)


def test_calibration_tells_the_story_of_the_flights(flights):
    assert headline(flights, "Calibration") == (
        "ACI covers only 84% with its narrowest fifth of ranges, and 96% with the widest. "
        "MVP stays between 89% and 92%, from the narrowest to the widest."
    )


# With no class protected, the headline is about empty sets, and quotes no coverage.
QUOTING = PRESETS | {"rare-class": LANDING.with_data(data_set("mortgages"))}


@pytest.mark.parametrize("preset", QUOTING)
def test_each_coverage_in_calibrations_headline_is_written_on_its_chart(preset):
    result = run(QUOTING[preset])
    written = {
        note["text"] for note in blocks(result, "Calibration")["by-width"].layout["annotations"]
    }
    said = headline(result, "Calibration")
    quoted = re.findall(r"(?:only|too:|between|and|up to|at) (\d+%)(?! of)", said)
    assert quoted and set(quoted) <= written


def test_calibration_says_when_mvp_loses_and_when_it_cannot_tell():
    assert headline(run(LANDING.changed(m=1000)), "Calibration").startswith("MVP covers only 71%")
    short = run(Settings(data=Regression(length=200), methods=("split",)))
    assert headline(short, "Calibration").startswith("There are too few ranges")


def test_the_table_of_buckets_follows_m_and_is_cropped():
    for m in (10, 40):
        result = run(LANDING.changed(m=m))
        played = np.floor(result.runs["mvp"].scored.thresholds * m + 1e-9)
        first, last = np.quantile(played, [0.01, 0.99], method="nearest")
        table = blocks(result, "Calibration")["cells"]
        assert table.layout["xaxis"]["range"] == [-0.5, last - first + 0.5]
        shares = np.sort(np.unique(played, return_counts=True)[1])[::-1].cumsum() / len(played)
        assert f"{np.sum(shares < 0.95) + 1} of its {m} buckets hold 95%" in table.title


def test_the_buckets_between_two_busy_ones_are_not_counted_as_in_use():
    title = blocks(run(QUOTING["rare-class"]), "Calibration")["cells"].title
    assert int(re.search(r"(\d+) of its 40 buckets", title)[1]) <= 5


def test_empty_label_sets_are_called_empty():
    result = run(LANDING.with_data(data_set("digits")))
    share = result.summaries["mvp"].empty_share
    said = headline(result, "Calibration")
    assert f"{share:.0%} of MVP’s sets are empty" in said and " 0%" not in said
    labels = blocks(result, "Calibration")["by-width"].layout["annotations"]
    assert sum(label["text"] == "empty" for label in labels) == len(result.runs)


def test_the_headline_over_time_gives_the_extremes_of_the_lines(flights):
    lines = {t.get("legendgroup"): t["y"] for t in blocks(flights, "Over time")["rolling"].data}
    full = lines["split"][6:]
    said = headline(flights, "Over time")
    assert f"Split conformal covers between {full.min():.0%} and {full.max():.0%}" in said


def test_the_headline_of_the_sets_counts_what_is_drawn(flights):
    hits = re.search(r"(\d+) of 80", blocks(flights, "Sets")["intervals-mvp"].title)[1]
    assert headline(flights, "Sets").startswith(f"MVP covers {hits} of these 80 flights")


def test_the_tables_headline_gives_each_coverage_with_its_width(flights):
    said = headline(flights, "Table")
    for method in ("mvp", "split"):
        summary = flights.summaries[method]
        lowest = summary.group_coverage.min()
        name = flights.setup.groups[summary.group_coverage.argmin()].name
        assert f"{lowest:.1%} in “{name}”, at a mean width of {summary.mean_width:.3g}" in said
