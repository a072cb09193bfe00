import numpy as np
import pytest
from mvp_explorer.datasets.stock import Stock

from mvp_core.scores.sets import Intervals
from mvp_explorer.data.source import Context
from mvp_explorer.experiments import bands
from mvp_explorer.experiments.run import as_exported, rerun, run, run_for_pages
from mvp_explorer.experiments.sensitivity import Sweep
from mvp_explorer.lessons.presets import LANDING

STOCKS = LANDING.with_data(Stock())


def test_a_band_holds_the_returns_whose_squares_are_in_the_set():
    forecasts = np.array([1.0, 5.0, 5.0, 5.0])
    squares = Intervals(forecasts, forecasts, forecasts, floor=0)
    widths = bands.band_widths(squares, np.array([3, 4, -1, np.inf]))
    assert widths.tolist() == [4, 4, 0, np.inf]  # ±2; from 1 to 3 on each side; empty; all


def test_the_pages_change_the_widths_and_nothing_else():
    shown, exported = run_for_pages(STOCKS), run(STOCKS)
    assert (shown.setup.stream.unit, exported.setup.stream.unit[:2]) == ("% return", "%²")
    ours, theirs = shown.summaries["mvp"], exported.summaries["mvp"]
    assert np.array_equal(ours.group_coverage, theirs.group_coverage)
    assert ours.median_width == pytest.approx(2 * np.sqrt(theirs.median_width), rel=0.01)
    assert as_exported(shown, Context()).summaries["mvp"].mean_width == theirs.mean_width
    moved = STOCKS.changed(m=10)
    assert rerun(shown, moved).verdicts["mvp"].width == run_for_pages(moved).verdicts["mvp"].width


def test_a_sweep_on_a_page_shows_bands_and_exports_what_the_command_does():
    on_a_page = Sweep(STOCKS, {"m": [40]}, 1, halves=True, bands=True).table(Context())
    by_command = Sweep(STOCKS, {"m": [40]}, 1, halves=True).table(Context())
    timeless = by_command.columns.drop("microseconds_per_round")
    assert list(bands.without_band_widths(on_a_page)) == list(by_command)
    assert on_a_page[timeless].equals(by_command[timeless])
    widths = [verdict.width for verdict in run_for_pages(STOCKS).verdicts.values()]
    assert bands.with_band_widths(on_a_page)["mean_width"].tolist() == pytest.approx(widths)
