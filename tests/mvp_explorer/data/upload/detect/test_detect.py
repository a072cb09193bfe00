import numpy as np
import pandas as pd
import pytest

from mvp_core.evaluation.leaks.near_copies import is_copy, is_near_copy
from mvp_explorer.data.reader import read_table
from mvp_explorer.data.source import Context
from mvp_explorer.data.upload.detect.explanation import explain_roles
from mvp_explorer.data.upload.detect.guess import complete_roles, guess_roles, in_layout
from mvp_explorer.data.upload.detect.long_tables import one_row_per_forecast
from mvp_explorer.data.upload.detect.questions import Unclear
from tests.mvp_explorer.data.forecasts import as_csv
from tests.mvp_explorer.data.upload.detect.spellings import COLUMNS, ROWS, spelled


def read(frame):
    context = Context()
    return one_row_per_forecast(read_table(context.add_file("log.csv", as_csv(frame)), context))


def kinds(header, roles):
    """The layout, and the made-up column behind each role that is set."""
    behind = dict(part.rsplit("=", 1) for part in header.split(", "))
    used = [name for role, name in roles if role not in ("layout", "date", "inputs") and name]
    return " ".join([roles.layout, *(behind[name] for name in (*used, *roles.inputs))])


POINT, BOUNDED, RANGE = (
    "predictions actual good",
    "predictions actual good lo90 hi90",
    "quantiles actual lo90 hi90",
)
NIXTLA = "unique_id=series, ds=date, cutoff=made, y=actual"
ENTSOE = "Total Load {}[MW] - BZN|SE4"
READ = {
    # errors, steps and spreads are no forecasts
    "date=date, actual=actual, pred_err=error, pred_units=good": POINT,
    "date=date, actual=actual, Forecast Variance=error, Forecast Units=good": POINT,
    "date=date, actual=actual, forecast_x=error, forecast_demand=good": POINT,
    "date=date, pred_std=sd, pred_mean=good, observed=actual": POINT,
    "date=date, fcst_h=step, forecast_sales=good, sales=actual": POINT,
    "date=date, forecast_no=row, forecast_week=step, forecast_qty=good, actual_qty=actual": POINT,
    "y_true=small, pred_error=small_error, pred_return=small_forecast": (
        "predictions small small_forecast"
    ),
    "date=date, forecast_days_ahead=step, Day-ahead forecast=volume, load=volume": (
        "predictions volume volume"
    ),
    "date=date, actual_lag1=lag, actual_sales=actual, forecast=good": POINT,
    "date=date, actual_load=actual, forecast_load=good, forecast_t=other_forecast": POINT,
    "date=date, actual_load=actual, actual_t=other, forecast_load=good": POINT,
    "date=date, temperature=other, load=actual, forecast=good": POINT,
    "date=date, Close=price, prediction=price_forecast": "predictions price price_forecast",
    "Date=date, High=high, Low=low, Close=price, pred_close=price_forecast": (
        "predictions price price_forecast"
    ),
    f"Time=date, Day-ahead {ENTSOE.format('Forecast ')}=good, Actual {ENTSOE.format('')}=actual": (
        POINT
    ),
    "Datum=date, Ist=actual, Prognose=good, Abweichung=error": POINT,
    "fecha=date, demanda prevista=good, demanda real=actual": POINT,
    "date=date, actualValue=actual, predictedValue=good": POINT,
    "date=date, return=small, forecast=small_forecast": "predictions small small_forecast",
    "date=date, home_score=actual, predicted=good": POINT,
    ".fitted=good, .resid=error, .hat=chance, .sigma=sd, mpg=actual, wt=other": POINT,
    # several models
    "unique_id=series, ds=date, cutoff=made, sales=actual, MSTL=good, NHITS=poor": POINT,
    "ds=date, Actual=actual, A_Fitted=poor, Better_Fitted=good": POINT,
    "date=date, Actual=actual, RF_Fitted=poor, Stacked_Fitted=good": POINT,
    "date=date, y=actual, pred_a=poor, pred_boost=good": POINT,
    f"{NIXTLA}, Naive=poor, MSTL=good": POINT,
    "unique_id=series, ds=date, y=actual, NHITS=poor, NBEATS=good": POINT,
    "unique_id=series, ds=date, y=actual, SeasonalNaive=poor, LGBMRegressor=good": POINT,
    "date=date, actual=actual, alpha=poor, beta=good, temperature=other": POINT,
    "target=actual, xgb=good, rf=poor": POINT,
    # bounds
    f"{NIXTLA}, N=good, N-lo-95=lo95, N-lo-90=lo90, N-hi-90=hi90, N-hi-95=hi95": RANGE,
    f"{NIXTLA}, N-median=good, N-lo-90.0=lo90, N-hi-80.0=hi80, N-hi-90.0=hi90": RANGE,
    f"{NIXTLA}, A=poor, A-lo-90=poor_lo, A-hi-90=poor_hi, B=good, B-lo-90=lo90, "
    "B-hi-90=hi90": RANGE,
    f"{NIXTLA}, A=poor, A-lo-90=poor_lo, A-hi-90=poor_hi, B=good": POINT,
    f"{NIXTLA}, N=good, N-lo-90=lo90, N-hi-80=hi80": POINT,
    "ds=date, trend=poor, yhat_lower=lo90, yhat_upper=hi90, trend_lower=poor_lo, "
    "trend_upper=poor_hi, yhat=good, y=actual": BOUNDED,
    "=date, fold=step, pred=good, lower_bound=lo90, upper_bound=hi90, users=actual": BOUNDED,
    "=date, y=actual, q_0.05=lo90, q_0.1=lo80, q_0.5=good, q_0.9=hi80, q_0.95=hi90": RANGE,
    "Point Forecast=good, Lo 80=lo80, Hi 80=hi80, Lo.90=lo90, Hi.90=hi90, obs=actual": BOUNDED,
    "ds=date, y=actual, yhat1=good, yhat1 5.0%=lo90, yhat1 95.0%=hi90": BOUNDED,
    "timestamp=date, target=actual, mean=good, 0.05=lo90, 0.5=good, 0.95=hi90": RANGE,
    "y=actual, mean=good, mean_se=sd, mean_ci_lower=lo80, mean_ci_upper=hi80, obs_ci_lower=lo90, "
    "obs_ci_upper=hi90": RANGE,
    "obs=actual, fit=good, lwr=lo90, upr=hi90": RANGE,
    "sales=actual, .pred=good, .pred_lower=lo90, .pred_upper=hi90": BOUNDED,
    "date=date, sales=actual, p5=lo90, p10=lo80, p50=good, p90=hi80, p95=hi90": RANGE,
    "actual=actual, q05=lo90, q90=hi80": "quantiles actual lo90 hi80",
    "actual=actual, q025=lo95, q975=hi95": "quantiles actual lo95 hi95",
    "date=date, load=actual, load 0.9 lower=lo90, load 0.9 upper=hi90": RANGE,
    "actual=actual, forecast=good, low=lo90, high=hi90": BOUNDED,
    "actual=actual, forecast=good, temp_lo=x, temp_hi=other": POINT,
    "actual=actual, forecast=good, other_forecast=poor, other_lower=poor_lo, other_upper=poor_hi": (
        POINT
    ),
    "date=date, fc_high=hi90, fc_low=lo90, actual_high=actual": "predictions actual hi90",
    "y=actual, lower_2.5=lo95, lower_5=lo90, upper_95=hi90, upper_97.5=hi95": RANGE,
    "actual=actual, y_pred_low=lo90, y_pred_up=hi90": RANGE,
    # row numbers
    "Unnamed: 0=row, measured=actual, simulated=good": POINT,
    "=shuffled, price=actual, model=good": POINT,
    "index=row, model=good, demand=actual": POINT,
    "X=row, y=actual, m1=good": POINT,
    "id=row, Umsatz=actual, Schätzung=good": POINT,
    # classes
    "label=class, pred=top, confidence=top_share, p0=share0, p1=share1, p2=share2": "classes class",
    "actual=happened, predicted=called, prob_0=against, prob_1=chance": "classes happened",
    "target=happened, prediction=chance": "classes happened chance",
    "outcome=yes, score=chance, age=volume": "classes yes chance",
    "y_test=happened, y_pred=called, y_score=chance": "classes happened chance",
    "actual=volume, predicted=volume, is_a=happened, share=chance, rest=against": (
        "predictions volume volume"
    ),
    "kind=class, p_0=share0, p_1=share1, p_2=share2": "classes class",
    "churn=yes, churn_probability=chance": "classes yes chance",
    "date=date, sales=class, promo=happened, forecast=chance": "predictions class chance",
    # prices, scores and features
    "date=date, close=unsplit, adjusted_close=price, volume=volume": "prices price",
    "date=date, close=unsplit, adjClose=price, adjOpen=low": "prices price",
    "Index=date, X.Low=low, X.High=high, X.Close=unsplit, X.Adjusted=price": "prices price",
    "Date=date, Close=price, Adj Close=blank": "prices price",
    "date=date, price=price, volume=volume": "prices price",
    "date=date, score=score, age=volume": "scores score",
    "date=date, abs_error=score": "scores score",
    "=row, value=score": "scores score",
    "x1=x, x2=z, y=response": "features response",
    "mean=chance, min=x, max=other, target=z": "features z",
    "x=x, y=response": "features response",
    "credit_score=volume, estimated_age=other, target=response": "features response",
    "x1=x, x2=z, noise=response": "features response",
}


