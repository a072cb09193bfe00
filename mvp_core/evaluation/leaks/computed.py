"""Columns that are computed from the outcome: a verdict on the error, or a part of a sum."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Bools, Floats

_LEAST_ROWS = 50
_MOST_LABELS = 24
# Sorted by what it was computed from, a column hardly changes from row to row. These are shares
# of the change in shuffled rows, and of the change when sorted by what was known beforehand.
_SMOOTH = 0.03
_SMOOTHER = 0.2
_MOST_PARTS = 4

# What a column may be computed from, and the things known beforehand that may explain it as well.
Reference = tuple[Floats, Sequence[Floats]]


def functions_of(
    shuffled: pd.DataFrame, references: Sequence[Reference], clustered: Sequence[Floats]
) -> set[str]:
    """Labels that only tell apart the clusters of one of `clustered` are honest."""
    changes = _Changes(shuffled)
    functions = np.any([changes.functions_of(*reference) for reference in references], axis=0)
    for values in clustered:
        functions &= ~changes.clusters_of(values, functions)
    return set(changes.names[functions])


class _Changes:
    """How much each column changes from row to row: labels by differing, numbers by their rank."""

    def __init__(self, shuffled: pd.DataFrame) -> None:
        numbers = shuffled.select_dtypes("number")
        labels = shuffled.drop(columns=numbers.columns).astype(str)
        codes = [pd.factorize(labels[name])[0] for name in labels]
        ranks = numbers.rank(method="dense").fillna(0).to_numpy(np.float64)
        self.names = np.array([*numbers.columns, *labels.columns], dtype=object)
        self._values = np.column_stack([ranks, *codes])
        self._distinct = np.ptp(self._values, axis=0) + 1
        self._is_label = self._distinct <= _MOST_LABELS
        self._is_label[numbers.shape[1] :] = True
        self._by_chance = self._along(np.arange(len(shuffled)))

    def functions_of(self, reference: Floats, known: Sequence[Floats]) -> Bools:
        change = self._along(np.argsort(reference, kind="stable"))
        # Any column has to pass through its values once or, around zero, twice.
        unavoidable = 2 * (self._distinct - 1)
        smooth = change <= _SMOOTH * self._by_chance + unavoidable
        smooth &= change < _SMOOTHER * self._by_chance - 1
        for values in known if smooth.any() else ():
            smooth &= change < _SMOOTHER * self._along(np.argsort(values, kind="stable"))
        return smooth

    def clusters_of(self, reference: Floats, among: Bools) -> Bools:
        """The labels that tell clusters of `reference` apart, as where one region has a bias.

        A computed label cuts through the values instead, wherever its threshold happens to be.
        """
        order = np.argsort(reference, kind="stable")
        apart = among & self._is_label
        for column in np.flatnonzero(apart):
            apart[column] = _in_gaps(reference[order], np.diff(self._values[order, column]) != 0)
        return apart

    def _along(self, order: np.ndarray) -> Floats:
        steps = np.abs(np.diff(self._values[order], axis=0))
        return np.where(self._is_label, steps > 0, steps).sum(axis=0)


def _in_gaps(ascending: Floats, label_changes: Bools) -> bool:
    """Whether the values lie much thinner where the label changes than on either side."""
    distinct = np.unique(ascending[np.isfinite(ascending)])
    places = np.searchsorted(distinct, ascending[1:][label_changes])
    # A wide gap shows between two values, and a valley only over many.
    for reach, ratio in ((1, 8), (min(25, len(distinct) // 12), 2)):
        side = max(2 * reach, 10)
        inner = places[(places >= reach + side) & (places <= len(distinct) - reach - side)]
        if reach and len(inner):
            ends = (-reach - side, -reach, reach - 1, reach - 1 + side)
            before, across, after = np.diff([distinct[inner + end] for end in ends], axis=0)
            if np.mean(across / (2 * reach - 1) > ratio * np.maximum(before, after) / side) > 0.5:
                return True
    return False


def parts_of(numbers: pd.DataFrame, outcome: Floats) -> set[str]:
    """A few columns that give the outcome exactly, as a sum, a difference, a product or a ratio."""
    if not 2 <= numbers.shape[1] <= min(100, len(numbers) // 5):
        return set()
    table = np.column_stack([numbers.to_numpy(np.float64, na_value=np.nan), outcome])
    with np.errstate(all="ignore"):
        logarithms = np.log(table)
    for values in (table, logarithms):
        usable = np.isfinite(values).mean(axis=0) > 0.8
        values = values[:, usable][np.isfinite(values[:, usable]).all(axis=1)]
        if not usable[-1] or len(values) < _LEAST_ROWS or np.abs(values).max() > 1e100:
            continue
        parts, whole = values[:, :-1], values[:, -1]
        signs = np.round(np.linalg.lstsq(parts, whole)[0])
        exact = np.abs(parts @ signs - whole).mean() < 1e-3 * whole.std()
        if exact and 2 <= np.count_nonzero(signs) == np.abs(signs).sum() <= _MOST_PARTS:
            return set(numbers.columns[usable[:-1]][signs != 0])
    return set()
