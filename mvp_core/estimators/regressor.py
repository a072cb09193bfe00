"""Any scikit-learn regressor, with intervals."""

from __future__ import annotations

import warnings
from copy import deepcopy
from itertools import compress
from math import ceil
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, MetaEstimatorMixin, RegressorMixin, clone
from sklearn.frozen import FrozenEstimator
from sklearn.linear_model import Ridge
from sklearn.utils import Tags, _safe_indexing, check_array, check_random_state, get_tags, indexable
from sklearn.utils.validation import check_is_fitted, column_or_1d, validate_data

from mvp_core._support.arguments import Column, DataFrame, Features, Groups, Method, Regressor
from mvp_core._support.arrays import Bools, Floats, Ints, as_floats, number_between
from mvp_core._support.frame import Frame
from mvp_core._support.wording import counted, listed
from mvp_core.errors import InputError
from mvp_core.estimators.calibrator import Calibrator
from mvp_core.estimators.frozen import FEWEST_FOR_MODEL, FrozenIntervals
from mvp_core.estimators.grouping import Grouping
from mvp_core.estimators.history import History
from mvp_core.estimators.splitter import Splitter
from mvp_core.scores.sets import Side
from mvp_core.scores.unit_interval import MIN_WARM_UP

_SHARE_OF_TRAINING = 0.5  # that teaches the error model
_SHARE_IF_FITTED = 0.25


class _Sample(NamedTuple):
    X: Any
    y: Any
    fit_params: dict[str, Any]

    def take(self, rows: Ints) -> _Sample:
        fit_params = {
            name: _safe_indexing(value, rows) if np.shape(value)[:1] == self.y.shape else value
            for name, value in self.fit_params.items()
        }
        return _Sample(_safe_indexing(self.X, rows), self.y[rows], fit_params)