@pytest.mark.slow
@pytest.mark.parametrize("header", READ)
def test_a_spelling_is_read_rightly(header):
    assert kinds(header, guess_roles(read(spelled(header)))) == READ[header]


NO_OUTCOMES = "There are no outcomes"
ASKED = {
    "ds=date, trend=poor, trend_lower=poor_lo, trend_upper=poor_hi, yhat=good": NO_OUTCOMES,
    "ds=date, y=blank, yhat=good": NO_OUTCOMES,
    "unique_id=series, ds=date, MSTL=good, NHITS=poor": NO_OUTCOMES,
    "unique_id=series, ds=date, N=good, N-lo-90=lo90, N-hi-90=hi90": NO_OUTCOMES,
    "=date, fold=step, pred=good": NO_OUTCOMES,
    "date=date, p10=lo80, p50=good, p90=hi80": NO_OUTCOMES,
    "=row, Point Forecast=good, Lo 80=lo80, Hi 80=hi80": NO_OUTCOMES,
    "date=date, forecast=good, temperature=other": NO_OUTCOMES,
    "date=date, actual=actual, forecast_error=error": "No column looks like a forecast",
    "date=date, actual=actual, forecast_step=step": "No column looks like a forecast",
    "date=date, actual=actual, temperature=other": "No column looks like a forecast",
    "date=date, y=actual, mine=good, temperature=other": "--actual y --predicted mine",
    "DATE=date, SP500=price": "--prices SP500",
    "DATE=date, T10Y2Y=small": "--score T10Y2Y",
    "date=date, sales=actual": "no forecast beside it",
    "Close=price": "--prices Close",
    "Date=date, MSFT=price, ^GSPC=price2": "--prices MSFT; or --prices '^GSPC'",
    "Date=date, A_close=price, B_close=price2, A_volume=volume": "one ticker",
    "date=date, tmin=lo90, tmax=hi90": "Which is the outcome",
    "date=date, raw=twin, cleaned=actual, forecast=good": "--actual cleaned --predicted forecast",
    "actual_a=actual, pred_a=good, actual_b=other, pred_b=other_forecast": (
        "--actual actual_b --predicted pred_b"
    ),
    "date=date, ours=good, Umsatz=actual, theirs=poor": "Which is the outcome",
    "wind=x, rain=z, noise=response": "--target noise",
    "date=date, forecast_high=hi90, forecast_low=lo90, high=hi95, low=lo95": (
        "--actual high --predicted forecast_high; or --actual low --predicted forecast_low"
    ),
    "label=happened, score=chance": "--label label --probability score; or --score score",
    "y_true=happened, logit_0=x, logit_1=z": "softmax",
    "y_true=yes, y_pred=yes, confidence=chance": "class labels",
    "y_true=class, y_pred=top": "class labels",
    "actual=happened, predicted=called": "class labels",
}


