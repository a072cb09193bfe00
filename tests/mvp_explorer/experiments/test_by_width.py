from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mvp_explorer.datasets.sorted_scores import Sorted

from mvp_explorer.experiments.by_width import MOST_BINS, bins_of, width_bins
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.lessons.presets import LANDING


@pytest.fixture(scope="module")
def flights():
    return run(LANDING)


def test_the_bins_of_a_method_with_many_widths_are_its_fifths(flights):
    outcome = flights.runs["aci"].scored
    fifths = np.array_split(outcome.covered[np.argsort(outcome.widths)], 5)
    bins = width_bins(flights.runs["aci"])
    assert bins.coverage == pytest.approx([fifth.mean() for fifth in fifths], abs=0.003)
    assert bins.is_uneven and not width_bins(flights.runs["mvp"]).short.any()


@given(st.lists(st.sampled_from([0.0, 0.5, 1.0, 2.0, 7.0, 1e9]), max_size=200), st.integers(2, 60))
def test_equal_widths_share_a_bin_and_no_bin_is_tiny(widths, fewest):
    widths = np.array(widths)
    dust = 1 + 1e-12 * np.arange(len(widths))
    bins = bins_of(widths * dust, fewest)
    assert all(len(set(bins[widths == width])) == 1 for width in widths)
    assert (np.diff(bins[np.argsort(widths)]) >= 0).all()
    sizes = np.bincount(bins)
    assert len(sizes) <= MOST_BINS and (len(sizes) < 2 or sizes.min() >= fewest / 2)


def test_unbounded_sets_are_in_no_bin():
    aci = run(Settings().with_data(Sorted())).runs["aci"]
    assert width_bins(aci).sizes.sum() == (aci.scored.thresholds < 1).sum() < 1000


def test_a_method_that_covers_by_chance_alone_is_seldom_blamed(flights):
    aci = flights.runs["aci"]
    outcome = aci.scored
    random = np.random.default_rng(0)
    blamed = 0
    for _ in range(200):
        scores = outcome.thresholds + np.where(random.random(len(outcome.scores)) < 0.9, -1, 1)
        perfect = replace(aci, scored=replace(outcome, scores=scores))
        blamed += width_bins(perfect).short.any()
    assert blamed <= 10