class IntervalRegressor(MetaEstimatorMixin, RegressorMixin, BaseEstimator):
    """Fits a regressor on some rows, and calibrates intervals around it on the others.

    An error model learns each row's centre and ends. A pinball regression of the held-out scores on
    the group indicators then widens or narrows them (BatchGCP; Jung, Noarov, Ramalingam and Roth
    2023), with the finite-sample correction of Gibbs, Cherian and Candès. If the groups have many
    combinations, or vary within a subject, split conformal runs in each group instead, and a row
    gets the widest interval of its groups.

    **Guarantee.** If the held-out rows and a new row are exchangeable, the new row is covered with
    probability at least 1 − `delta`, given any one of its groups. With `subjects`, it is they that
    must be exchangeable, and each counts once in a group, however many rows it has there. The
    probability is on average over the held-out rows: one fit on a group of n rows or subjects
    strays by about √(delta (1 − delta) / n). A group with fewer than 1/`delta` − 1 of them held out
    gets unbounded intervals, with a warning. Exact forecasts get a single point and are outside the
    guarantee.

    Parameters
    ----------
    estimator : regressor, optional
        The default is `Ridge`. It is fitted twice: on the training rows, and on half of them, so
        that the other half can teach the error model. One that is wrapped in scikit-learn's
        `FrozenEstimator` is not fitted. All rows then calibrate, and of 400 or more, a quarter
        does so by teaching the error model.
    delta, groups, side, floor, ceiling
        As for `Calibrator`.
    method : str, class or instance, optional
        An online method, as for `Calibrator`, whose last state is then used in place of all the
        above. The guarantee does not hold for it.
    calibration_size : float, default 0.25
        The share of the rows, or of the subjects, that is held out.
    shuffle : bool, default True
        Whether they are drawn at random. Otherwise they are the last.
    random_state : int, RandomState or None, default 0
        The seed of those draws.

    Attributes
    ----------
    estimator_ : regressor
        The fitted one.
    ignored_features_ : list
        The columns that it does not get: that of the subjects, and text columns that name groups
        if it cannot take them.
    calibrator_ : Calibrator or None
        An online calibrator that starts from the held-out rows, for when outcomes keep coming.
        It has an error model of its own, unless a `method` is given.

    Examples
    --------
    >>> import numpy as np
    >>> from mvp_core import IntervalRegressor
    >>> rng = np.random.default_rng(0)
    >>> X = rng.uniform(0, 10, (2000, 1))
    >>> y = 2 * X[:, 0] + rng.normal(size=2000)
    >>> model = IntervalRegressor(delta=0.1).fit(X[:1000], y[:1000])
    >>> ends = model.predict_interval(X[1000:])
    >>> print(f"{np.mean((ends['lower'] <= y[1000:]) & (y[1000:] <= ends['upper'])):.1f}")
    0.9
    """

    # Older pickles lack these.
    _frozen: FrozenIntervals | None = None
    _grouping: Grouping | None = None

    def __init__(
        self,
        estimator: Regressor | None = None,
        delta: float = 0.1,
        groups: Groups = None,
        *,
        side: Side = "both",
        floor: float | None = None,
        ceiling: float | None = None,
        method: Method = None,
        calibration_size: float = 0.25,
        shuffle: bool = True,
        random_state: int | np.random.RandomState | None = 0,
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

    def fit(
        self, X: Features, y: ArrayLike, *, subjects: Column | None = None, **fit_params: object
    ) -> Self:
        """Fits the estimator and calibrates its intervals.

        Parameters
        ----------
        X : array-like or DataFrame of shape (rows, features)
            The features, with any columns that define groups.
        y : array-like of shape (rows,)
            The outcomes.
        subjects : str or array-like, optional
            A column of X, or one value per row. A subject's rows stay on one side of the split and
            count as one, so that the intervals hold for new subjects.
        **fit_params
            They are passed to the estimator's `fit`, as `sample_weight` is. They do not weigh the
            calibration.

        Returns
        -------
        self
            This regressor.

        Raises
        ------
        InputError
            If the estimator has no error on any held-out row.
        RuntimeError
            If the solver of the pinball regression stops at a limit or on numerical trouble.

        Examples
        --------
        >>> import numpy as np
        >>> from mvp_core import IntervalRegressor
        >>> rng = np.random.default_rng(0)
        >>> X = rng.uniform(0, 10, (2000, 1))
        >>> y = 2 * X[:, 0] + rng.normal(size=2000)
        >>> model = IntervalRegressor().fit(X, y, subjects=np.arange(2000) // 4)
        >>> model.estimator_.coef_.round(1).tolist()
        [2.0]
        """
        calibrator = self._calibrator()
        share = number_between("calibration_size", self.calibration_size, 0, 1)
        validate_data(self, X, y, skip_check_array=True)
        outcomes = check_array(column_or_1d(y, warn=True), ensure_2d=False, input_name="y")
        X, outcomes = indexable(X, outcomes)
        data = _Sample(X, outcomes, fit_params)
        splitter = Splitter(
            self._subjects(X, subjects, len(outcomes)), self.shuffle, self.random_state
        )
        self.ignored_features_: list[Any] = [subjects] if isinstance(subjects, str) else []
        is_fitted = isinstance(self.estimator, FrozenEstimator)
        everything = np.arange(len(outcomes))
        training, held_out = (
            (everything, everything) if is_fitted else splitter.split(everything, share)
        )
        self._fit_estimator(data.take(training), calibrator)
        self.calibrator_ = None
        self._frozen = None
        if len(held_out) < MIN_WARM_UP:
            warnings.warn(
                f"Only {len(held_out)} rows are held out and {MIN_WARM_UP} are needed, so every "
                "interval is unbounded.",
                stacklevel=2,
            )
            return self
        predicted = np.full(len(outcomes), np.nan)
        held = data.take(held_out)
        predicted[held_out] = np.ravel(self.estimator_.predict(self._features(held.X)))
        self._refuse_perfect_fit(calibrator, predicted[held_out], as_floats(held.y))
        self.calibrator_ = calibrator.fit(self._table(held.X), predicted[held_out], held.y)
        if self.method is None:
            for_model = np.zeros(len(outcomes), np.bool_)
            model_share = _SHARE_IF_FITTED if is_fitted else _SHARE_OF_TRAINING
            if len(training) * model_share >= FEWEST_FOR_MODEL and splitter.can_split(training):
                rest, taught = splitter.split(training, model_share)
                model = self._fitted_on(data.take(rest))
                predicted[taught] = np.ravel(model.predict(self._features(data.take(taught).X)))
                for_model[taught] = True
            self._freeze(data, predicted, for_model, splitter.subjects)
        return self

    def predict(self, X: Features) -> Floats:
        """Gives the fitted estimator's own predictions.

        Parameters
        ----------
        X : array-like or DataFrame of shape (rows, features)
            The features, with any columns that define groups.

        Returns
        -------
        numpy.ndarray of shape (rows,)
            The predictions. The error model may centre the intervals elsewhere.

        Examples
        --------
        >>> import numpy as np
        >>> from mvp_core import IntervalRegressor
        >>> rng = np.random.default_rng(0)
        >>> X = rng.uniform(0, 10, (2000, 1))
        >>> y = 2 * X[:, 0] + rng.normal(size=2000)
        >>> IntervalRegressor().fit(X, y).predict([[5.0]]).round().tolist()
        [10.0]
        """
        check_is_fitted(self)
        predicted = self.estimator_.predict(self._features(X))
        validate_data(self, X, reset=False, skip_check_array=True)
        return predicted

    def predict_interval(self, X: Features) -> DataFrame:
        """Gives an interval for each row. Nothing is learned.

        Parameters
        ----------
        X : array-like or DataFrame of shape (rows, features)
            The features, with any columns that define groups.

        Returns
        -------
        DataFrame
            A table of `lower` and `upper`, on X's index. It is a polars DataFrame if X is one, and
            otherwise a pandas DataFrame, also for an array.

        Examples
        --------
        >>> import numpy as np
        >>> from mvp_core import IntervalRegressor
        >>> rng = np.random.default_rng(0)
        >>> X = rng.uniform(0, 10, (2000, 1))
        >>> y = 2 * X[:, 0] + rng.normal(size=2000)
        >>> IntervalRegressor().fit(X, y).predict_interval([[5.0]]).round().to_dict("list")
        {'lower': [8.0], 'upper': [12.0]}
        """
        predicted = np.ravel(self.predict(X))
        frame = Frame(self._table(X), predicted)
        if self.calibrator_ is None:
            return frame.like({"lower": predicted - np.inf, "upper": predicted + np.inf})
        if self._frozen:
            lower, upper, unbounded = self._frozen.bounds(
                predicted.astype(np.float64), self._groups_of(frame)
            )
            if unbounded.any():
                warnings.warn(
                    f"The intervals are unbounded for {counted(int(unbounded.sum()), 'row')}, "
                    "whose groups had too few held-out rows or subjects.",
                    stacklevel=2,
                )
            return frame.like({"lower": lower, "upper": upper})
        calibrator = deepcopy(self.calibrator_)
        calibrator._fitted().history = History()  # no outcome is awaited, so the steps stay
        return calibrator.predict(frame.native, predicted)[["lower", "upper"]]

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        inner = get_tags(self._base()).input_tags
        tags.input_tags.sparse = inner.sparse
        tags.input_tags.allow_nan = inner.allow_nan
        return tags

    def _calibrator(self) -> Calibrator:
        return Calibrator(
            self.delta,
            self.groups,
            scale="learned" if self.method is None else "fixed",
            side=self.side,
            floor=self.floor,
            ceiling=self.ceiling,
            method=self.method,
        )

    def _subjects(self, X: Any, subjects: Any, rows: int) -> Ints | None:
        if subjects is None:
            return None
        frame = Frame(X if hasattr(X, "columns") else None, np.zeros(rows))
        # By position, as scikit-learn takes all that comes with the rows.
        values = subjects if isinstance(subjects, str) else np.asarray(subjects)
        return pd.factorize(frame.aligned(values, "subjects"))[0]

    def _fit_estimator(self, training: _Sample, calibrator: Calibrator) -> None:
        if isinstance(self.estimator, FrozenEstimator):
            # It takes the columns that it was fitted on, and no others.
            columns = list(getattr(training.X, "columns", ()))
            used = getattr(self.estimator, "feature_names_in_", columns)
            self.ignored_features_ = [name for name in columns if name not in used]
        try:
            self.estimator_ = self._fitted_on(training)
        except (TypeError, ValueError):
            text = _text_columns(training.X, calibrator)
            if not text:
                raise
            self.ignored_features_ = list(dict.fromkeys([*self.ignored_features_, *text]))
            self.estimator_ = self._fitted_on(training)

    def _fitted_on(self, rows: _Sample) -> Any:
        return clone(self._base()).fit(self._features(rows.X), rows.y, **rows.fit_params)

    def _refuse_perfect_fit(
        self, calibrator: Calibrator, predicted: Floats, outcomes: Floats
    ) -> None:
        sets = calibrator._shape.around(outcomes, predicted, predicted)
        # The error model takes rounding for no error, while a method scales whatever there is.
        errors = sets.errors() if self.method is None else sets.scores()
        if np.isfinite(predicted).all() and not errors.any():
            raise InputError(
                f"The estimator predicts all {len(outcomes):,} held-out rows exactly, so there are "
                "no errors to size the intervals by. Check that y varies, that no column of X "
                "gives it away, and that the estimator was not trained on these rows."
            )

    def _freeze(
        self, data: _Sample, predicted: Floats, for_model: Bools, subjects: Ints | None
    ) -> None:
        """From the rows that have a prediction."""
        assert self.calibrator_
        # A label that only training rows have is a group too, of which too few were held out.
        all_rows = Frame(self._table(data.X), predicted)
        self._grouping = self.calibrator_._grouping.with_labels_of(all_rows)
        used = np.flatnonzero(~np.isnan(predicted))
        used = check_random_state(self.random_state).permutation(used)
        rows = data.take(used)
        points = predicted[used]
        self._frozen = FrozenIntervals(
            self.calibrator_._shape.around(as_floats(rows.y), points, points),
            self._groups_of(Frame(self._table(rows.X), points), warn=False),
            for_model[used],
            used if subjects is None else subjects[used],
            self.delta,
            has_labels=bool(self._grouping.labels),
        )
        if too_small := list(compress(self._grouping.names, self._frozen.unbounded_groups)):
            needed = counted(
                ceil(1 / self.delta - 1 - 1e-9), "row" if subjects is None else "subject"
            )
            warnings.warn(
                f"The intervals are unbounded for {listed(too_small, most=5)}. A group needs "
                f"{needed} held out. Give more data, merge small groups, or raise "
                "calibration_size or delta.",
                stacklevel=3,
            )

    def _groups_of(self, frame: Frame, warn: bool = True) -> Bools:
        assert self.calibrator_
        members = (self._grouping or self.calibrator_._grouping).members(frame)
        if warn and members.new_labels:
            warnings.warn(
                f"No held-out row had {listed(members.new_labels, most=5)}. Such rows get the "
                "intervals of their column's hardest label, with no guarantee.",
                stacklevel=3,
            )
        return members.played_as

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
        for n in calibrator._grouping.columns_of(frame)
        if not pd.api.types.is_numeric_dtype(frame.column(n))
    ]
