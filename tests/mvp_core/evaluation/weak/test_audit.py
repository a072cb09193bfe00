import numpy as np
import pandas as pd
import polars as pl
import pytest

from mvp_core import Calibrator, InputError, find_weak_groups

ROWS = 6000
ENDS = ("actual", "lower", "upper")


def log_where(weak, **columns):
    """Intervals that cover 95%, but 60% of the rows that `weak` picks."""
    rng = np.random.default_rng(0)
    forecast = rng.uniform(0, 1000, ROWS)
    log = pd.DataFrame(
        {
            "date": pd.date_range("2024-01-01", periods=ROWS, freq="h"),
            "noise": rng.normal(size=ROWS),
            "lower": forecast - 1.96,
            "upper": forecast + 1.96,
            **{name: make(rng) for name, make in columns.items()},
        }
    )
    members = np.asarray(weak(log), dtype=bool)
    return log.assign(actual=forecast + rng.normal(0, np.where(members, 2.3, 1))), members


def labels(*values, dtype=None):
    return lambda rng: pd.Series(rng.choice(np.array(values, object), ROWS), dtype=dtype)


def with_blanks(rng):
    return np.where(rng.random(ROWS) < 0.15, np.nan, rng.uniform(0, 100, ROWS))


def tenths(rng):
    return (rng.integers(0, 40, ROWS) / 10).astype(np.float32)


CASES = {
    "label": (lambda t: t.x == "b", {"x": labels("a", "b", "c")}),
    "quotes": (lambda t: t.x == "it's `b`", {"x": labels("a", "it's `b`", 'the "c"')}),
    "category": (lambda t: t.x == "b", {"x": labels("a", "b", "c", dtype="category")}),
    "true or false": (lambda t: t.x, {"x": labels(True, False, False, dtype=bool)}),
    "coded": (lambda t: t.x == 2, {"x": labels(1, 2, 3, 4, dtype="int64")}),
    "nullable": (lambda t: t.x.fillna(0) == 2, {"x": labels(1, 2, 3, None, dtype="Int64")}),
    "blank label": (lambda t: t.x.isna(), {"x": labels("a", "b", "c", None)}),
    "blank number": (lambda t: t.x.isna(), {"x": with_blanks}),
    "range beside blanks": (lambda t: t.x > 80, {"x": with_blanks}),
    "middle range": (lambda t: (t.noise > 0) & (t.noise <= 0.5), {}),
    "single precision": (lambda t: t.x > np.float32(3.1), {"x": tenths}),
    "spaces": (lambda t: t["größe (m²)"] == "b", {"größe (m²)": labels("a", "b", "c")}),
    "keyword": (lambda t: t["class"] == "b", {"class": labels("a", "b", "c")}),
    "backtick": (lambda t: t["a`b"] == "b", {"a`b": labels("a", "b", "c")}),
    "prediction": (lambda t: t.lower + 1.96 > 800, {}),
    "weekend": (lambda t: t.date.dt.day_of_week >= 5, {}),
    "evening": (lambda t: t.date.dt.hour >= 18, {}),
    "pair": (lambda t: (t.date.dt.hour >= 12) & (t.x == "b"), {"x": labels("a", "b", "c")}),
}


def check_first_group(log, members, tmp_path):
    found = find_weak_groups(log, *ENDS, date="date")
    (condition,) = found["condition"]
    chosen = log.index.isin(log.query(condition).index)
    assert found["n"][0] == chosen.sum()
    assert (chosen & members).sum() > 0.8 * (chosen | members).sum()
    assert set(found["columns"][0]) <= set(log)
    Calibrator(groups={"weak": condition}).fit(log, "lower", "actual").save(tmp_path / "saved")
    calibrator = Calibrator.load(tmp_path / "saved")
    calibrator.replay(log, "lower", "actual")
    assert calibrator.report().loc["weak", "n"] == chosen.sum()
    return condition


BEYOND_QUERY_IN_PANDAS_2 = pytest.mark.xfail(
    pd.__version__.startswith("2."),
    reason="Its own `query` cannot name a column with ², with a backtick, or by a number.",
    strict=True,
)


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=BEYOND_QUERY_IN_PANDAS_2 if name in ("spaces", "backtick") else ())
        for name in CASES
    ],
)
def test_query_and_calibrator_read_the_condition_as_the_same_rows(name, tmp_path):
    weak, columns = CASES[name]
    check_first_group(*log_where(weak, **columns), tmp_path)


def test_dates_may_be_text(tmp_path):
    log, members = log_where(CASES["evening"][0])
    assert ">= 18" in check_first_group(log.astype({"date": str}), members, tmp_path)


def test_intervals_that_miss_everywhere_give_all_rows_as_the_group(tmp_path):
    assert check_first_group(*log_where(lambda t: t.noise < 99), tmp_path) == "index == index"


def test_a_forecast_column_names_the_size_of_the_prediction():
    log, _ = log_where(CASES["prediction"][0])
    found = find_weak_groups(log.assign(forecast=log.lower + 1.96), *ENDS)
    assert found["condition"].tolist() == ["forecast > 800"]


def test_one_sided_intervals_are_searched_by_their_finite_end():
    log, _ = log_where(CASES["prediction"][0])
    found = find_weak_groups(log.assign(lower=-np.inf), *ENDS)
    assert found["condition"].tolist() == ["upper > 800"]


