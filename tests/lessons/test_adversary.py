import pytest

from lessons.adversary import AIMING, CHEATER, Game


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
