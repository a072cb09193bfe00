"""Intervals around any model's predictions, right in every group, as outcomes come in."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, Self, get_args

import numpy as np

from mvp_core._support.arguments import (
    Column,
    ColumnName,
    DataFrame,
    Groups,
    Method,
    Predictions,
    Table,
)
from mvp_core._support.arrays import Floats, Ints, number_between
from mvp_core._support.frame import Frame, as_list, ends_of
from mvp_core.engine.log import Log
from mvp_core.engine.method_spec import MethodSpec
from mvp_core.engine.pipeline import Pipeline
from mvp_core.errors import InputError
from mvp_core.estimators.base import BaseCalibrator, events_of
from mvp_core.estimators.batches import IntervalBatch
from mvp_core.estimators.grouping import Grouping, series_codes
from mvp_core.estimators.state import State
from mvp_core.scores.error_model.model import Covariates, ErrorModel
from mvp_core.scores.sets import Intervals, Side
from mvp_core.scores.typical_error import ErrorScale, Kind
from mvp_core.scores.unit_interval import MIN_WARM_UP, Ratio, Signed
from mvp_core.timing import no_rounds

Scaling = Literal["auto", "shared", "series", "relative", "fixed", "learned"]


class Calibrator(BaseCalibrator):
    """Turns any model's predictions into intervals that hold in every group, as outcomes come in.

    Call `fit` once on past rows. Then call `predict` for new rows and `update` when their outcomes
    are known, or `replay` to do both through a whole log. Bad input raises `InputError` and
    changes nothing. A parameter that is changed after `fit` is refused until the next `fit`.

    Parameters
    ----------
    delta : float, default 0.1
        The share of outcomes that the intervals may miss.
    groups : str, dict or list of these, optional
        The groups to protect, at most 512. A column's name gives one group for each of its values,
        and one for its blanks. A condition such as ``"miles > 2000 and airport = JFK"`` gives one
        group. A dict maps a group's name to its condition, which may also be triples such as
        ``("miles", ">", 2000)``, or a function from the table to booleans.
    series : str or list of str, optional
        The columns that tell series apart, such as a shop and an item. Each series is measured
        against the size of its own errors. There may be 100,000 series.
    scale : {"auto", "learned", "series", "shared", "relative", "fixed"}, default "auto"
        What errors are measured against. "learned", which "auto" stands for, is an error model
        that sets each row's centre and ends. "series" is the series' typical error, "shared" one
        size for all, and "relative" the prediction. "fixed" never follows the errors.
    side : {"both", "upper", "lower"}, default "both"
        Which ends the intervals have. The other end is infinite.
    floor, ceiling : float, optional
        Limits that no outcome can pass. The intervals are cut there, and an outcome beyond them
        is refused.
    method : str, class or instance, optional
        One of the library's methods, or any class with `predict(groups)` and
        `update(score, threshold, groups)`. Of an instance only the parameters are taken. A step
        that you do not give is made to suit the log. The default is `AdaptiveMVP`.
    protect_everyone : bool, default True
        Whether all rows together are a protected group.
    horizon : str, optional
        A column that says how far ahead each row looks, for the error model. It is not worked out
        from dates, because the time that an outcome takes can be the outcome itself.

    Examples
    --------
    >>> import numpy as np, pandas as pd
    >>> from mvp_core import Calibrator
    >>> rng = np.random.default_rng(0)
    >>> log = pd.DataFrame({"shop": rng.choice(["kiosk", "mall"], 4000), "forecast": 100.0})
    >>> log["sales"] = rng.normal(100, np.where(log["shop"] == "mall", 20, 5))
    >>> calibrator = Calibrator(groups="shop").fit(log[:500], "forecast", "sales")
    >>> intervals = calibrator.replay(log[500:], "forecast", "sales")
    >>> calibrator.report()["coverage"].round(1).to_dict()
    {'Everyone': 0.9, 'shop = kiosk': 0.9, 'shop = mall': 0.9}
    """

    _format = "mvp-explorer-calibrator"
    _progress = ("_series", "_paired", "_auto_is_learned")
    # Calibrators that older releases stored lack these.
    horizon: ColumnName | None = None
    _auto_is_learned = False

    def __init__(
        self,
        delta: float = 0.1,
        groups: Groups = None,
        series: ColumnName | Sequence[ColumnName] | None = None,
        *,
        scale: Scaling = "auto",
        side: Side = "both",
        floor: float | None = None,
        ceiling: float | None = None,
        method: Method = None,
        protect_everyone: bool = True,
        horizon: ColumnName | None = None,
    ) -> None:
        self.delta = number_between("delta", delta, 0, 1)
        self.groups = groups
        self.series = series
        self.horizon = horizon
        self.method = method
        self.protect_everyone = protect_everyone
        self.scale = scale
        self.side = side
        self.floor = floor
        self.ceiling = ceiling
        for name, value, choices in (("scale", scale, Scaling), ("side", side, Side)):
            if value not in get_args(choices):
                raise InputError(f"{name} must be one of {get_args(choices)}, not {value!r}")
        low = -np.inf if floor is None else number_between("floor", floor, -np.inf)
        high = np.inf if ceiling is None else number_between("ceiling", ceiling, low)
        none = np.zeros(0)
        self._shape = Intervals(none, none, none, floor=low, ceiling=high, side=side)
        self._series_columns = as_list(series)
        if scale == "series" and not self._series_columns:
            raise InputError("scale='series' needs the columns that name them, as series=")
        self._series: dict[str, int] = {}
        self._auto_is_learned = True
        self._paired = False
        super().__init__(MethodSpec.of(method, self.delta), Grouping(groups, protect_everyone))

    def fit(
        self,
        table: Table,
        predicted: Predictions,
        actual: Column,
        date: Column | None = None,
        made: Column | None = None,
    ) -> Self:
        """Starts afresh from at least ten past rows, the oldest first.

        The model must not have been trained on these rows. If outcomes come late, give `date` and
        `made`, so that the error model learns from the same delays that it will meet.

        Parameters
        ----------
        table : pandas or polars DataFrame, or None
            The rows. It may be None if no column is needed.
        predicted : str or array-like, or a pair of these
            A column's name, or one prediction for each row. A pandas Series is matched by its
            index. A pair, or two columns, gives a lower and an upper prediction.
        actual : str or array-like
            A column's name, or the outcome of each row.
        date : str or array-like, optional
            When each outcome became known. A row uses only the outcomes of earlier dates. Without
            it, a row uses those of all rows above it.
        made : str or array-like, optional
            When each forecast was made. A row then uses the outcomes dated up to that time.

        Returns
        -------
        self
            This calibrator.

        Examples
        --------
        >>> import numpy as np
        >>> from mvp_core import Calibrator
        >>> outcomes = np.random.default_rng(0).normal(size=500)
        >>> calibrator = Calibrator().fit(None, np.zeros(500), outcomes)
        >>> calibrator
        Calibrator(delta=0.1)
        """
        return self._fit(Frame(table, predicted), predicted, actual, date, made)

    def predict(self, table: Table, predicted: Predictions) -> DataFrame:
        """Gives an interval for each new row, and keeps the rows until `update` has their outcomes.

        A label or a series that has not been seen before causes one warning.

        Parameters
        ----------
        table : pandas or polars DataFrame, or None
            The rows. It may be None if no column is needed.
        predicted : str or array-like, or a pair of these
            A column's name, or one prediction for each row. A pandas Series is matched by its
            index. A pair, or two columns, gives a lower and an upper prediction.

        Returns
        -------
        DataFrame
            A table of the same kind and index, with `lower`, `upper`, and the `ticket` that
            `update` needs. An unbounded end is infinite, and an empty set is a single point.

        Examples
        --------
        >>> import numpy as np
        >>> from mvp_core import Calibrator
        >>> outcomes = np.random.default_rng(0).normal(size=500)
        >>> calibrator = Calibrator().fit(None, np.zeros(500), outcomes)
        >>> intervals = calibrator.predict(None, [0.0, 0.0])
        >>> intervals.round().to_dict("list")
        {'lower': [-2.0, -2.0], 'upper': [2.0, 2.0], 'ticket': [0, 1]}
        """
        frame = Frame(table, predicted)
        state = self._fitted()
        horizons = self._horizons(frame)
        batch = self._admit(frame, predicted)
        ends = self._play(batch, np.arange(len(frame)), np.zeros(0), horizons)
        state.keep(batch)
        return frame.like(ends | {"ticket": batch.tickets.copy()})

    def replay(
        self,
        table: Table,
        predicted: Predictions,
        actual: Column,
        date: Column | None = None,
        made: Column | None = None,
    ) -> DataFrame:
        """Predicts and updates through a whole log, as it happened.

        Parameters
        ----------
        table : pandas or polars DataFrame, or None
            The rows. It may be None if no column is needed.
        predicted : str or array-like, or a pair of these
            A column's name, or one prediction for each row. A pandas Series is matched by its
            index. A pair, or two columns, gives a lower and an upper prediction.
        actual : str or array-like
            A column's name, or the outcome of each row.
        date : str or array-like, optional
            When each outcome became known. A row uses only the outcomes of earlier dates. Without
            it, a row uses those of all rows above it.
        made : str or array-like, optional
            When each forecast was made. A row then uses the outcomes dated up to that time.

        Returns
        -------
        DataFrame
            A table of the same kind and index, with `lower` and `upper`.

        Examples
        --------
        >>> import numpy as np
        >>> from mvp_core import Calibrator
        >>> outcomes = np.random.default_rng(0).normal(size=500)
        >>> calibrator = Calibrator().fit(None, np.zeros(500), outcomes)
        >>> later = np.random.default_rng(1).normal(size=2000)
        >>> intervals = calibrator.replay(None, np.zeros(2000), later)
        >>> inside = (intervals["lower"] <= later) & (later <= intervals["upper"])
        >>> print(f"{inside.mean():.0%}")
        90%
        """
        frame = Frame(table, predicted)
        self._fitted()
        outcomes = self._outcomes(frame, actual)
        events = events_of(frame, date, made)
        horizons = self._horizons(frame)
        batch = self._admit(frame, predicted)
        return frame.like(self._play(batch, events, outcomes, horizons))

    def _learn_history(self, frame: Frame, predicted: Any, actual: Any, events: Ints) -> Log:
        lower, upper = _predictions(frame, predicted)
        sets = self._shape.around(self._outcomes(frame, actual), lower, upper)
        if len(frame) < MIN_WARM_UP:
            raise InputError(f"fit needs at least {MIN_WARM_UP} rows, not {len(frame)}")
        series, names = series_codes(frame, self._series_columns, {})
        self._grouping.learn_values(frame)
        members, played_as, *_ = self._grouping.members(frame)
        self._warn_of_empty_groups(members)
        covariates = Covariates(played_as, series, self._horizons(frame))
        log = Log.started(sets, covariates, events, no_rounds(), kind=self._kind, delta=self.delta)
        if isinstance(log.pipeline.errors, ErrorModel):
            self._grouping.choose_stand_ins(log.pipeline.errors.group_scales)
        else:
            self._grouping.choose_stand_ins_by(log.scores, members)
        self._paired = lower is not upper
        self._series = {name: number for number, name in enumerate(names)}
        self._state = self._state_with(log.pipeline, methods=1)
        return log

    def _play(
        self, batch: IntervalBatch, events: Ints, outcomes: Floats, horizons: Floats | None = None
    ) -> dict[Any, np.ndarray]:
        state = self._fitted()
        sets = self._shape.around(outcomes, batch.lower, batch.upper, batch.spread)
        if state.pipeline.is_learned:
            sets = replace(sets, ends=batch.ends)
        covariates = Covariates(batch.played_as, batch.series, horizons, batch.new_labels)
        log = Log.continued(
            state.pipeline, sets, covariates, events, batch.model_records, batch.limits
        )
        assert isinstance(log.sets, Intervals)
        batch.spread[:] = log.sets.spread
        state.play(self._method_spec, log, batch)
        thresholds = log.raw_thresholds(batch.thresholds)
        lower, upper = log.sets.filled_bounds(thresholds)
        if len(outcomes):
            covered = (lower <= outcomes) & (outcomes <= upper)
            state.count(batch.members, batch.new_labels, covered, log.sets.sizes(thresholds))
        return {"lower": lower, "upper": upper}

    def _unfitted(self) -> Self:
        fresh = super()._unfitted()
        fresh._auto_is_learned = self._auto_is_learned
        return fresh

    @property
    def _kind(self) -> Kind | None:
        if self.scale == "auto" and self._auto_is_learned:
            return "learned"
        if self.scale == "auto":
            return "series" if self._series_columns else "shared"
        return None if self.scale == "fixed" else self.scale

    def _blank_state(self, methods: int) -> State:
        groups = len(self._grouping.names)
        kind = self._kind
        learned = kind == "learned"
        ones = np.ones(1)
        errors: ErrorModel | ErrorScale | None = None
        if learned:
            covariates = Covariates(np.ones((1, groups), np.bool_))
            sets = self._shape.around(2 * ones, ones, ones)
            errors = ErrorModel(sets, np.arange(1), covariates, self.delta)
        elif kind:
            errors = ErrorScale(kind, ones, ones)
        signed = self.side != "both" or (self._paired and not learned)
        return self._state_with(Pipeline(errors, Signed(1.0) if signed else Ratio(1.0)), methods)

    def _state_with(self, pipeline: Pipeline, methods: int) -> State:
        groups = len(self._grouping.names)
        built = [self._method_spec.build(groups, 1, pipeline.is_learned) for _ in range(methods)]
        state = State.blank(pipeline, built, groups)
        none = np.zeros(0)
        nobody = np.zeros((0, groups), np.bool_)
        state.pending = state.interval_batch(
            0, none, none, no_rounds(), nobody, nobody, no_rounds()
        )
        return state

    def _outcomes(self, frame: Frame, actual: Any) -> Floats:
        outcomes = frame.numbers(actual, "actual")
        frame.refuse(outcomes < self._shape.floor, f"actual is below the floor of {self.floor}")
        frame.refuse(
            outcomes > self._shape.ceiling, f"actual is above the ceiling of {self.ceiling}"
        )
        return outcomes

    def _horizons(self, frame: Frame) -> Floats | None:
        if self.horizon is None:
            return None
        horizons = frame.numbers(frame.column(self.horizon), "horizon")
        frame.refuse(horizons < 0, "horizon is negative")
        return horizons

    def _admit(self, frame: Frame, predicted: Any) -> IntervalBatch:
        """Checks the rows, and only then notes what is new in them."""
        lower, upper = _predictions(frame, predicted)
        if (lower is not upper) != self._paired:
            fitted_on = "(lower, upper)" if self._paired else "one prediction per row"
            raise InputError(f"This calibrator was fitted on {fitted_on}, and needs the same now")
        members = self._grouping.members(frame)
        series, new_series = series_codes(frame, self._series_columns, self._series)
        self._warn_of_new(members, new_series)
        self._series |= {name: len(self._series) + at for at, name in enumerate(new_series)}
        first = self._issue(len(frame))
        new_labels = self._number_new_labels(members)
        return self._fitted().interval_batch(
            first, lower, upper, series, members.true, members.played_as, new_labels
        )


def _predictions(frame: Frame, predicted: Any) -> tuple[Floats, Floats]:
    if len(ends := ends_of(predicted)) == 2:
        lower, upper = ends
        return frame.numbers(lower, "the lower prediction"), frame.numbers(upper, "the upper one")
    points = frame.numbers(predicted, "predicted")
    return points, points
