import io

import numpy as np
import pandas as pd
import pytest

from mvp_core.errors import InputError
from mvp_explorer.data.upload import example
from mvp_explorer.data.upload.roles import Roles
from mvp_explorer.views.explore.headline import headline_of
from mvp_explorer.views.export import tables
from tests.mvp_explorer.data.forecasts import as_csv, forecast_log, result_of

LOG = forecast_log(1500)


def coverages(result):
    return {name: summary.group_coverage.tolist() for name, summary in result.summaries.items()}


def prices(rows=400):
    closes = 100 * np.exp(np.random.default_rng(0).normal(0, 0.01, rows).cumsum())
    return pd.DataFrame({"Date": pd.bdate_range("2020-01-01", periods=rows), "Close": closes})


def classes():
    rng = np.random.default_rng(0)
    probabilities = rng.dirichlet([0.4] * 4, 1500)
    return probabilities, np.array([rng.choice(4, p=row) for row in probabilities])


def npz():
    buffer, (probabilities, labels) = io.BytesIO(), classes()
    np.savez(buffer, smx=probabilities, labels=labels.astype(float))
    return buffer.getvalue()


LAYOUTS = {
    "scores": as_csv(pd.DataFrame({"score": (LOG.actual - LOG.predicted).abs()})),
    "predictions": as_csv(LOG),
    "quantiles": as_csv(LOG[["actual"]].assign(lower=LOG.predicted - 30, upper=LOG.predicted + 30)),
    "features": as_csv(LOG.set_axis(["date", "region", "target", "size"], axis=1).assign(x=1)),
    "prices": as_csv(prices(1500)),
    "classes": as_csv(pd.DataFrame(classes()[0]).add_prefix("p").assign(label=classes()[1])),
    "npz": npz(),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_is_guessed_and_calibrates(layout, empty_cache):
    for scale in ("auto", "shared"):
        summary = result_of(LAYOUTS[layout], scale=scale).summaries["split"]
        assert summary.coverage == pytest.approx(0.9, abs=0.035)
    assert 0 < summary.median_width < 200
    assert not empty_cache.exists(), "an upload must leave nothing on disk"


@pytest.mark.parametrize("factor", [1000, 0.001])
def test_the_unit_does_not_matter(factor):
    scaled = LOG.assign(actual=LOG.actual * factor, predicted=LOG.predicted * factor)
    assert coverages(result_of(as_csv(scaled))) == coverages(result_of(as_csv(LOG)))


def test_last_rows_with_no_actual_get_an_interval_for_their_group():
    pending = LOG.assign(actual=LOG.actual[:-2], region=[*LOG.region[:-2], "NA", "Zürich"])
    forecasts = tables.forecast_table(result_of(as_csv(pending), scale="shared"))
    centres = (forecasts.mvp_lower + forecasts.mvp_upper) / 2
    assert centres.tolist() == pytest.approx(LOG.predicted[-2:].tolist())
    quiet, noisy = forecasts.mvp_upper - forecasts.mvp_lower
    assert noisy > 1.5 * quiet


def test_the_outcome_cannot_define_a_group_and_the_error_only_if_asked():
    leaky = LOG.assign(gap=LOG.actual - LOG.predicted, again=LOG.actual)
    roles = Roles(actual="actual", predicted="predicted")
    stream = result_of(as_csv(leaky), roles=roles).setup.stream
    known = set(stream.features)
    assert {"region", "predicted"} <= known and not {"actual", "again"} & known
    assert stream.from_outcome == ("gap",)


@pytest.mark.slow
@pytest.mark.parametrize("model", ["linear", "trees"])
def test_a_fitted_model_sees_earlier_rows_only(model):
    def predictions(table):
        roles = Roles(layout="features", target="actual", date="date")
        return result_of(as_csv(table), roles=roles, model=model).setup.stream.sets.lower

    early = 1000 - len(LOG) // 10
    one, other = (
        predictions(LOG),
        predictions(LOG.assign(actual=LOG.actual.where(LOG.index < 1000, 0))),
    )
    assert np.array_equal(one[: early + 1], other[: early + 1]) and one[-1] != other[-1]


def test_rounds_follow_the_chosen_order():
    def rows(**options):
        return result_of(as_csv(LOG[::-1]), **options).setup.stream.identity["row"].tolist()

    assert rows(order="file") == rows(order="date")[::-1] == list(range(2, 1502))
    assert rows(order="shuffle") == rows(order="shuffle") != rows(order="shuffle", seed=1)


def test_a_zero_price_and_a_repeated_day_are_named():
    table = prices()
    with pytest.raises(InputError, match="Row 7, column “Close”: a price of 0"):
        result_of(as_csv(table.assign(Close=table.Close.mask(table.index == 5, 0))))
    with pytest.raises(InputError, match=r"Rows 2 and 402.*2020-01-01 is repeated"):
        result_of(as_csv(pd.concat([table, table[:1].assign(Close=1)])))
    with pytest.raises(InputError, match="history is too short"):
        result_of(as_csv(table[:100]))


def test_exported_text_is_no_formula_and_numbers_stay_numbers():
    hostile = LOG.assign(region=LOG.region.replace("NA", "=1+1"), actual=LOG.actual - 5000)
    exported = pd.read_csv(
        io.BytesIO(tables.to_csv(tables.round_table(result_of(as_csv(hostile)))))
    )
    assert set(exported.region) == {"'=1+1", "Zürich", "007"}
    assert exported.actual.tolist() == pytest.approx(hostile.actual.tolist())


def test_the_sample_shows_a_group_being_let_down():
    result = result_of(example.sample_file(), scale="shared")
    assert "Islands" in headline_of(result) and result.setup.stream.pending
