import numpy as np
import pandas as pd
import pytest

from mvp_core.evaluation.leaks.check import find_leaks
from mvp_core.evaluation.leaks.outcomes import Outcomes


def flagged(table, outcome, forecast, names=("sales", "sales_forecast")):
    outcomes = Outcomes.of_forecast(outcome, forecast, np.abs(outcome - forecast), *names)
    return find_leaks(pd.DataFrame(table), outcomes).suspects


@pytest.fixture(params=[(300, 0), (3000, 1), (20_000, 2)])
def draw(request):
    rows, seed = request.param
    rng = np.random.default_rng(seed)
    forecast = rng.uniform(100, 200, rows)
    return rng, forecast, rng.normal(0, 10, rows)


def test_columns_computed_from_the_outcome_are_found(draw):
    rng, forecast, error = draw
    outcome = forecast + error
    first = rng.uniform(0, 50, len(outcome))
    table = {
        "status": np.select([error > 12, error < -12], ["over", "under"], "fine"),
        "flag": (np.abs(error / forecast) > 0.1).astype(int),
        "band": pd.cut(outcome, [0, 130, 170, 999], labels=["low", "middle", "high"]),
        "logarithm": np.log(outcome),
        "online": first,
        "in shops": outcome - first,
    }
    assert flagged(table | {"noise": rng.random(len(error))}, outcome, forecast) == list(table)


def test_a_product_with_the_outcome_is_found(draw):
    rng, forecast, error = draw
    price = rng.uniform(2, 9, len(error))
    table = {"price": price, "revenue": (price * (forecast + error)).round(2)}
    assert "revenue" in flagged(table, forecast + error, forecast)


@pytest.mark.parametrize("kind", ["noisier", "biased", "larger", "rare"])
def test_a_label_that_honestly_tells_much_about_the_error_stays(draw, kind):
    rng, forecast, error = draw
    south = rng.random(len(error)) < (0.005 if kind == "rare" else 0.4)
    forecast = forecast + 1000 * south * (kind == "larger")
    error = error * np.where(south & (kind == "noisier"), 20, 1) + 80 * south * (kind == "biased")
    table = {"region": np.where(south, "south", "north"), "code": south + 1}
    assert not flagged(table, forecast + error, forecast)


def test_lags_other_forecasts_and_identifiers_stay(draw):
    rng, _, error = draw
    walk = 1000 + np.cumsum(error + 30)
    table = {
        "yesterday": walk - error - 30,
        "rival": walk + rng.normal(0, 8, len(walk)),
        "number": np.arange(len(walk)),
        "id": rng.permutation(len(walk)).astype(str),
        "constant": np.ones(len(walk)),
        "blank": np.full(len(walk), np.nan),
    }
    assert not flagged(table, walk, walk - error)


@pytest.mark.parametrize("follows", [True, False])
@pytest.mark.parametrize(
    ("names", "columns", "expected"),
    [
        (("Next_Tmax", "LDAPS"), ["Next_Tmin", "Present_Tmax", "next_forecast"], ["Next_Tmin"]),
        (("sales", "sales_fc"), ["returns", "returns_fc", "next holiday"], ["returns"]),
        (("load", "forecast"), ["actual temperature", "last actual"], ["actual temperature"]),
    ],
)
def test_a_second_outcome_needs_its_name_and_the_errors_sign(
    draw, names, columns, expected, follows
):
    rng, forecast, error = draw
    shared = forecast + follows * error
    table = {name: 500 + shared + rng.normal(0, 10, len(error)) for name in columns}
    assert flagged(table, forecast + error, forecast, names) == (expected if follows else [])


@pytest.mark.parametrize("effect", ["none", "noisier", "biased"])
def test_a_name_alone_removes_no_column(draw, effect):
    rng, forecast, error = draw
    level = rng.lognormal(0, 0.5, len(error))
    table = {
        "residence_type": np.where(level > 1, "rural", "urban"),
        "residual_sugar": level,
        "covered_area": 100 * level,
        "covered": np.where(level > 1.2, "yes", "no"),
        "error_rate": level / 100,
        "holiday_observed": (level > 2).astype(int),
    }
    error = {"none": error, "noisier": error * level, "biased": error + 10 * level}[effect]
    assert not flagged(table, forecast + error, forecast)


def test_an_error_by_name_is_one_if_it_follows_this_rows_error(draw):
    rng, forecast, error = draw
    error = error + np.roll(error, 1)
    rival = error + rng.normal(0, 5, len(error))
    table = {
        "rivalResidual": rival,
        "rival_abs_err": np.abs(rival),
        "covered": np.abs(rival) < 15,
        "error_t1": np.roll(error, 1),
    }
    assert flagged(table, forecast + error, forecast) == list(table)[:3]


def test_what_compares_the_outcome_with_other_models_or_bounds_is_found(draw):
    rng, forecast, error = draw
    rows = len(error)
    outcome = forecast + error
    models = pd.DataFrame({f"m{k}": forecast + rng.normal(0, 8, rows) for k in range(5)})
    distances = models.sub(outcome, axis=0).abs()
    honest = models.assign(
        p10=models["m0"] - rng.uniform(5, 25, rows),
        p90=models["m0"] + rng.uniform(5, 25, rows),
        chosen=models.sub(forecast, axis=0).abs().idxmin(axis=1),
        regime=np.where(models["m1"] > forecast, "bold", "shy"),
    )
    made = {
        "ok": (honest["p10"] <= outcome) & (outcome <= honest["p90"]),
        "side": np.where(outcome > honest["p90"], "above", "not above"),
        "best": distances.to_numpy().argmin(axis=1),
        "worst": distances.idxmax(axis=1).str.upper(),
        "beat": np.abs(error) < distances["m3"],
        "gap": distances["m2"],
    }
    assert flagged(honest.assign(**made), outcome, forecast) == list(made)


def test_without_a_forecast_a_models_error_is_found_and_the_model_stays(draw):
    rng, forecast, error = draw
    sugar = rng.uniform(0, 30, len(error))
    table = pd.DataFrame({"guess": forecast + sugar, "error": error, "residual_sugar": sugar})
    assert find_leaks(table, Outcomes(forecast + sugar + error)).suspects == ["error"]


def test_a_flag_of_readings_that_were_filled_in_is_found_and_a_rare_discount_stays(draw):
    rng, forecast, error = draw
    outcome = forecast + error
    rare = np.arange(len(error)) % 25 == 0
    marks = {
        "quality": np.where(rare, rng.choice(["missing", "spike"], len(error)), "fine"),
        "estimated": np.where(rare, 1.0, np.nan),
    }
    holiday = {"holiday": np.roll(rare, 1)}
    raw = {"raw": np.where(rare, np.nan, outcome)}
    assert flagged(raw | marks | holiday, outcome, forecast) == list(marks)
    assert not flagged(
        {"gross": outcome * np.where(rare, 1.2, 1), "offer": rare}, outcome, forecast
    )
