"""The model that is fitted for a table of features. It never sees a row that it predicts."""

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Floats
from mvp_core.timing import Clock
from mvp_explorer.data.source import Progress


def forward_predictions(
    features: pd.DataFrame,
    targets: Floats,
    clock: Clock,
    first: int,
    model: str,
    progress: Progress,
) -> Floats:
    """Predictions from position `first` on, each by a model fitted on outcomes known by then.

    It is refitted whenever the data has grown by a quarter, which keeps the time linear.
    """
    from sklearn.compose import make_column_selector, make_column_transformer
    from sklearn.ensemble import HistGradientBoostingRegressor
    from sklearn.impute import SimpleImputer
    from sklearn.linear_model import Ridge
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import OneHotEncoder, StandardScaler

    numbers = make_pipeline(SimpleImputer(keep_empty_features=True), StandardScaler())
    labels = OneHotEncoder(handle_unknown="ignore", max_categories=30, sparse_output=False)
    pipeline = make_pipeline(
        make_column_transformer(
            (numbers, make_column_selector(dtype_include="number")),
            (labels, make_column_selector(dtype_exclude="number")),
        ),
        Ridge() if model == "linear" else HistGradientBoostingRegressor(random_state=0),
    )
    predictions = np.full(len(features), np.nan)
    start = first
    while start < len(features):
        progress(start / len(features), f"Fitting the model on the first {start:,} rows")
        block = clock.order[start : start + max(start // 4, 10)]
        training = np.flatnonzero(clock.outcome_times <= clock.forecast_times[block[0]])
        pipeline.fit(features.iloc[training], targets[training])
        predictions[block] = pipeline.predict(features.iloc[block])
        start += len(block)
    return predictions
