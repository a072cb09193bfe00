import numpy as np
import pytest

from datasets.adversarial import Sorted
from datasets.source import Context
from datasets.synthetic import Regression
from experiments.run import run
from experiments.settings import Settings
from lessons import walkthrough
from lessons.adversary import AIMING, CHEATER, Game
from lessons.presets import PRESETS
from lessons.story import Story
from mvp_core.groups import group_where
from views import findings
from views.caveats import caveats
from views.walkthrough_board import walkthrough_board


def test_the_walkthrough_shows_the_real_method():
    past = walkthrough.history()
    assert np.array_equal(walkthrough.new_mvp().run(past.scores, past.membership), past.thresholds)
    for number in range(1, walkthrough.ROUNDS + 1, 7):
        step = walkthrough.Step(number)
        change = np.zeros_like(step.errors[0])
        change[step.members, step.bucket] = walkthrough.DELTA - (not step.covered)
        assert step.errors[1] - step.errors[0] == pytest.approx(change)
        assert f"Score {step.score:.2f}" in walkthrough_board(step, True).blocks[0].html


def played(strategy, **options):
    game = Game()
    game.unleash(strategy, **options)
    return game


def test_the_cheater_covers_exactly_and_only_calibration_exposes_it():
    verdict = played("Pick on one group").verdict(CHEATER)
    assert verdict.summary.coverage == 0.9 and verdict.broken == (False, False, True)


def test_picking_on_a_group_breaks_the_methods_that_ignore_groups():
    game = played("Pick on one group")
    assert [game.verdict(name).broken[:2] for name in ("aci", "split")] == [(False, True)] * 2


@pytest.mark.parametrize("strategy", [AIMING, "Always the same score"])
def test_a_win_by_roughness_is_called_one_and_jitter_undoes_it(strategy):
    assert "smoothness" in played(strategy).excuse()
    assert played(strategy, jitter=True).excuse() is None


def test_a_fair_win_is_not_blamed_on_smoothness():
    assert played("Ever rising").excuse().startswith("A fair win")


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


def test_the_storys_headlines_follow_the_data():
    def story(data, **changes):
        return Story.about(Settings().with_data(data).changed(**changes), Context())

    assert (
        story(Regression()).hidden_group().startswith("The average hides a group: “trait A = yes”")
    )
    assert "No groups are defined" in story(Sorted()).hidden_group()
    assert "hardly" not in story(Sorted()).shifting_world()
    assert Story.built_in().shifting_world().startswith("The world shifts")
