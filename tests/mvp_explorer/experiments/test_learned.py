"""The line on what was learned is true of the errors."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from mvp_explorer.data.source import Context
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments.learned import learned_line
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.settings import Settings
from tests.mvp_explorer.data.forecasts import as_csv


def line_of(log, groups=None, **options):
    context = Context()
    data = Upload(files=(context.add_file("log.csv", as_csv(log)),), **options)
    settings = Settings(data=data, methods=("split",), groups=groups)
    return learned_line(run(settings, context).setup)


def in_runs(rng, count):
    """Standard normal, with a correlation of 0.9 from one to the next."""
    return lfilter([np.sqrt(1 - 0.9**2)], [1, -0.9], rng.normal(size=count))


def flat_log(seed, kind="independent", days=400, stations=1):
    rng = np.random.default_rng(seed)
    day = np.arange(days).repeat(stations)
    level, errors = rng.normal(size=(2, len(day)))
    if kind == "autocorrelated":
        level, errors = in_runs(rng, len(day)), in_runs(rng, len(day))
    if kind == "shared shocks":
        level = rng.normal(size=days)[day] + level / 3
        errors = rng.normal(size=days)[day] + errors / 3
    forecast = 100 + 20 * level
    return pd.DataFrame(
        {
            "date": pd.Timestamp("2021-01-01") + pd.to_timedelta(day, "D"),
            "station": np.tile(list("ABCDEFGHIJ")[:stations], days),
            "forecast": forecast,
            "actual": forecast + 2 * errors,
        }
    )


@pytest.mark.parametrize(
    ("kind", "days", "stations"),
    [("independent", 400, 1), ("autocorrelated", 400, 1), ("shared shocks", 50, 10)],
)
def test_at_most_one_flat_log_in_twenty_is_said_to_have_a_pattern(kind, days, stations):
    lines = [line_of(flat_log(seed, kind, days, stations)) for seed in range(60)]
    assert sum("It found no clear" not in line for line in lines) <= 3


@pytest.mark.parametrize(("power", "verb"), [(2, "grow"), (-2, "shrink")])
def test_a_true_link_to_the_forecast_is_named(power, verb):
    def line(seed):
        log = flat_log(seed)
        errors = (log.actual - log.forecast) * (log.forecast / 100) ** power
        return line_of(log.assign(actual=log.forecast + errors))

    assert sum(f"errors {verb} with the forecast" in line(seed) for seed in range(20)) >= 18


@pytest.mark.parametrize("stations", [2, 5])
@pytest.mark.parametrize("known_as", [{"series": ()}, {"series": ("station",), "groups": ()}])
def test_the_one_biased_group_or_series_is_named(known_as, stations):
    for seed in range(5):
        log = flat_log(seed, stations=stations)
        log["actual"] -= 6 * (log.station == "B")
        said = re.search(r"runs (\S+) too high in “station = B”", line_of(log, **known_as))
        assert said and float(said[1]) == pytest.approx(6, abs=0.5)


def test_a_bias_that_all_share_is_not_laid_on_one():
    log = flat_log(0, stations=5)
    assert line_of(log.assign(actual=log.actual + 6)).endswith("too low.")


def test_a_noisy_group_is_named_with_the_ratio_of_its_errors():
    log = flat_log(0, stations=5)
    log["actual"] += 2 * (log.actual - log.forecast) * (log.station == "D")
    said = re.search(r"(\S+) times as large in “station = D”", line_of(log))
    assert said and float(said[1]) == pytest.approx(3, rel=0.15)


def test_nothing_is_denied_that_was_not_checked():
    log = flat_log(0, stations=5)
    assert line_of(log).endswith(
        "no clear bias overall or in the 5 groups and 5 series with enough rounds, and no clear "
        "link between the errors’ size and the forecast."
    )
    log = flat_log(0)
    constant = log.assign(forecast=100.0, actual=100 + log.actual - log.forecast)
    assert line_of(constant).endswith("It found no clear bias overall.")


def test_the_cases(shared):
    biased, flat = (
        line_of(pd.read_csv(shared / f"data/cases/{name}.csv"))
        for name in ("one_biased_series", "flat_errors")
    )
    assert biased.endswith("too high in “station = C”.") and "no clear link" in flat
