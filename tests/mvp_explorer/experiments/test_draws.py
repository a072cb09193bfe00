import numpy as np
import pytest

import mvp_explorer as mx
from mvp_core.evaluation.verdicts import off_target_on_average
from mvp_explorer.data.registry import data_set
from mvp_explorer.data.source import Context
from mvp_explorer.experiments.draws import DRAWS, many_draws
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.views.explore.focus import View
from mvp_explorer.views.explore.page import MANY_DRAWS, page
from tests.mvp_explorer.views.browser.test_svg_subset import check


def scenario(methods, **options):
    data = data_set("scenario", rounds=600, events=[], **options)
    return Settings(data=data, methods=methods)


def headline(settings):
    *_, draws = many_draws(settings, Context())
    grids = page(run(settings), MANY_DRAWS, View(draws=draws))
    check([grids["pictures"]])
    return grids["heading"].blocks[0].html


def test_the_draws_fill_in_and_each_is_the_run_of_its_seed():
    settings = scenario(("mvp", "split"))
    reports = list(many_draws(settings, Context()))
    counts = [len(report["mvp"].coverages) for report in reports]
    assert len(counts) > 10 and counts == sorted(counts) and counts[-1] == DRAWS
    for draw in (1, DRAWS):
        for name, summary in run(settings.reseeded(draw, redraw=True)).summaries.items():
            assert np.array_equal(reports[-1][name].coverages[draw - 1], summary.group_coverage)


def test_a_noisy_group_is_called_bias():
    said = headline(scenario(("mondrian", "split"), traits=[{"name": "<b>a", "noise": 3}]))
    assert "Split conformal is biased" in said and "of “&lt;b&gt;a” on average" in said
    assert "Mondrian falls short in no group" in said


def test_groups_that_do_not_differ_are_only_ever_unlucky():
    said = headline(scenario(("split",), traits=[], extra_groups=20))
    assert "no group falls short of 90% on average" in said and "was bad luck" in said


def test_a_group_that_is_mostly_empty_is_drawn_and_blames_no_one():
    traits = [{"name": "rare", "share": 0.002, "noise": 1}, {"name": "none", "share": 0}]
    said = headline(scenario(("split",), traits=traits))
    assert "no group falls short" in said and "nan" not in said


def test_a_method_that_fails_in_some_draws_loses_only_those():
    @mx.method
    class Fickle:
        def __init__(self, seed):
            assert seed % 4

        def predict(self, groups):
            return 0.5

        def update(self, score, threshold, groups): ...

    *_, draws = many_draws(scenario(("Fickle", "split")), Context())
    assert [len(spread.coverages) for spread in draws.values()] == [150, 200]
    assert "50 failed and are left out" in draws["Fickle"].fault and not draws["split"].fault


@pytest.mark.parametrize("draws", [5, 200])
def test_a_mean_on_target_is_rarely_blamed_and_one_far_below_it_always(draws):
    rng = np.random.default_rng(0)
    sides = np.array(
        [
            off_target_on_average(rng.normal([0.9, 0.9, 0.6], 0.03, (draws, 3)), 0.1)
            for _ in range(300)
        ]
    )
    assert (sides[:, :2] < -1).any(axis=1).mean() < 0.05 and (sides[:, 2] < -1).all()
