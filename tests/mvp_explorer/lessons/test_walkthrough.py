import itertools

import numpy as np
import pytest

from mvp_explorer.lessons.learn import walkthrough
from mvp_explorer.lessons.learn.walkthrough import (
    DELTA,
    RAINY,
    ROUNDS,
    SHORT,
    Round,
    next_instructive_round,
    opening,
    what_if,
)
from mvp_explorer.views.learn.mvp.chapter import VIEWS, MVPChapter
from mvp_explorer.views.learn.mvp.knobs import ETAS


def test_the_walkthrough_shows_the_real_method():
    past = walkthrough.history()
    assert np.array_equal(walkthrough.new_mvp().run(past.scores, past.membership), past.thresholds)
    for number in range(1, ROUNDS + 1, 7):
        round_ = Round(number)
        change = np.zeros_like(round_.errors)
        change[round_.members, round_.bucket] = DELTA - (not round_.covered)
        assert past.errors[number] - round_.errors == pytest.approx(change)
        assert round_.pulls[round_.members].sum(axis=0) == pytest.approx(
            round_.decision.c, abs=1e-12
        )
        drawn = MVPChapter(round=number, formulas=True).grid().blocks[0].html
        assert f"{walkthrough.MINUTES * round_.score:.1f} min off" in drawn


def test_it_opens_where_two_groups_pull_against_each_other():
    round_ = Round(opening())
    assert round_.members.all() and round_.tug in (round_.edge - 1, round_.edge)
    assert round_.errors[RAINY, round_.tug] < 0 < round_.errors[SHORT, round_.tug]
    assert "rain pulls the margin wider, the short trip narrower" in round_.headline


def test_each_telling_round_teaches_something_else_and_the_tour_comes_round():
    tour = [1]
    while (following := next_instructive_round(tour[-1])) != 1:
        tour.append(following)
    lessons = [Round(number).lesson for number in tour]
    assert all(lessons) and len(set(lessons)) >= 4 and tour == sorted(tour)
    assert all(one != other for one, other in itertools.pairwise(lessons))


def test_eta_scales_the_pulls_and_r_moves_only_the_lower_side():
    real = Round(opening()).decision
    assert what_if(opening()).decision.c == pytest.approx(real.c)
    small, large = (what_if(opening(), eta=eta).decision for eta in (ETAS[0], ETAS[1]))
    assert large.c == pytest.approx(small.c * ETAS[1] / ETAS[0], rel=0.02)
    coarse = what_if(opening(), r=2).decision
    assert (coarse.high, coarse.p_low) == (real.high, real.p_low) and coarse.low < real.low


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("number", [1, 2, ROUNDS])
def test_every_view_draws_the_first_and_last_rounds(view, number):
    drawn = MVPChapter(round=number, how=view, formulas=True).grid().blocks[0].html
    assert "page-headline" in drawn and "nan" not in drawn and "inf" not in drawn


def test_the_first_rounds_zero_over_zero_is_explained():
    drawn = MVPChapter(round=1, formulas=True).grid().blocks[0].html
    assert "0 / (0 + 0) → 1.00 (0/0 counts as 1)" in drawn and "Neither side pulls" in drawn
