import pickle
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest

from mvp_core import MVP, Calibrator, load_rounds
from mvp_core.errors import InputError
from mvp_core.methods.registry import METHODS
from tests.mvp_core.estimators.shops import play_days, sales

LOG = sales(900)
PAST, LATER, TODAY = LOG[:600], LOG[600:], LOG[600:606]


def fitted(**options):
    options = {"groups": ["channel"], "series": "shop", **options}
    return Calibrator(**options).fit(PAST, PAST["forecast"], PAST["sales"])


@pytest.mark.parametrize("scale", ["learned", "series"])
@pytest.mark.parametrize("name", METHODS)
def test_every_method_gives_sound_intervals_in_the_users_unit(name, scale):
    calibrator = fitted(method=METHODS[name].cls, scale=scale)
    sets = calibrator.replay(LATER, "forecast", "sales", date="date")
    inside, report = LATER.sales.between(sets.lower, sets.upper), calibrator.report()
    assert (sets.lower <= sets.upper).all() and inside.mean() > 0.88
    online = inside[LATER.channel == "online"]
    assert report.loc["channel = online", ["n", "coverage"]].tolist() == [
        len(online),
        online.mean(),
    ]
    assert (online.mean() > 0.86) == (METHODS[name].cls.uses_groups or scale == "learned")
    short = LATER[:60]
    replayed = fitted(method=name, scale=scale).replay(short, "forecast", "sales", date="date")
    daily = play_days(fitted(method=name, scale=scale), short)
    pd.testing.assert_frame_equal(daily, replayed, check_exact=True)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["adaptive", "mvp"])
def test_its_daily_loop_gives_the_commands_sets_on_a_real_log(command, shared, tmp_path, method):
    path, out = shared / "data/logs/seoul_temperature.csv", tmp_path / "rounds.csv"
    columns = ("--actual", "Next_Tmax", "--predicted", "LDAPS_Tmax_lapse", "--group", "station")
    command("run", path, *columns, "--method", method, "--out", out)
    log = pd.read_csv(path).rename(
        columns={"Date": "date", "LDAPS_Tmax_lapse": "forecast", "Next_Tmax": "sales"}
    )
    log = log.dropna(subset=["date", "forecast", "sales"])
    calibrator = Calibrator(groups=["station"], series="station", method=method)
    sets = play_days(calibrator.fit(log[:100], "forecast", "sales", date="date"), log[100:])
    reported = pd.read_csv(out)[100:][[f"{method}_lower", f"{method}_upper"]]
    assert sets.to_numpy() == pytest.approx(reported.to_numpy(), abs=1e-5)  # the CSV has 8 digits


