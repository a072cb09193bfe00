import numpy as np

from experiments.run import run
from experiments.settings import Settings
from lessons.presets import PRESETS
from mvp_core.groups import group_where
from views import findings
from views.caveats import caveats


def test_the_landing_page_makes_the_point():
    result = run(Settings())
    assert "overall but" in findings.headline(result) and "trait A = yes" in findings.headline(
        result
    )
    errors = {name: summary.worst_group_error for name, summary in result.summaries.items()}
    assert errors["mvp"] < 0.03 and min(errors["aci"], errors["split"]) > 0.09


def test_the_headline_says_when_mvp_loses_or_says_nothing():
    assert "GCACI does better" in findings.headline(run(PRESETS["short-stream"]))
    assert "sets are unbounded" in findings.headline(run(PRESETS["unbounded-trap"]))


def test_a_watched_group_is_not_given_to_the_methods():
    watched, ungrouped = run(PRESETS["watched-only"]), run(Settings(groups=()))
    assert np.array_equal(*(r.played["mvp"].scored.thresholds for r in (watched, ungrouped)))
    assert "only watched" in findings.headline(watched)


def test_caveats_name_empty_groups_and_a_lost_guarantee():
    groups = (group_where("trait A", "is", "maybe"),)
    said = " ".join(caveats(run(Settings(groups=groups, eta=2))))
    assert "“trait A = maybe” is empty" in said and "guarantee is off" in said