@pytest.mark.parametrize("header", ASKED)
def test_weak_evidence_gives_a_question(header):
    with pytest.raises(Unclear) as raised:
        guess_roles(read(spelled(header)))
    assert ASKED[header] in str(raised.value)


def test_the_pair_follows_the_target_and_also_comes_with_named_columns():
    table = read(
        spelled(f"{NIXTLA}, N=good, N-lo-80=lo80, N-lo-95=lo95, N-hi-80=hi80, N-hi-95=hi95")
    )
    for coverage, level in ((0.8, 80), (0.85, 80), (0.9, 95), (0.99, 95)):
        named = complete_roles(table, {"actual": "y", "predicted": "N"}, coverage)
        for roles in (guess_roles(table, coverage), named):
            assert (roles.lower, roles.upper) == (f"N-lo-{level}", f"N-hi-{level}")


def test_a_chosen_layout_keeps_the_model_and_clears_what_it_does_not_use():
    header = f"{NIXTLA}, A=poor, B=good, B-lo-90=lo90, B-hi-90=hi90"
    table = read(spelled(header))
    roles = guess_roles(table)
    for layout, expected in (
        ("predictions", BOUNDED),
        ("features", "features actual"),
        ("quantiles", RANGE),
        ("scores", "scores"),
    ):
        roles = in_layout(table, layout, roles)
        assert (kinds(header, roles), roles.date) == (expected, "ds")


