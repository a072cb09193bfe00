"""A little after a fault, the sets are about those of the same log without it."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from mvp_core import Calibrator
from mvp_core.errors import InputError
from tests.mvp_core.scores.error_model.logs import log_of, replayed

ROWS = 4000
HISTORY = 200
VALUES = ["forecast", "actual", "low", "high"]
# Each gives the rows of a date, the dates by which outcomes are late, and the calibrator's options.
LAYOUTS = {
    "one series": (1, 1, {"groups": ["shop"]}),
    "late outcomes": (1, 24, {}),
    "ten series": (10, 1, {"groups": ["shop"], "series": "meter"}),
    "one side": (1, 1, {"side": "upper"}),
    "two predictions": (1, 1, {}),
}
FAULTS = {
    "stuck": lambda rows: rows.assign(**dict.fromkeys(VALUES, rows.forecast.iloc[0])),
    "forecasts of 0": lambda rows: rows.assign(forecast=0.0, low=0.0, high=0.0),
    "outcomes of 0": lambda rows: rows.assign(actual=0.0),
    "sentinel forecasts": lambda rows: rows.assign(forecast=-9999.0, low=-9999.0, high=-9999.0),
    "sentinel outcomes": lambda rows: rows.assign(actual=-9999.0),
    "huge forecasts": lambda rows: rows.assign(forecast=9e99, low=9e99, high=9e99),
    "huge outcomes": lambda rows: rows.assign(actual=9e99),
    "outcomes in another unit": lambda rows: rows.assign(actual=1000 * rows.actual),
    "a smaller unit": lambda rows: rows.assign(**(1000 * rows[VALUES])),
    "a larger unit": lambda rows: rows.assign(**(rows[VALUES] / 1000)),
}
SPANS = {"one row": (1500, 1501), "a stretch": (1500, 2000), "the warm-up": (0, 140)}
SEEDS = range(3)


def sound_log(layout, seed):
    """Errors grow with the forecast."""
    per_date, delay, _ = LAYOUTS[layout]
    rng = np.random.default_rng(seed)
    forecast = rng.lognormal(4, 0.5, ROWS)
    spread = forecast / 20
    date = np.arange(ROWS) // per_date
    return pd.DataFrame(
        {
            "date": date,
            "made": date - delay,
            "meter": np.arange(ROWS) % per_date,
            "shop": rng.integers(3, size=ROWS),
            "forecast": forecast,
            "low": forecast - spread,
            "high": forecast + spread,
            "actual": forecast + spread * rng.normal(size=ROWS),
        }
    )


def with_fault(log, fault, rows):
    log = log.copy()
    log.loc[rows] = FAULTS[fault](log.loc[rows])
    return log


def sets_of(log, layout, **options):
    predicted = ("low", "high") if layout == "two predictions" else "forecast"
    columns = (predicted, "actual", "date", "made")
    calibrator = Calibrator(**LAYOUTS[layout][2], **options).fit(log[:HISTORY], *columns)
    return log[HISTORY:].join(calibrator.replay(log[HISTORY:], *columns))


@cache
def sound_sets(layout, seed):
    return sets_of(sound_log(layout, seed), layout)


def figures(sets, start):
    """The coverage and the interval score of 1,000 rows, each in its forecast's size."""
    sets = sets.loc[start : start + 999]
    missed_by = (sets.actual - sets.actual.clip(sets.lower, sets.upper)).abs()
    lower = sets.lower if np.isfinite(sets.lower).any() else 2 * sets.forecast - sets.upper
    score = (sets.upper - lower + 20 * missed_by) / sets.forecast
    return (missed_by == 0).mean(), score.mean()


def assert_recovers(layout, fault, faulty, end):
    """From 300 rows after the `end`, which are 30 dates of ten series."""
    ratios = []
    for seed in SEEDS:
        log = sound_log(layout, seed)
        coverage, score = figures(sets_of(with_fault(log, fault, faulty(log)), layout), end + 300)
        ratios.append(score / figures(sound_sets(layout, seed), end + 300)[1])
        assert coverage > 0.85
    assert np.mean(ratios) < 1.3


@pytest.mark.parametrize("span", SPANS)
@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_it_recovers_from_a_fault_in_all_rows(layout, fault, span):
    start, end = SPANS[span]
    assert_recovers(layout, fault, lambda log: log.index[start:end], max(end, HISTORY))


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize(
    ("layout", "column"), [("one series", "shop"), ("ten series", "shop"), ("ten series", "meter")]
)
def test_it_recovers_from_a_fault_in_one_group_or_series(layout, column, fault):
    assert_recovers(layout, fault, lambda log: log[1500:2000].query(f"{column} == 1").index, 2000)


