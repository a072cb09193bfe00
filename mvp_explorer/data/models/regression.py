"""The scikit-learn models behind the scores. None ever sees a row that it predicts."""

from mvp_core._support.arrays import Floats, Ints


def linear_predictions(x: Floats, y: Floats, train: Ints, test: Ints) -> Floats:
    from sklearn.linear_model import LinearRegression

    return LinearRegression().fit(x[train], y[train]).predict(x[test])


def quantile_predictions(x: Floats, y: Floats, train: Ints, test: Ints) -> tuple[Floats, Floats]:
    """The 5% and 95% quantiles. They stay fixed when δ moves; the threshold makes up for it."""
    from sklearn.ensemble import HistGradientBoostingRegressor

    def predict(level: float) -> Floats:
        model = HistGradientBoostingRegressor(
            loss="quantile", quantile=level, max_depth=3, early_stopping=False, random_state=0
        )
        return model.fit(x[train], y[train]).predict(x[test])

    return predict(0.05), predict(0.95)
