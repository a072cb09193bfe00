import numpy as np
import pandas as pd
import pytest

from mvp_core.evaluation.leaks.computed import computed_columns
from mvp_core.evaluation.leaks.copies import errors_of


def flagged(table, outcome, forecast, names=("sales", "sales_forecast")):
    errors = errors_of(outcome, forecast, np.abs(outcome - forecast))
    return computed_columns(pd.DataFrame(table), outcome, errors, forecast, names)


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


@pytest.mark.parametrize(
    ("names", "columns", "expected"),
    [
        (("Next_Tmax", "LDAPS"), ["Next_Tmin", "Present_Tmax", "next_forecast"], ["Next_Tmin"]),
        (("sales", "sales_fc"), ["returns", "returns_fc", "next holiday"], ["returns"]),
        (("load", "forecast"), ["actual temperature", "last actual"], ["actual temperature"]),
    ],
)
def test_a_second_outcome_is_told_by_its_name(names, columns, expected):
    table = dict.fromkeys(columns, np.zeros(5))
    assert flagged(table, np.arange(5.0), np.ones(5), names) == expected