def test_nothing_found_is_an_empty_table_that_says_what_was_searched():
    log, _ = log_where(lambda t: t.noise > 99)
    found = find_weak_groups(log, *ENDS, date="date")
    assert found.empty and {"condition", "n", "coverage", "ci_low", "ci_high"} <= set(found)
    searched = ["noise", "(lower + upper) / 2", "date.dt.day_name()", "date.dt.hour"]
    assert found.attrs == {"searched": searched, "left_out": []}


def test_arrays_series_and_polars_give_the_same_as_names():
    log, _ = log_where(CASES["pair"][0], **CASES["pair"][1])
    expected = find_weak_groups(log, *ENDS, date="date")
    shuffled = log.sample(frac=1, random_state=0)
    for found in (
        find_weak_groups(log, *(log[end].to_numpy() for end in ENDS), date=log.date.to_numpy()),
        find_weak_groups(log, *(shuffled[end] for end in ENDS), date=shuffled.date),
        find_weak_groups(log[["date", "x"]], *(log[end] for end in ENDS), date="date"),
        find_weak_groups(pl.from_pandas(log), *ENDS, date="date"),
    ):
        pd.testing.assert_frame_equal(found, expected)


@BEYOND_QUERY_IN_PANDAS_2
def test_the_columns_of_an_array_are_named_by_number():
    log, members = log_where(lambda t: t.noise > 1)
    table = log[["noise"]].to_numpy()
    (condition,) = find_weak_groups(table, *(log[end].to_numpy() for end in ENDS))["condition"]
    calibrator = Calibrator(groups={"weak": condition}).fit(table, log.lower, log.actual)
    calibrator.replay(table, log.lower, log.actual)
    assert calibrator.report().loc["weak", "n"] == members.sum()
    assert len(pd.DataFrame(table).query(condition)) == members.sum()


def test_a_weakness_that_the_table_cannot_express_is_still_reported():
    log, _ = log_where(CASES["prediction"][0])
    with pytest.warns(UserWarning, match="depends on prediction"):
        found = find_weak_groups(log[["noise"]], *(log[end] for end in ENDS))
    assert found["condition"].tolist() == ["prediction > 800"]


def test_columns_made_from_the_outcome_are_searched_only_if_asked_for():
    log, _ = log_where(lambda t: t.noise > 99)
    error = log.actual - log.lower - 1.96
    log = log.assign(off=error, status=np.where(error.abs() > 1.5, "check", "fine"))
    with pytest.warns(UserWarning, match="'off' and 'status'"):
        found = find_weak_groups(log, *ENDS)
    assert found.empty and found.attrs["left_out"] == ["off", "status"]
    with pytest.warns(UserWarning, match="Searched as asked, but .* 'status'"):
        asked = find_weak_groups(log, *ENDS, features=["status"])
    assert asked["condition"].tolist() == ["status == 'check'"]


def test_rows_without_an_outcome_are_no_misses():
    log, _ = log_where(lambda t: t.noise > 99)
    log.loc[log.noise > 1, "actual"] = np.nan
    assert find_weak_groups(log, *ENDS, date="date").empty


@pytest.mark.parametrize("rows", [0, 1, 150])
def test_a_short_table_is_said_to_be_too_short(rows):
    log, _ = log_where(lambda t: t.noise > 0)
    with pytest.warns(UserWarning, match="too short"):
        found = find_weak_groups(log[:rows], *ENDS, date="date")
    assert found.empty and not found.attrs["searched"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"lower": "upper", "upper": "lower"}, "swapped"),
        ({"actual": "outcome"}, "no column 'outcome'"),
        ({"actual": [1.0, 2.0]}, "lengths differ"),
        ({"actual": "x"}, "must hold numbers"),
        ({"date": "x"}, "date must hold dates"),
        ({"delta": 90}, "delta must be"),
        ({"features": ["actual"]}, "known before"),
        ({"features": ["y"]}, "no column 'y'"),
    ],
)
def test_bad_input_is_refused_by_its_cause(change, message):
    log, _ = log_where(CASES["label"][0], **CASES["label"][1])
    with pytest.raises(InputError, match=message):
        find_weak_groups(log, **{end: end for end in ENDS} | change)


def test_a_column_made_by_cut_is_searched_and_its_condition_works_everywhere():
    def bands(rng):
        return pd.cut(rng.uniform(0, 90, ROWS), [0, 20, 40, 60, 75, 90])

    log, members = log_where(lambda t: t.band.cat.codes >= 3, band=bands)
    found = find_weak_groups(log, *ENDS).iloc[0]
    assert found["columns"] == ["band"]
    assert log.query(found["condition"]).index.tolist() == np.flatnonzero(members).tolist()
    calibrator = Calibrator(groups={"weak": found["condition"]}).fit(log, "lower", "actual")
    calibrator.replay(log, "lower", "actual")
    assert calibrator.report().loc["weak"].iloc[0] == members.sum()


@pytest.mark.parametrize(
    ("name", "is_id"), [("machine_id", True), ("StoreNo", True), ("store_size", False)]
)
def test_an_id_is_a_label_and_not_a_range(name, is_id):
    numbers = {name: lambda rng: rng.integers(0, 20, ROWS)}
    log, _ = log_where(lambda t: t[name].between(11, 13), **numbers)
    expected = [f"{name} == {n}" for n in (11, 12, 13)]
    expected = expected if is_id else [f"{name} >= 11 and {name} <= 13"]
    assert sorted(find_weak_groups(log, *ENDS)["condition"]) == expected
