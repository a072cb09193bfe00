import numpy as np
import pytest

from mvp_explorer.lessons import adversary
from mvp_explorer.lessons.adversary import CALM, CALM_TOPS, CHALLENGES, CHEATER, MIN_ROUNDS, Game
from mvp_explorer.lessons.attacks import ATTACKS, LENGTH, play_attack
from mvp_explorer.views.adversary.page import GameScreen


def played(attack, jitter=False):
    game = Game()
    list(play_attack(game, ATTACKS[attack], jitter))
    return game


def test_the_cheater_covers_exactly_and_only_its_worst_threshold_exposes_it():
    card = played("group").scorecard(CHEATER)
    assert card.verdict.overall == 0.9 and card.short == (False, False, False, True)


def test_picking_on_a_group_breaks_the_methods_that_ignore_groups():
    game = played("group")
    assert all(game.scorecard(name).hides_a_group for name in ("aci", "split"))


def test_a_win_by_roughness_is_called_one_and_jitter_undoes_it():
    assert "smoothness" in played("aim").excuse()
    assert played("aim", jitter=True).excuse() is None


def test_a_fair_win_is_not_blamed_on_smoothness():
    assert played("rising").excuse().startswith("A fair win")


def test_covering_too_much_is_no_broken_promise():
    card = played("same").scorecard("split")
    assert card.verdict.overall > 0.99 and not any(card.short)


def test_a_method_that_spreads_its_bounded_sets_is_judged_by_them():
    game = played("rising")
    thresholds = np.array(game.thresholds["aci"][CALM:])
    bounded = (np.array(game.scores[CALM:]) <= thresholds)[thresholds < 1].mean()
    card = game.scorecard("aci")
    assert card.coverages[-1] == pytest.approx(bounded, abs=0.05)
    assert bounded < 0.4 and card.short[-1]


def test_undo_takes_back_a_move_an_attack_and_a_new_start():
    screen = GameScreen()
    pictures = []
    for action in ("play:0:0.9", "play:1:0.2", "repeat:", "restart:", "attack:jump"):
        pictures.append(screen.grid().blocks[0].html)
        screen.act(*action.split(":", 1))
    for picture in reversed(pictures):
        screen.act("undo", "")
        assert screen.grid().blocks[0].html == picture
    screen.act("play", "0:0.9")
    assert screen.grid().blocks[0].html == pictures[1]


def test_an_attack_asks_before_it_ends_a_game_played_by_hand():
    screen = GameScreen()
    screen.act("play", "0:0.9")
    screen.act("attack", "jump")
    assert len(screen.game) == 1 and "End your own game?" in screen.grid().blocks[0].html
    screen.act("keep", "")
    assert len(screen.game) == 1 and "End your own game?" not in screen.grid().blocks[0].html
    screen.act("discard", "jump")
    assert len(screen.game) == LENGTH


def test_every_challenge_can_be_won_and_stays_won_until_a_new_start():
    screen = GameScreen()
    for attack in ("group", "rising"):
        screen.act("attack", attack)
    assert screen.game.won.keys() == {challenge.title for challenge in CHALLENGES}
    screen.act("restart", "")
    assert not screen.game.won and not len(screen.game)


def test_more_calm_rounds_do_not_beat_mvp_or_sink_split_conformal():
    game, rng = Game(), np.random.default_rng(1)
    for group in rng.integers(2, size=LENGTH):
        game.play(group, rng.uniform(0, CALM_TOPS[group]))
    game.award("by hand")
    assert list(game.won) == ["Hide a group from ACI"]


def test_no_verdict_comes_early():
    screen = GameScreen()
    for _ in range(MIN_ROUNDS - 1):
        screen.act("play", "0:0.99")
    assert not screen.game.won and not any(screen.game.scorecard("mvp").short)
    screen.act("play", "0:0.99")
    assert screen.game.won["Sink split conformal"] == f"Won in round {MIN_ROUNDS}, by hand."


def test_ones_own_moves_are_repeated_as_a_film_until_the_game_ends(monkeypatch):
    monkeypatch.setattr(adversary, "MAX_ROUNDS", LENGTH + 2)
    screen = GameScreen()
    for action in (("play", "0:0.1"), ("play", "1:0.8"), ("repeat", "")):
        screen.act(*action)
    assert screen.game.scores[-4:] == [0.1, 0.8] * 2
    assert len(set(screen.grid().blocks[0].frames)) > 20 and not screen.grid().player
    screen.act("repeat", "")
    assert "Start again." in screen.grid().blocks[0].html
