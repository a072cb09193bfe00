"""Columns that repeat the outcome or the error, and so cannot define a group."""

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Bools, Floats
from mvp_core.evaluation.leaks.names import is_called_an_error
from mvp_core.evaluation.leaks.near_copies import is_near_copy

_ROWS = 5000
_MANY_COLUMNS = 100  # beyond this, only those that move with the outcome or an error are examined
_SCREENED_ROWS = 500
_RELATED = 0.45  # a copy in half of the rows or more reaches this


def errors_of(outcome: Floats, forecast: Floats, scores: Floats) -> list[Floats]:
    """The ways in which a table may hold the error. The plain one is first."""
    error = outcome - forecast
    with np.errstate(all="ignore"):
        signed = [error, error / outcome, error / forecast]
        return [*signed, error**2, scores, *map(np.abs, signed)]


def leaking_columns(numbers: pd.DataFrame, outcome: Floats, errors: list[Floats]) -> list[str]:
    """`numbers` are floats, in the order of `outcome`."""
    outcome = outcome[:_ROWS]
    errors = [error[:_ROWS] for error in errors]
    matrix = numbers.iloc[: len(outcome)].to_numpy(np.float64)
    suspects = np.ones(matrix.shape[1], dtype=bool)
    if matrix.shape[1] > _MANY_COLUMNS:
        suspects = np.any([_related(matrix, reference) for reference in (outcome, *errors)], axis=0)
    return [
        name
        for name, values, suspect in zip(numbers.columns.tolist(), matrix.T, suspects, strict=True)
        if is_called_an_error(name) or (suspect and _repeats(values, outcome, errors))
    ]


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


def _repeats(values: Floats, outcome: Floats, errors: list[Floats]) -> bool:
    if is_near_copy(values, outcome, errors[0] if errors else None):
        return True
    for reference in (outcome, *errors):
        both = np.isfinite(values) & np.isfinite(reference)
        ours = values[both]
        theirs = reference[both]
        if len(ours) > 2 and np.ptp(ours) and np.ptp(theirs):
            copied = np.array_equal(ours, theirs)
            if copied or (
                reference is not outcome and abs(np.corrcoef(ours, theirs)[0, 1]) > 0.999
            ):
                return True
    return False
