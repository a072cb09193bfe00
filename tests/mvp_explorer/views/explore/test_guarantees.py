import numpy as np
import pytest
from mvp_explorer.datasets.drift import Drift
from mvp_explorer.datasets.regression import Regression
from mvp_explorer.datasets.sorted_scores import Sorted

from mvp_core.groups import Group
from mvp_core.groups.group import group_where
from mvp_explorer.data.source import Context
from mvp_explorer.experiments.run import run, run_on
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.views.explore.charts.proved_margins import proof_chart
from mvp_explorer.views.explore.focus import Focus
from mvp_explorer.views.explore.guarantees import mvp_promise, proved_margins
from mvp_explorer.views.explore.notes import caveats, circumstances


def test_mvps_bound_is_called_empty_beside_a_method_that_always_misses():
    text = mvp_promise(run(Settings(data=Regression(), methods=("mvp",))), "mvp")
    assert "allows 285, and always missing would score 8.9" in text and "says nothing" in text


@pytest.mark.parametrize("protect_everyone", [True, False])
def test_each_protected_group_gets_its_own_bound_and_a_watched_one_none(protect_everyone):
    groups = (
        Group("remote", group_where("site", "is", "remote").conditions, protected=False),
        group_where("shift", "is", "never"),
        *(group_where("shift", "is", shift) for shift in ("night", "day")),
    )
    settings = Settings(data=Drift(), groups=groups, protect_everyone=protect_everyone)
    result = run(settings.changed(methods=("adaptive",)))
    margins, sizes = proved_margins(result), result.group_sizes
    assert np.isnan(margins).tolist() == [False, True, True, False, False]
    assert np.ptp((margins * sizes)[[0, 3, 4]]) < 1e-9 and margins[0] < 0.02
    shown = [label["text"] for label in proof_chart(Focus(result)).layout["annotations"]]
    assert shown[1] == "none" and 0 <= float(shown[0][1:]) - 100 * margins[0] < 0.1
    assert f"within {shown[0][1:]} points of 90% overall" in circumstances(result)[0]


def test_a_bound_that_any_coverage_would_meet_is_not_shown():
    result = run(Settings(data=Drift(length=200, horizon=30), methods=("adaptive",)))
    assert np.isnan(proved_margins(result)).all() and "says nothing" in circumstances(result)[0]


@pytest.mark.parametrize(
    ("centre", "changes", "warned"),
    [
        (0.5, {}, True),
        (0.51, {}, False),
        (0.5, {"jitter": True}, False),
        (0.5, {"methods": ("adaptive",)}, False),
    ],
)
def test_distinct_scores_crowded_at_a_buckets_edge_are_warned_of(centre, changes, warned):
    stream = Sorted(length=2000).load(Context())
    stream.sets.outcomes[:] = centre - np.random.default_rng(0).random(2000) / 40_000
    notes = caveats(run_on(stream, Settings(data=Sorted(), **changes)))
    assert any("edge of a bucket" in note for note in notes) == warned


@pytest.mark.parametrize("r", [1, 3, 20])
def test_smooth_scores_are_not_warned_of_however_wide_the_gap(r):
    assert not any("smoothness" in note for note in caveats(run(Settings(data=Drift(), r=r))))
