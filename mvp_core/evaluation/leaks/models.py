"""Columns that compare the outcome with a table's other models, or with its bounds."""

from itertools import permutations

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Floats, Ints
from mvp_core.evaluation.leaks.computed import Reference
from mvp_core.evaluation.leaks.outcomes import Outcomes

_MOST_MODELS = 16
_MANY_COLUMNS = 100  # beyond this, only the nearest few are taken for models
_FEW_MODELS = 2
_NEAR = 4  # times the forecast's error, or the outcome's own spread if that is larger
_MOST_RANKED = 60
_NEARLY_ALWAYS = 0.95


def references(numbers: pd.DataFrame, outcomes: Outcomes) -> list[Reference]:
    """Each comparison, and what it gives with the forecast in place of the outcome."""
    most = _MOST_MODELS if numbers.shape[1] <= _MANY_COLUMNS else _FEW_MODELS
    near = _nearest(numbers, outcomes, most)
    bounds = [(low, high) for low, high in permutations(near, 2) if _are_in_order(low, high)]
    forecast = _forecast(outcomes)

    def comparisons(actual: Floats) -> list[Floats]:
        found = [1.0 * (actual > high) - (actual < low) for low, high in bounds]
        for model in near:
            error = np.abs(actual - model)
            found += [actual - model, error, error / np.abs(actual)]
            found.append(error - np.abs(actual - forecast))
        return found

    pairs = zip(comparisons(outcomes.values), comparisons(forecast), strict=True)
    return [(reference, [beforehand, forecast]) for reference, beforehand in pairs]


def rankings(table: pd.DataFrame, numbers: pd.DataFrame, outcomes: Outcomes) -> set[str]:
    """The columns that say which model came closest, or was furthest off."""
    forecast = _forecast(outcomes)
    near = np.array([forecast, *_nearest(numbers, outcomes, _MOST_RANKED)])
    errors = np.abs(near - outcomes.values)
    beforehand = np.abs(near - forecast)
    counts = table.iloc[:, :_MANY_COLUMNS].select_dtypes("number").nunique()
    labels = [*counts.index[counts <= len(near)], *table.select_dtypes(exclude="number")]
    found = set()
    for name in labels:
        codes = pd.factorize(table[name].astype(str))[0]
        if 1 <= codes.max() < len(near) and any(
            _names_the_least(codes, sign * errors, sign * beforehand) for sign in (1, -1)
        ):
            found.add(name)
    return found


def _names_the_least(codes: Ints, distances: Floats, beforehand: Floats) -> bool:
    """Whether each label stands for a model of its own, whose distance is least in its rows."""
    places = pd.DataFrame(distances.T).rank(axis=1, method="min", na_option="bottom")
    usual_places = places[codes >= 0].groupby(codes[codes >= 0]).mean()
    meant = usual_places.to_numpy().argmin(axis=1)
    rows = np.flatnonzero((codes >= 0) & (codes != np.bincount(codes + 1).argmax() - 1))

    def is_right(of_models: Floats) -> bool:
        """In all rows, and also in those of the rarer labels alone."""
        own = of_models[meant[codes], np.arange(len(codes))]
        right = own <= np.fmin.reduce(of_models[meant])
        return min(right[codes >= 0].mean(), right[rows].mean()) >= _NEARLY_ALWAYS

    distinct = len({distances[model].tobytes() for model in meant}) == len(meant)
    return distinct and len(rows) >= 20 and is_right(distances) and not is_right(beforehand)


def _nearest(numbers: pd.DataFrame, outcomes: Outcomes, most: int) -> list[Floats]:
    """The columns that lie near enough to the outcome to be a forecast of it, or a bound."""
    values = numbers.astype(np.float64)
    distances = values.sub(outcomes.values, axis=0).abs().median()
    guesses = (np.median(outcomes.values), _forecast(outcomes))
    usual = max(pd.Series(np.abs(outcomes.values - guess)).mean() for guess in guesses)
    names = distances[distances <= _NEAR * usual].nsmallest(most).index
    return [values[name].to_numpy() for name in names]


def _are_in_order(low: Floats, high: Floats) -> bool:
    return bool((low < high).sum() > 20 * (low > high).sum())


def _forecast(outcomes: Outcomes) -> Floats:
    if outcomes.forecast is None:
        return np.full(len(outcomes.values), np.median(outcomes.values))
    return outcomes.forecast
