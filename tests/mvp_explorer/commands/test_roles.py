"""The tables that users bring, through the command: what is taken as what, and what is asked."""

import json
import shlex

import pandas as pd
import pytest

from tests.mvp_explorer.data.forecasts import as_csv
from tests.mvp_explorer.data.upload.detect.spellings import spelled

QUICK = ("--method", "split")
ROLES = ("actual", "predicted", "lower", "upper", "score", "target", "price", "label")


@pytest.fixture
def case(shared):
    return lambda name: shared / "data" / "cases" / f"{name}.csv"


@pytest.fixture
def saved(tmp_path):
    def save(table):
        (tmp_path / "log.csv").write_bytes(as_csv(spelled(table) if type(table) is str else table))
        return tmp_path / "log.csv"

    return save


def taken(found):
    return {role: name for role, name in found["columns"].items() if role in ROLES}


def choices(refusal):
    return [shlex.split(flags) for flags in refusal.partition("Choose with: ")[2].split("; or ")]


@pytest.mark.parametrize(
    ("name", "columns", "also_named"),
    [
        ("forecast_error_column", {"actual": "actual", "predicted": "forecast_demand"}, None),
        ("forecast_horizon_column", {"actual": "actual", "predicted": "forecast_value"}, None),
        ("several_fitted", {"actual": "Actual", "predicted": "Good_Model_Fitted"}, "LM_Fitted"),
        ("nixtla_two_models", {"actual": "y", "predicted": "Naive"}, "AutoETS"),
        ("nixtla_levels", {"actual": "y", "lower": "Net-lo-90", "upper": "Net-hi-90"}, "Net-hi-80"),
        ("r_write_csv", {"actual": "obs", "predicted": "fit"}, None),
        ("pandas_index", {"actual": "demand", "predicted": "model"}, None),
        ("sklearn_pred_and_proba", {"label": "y_true"}, None),
        ("binary_one_probability", {"label": "y_true"}, "y_prob"),
        ("close_and_adj_close", {"price": "Adj Close"}, "Close"),
        (
            "sktime_intervals",
            {"actual": "y", "lower": "load 0.9 lower", "upper": "load 0.9 upper"},
            None,
        ),
    ],
)
def test_the_right_columns_are_taken_and_said(command, case, name, columns, also_named):
    found = command.json("run", case(name), *QUICK)
    assert taken(found) == columns
    assert all(f"“{n}”" in found["notes"][0] for n in filter(None, [*columns.values(), also_named]))


def test_the_text_and_the_report_say_it_too(command, case, tmp_path):
    said = command.json("run", case("several_fitted"), *QUICK)["notes"][0]
    printed = command("run", case("several_fitted"), *QUICK, "--out", tmp_path / "report.html")
    assert printed.count(said) == 1 and printed.index(said) < printed.index("Coverage")
    assert said in (tmp_path / "report.html").read_text("utf-8")


def test_the_pair_nearest_the_target_is_taken(command, case):
    for named in ([], ["--actual", "y", "--predicted", "Net"]):
        found = command.json("run", case("nixtla_levels"), *QUICK, "--delta", 0.2, *named)
        assert (found["columns"]["lower"], found["columns"]["upper"]) == ("Net-lo-80", "Net-hi-80")
        assert found["methods"]["given"]["mean_width"] == pytest.approx(7.6)


def test_long_quantiles_become_one_forecast_each(command, case):
    found = command.json("run", case("hub_long_quantiles"), *QUICK)
    assert found["rounds"] + found["warm_up"] == 60
    assert found["methods"]["given"]["mean_width"] == pytest.approx(116.4 - 83.6)
    named = ("--actual", "observed", "--predicted", "predicted")
    medians = command.json("run", case("hub_long_quantiles"), *QUICK, *named)
    alone = command.json("run", case("hub_long_quantiles"), *QUICK, "--where", "quantile_level=.5")
    assert medians["methods"]["split"] == alone["methods"]["split"]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("forecast_without_actual", "There are no outcomes"),
        ("hub_without_outcomes", "There are no outcomes"),
        ("klines_no_header", "no header"),
        ("wide", "The columns are periods"),
    ],
)
def test_a_table_that_cannot_be_run_says_why(command, case, name, message):
    assert message in command.refusal("run", case(name))


@pytest.mark.parametrize(
    ("name", "first", "count"),
    [
        ("cases/fred_series", "--prices IDX100", 2),
        ("cases/tickers_wide", "--prices AAA", 3),
        ("cases/tickers_long", "--where Ticker=AAA", 2),
        ("cases/yfinance_two_tickers", "--prices 'Close AAA'", 2),
        ("cases/hi_lo_temperatures", "--actual observed_hi --predicted fc_hi", 2),
        ("logs/seoul_temperature", "--actual Next_Tmax --predicted LDAPS_Tmax_lapse", 2),
        ("logs/eia_azps", "--actual 'raw demand (MW)' --predicted 'forecast demand (MW)'", 2),
    ],
)
def test_a_question_gives_flags_that_run(command, shared, name, first, count):
    file = shared / "data" / f"{name}.csv"
    offered = choices(command.refusal("run", file))
    assert (offered[0], len(offered)) == (shlex.split(first), count)
    assert command.json("run", file, *offered[0], *QUICK)["rounds"] > 100


