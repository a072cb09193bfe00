import itertools
import json
import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from mvp_core import ACI
from mvp_core.errors import InputError
from mvp_explorer.lessons.learn import shift
from mvp_explorer.lessons.learn.calibration import DRAWS, Calibration, true_coverage
from mvp_explorer.lessons.learn.combinations import Combinations
from mvp_explorer.views.common.blocks import to_json
from mvp_explorer.views.learn.page import CHAPTERS
from tests.mvp_explorer.views.browser.test_svg_subset import check

ENDS = {
    "split": {"delta": (0.001, 0.1, 0.9), "n": (1, 9, 500)},
    "luck": {"delta": (0.001, 0.1, 0.9), "n": (1, 9, 500), "draws": (1, DRAWS)},
    "groups": {"rain": (1, 4), "traits": (1, 5, 9)},
    "shift": {"gamma": (1e-9, 1), "delivery": (1, 151, 500), "world": ("storm", "rising")},
}


@pytest.mark.parametrize("name", ENDS)
def test_a_chapter_draws_at_the_ends_of_its_knobs(name):
    assert len(CHAPTERS[name].knobs) <= 2
    for values in itertools.product(*ENDS[name].values()):
        grid = CHAPTERS[name](**dict(zip(ENDS[name], values, strict=True))).grid()
        check([grid])
        assert not {"nan", "inf", "–"} & set(grid.blocks[0].html.replace("%", " ").split())


@pytest.mark.parametrize(("delta", "n"), [(0.1, 8), (0.1, 9), (0.1, 50), (0.35, 19), (0.01, 500)])
def test_the_marked_rank_and_the_thousand_draws_are_split_conformals(delta, n):
    calibration = Calibration(delta, n)
    assert calibration.rank == math.ceil((n + 1) * (1 - Fraction(str(delta))))
    thresholds = np.array([calibration.threshold(draw) for draw in range(DRAWS)])
    assert np.array_equal(calibration.coverages(), true_coverage(thresholds))


def test_the_draws_follow_the_curve_that_is_drawn_over_them():
    calibration = Calibration(0.1, 50)
    law = stats.beta(46, 5)
    along = np.linspace(0, 1, 21)
    assert calibration.density(along) == pytest.approx(law.pdf(along))
    assert stats.kstest(calibration.coverages(), law.cdf).pvalue > 0.01


@pytest.mark.parametrize("traits", [1, 6])
@pytest.mark.parametrize("apart", [False, True])
def test_the_stated_coverage_is_that_of_many_new_deliveries(traits, apart):
    world = Combinations(traits, 3.0)
    bands = world.bands(apart)
    _, combinations, errors = world._deliveries(200_000, seed=5)
    thresholds = bands.thresholds[combinations]
    covered, rainy = np.abs(errors) <= thresholds, world.members[combinations, 0]
    counted = [each.mean() for each in (covered, covered[~rainy], covered[rainy], thresholds > 1e9)]
    stated = [bands.overall, bands.dry, bands.rainy, bands.unbounded_share]
    assert stated == pytest.approx(counted, abs=0.006)


@pytest.mark.parametrize("world", ["storm", "rising"])
def test_the_level_that_is_shown_is_acis_own(world):
    shown = shift.Shift(world, 0.02)
    scores = shift._errors(world)
    aci = ACI(shift.DELTA, 0.02, len(scores), offset=len(scores) - shift.DELIVERIES)
    aci.run(scores[:-100])
    assert shown.levels[-101] == pytest.approx(1 - aci._state[1][0])


def test_the_histogram_fills_in_only_after_the_click():
    filling = CHAPTERS["luck"]().after("fill", "")
    frames = filling.grid().blocks[-1].frames
    totals = [sum(trace["y"].sum() for trace in frame[:2]) for frame in frames]
    assert totals == sorted(totals) and totals[0] == 30 and totals[-1] > 0.9 * DRAWS
    dragged = filling.moved({"n": 60})
    assert dragged.draws == DRAWS and not json.loads(to_json(dragged.grid()))["player"]


@pytest.mark.parametrize("chapter", CHAPTERS.values())
def test_an_address_restores_a_chapter_and_a_bad_value_in_it_is_passed_over(chapter):
    changed = chapter.at({"n": "7", "traits": "4", "gamma": "0.1", "formulas": "True"})
    assert changed != chapter() and chapter.at(changed.address()) == changed
    assert chapter.at(dict.fromkeys(changed.address(), "-5")) == chapter()


@pytest.mark.parametrize(
    ("moves", "message"),
    [
        ({"n": 501}, "Past deliveries n must be less than or equal to 500"),
        ({"delta": "a tenth"}, "Miss rate δ needs a number"),
        ({"filling_from": 3}, "no knob"),
    ],
)
def test_a_bad_move_is_refused_by_its_title(moves, message):
    with pytest.raises(InputError, match=message):
        CHAPTERS["luck"]().moved(moves)