@pytest.mark.parametrize("fault", ["a smaller unit", "a larger unit"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_it_follows_a_unit_that_changes_for_good(layout, fault):
    assert_recovers(layout, fault, lambda log: log.index[1500:], 1500)


@pytest.mark.parametrize("fault", ["huge forecasts", "sentinel forecasts", "forecasts of 0"])
def test_one_stray_forecast_hardly_moves_any_later_set(fault):
    log = with_fault(sound_log("late outcomes", 0), fault, [1500])
    sets, sound = (
        s.loc[1501:] for s in (sets_of(log, "late outcomes"), sound_sets("late outcomes", 0))
    )
    ratios = (sets.upper - sets.lower) / (sound.upper - sound.lower)
    assert ratios.quantile([0.05, 0.95]).tolist() == pytest.approx([1, 1], abs=0.05)


@pytest.mark.parametrize("method", ["adaptive", "mvp", "aci", "split"])
def test_gaps_in_the_forecasts_give_no_absurd_width(method):
    log = sound_log("late outcomes", 0)
    gaps = log.index[(log.index > 1500) & (log.index % 500 < 48)]
    sets = sets_of(with_fault(log, "forecasts of 0", gaps), "late outcomes", method=method)
    widths = sets.upper - sets.lower
    assert widths[widths < np.inf].max() < 3 * log.actual.max()
    assert sets.actual.between(sets.lower, sets.upper)[gaps].mean() > 0.85


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("layout", ["late outcomes", "ten series"])
def test_no_set_depends_on_an_outcome_that_is_not_yet_known(layout, fault):
    log = with_fault(sound_log(layout, 0)[:1700], fault, range(1500, 1600))
    for row in (1502, 1530, 1610):
        other = log.assign(actual=log.actual.mask(log.date > log.made[row], -7.0))
        ours, theirs = (sets_of(table, layout).loc[:row] for table in (log, other))
        assert ours[["lower", "upper"]].equals(theirs[["lower", "upper"]])


def test_a_restart_in_the_midst_of_a_fault_changes_no_set(tmp_path):
    log = with_fault(sound_log("ten series", 0), "sentinel outcomes", range(1500, 2000))
    columns = ("forecast", "actual", "date")
    calibrator = Calibrator(groups=["shop"], series="meter").fit(log[:1520], *columns)
    calibrator.save(tmp_path / "state.json")
    loaded = Calibrator.load(tmp_path / "state.json")
    assert loaded.replay(log[1520:], *columns).equals(calibrator.replay(log[1520:], *columns))


def test_one_negative_outcome_does_not_take_the_floor_of_0_for_good():
    rng = np.random.default_rng(0)
    forecast = rng.uniform(0, 3, ROWS)
    log = pd.DataFrame({"forecast": forecast, "actual": (forecast + rng.normal(size=ROWS)).clip(0)})
    log.loc[500, "actual"] = -9999
    lower = replayed(log).lower
    assert lower.loc[501:1400].min() < 0 and (lower.loc[2000:] == 0).mean() > 0.2


def test_late_errors_that_come_in_runs_are_not_taken_for_faults():
    """A false fresh start would narrow the sets in a calm spell, just before it ends."""
    scores = {"learned": [], "shared": []}
    for seed in range(6):
        log = sound_log("late outcomes", seed)
        runs = lfilter([1], [1, -0.95], np.random.default_rng([seed, 1]).normal(size=ROWS))
        log = log.assign(forecast=100.0, actual=100 + runs)
        for scale, found in scores.items():
            sets = sets_of(log, "late outcomes", scale=scale, method="split")
            found += [figures(sets, start)[1] for start in (1000, 2000, 3000)]
    assert np.mean(scores["learned"]) < 1.15 * np.mean(scores["shared"])


@pytest.mark.parametrize("scale", ["learned", "shared", "relative"])
def test_small_errors_of_large_outcomes_are_no_rounding(scale):
    log = log_of(2000)
    errors = 5 * (log.actual - log.forecast)
    sets = replayed(log.assign(forecast=1e12, actual=1e12 + errors), scale=scale)
    assert sets.width.median() == pytest.approx(5 * 3.29, rel=0.1)


@pytest.mark.parametrize(("size", "error"), [(100.0, 1e-10), (1e12, 2e-4)])
def test_a_history_of_mere_rounding_is_refused_as_such(size, error):
    with pytest.raises(InputError, match="is 0 or mere rounding"):
        replayed(log_of(200).assign(forecast=size, actual=size + error))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_no_jumble_of_extreme_values_makes_a_set_undefined(layout):
    extremes = [0.0, 1e-300, 1e-30, 1.0, -9999.0, 1e30, 9e99, -9e99]
    for seed in range(10):
        rng = np.random.default_rng(seed)
        log = sound_log(layout, seed)
        for start in rng.integers(2000, size=25):
            rows = log.index[start : start + rng.choice([1, 5, 100])]
            columns = [VALUES, ["actual"], ["forecast", "low", "high"]][rng.integers(3)]
            log.loc[rows, columns] = rng.choice(extremes)
        sets = sets_of(log, layout, method="split")
        assert sets[["lower", "upper"]].notna().all(axis=None)
        assert figures(sets, 3000)[1] < 3 * figures(sound_sets(layout, 0), 3000)[1]
