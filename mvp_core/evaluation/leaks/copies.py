"""Columns that repeat the outcome or the error, or that say where the outcome was filled in."""

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Bools, Floats
from mvp_core.evaluation.leaks.near_copies import is_copy, is_near_copy
from mvp_core.evaluation.leaks.outcomes import Outcomes

_ROWS = 5000
_MANY_COLUMNS = 100  # beyond this, only those that move with the outcome or an error are examined
_SCREENED_ROWS = 500
_RELATED = 0.45  # a copy in half of the rows or more reaches this
_FEWEST_FILLED = 10  # rows
_MOST_FILLED = 0.1  # of the rows
_AGREEMENT = 0.9


def repeating_columns(numbers: pd.DataFrame, outcomes: Outcomes) -> tuple[list[str], list[str]]:
    """Those that hold the outcome in most rows, and those that are like it or like an error."""
    first = outcomes.of_rows(slice(_ROWS))
    matrix = numbers.iloc[:_ROWS].to_numpy(np.float64, na_value=np.nan)
    related = np.ones(matrix.shape[1], dtype=bool)
    if matrix.shape[1] > _MANY_COLUMNS:
        related = np.any([_related(matrix, each) for each in (first.values, *first.errors)], axis=0)
    same = []
    alike = []
    error = first.errors[0] if first.errors else None
    for name, values in zip(numbers.columns[related].tolist(), matrix.T[related], strict=True):
        if is_copy(values, first.values, error):
            same.append(name)
        elif is_near_copy(values, first.values, error) or _is_an_error(values, first.errors):
            alike.append(name)
    return same, alike


def quality_flags(table: pd.DataFrame, raw: pd.Series, outcome: Floats) -> set[str]:
    """The columns that mark just those rows in which the outcome's `raw` reading was replaced.

    Most of those readings must be blank, since a rare discount also sets two such columns apart.
    """
    readings = raw.to_numpy(np.float64, na_value=np.nan)
    replaced = ~np.isclose(readings, outcome, rtol=1e-6, atol=0)
    count = np.count_nonzero(replaced)
    is_rare = _FEWEST_FILLED <= count <= _MOST_FILLED * len(outcome)
    if not is_rare or np.isnan(readings[replaced]).mean() < 0.5:
        return set()
    flags = set()
    for name in table.columns:
        codes = pd.factorize(table[name], use_na_sentinel=False)[0]
        marked = codes != np.bincount(codes).argmax()
        if (marked & replaced).sum() >= _AGREEMENT * (marked | replaced).sum():
            flags.add(name)
    return flags


def _related(matrix: Floats, reference: Floats) -> Bools:
    """Whether each column rises or falls with `reference`, by signs, which resist wild rows."""
    rows = np.flatnonzero(np.isfinite(reference))
    rows = rows[np.unique(reference[rows], return_index=True)[1]]  # in rising order, without ties
    if len(rows) < 20:
        return np.ones(matrix.shape[1], dtype=bool)
    rows = rows[:: len(rows) // _SCREENED_ROWS + 1]
    half = len(rows) // 2
    signs = np.nan_to_num(np.sign(matrix[rows[-half:]] - matrix[rows[:half]]))
    compared = np.isfinite(matrix[rows[-half:]] + matrix[rows[:half]]).sum(axis=0)
    return np.abs(signs.sum(axis=0)) >= _RELATED * compared


def _is_an_error(values: Floats, errors: list[Floats]) -> bool:
    for error in errors:
        both = np.isfinite(values) & np.isfinite(error)
        if both.sum() > 2 and abs(np.corrcoef(values[both], error[both])[0, 1]) > 0.999:
            return True
    return False