def test_outcomes_may_come_late_in_parts_and_in_any_order():
    calibrator, rng, waiting = fitted(), np.random.default_rng(0), []
    for start in range(0, len(LATER), 48):
        waiting.append(calibrator.predict(LATER[start : start + 48], "forecast"))
        sets = pd.concat(waiting)
        part = sets.iloc[rng.permutation(len(sets))[: len(sets) // 2]]
        calibrator.update(part, LATER.sales[part.index.sort_values()])
        waiting = [sets.drop(part.index)]
    report = calibrator.report()
    assert report.n["Everyone"] == len(LATER) - len(waiting[0])
    assert report.coverage.tolist() == pytest.approx([0.9] * 3, abs=0.02)


def test_polars_gives_what_pandas_gives():
    past, today = pl.from_pandas(PAST), pl.from_pandas(TODAY)
    groups = ["channel", {"big": lambda table: table["forecast"] > 100}]
    ours = Calibrator(groups=groups, series="shop").fit(past, past["forecast"], past["sales"])
    theirs = fitted(groups=groups)
    for _ in range(2):
        sets, expected = ours.predict(today, "forecast"), theirs.predict(TODAY, "forecast")
        assert isinstance(sets, pl.DataFrame) and np.array_equal(sets.to_numpy(), expected)
        ours.update(sets[2:], today["sales"][2:])
        theirs.update(expected[2:], TODAY.sales[2:])


@pytest.mark.parametrize(
    "condition",
    [
        "forecast > 100 and channel == 'online'",
        "(100 < `forecast` <= 1e9) & (channel not in ['store'])",
        [("forecast", ">", 100), ("channel", "==", "online")],
        lambda table: (table.forecast > 100) & (table.channel == "online"),
    ],
)
def test_a_condition_can_be_written_in_several_ways(condition):
    calibrator = fitted(groups={"big online": condition})
    calibrator.replay(LATER, "forecast", "sales")
    assert calibrator.report().n["big online"] == len(
        LATER.query("forecast > 100 and channel == 'online'")
    )


def test_sides_limits_and_two_predictions():
    sets = fitted(side="upper", floor=0).replay(LATER, "forecast", "sales")
    assert (sets.lower == 0).all()
    assert (LATER.sales <= sets.upper).mean() == pytest.approx(0.9, abs=0.015)
    log = LOG.assign(low=0.99 * LOG.forecast, high=1.2 * LOG.forecast)
    pair = Calibrator(series="shop", scale="series")
    pair.fit(log[:600], (log.low[:600], log.high[:600]), "sales")
    sets = pair.replay(log[600:], ("low", "high"), "sales")
    assert LATER.sales.between(sets.lower, sets.upper).mean() == pytest.approx(0.9, abs=0.015)
    assert ((sets.lower + sets.upper) / 2).tolist() == pytest.approx(
        (1.095 * LATER.forecast).tolist()
    )


@pytest.mark.parametrize("method", ["adaptive", "gcaci", "conservative"])
def test_a_new_label_and_a_new_series_get_sound_intervals_and_one_warning(method):
    new = LATER[LATER.channel == "online"][:300].assign(channel="phone", shop=lambda t: t.shop + 9)
    calibrator = fitted(method=method)
    learned_before = calibrator._state.methods[0].rounds
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        first = calibrator.predict(new, "forecast")
        calibrator.update(first, new.sales).predict(new, "forecast")
    assert len(caught) == 1 and "channel = phone" in str(caught[0].message)
    assert np.isfinite(first.upper).all() and calibrator.report().coverage["(a new label)"] > 0.8
    assert calibrator._state.methods[0].rounds == learned_before, "the known groups are undisturbed"


@pytest.mark.filterwarnings("ignore:Not seen before")
@pytest.mark.parametrize("scale", ["learned", "shared"])
def test_each_new_label_has_its_own_ledger(scale):
    rng = np.random.default_rng(0)
    log = pd.DataFrame(
        {"label": np.r_[np.zeros(200, int), rng.integers(3, size=6000)], "guess": 0.0}
    )
    log["actual"] = rng.normal(0, np.array([1, 5, 0.2])[log.label])
    calibrator = Calibrator(groups=["label"], scale=scale).fit(log[:200], "guess", "actual")
    calibrator.replay(log[200:], "guess", "actual")
    report = calibrator.report().loc[["label = 0", "label = 1", "label = 2"]]
    assert report.n.tolist() == np.bincount(log.label[200:]).tolist()
    assert report.coverage.tolist() == pytest.approx([0.9] * 3, abs=0.01)


def test_new_labels_beyond_the_limit_share_a_ledger():
    calibrator = fitted()
    with pytest.warns(UserWarning, match="and 145 more"):
        calibrator.replay(LATER[:150].assign(channel=range(150)), "forecast", "sales")
    assert calibrator.report().n["(further new labels)"] == 150 - 99


def spoiled(column, value):
    return TODAY.assign(**{column: TODAY[column].mask(TODAY.index == 603, value)})


FAULTS = {
    "no column 'channel'": lambda c, s: c.predict(TODAY.drop(columns="channel"), "forecast"),
    "Row 603: column 'forecast' has a missing": lambda c, s: c.predict(
        spoiled("forecast", None), "forecast"
    ),
    "Row 603: predicted has a missing": lambda c, s: c.predict(
        TODAY.assign(shop=77), spoiled("forecast", np.nan).forecast
    ),
    "predicted has 5 values for 6 rows": lambda c, s: c.predict(TODAY, np.ones(5)),
    "index of predicted": lambda c, s: c.predict(TODAY, PAST.forecast[:6]),
    "fitted on one prediction": lambda c, s: c.predict(TODAY, ("forecast", "forecast")),
    "Row 603: actual has a missing": lambda c, s: c.update(
        s[1:], spoiled("sales", pd.NA).sales[1:]
    ),
    "Row 603: actual is below the floor": lambda c, s: c.update(
        s[1:], spoiled("sales", -1).sales[1:]
    ),
    "Row 600: its outcome was already given": lambda c, s: c.update(s, TODAY.sales),
    "Row 601: its outcome is given twice": lambda c, s: c.update(s.iloc[[1, 1]], [1, 1]),
    "has not issued": lambda c, s: c.update(s.assign(ticket=99), TODAY.sales),
    "no column 'ticket'": lambda c, s: c.update(s[["lower", "upper"]], TODAY.sales),
    "at least 10 rows": lambda c, s: c.fit(TODAY, "forecast", "sales"),
    "made is after date": lambda c, s: c.replay(TODAY, "forecast", "sales", "shop", TODAY.shop + 1),
}


@pytest.mark.parametrize("message", FAULTS)
def test_bad_input_is_named_and_changes_nothing(message):
    calibrator = fitted(floor=0)
    sets = calibrator.predict(TODAY, "forecast")
    before = pickle.dumps(calibrator.update(sets[:1], TODAY.sales[:1]))
    with pytest.raises(InputError, match=message):
        FAULTS[message](calibrator, sets)
    assert pickle.dumps(calibrator) == before


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"groups": {"odd": "print('hello')"}}, "cannot be read"),
        ({"method": "magic"}, "one of the library's methods"),
        ({"method": MVP(delta=0.2), "delta": 0.05}, "the method's is 0.2"),
        ({"floor": 5, "ceiling": 1}, "ceiling"),
        ({"groups": ["sales"]}, "limit is 512"),
    ],
)
def test_bad_parameters_are_named(options, message):
    with pytest.raises(InputError, match=message):
        fitted(**options)


