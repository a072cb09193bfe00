"""Any scikit-learn regressor, with intervals."""

import warnings
from copy import deepcopy
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, MetaEstimatorMixin, RegressorMixin, clone
from sklearn.linear_model import Ridge
from sklearn.model_selection import train_test_split
from sklearn.utils import Tags, _safe_indexing, check_array, get_tags
from sklearn.utils.validation import check_is_fitted, column_or_1d, validate_data

from mvp_core.arrays import number_between
from mvp_core.calibrator.calibrator import Calibrator
from mvp_core.calibrator.grouping import Grouping
from mvp_core.calibrator.inputs import Frame
from mvp_core.scales import MIN_WARM_UP
from mvp_core.sets import Side


class IntervalRegressor(MetaEstimatorMixin, RegressorMixin, BaseEstimator):
    """Fits `estimator` (default: `Ridge`) on some rows and a `Calibrator` on the others.

    `calibration_size` is the share held out: at random, or with `shuffle=False` the last rows.
    The other parameters are `Calibrator`'s. Where groups do not overlap, the default method is
    split conformal within each, which is exact for exchangeable rows; otherwise `AdaptiveMVP`.
    If the estimator cannot take a text column that names groups, it is fitted without it, and
    `ignored_features_` says so.
    """

    def __init__(
        self,
        estimator: Any = None,
        delta: float = 0.1,
        groups: Any = None,
        *,
        side: Side = "both",
        floor: float | None = None,
        ceiling: float | None = None,
        method: Any = None,
        calibration_size: float = 0.25,
        shuffle: bool = True,
        random_state: Any = 0,
    ) -> None:
        self.estimator = estimator
        self.delta = delta
        self.groups = groups
        self.method = method
        self.side = side
        self.floor = floor
        self.ceiling = ceiling
        self.calibration_size = calibration_size
        self.shuffle = shuffle
        self.random_state = random_state

    def fit(self, X: Any, y: Any) -> Self:
        calibrator = self._calibrator()
        share = number_between("calibration_size", self.calibration_size, 0, 1)
        validate_data(self, X, y, skip_check_array=True)
        y = check_array(column_or_1d(y, warn=True), ensure_2d=False, input_name="y")
        seed = self.random_state if self.shuffle else None
        X_fit, X_held, y_fit, y_held = train_test_split(
            X, y, test_size=share, shuffle=self.shuffle, random_state=seed
        )
        self.ignored_features_: list[Any] = []
        try:
            self.estimator_ = clone(self._base()).fit(X_fit, y_fit)
        except (TypeError, ValueError):
            self.ignored_features_ = _text_columns(X_fit, calibrator)
            if not self.ignored_features_:
                raise
            self.estimator_ = clone(self._base()).fit(self._features(X_fit), y_fit)
        predicted = self.estimator_.predict(self._features(X_held))
        self.calibrator_ = None
        if len(y_held) < MIN_WARM_UP:
            warnings.warn(
                f"Only {len(y_held)} rows are held out and {MIN_WARM_UP} are needed, so every "
                "interval is unbounded.",
                stacklevel=2,
            )
        else:
            self.calibrator_ = calibrator.fit(self._table(X_held), np.ravel(predicted), y_held)
        return self

    def predict(self, X: Any) -> Any:
        check_is_fitted(self)
        predicted = self.estimator_.predict(self._features(X))
        validate_data(self, X, reset=False, skip_check_array=True)
        return predicted

    def predict_interval(self, X: Any) -> Any:
        """A table of `lower` and `upper`, of X's kind and on its index. Nothing is learned."""
        predicted = np.ravel(self.predict(X))
        frame = Frame(self._table(X), predicted)
        if self.calibrator_ is None:
            return frame.like({"lower": predicted - np.inf, "upper": predicted + np.inf})
        return deepcopy(self.calibrator_).predict(frame.native, predicted)[["lower", "upper"]]

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        inner = get_tags(self._base()).input_tags
        tags.input_tags.sparse = inner.sparse
        tags.input_tags.allow_nan = inner.allow_nan
        return tags

    def _calibrator(self) -> Calibrator:
        method = self.method
        grouping = Grouping(self.groups, True)
        disjoint = len(grouping.parts) == len(grouping.labels) <= 1
        mondrian = method is None and disjoint
        return Calibrator(
            self.delta,
            self.groups,
            scale="fixed",
            side=self.side,
            floor=self.floor,
            ceiling=self.ceiling,
            method="conservative" if mondrian else method,
            protect_everyone=not (mondrian and grouping.parts),
        )

    def _base(self) -> Any:
        return Ridge() if self.estimator is None else self.estimator

    def _table(self, X: Any) -> Any:
        return X if hasattr(X, "columns") else None if self.groups is None else np.asarray(X)

    def _features(self, X: Any) -> Any:
        if not self.ignored_features_:
            return X
        return _safe_indexing(X, [n for n in X.columns if n not in self.ignored_features_], axis=1)


def _text_columns(X: Any, calibrator: Calibrator) -> list[Any]:
    if not hasattr(X, "columns"):
        return []
    frame = Frame(X)
    return [
        n
        for n in calibrator._grouping.columns
        if not pd.api.types.is_numeric_dtype(frame.column(n))
    ]