def test_later_outcomes_do_not_change_which_model_is_taken():
    log = spelled(f"{NIXTLA}, A=poor, B=good")[::-1]
    late = log.ds > "2021-02-05"
    for changed in (log, log.assign(y=log.y.mask(late)), log.assign(y=log.y.mask(late, log.A))):
        assert guess_roles(read(changed)).predicted == "B"


@pytest.mark.parametrize("seed", range(8))
def test_two_tickers_never_pass_for_an_outcome_and_its_forecast(seed):
    rng = np.random.default_rng(seed)
    moves = rng.normal(0, 0.01, (60, 2)) + rng.normal(0, 0.02, (60, 1))
    prices = pd.DataFrame(100 * np.exp(moves.cumsum(axis=0)), columns=["AAA", "BBB"])
    with pytest.raises(Unclear):
        guess_roles(read(prices.assign(Date=COLUMNS["date"][:60])))


def test_a_forecast_in_another_unit_is_run_with_a_warning():
    table = read(spelled("actual=actual, predicted=other"))
    assert "quite another size" in explain_roles(table, guess_roles(table))[1]


@pytest.mark.parametrize(
    ("level", "levels", "value"),
    [
        ("output_type_id", ["0.05", "0.25", "0.5", "0.75", "0.95"], "value"),
        ("quantile", ["NA", "0.050", "0.500", "0.950"], "prediction"),
        ("percentile", [95, 5], "forecast"),
    ],
)
def test_long_quantiles_get_a_column_each(level, levels, value):
    wide = spelled("target_end_date=date, location=step, oracle_value=actual, centre=good")
    shares = pd.to_numeric(pd.Series(levels).replace("NA", 0.5)) / (100 if 95 in levels else 1)
    parts = [
        wide.assign(**{level: written, value: wide.centre + 20 * (share - 0.5)})
        for written, share in zip(levels, shares, strict=True)
    ]
    long = pd.concat(parts, ignore_index=True).drop(columns="centre").sample(frac=1, random_state=0)
    table = read(long.reset_index())
    roles = guess_roles(table)
    assert (roles.layout, roles.actual, len(table.cells)) == ("quantiles", "oracle_value", ROWS)
    in_order = table.dates(roles.date).sort_values().index
    assert table.numbers(roles.lower)[in_order].tolist() == pytest.approx(wide.centre - 9)
    assert table.numbers(roles.upper)[in_order].tolist() == pytest.approx(wide.centre + 9)


def test_actuals_and_forecasts_on_rows_of_their_own_are_joined():
    wide = spelled("date=date, Actual=actual, Forecast=good")
    table = read(wide.melt("date", var_name="measure", value_name="units")[5:])
    roles = guess_roles(table)
    assert (roles.actual, roles.predicted) == ("Actual", "Forecast")
    errors = (table.numbers("Actual") - table.numbers("Forecast")).dropna()
    assert errors.tolist() == pytest.approx(COLUMNS["error"][5:])


ACTUAL, GOOD = COLUMNS["actual"], COLUMNS["good"]
STICKY = np.repeat(ACTUAL[::10], 10)
SPARSE = np.where(np.arange(ROWS) % 8, 0, ACTUAL)
SIZES = 10.0 ** (np.arange(ROWS) % 4)


@pytest.mark.parametrize(
    ("column", "outcome", "forecast", "is_twin"),
    [
        (COLUMNS["twin"], ACTUAL, GOOD, True),
        (ACTUAL.round(), ACTUAL, GOOD, True),
        (COLUMNS["twin"] * 1.8 + 32, ACTUAL, GOOD, True),
        (np.where(np.arange(ROWS) % 3, ACTUAL, np.nan), ACTUAL, GOOD, True),
        (GOOD, ACTUAL, GOOD, False),
        (GOOD, ACTUAL, COLUMNS["poor"], False),
        (GOOD * SIZES, ACTUAL * SIZES, COLUMNS["poor"] * SIZES, False),
        (np.roll(STICKY, 1), STICKY, GOOD, False),
        (np.roll(SPARSE, 3), SPARSE, GOOD / 8, False),
    ],
)
def test_a_near_copy_of_the_outcome_is_told_from_a_fair_column(column, outcome, forecast, is_twin):
    checks = (is_copy, is_near_copy)
    assert any(check(column, outcome, outcome - forecast) for check in checks) == is_twin
