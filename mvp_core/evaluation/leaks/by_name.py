"""Columns that are called an error or a second outcome, where their values bear that out."""

import numpy as np
import pandas as pd
from scipy.special import bdtr, chdtri

from mvp_core._support.arrays import Bools, Floats
from mvp_core.evaluation.leaks.names import forecast_of, is_called_an_error, is_called_an_outcome
from mvp_core.evaluation.leaks.outcomes import Outcomes

_ROWS = 20_000
_CHANCE = 0.001
_MOST_LABELS = 12
# Rank correlations. What only tells how large errors tend to be stays well below the second.
_WITH_THE_ERROR = 0.4
_WITH_ITS_SIZE = 0.8
_WITH_ITS_SIGN = 0.1
_SMALL_ERRORS = 1 / 6  # of even noise, and more of a bell's, are under a third of their median


def borne_out(table: pd.DataFrame, outcomes: Outcomes) -> set[str]:
    table = table.iloc[:_ROWS]
    outcomes = outcomes.of_rows(slice(_ROWS))
    columns = set(table.columns)
    found = set()
    for name in table.columns:
        own = forecast_of(name, outcomes.name, outcomes.forecast_name)
        if is_called_an_error(name) and outcomes.errors:
            if _follows_the_error(table[name], outcomes.errors[0]):
                found.add(name)
        elif is_called_an_outcome(name, outcomes.name, has_forecast=own in columns):
            known = [outcomes.forecast, table[own] if own in columns else None]
            error = outcomes.errors[0] if outcomes.errors else outcomes.values
            if _follows_its_sign(table[name], error, known):
                found.add(name)
    return found


def _follows_the_error(column: pd.Series, error: Floats) -> bool:
    """This row's error, that is, and not the one before it."""
    if column.dtype.kind not in "iuf":
        labels = column.astype(str)
        commonest = labels.value_counts().index[:_MOST_LABELS]
        return any(_only_large_errors((labels == label).to_numpy(), error) for label in commonest)
    values = column.to_numpy(np.float64, na_value=np.nan)
    sizes = np.abs(values)
    has_sign = (values < 0).any() and (values > 0).any()
    with_error = _correlation(values, error) if has_sign else 0.0
    with_size = _correlation(sizes, np.abs(error))
    if _correlation(sizes[1:], np.abs(error[:-1])) > max(with_size, _WITH_ITS_SIZE):
        return False
    if with_error > _WITH_THE_ERROR or with_size > _WITH_ITS_SIZE:
        return True
    low, high, highest = pd.Series(sizes).quantile([0.02, 0.9, 0.97], "nearest")
    extremes = (sizes <= low, sizes >= high, sizes >= highest)
    return any(_only_large_errors(rows, error) for rows in extremes)


def _only_large_errors(rows: Bools, error: Floats) -> bool:
    """Noisier rows still have small errors now and then. Rows picked in hindsight do not.

    Biased rows have none either, but they err to one side.
    """
    finite = np.isfinite(error)
    picked = error[rows & finite]
    if not len(picked):
        return False
    has_sign = (error < 0).any() and (error > 0).any()
    if has_sign and not 0.1 < np.mean(picked > 0) < 0.9:
        return False
    sizes = np.abs(picked) - np.abs(error[finite]).min()
    small = np.count_nonzero(sizes <= np.median(sizes) / 3)
    few = small < _SMALL_ERRORS / 2 * len(picked)
    return bool(few and bdtr(small, len(picked), _SMALL_ERRORS) < _CHANCE)


def _follows_its_sign(
    column: pd.Series, error: Floats, known: list[Floats | pd.Series | None]
) -> bool:
    """Beyond what the `known` forecasts explain of both."""
    ranks = pd.Series(error).rank()
    freedom = 1
    if column.dtype.kind in "iufb":
        values = pd.Series(column.array).rank()
    else:
        labels = column.astype(str).to_numpy()
        freedom = pd.Series(labels).nunique() - 1
        if not 0 < freedom < _MOST_LABELS:
            return False
        values = ranks.groupby(labels).transform("mean")
    forecasts = [pd.Series(np.asarray(each)).rank() for each in known if each is not None]
    complete = pd.concat([values, ranks, *forecasts], axis=1).dropna().to_numpy(np.float64)
    if len(complete) < 10 or not np.ptp(complete[:, :2], axis=0).all():
        return False
    design = np.column_stack([np.ones(len(complete)), complete[:, 2:]])
    rest = complete[:, :2] - design @ np.linalg.lstsq(design, complete[:, :2])[0]
    correlation = abs(np.corrcoef(rest.T)[0, 1])
    beyond_chance = len(rest) * correlation**2 > chdtri(freedom, _CHANCE)
    return bool(beyond_chance and correlation > _WITH_ITS_SIGN)


def _correlation(first: Floats, second: Floats) -> float:
    """By ranks and without its sign. NaN if one of the two does not vary."""
    return abs(float(pd.DataFrame({0: first, 1: second}).corr("spearman").to_numpy()[0, 1]))
