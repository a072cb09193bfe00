"""The error model as an object that the pipeline starts from a history, and then plays."""

import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from mvp_core._support.arrays import Bools, Floats, Ints, as_bools, as_floats
from mvp_core.errors import InputError
from mvp_core.groups import MAX_NEW_LABELS
from mvp_core.scores.error_model import constants as c
from mvp_core.scores.error_model import exact, features, regression, steps, watch
from mvp_core.scores.sets import Intervals
from mvp_core.scores.typical_error import NO_SCALE

_RAREST = 1e-4  # steps for rarer misses than this would be wild


class Covariates(NamedTuple):
    """What is known of each round beforehand, beside its prediction."""

    membership: Bools
    series: Ints | None = None
    horizons: Floats | None = None  # from 0 up, in any unit
    new_labels: Ints | None = None


def blank_records(rounds: int) -> Floats:
    """Where a prediction leaves what its late outcome needs."""
    return np.zeros((rounds, steps.RECORD_SIZE), np.float32)


class ErrorModel:
    def __init__(
        self,
        sets: Intervals,
        history: Ints,
        covariates: Covariates,
        delta: float,
        *,
        in_time_order: bool = True,
    ) -> None:
        """The rounds in `history` give the units, and any bias that is plain to see.

        Unless the rows are `in_time_order`, recent errors are not used.
        """
        wrong = history[sets.errors()[history] > 0]
        if not len(wrong):
            raise InputError(NO_SCALE)
        predictions = sets.centres[wrong]
        errors = sets.outcomes[wrong] - predictions
        error = _robust_mean(np.abs(errors))
        widths = _robust_mean(np.abs(sets.upper - sets.lower)[wrong])
        usual = steps.Usual(
            outcomes=len(wrong),
            error=error,
            log_horizon=float(_log_horizons(covariates)[wrong].mean()),
            log_given_width=math.log(widths / error + c.LEVEL_OFFSET),
        )
        aim = _aim(sets, delta)
        groups = covariates.membership.shape[1] + MAX_NEW_LABELS
        regressions = _first_regressions(groups, aim, errors / error)
        if not in_time_order:
            regressions.weights[:, c.RECENT] = 0
            regressions.covariances[:, c.RECENT, c.RECENT] = 0
        self._state = steps.State(
            aim=aim,
            usual=usual,
            regressions=regressions,
            means=features.blank(error, _robust_mean(np.abs(predictions)) or error),
            exactness=exact.blank(groups),
            losses=np.full(c.REGRESSIONS, aim.normal_density / c.MEAN_OF_NORMAL),
            watched=watch.blank(sets.outcomes[history]),
        )

    def play(
        self,
        events: Ints,
        sets: Intervals,
        covariates: Covariates,
        records: Floats,
        *,
        is_history: bool = False,
    ) -> None:
        """Writes into `sets.ends` and `records` for the rounds that the events predict."""
        assert sets.ends is not None
        rounds, groups = covariates.membership.shape
        zeros = np.zeros(rounds, np.int64)
        series = zeros if covariates.series is None else covariates.series
        self._make_room(int(series.max(initial=0)) + 1)
        rows = steps.ErrorRounds(
            events=events,
            predictions=as_floats(sets.centres),
            outcomes=as_floats(sets.outcomes),
            given_widths=np.abs(as_floats(sets.upper - sets.lower)),
            log_horizons=_log_horizons(covariates),
            series=series,
            membership=as_bools(covariates.membership),
            new_labels=zeros if covariates.new_labels is None else covariates.new_labels,
            ends=sets.ends,
            records=records,
            is_history=is_history,
            thresholds=np.empty(rounds),
            entries=np.empty(groups + 2, np.int64),
            x=np.empty(c.FEATURES),
            direction=np.empty(c.FEATURES),
        )
        steps.play(self._state, rows)
        if is_history:  # it is not scored, so its points earn no right to miss later
            self._state.exactness.debts.clip(max=0, out=self._state.exactness.debts)

    @property
    def group_scales(self) -> Floats:
        """The logarithm of what each group multiplies the scale by."""
        return self._state.regressions.effects[c.SCALE, :-MAX_NEW_LABELS]

    def _make_room(self, series: int) -> None:
        state = self._state
        groups = state.regressions.effects.shape[1]
        self._state = state._replace(
            means=features.with_room_for(state.means, series),
            exactness=exact.with_room_for(state.exactness, groups + series),
            watched=watch.with_room_for(state.watched, groups + series),
        )


def _aim(sets: Intervals, delta: float) -> steps.Aim:
    tail = min(max(delta / 2 if sets.side == "both" else delta, _RAREST), 1 - _RAREST)
    quantile = NormalDist().inv_cdf(1 - tail)
    return steps.Aim(
        delta=float(delta),
        tail=tail,
        normal_end=quantile / c.MEAN_OF_NORMAL,
        normal_density=NormalDist().pdf(quantile),
        has_lower=sets.side != "upper",
        has_upper=sets.side != "lower",
        floor=float(sets.floor),
        ceiling=float(sets.ceiling),
    )


def _first_regressions(groups: int, aim: steps.Aim, errors: Floats) -> regression.Regressions:
    """`errors` are the history's, in its unit."""
    regressions = regression.blank(groups, aim.normal_end, aim.tail)
    weights = regressions.weights
    bias = float(np.median(errors))
    rest = _robust_mean(np.abs(errors - bias))
    if rest and abs(bias) > c.OBVIOUS_BIAS * rest:
        weights[c.CENTRE, c.CONSTANT] = bias
        weights[c.SCALE, c.CONSTANT] = math.log(rest)
    return regressions


def _robust_mean(sizes: Floats) -> float:
    most = c.MOST_FOR_SCALE * np.quantile(sizes, 0.8, method="lower")
    return float(np.minimum(sizes, most or np.inf).mean())


def _log_horizons(covariates: Covariates) -> Floats:
    if covariates.horizons is None:
        return np.zeros(len(covariates.membership))
    return np.log1p(as_floats(covariates.horizons))
