import re

import numpy as np
import pytest
from mvp_explorer.datasets.stock import Stock

from mvp_core.scores.sets import Intervals
from mvp_explorer.data.source import Context
from mvp_explorer.experiments import bands
from mvp_explorer.experiments.formats import amount
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.sensitivity import Sweep
from mvp_explorer.lessons.presets import LANDING
from mvp_explorer.views.export import tables
from mvp_explorer.views.export.summary import summary_json

STOCKS = LANDING.with_data(Stock())


def test_a_band_holds_the_returns_whose_squares_are_in_the_set():
    forecasts = np.array([1.0, 5.0, 5.0, 5.0])
    squares = Intervals(forecasts, forecasts, forecasts, floor=0)
    widths = bands.band_widths(squares, np.array([3, 4, -1, np.inf]))
    assert widths.tolist() == [4, 4, 0, np.inf]  # ±2; from 1 to 3 on each side; empty; all


def test_all_that_a_person_reads_has_the_bands_width(command, tmp_path):
    result = run(STOCKS)
    shown = amount(result.summaries["mvp"].mean_width)
    squares = amount(summary_json(result)["methods"]["mvp"]["mean_width"])
    assert (shown, squares) == ("5.34", "11.8")
    printed = command("run", "--data", "stock", "--out", tmp_path / "report.html")
    tables_of_report = "".join(
        re.findall("<table.*?</table>", (tmp_path / "report.html").read_text())
    )
    swept = command("sweep", "--data", "stock", "--vary", "m=40", "--seeds", 1)
    assert f">{shown}<" in tables_of_report and f">{squares}<" not in tables_of_report
    for text in (printed, swept):
        assert shown in text and "11.77" not in text and f" {squares} " not in text
        assert "Widths are in % return" in text


def test_the_files_keep_the_squares_and_gain_the_bands():
    result = run(STOCKS)
    run_of_mvp = result.runs["mvp"]
    sizes = run_of_mvp.sets.sizes(run_of_mvp.raw_thresholds)[result.setup.scored]
    expected = pytest.approx([sizes[np.isfinite(sizes)].mean(), run_of_mvp.summary.mean_width])
    summary = summary_json(result)
    assert (summary["unit"][:2], summary["band_unit"]) == ("%²", "% return")
    mvp = summary["methods"]["mvp"]
    sweep = Sweep(STOCKS, {"m": [40]}, 1, halves=True).table(Context())
    for figures in (mvp, mvp["groups"]["Everyone"], sweep.iloc[0]):
        assert [figures["mean_width"], figures["band_mean_width"]] == expected
    everyone = tables.group_table(result).iloc[0]
    assert everyone[["mvp_mean_finite_width", "mvp_band_mean_finite_width"]].tolist() == expected
    by_round = tables.round_table(result)["mvp_band_width"].replace(np.inf, np.nan)
    assert by_round.mean() == pytest.approx(mvp["band_mean_width"])
    assert bands.with_band_widths(sweep)["mean_width"][0] == mvp["band_mean_width"]