def test_a_ticker_gives_the_same_from_a_long_table_as_from_a_wide_one(command, case):
    assert "--where Ticker=BBB" in command.refusal("run", case("tickers_long"), "--prices")
    long = command.json("run", case("tickers_long"), "--prices", "--where", "Ticker=BBB", *QUICK)
    wide = command.json("run", case("tickers_wide"), "--prices", "BBB", *QUICK)
    assert long["methods"] == wide["methods"]


def test_a_real_backtest_runs_on_one_model_and_names_the_rest(command, shared):
    found = command.json("run", shared / "data" / "logs" / "statsforecast_cv.csv", *QUICK)
    assert taken(found) == {"actual": "y", "predicted": "AutoARIMA_X"}
    assert all(f"“{m}”" in found["notes"][0] for m in ("Naive", "SeasonalNaive", "AutoETS"))


def test_one_probability_gives_what_two_give(command, case, saved):
    def figures(file):
        return command.json("run", file, *QUICK)["methods"]["split"]["coverage"]

    one = pd.read_csv(case("binary_one_probability"))
    words = one.y_true.map({0: "ham", 1: "spam"})
    expected = figures(saved(one.assign(p0=1 - one.y_prob, p1=one.y_prob).drop(columns="y_prob")))
    assert figures(case("binary_one_probability")) == expected
    assert figures(saved(one.assign(y_true=words))) == expected
    assert figures(saved(pd.DataFrame({"label": words, "p_ham": 1 - one.y_prob}))) == expected
    assert figures(saved(pd.DataFrame({"label": words, "p_not_spam": 1 - one.y_prob}))) == expected


def test_a_near_copy_of_the_outcome_defines_no_group(command, case):
    named = ("--actual", "load", "--predicted", "forecast")
    refusal = command.refusal("run", case("twin_of_outcome"), *named, "--quartiles", "raw load")
    assert "“raw load”" in refusal and "outcome" in refusal
    command("run", case("twin_of_outcome"), *named, "--quartiles", "forecast", *QUICK)


def test_what_is_left_unnamed_is_guessed_only_where_that_is_safe(command, case):
    def columns(name, *flags):
        return taken(command.json("run", case(name), *flags, *QUICK))

    assert columns("nixtla_two_models", "--predicted", "AutoETS")["actual"] == "y"
    assert columns("hi_lo_temperatures", "--predicted", "fc_lo")["actual"] == "observed_lo"
    assert columns("twin_of_outcome", "--actual", "load")["predicted"] == "forecast"
    for name, flags, message in (
        ("twin_of_outcome", ["--predicted", "forecast"], "Which column holds the outcome"),
        ("forecast_without_actual", ["--predicted", "yhat"], "There are no outcomes"),
        ("tickers_wide", ["--actual", "AAA"], "--target AAA"),
        ("nixtla_levels", ["--lower", "Net-lo-90"], "--lower and --upper"),
        ("wide", ["--actual", "actual", "--predicted", "forecast"], "The columns are periods"),
    ):
        assert message in command.refusal("run", case(name), *flags)


def test_our_own_model_is_announced_and_never_learns_from_the_row_number(command, saved):
    plain = command.json("run", saved("x1=x, x2=z, y=response"), *QUICK)
    assert "our own model is fitted" in plain["notes"][0]
    indexed = command.json("run", saved("=row, x1=x, x2=z, y=response"), *QUICK)
    assert indexed["methods"] == plain["methods"]


def version_1(folder, roles):
    stored = {"data": {"kind": "upload", "roles": roles}, "methods": ["split"]}
    content = {"format": "mvp-explorer-settings", "version": 1, "settings": stored}
    (folder / "settings.json").write_text(json.dumps(content))
    return folder / "settings.json"


def test_unmatched_bounds_of_version_1_are_not_scored(command, case, tmp_path):
    for upper, is_scored in (("Net-hi-80", False), ("Net-hi-90", True)):
        roles = {"actual": "y", "predicted": "Net", "lower": "Net-lo-90", "upper": upper}
        found = command.json("run", case("nixtla_levels"), "--settings", version_1(tmp_path, roles))
        assert ("given" in found["methods"]) == is_scored


@pytest.mark.parametrize(
    ("header", "flags"),
    [
        ("wind=x, rain=z, noise=response", ["--target", "noise"]),
        ("date=date, value=score", ["--score", "value"]),
    ],
)
def test_settings_of_version_1_ask_nothing_new(command, saved, tmp_path, header, flags):
    file, settings = saved(header), version_1(tmp_path, None)
    assert flags in choices(command.refusal("run", file))
    opened = command.json("run", file, "--settings", settings)
    assert opened["methods"] == command.json("run", file, "--settings", settings, *flags)["methods"]