def test_it_needs_no_table_and_takes_no_rows():
    calibrator = Calibrator().fit(None, PAST.forecast.to_numpy(), PAST.sales.tolist())
    assert len(calibrator.predict(None, [5.0, 7.0])) == 2
    assert fitted().predict(TODAY[:0], "forecast").empty
    assert repr(fitted()) == "Calibrator(delta=0.1, groups=['channel'], series='shop')"


def test_predictions_may_be_a_matrix_of_one_column_or_of_two():
    def sets(shape):
        calibrator = Calibrator().fit(PAST, shape(PAST.forecast.to_numpy()), "sales")
        return calibrator.predict(TODAY, shape(TODAY.forecast.to_numpy()))

    assert sets(lambda p: p[:, None]).equals(sets(lambda p: p))
    assert sets(lambda p: np.c_[p - 1, p + 2]).equals(sets(lambda p: (p - 1, p + 2)))


def test_a_condition_that_fits_no_past_row_is_pointed_out():
    with pytest.warns(UserWarning, match="No past row is in the group 'first'"):
        fitted(groups={"first": "shop == 77"})


def test_load_rounds_names_what_it_cannot_find():
    with pytest.raises(InputError, match="must be one of flights"):
        load_rounds("planes")


def test_load_rounds_says_what_to_do_with_a_file(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv: No such file"):
        load_rounds("flights", tmp_path / "absent.csv")
    with pytest.raises(InputError, match=r"Read your file with pandas.*mvp_explorer\.run"):
        load_rounds("my.csv")


def test_a_changed_parameter_takes_effect_at_the_next_fit_and_is_refused_until_then():
    calibrator = fitted()
    calibrator.delta = 0.5
    with pytest.raises(InputError, match="delta was changed after fit"):
        calibrator.predict(TODAY, "forecast")
    calibrator.fit(PAST, "forecast", "sales")
    expected = fitted(delta=0.5).predict(TODAY, "forecast")
    assert calibrator.predict(TODAY, "forecast").equals(expected)


def test_set_params_takes_effect_at_the_next_fit_and_a_bad_value_changes_nothing():
    method = MVP()
    calibrator = fitted(method=method).set_params(delta=0.5, method__m=7)
    with pytest.raises(InputError, match="changed after fit"):
        calibrator.predict(TODAY, "forecast")
    for bad in ({"delta": 2}, {"detla": 0.2}, {"method__mm": 3}, {"side": "left", "delta": 0.2}):
        with pytest.raises(InputError):
            calibrator.set_params(**bad)
    expected = fitted(delta=0.5, method=MVP(m=7)).predict(TODAY, "forecast")
    assert calibrator.fit(PAST, "forecast", "sales").predict(TODAY, "forecast").equals(expected)
    assert method.m == 40


@pytest.mark.parametrize(
    "kind", [pd.DataFrame, pl.from_pandas, lambda log: log.astype({"channel": "category"})]
)
def test_blank_labels_are_a_group_and_a_series(kind):
    blank = LOG.assign(channel=LOG.channel.where(LOG.channel == "online"))
    named = LOG.replace("store", "the blanks")

    def replayed(log):
        calibrator = Calibrator(groups="channel", series=["shop", "channel"])
        calibrator.fit(kind(log[:600]), "forecast", "sales")
        return calibrator.replay(kind(log[600:]), "forecast", "sales"), calibrator.report()

    sets, report = replayed(blank)
    assert np.array_equal(sets.to_numpy(), replayed(named)[0].to_numpy())
    assert report.n["channel = (blank)"] == (LATER.channel == "store").sum()
