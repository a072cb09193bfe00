"""Users' tables and columns, pandas or polars, checked before anything is changed."""

from collections.abc import Mapping
from typing import Any

import narwhals as nw
import numpy as np
import pandas as pd

from mvp_core._support.arrays import Floats
from mvp_core.errors import InputError

BLANK = "(blank)"  # the label of a missing value


class Frame:
    """A table of any kind. With no table, its length is that of the first values given."""

    def __init__(self, table: Any, values: Any = None) -> None:
        if table is None:
            first = ends_of(values)[0]
            index = first.index if isinstance(first, pd.Series) else range(np.size(first))
            table = pd.DataFrame(index=index)
        elif isinstance(table, Mapping | np.ndarray | list):
            table = pd.DataFrame(table)
        self.native = table
        self.is_pandas = isinstance(table, pd.DataFrame)
        try:
            self._table = table if self.is_pandas else nw.from_native(table, eager_only=True)
        except TypeError:
            kind = type(table).__name__
            raise InputError(
                f"The table must be a pandas or polars DataFrame, not {kind}"
            ) from None
        self.index = table.index if self.is_pandas else pd.RangeIndex(len(self._table))

    def __len__(self) -> int:
        return len(self.index)

    @property
    def names(self) -> list[Any]:
        return list(self._table.columns)

    def column(self, name: Any) -> pd.Series:
        names = self.names
        if names.count(name) != 1:
            listed = ", ".join(map(str, names[:30])) or "none"
            fault = "more than one" if name in names else "no"
            raise InputError(f"The table has {fault} column {name!r}. Its columns are: {listed}")
        return self._table[name] if self.is_pandas else self._table[name].to_pandas()

    def aligned(self, values: Any, what: str, blanks: bool = False) -> pd.Series:
        """A column by its name, or one value per row. A pandas Series is matched by its index."""
        if isinstance(values, str):
            what = f"column {values!r}"
            values = self.column(values)
        if np.ndim(values) == 2 and np.shape(values)[1] == 1:
            values = values.iloc[:, 0] if isinstance(values, pd.DataFrame) else np.ravel(values)
        if np.ndim(values) != 1 or len(values) != len(self):
            found = (
                f"{len(values):,} values" if np.ndim(values) == 1 else f"shape {np.shape(values)}"
            )
            raise InputError(f"The lengths differ: {what} has {found} for {len(self):,} rows")
        if not isinstance(values, pd.Series):
            values = pd.Series(np.asarray(values), copy=False)
        elif self.is_pandas and not values.index.equals(self.index):
            unique = values.index.is_unique and self.index.is_unique
            if not unique or not self.index.isin(values.index).all():
                raise InputError(
                    f"The index of {what} is not the table's. Select the same rows of both, or "
                    "pass .to_numpy() to match them by position"
                )
            values = values.loc[self.index]
        if not blanks:
            self.refuse(np.asarray(values.array.isna()), f"{what} has a missing value (NaN)")
        return values

    def numbers(self, values: Any, what: str) -> Floats:
        column = self.aligned(values, what)
        try:
            numbers = column.to_numpy(np.float64, copy=True)
        except (TypeError, ValueError) as error:
            raise InputError(f"{what} must hold numbers: {error}") from None
        self.refuse(~(np.abs(numbers) < 1e100), f"{what} is infinite or far too large")
        return numbers

    def refuse(self, faulty: np.ndarray, fault: str) -> None:
        if faulty.any():
            others = faulty.sum() - 1
            more = f", and {others:,} more" if others else ""
            raise InputError(f"Row {self.index[faulty.argmax()]}{more}: {fault}")

    def like(self, columns: dict[str, np.ndarray]) -> Any:
        """A table of the same kind, on the same index."""
        if self.is_pandas:
            return pd.DataFrame(columns, index=self.index, copy=False)
        return nw.from_dict(columns, backend=self._table.implementation).to_native()


def as_list(given: Any) -> list[Any]:
    """From an argument that takes nothing, one thing or several."""
    if given is None:
        return []
    return list(given) if isinstance(given, list | tuple) else [given]


def ends_of(predicted: Any) -> list[Any]:
    """The one prediction per row, or the lower and the upper: as a pair, or as two columns."""
    if isinstance(predicted, tuple | list):
        columns = all(isinstance(end, str) or np.ndim(end) == 1 for end in predicted[:2])
        return list(predicted) if len(predicted) == 2 and columns else [predicted]
    if np.shape(predicted)[1:] != (2,):
        return [predicted]
    labelled = isinstance(predicted, pd.DataFrame)
    return [predicted.iloc[:, i] if labelled else np.asarray(predicted)[:, i] for i in (0, 1)]


def label_codes(column: pd.Series) -> tuple[np.ndarray, list[str]]:
    """Each row's place among the column's values, in their order, and those values as text.

    Blanks come last, under one label.
    """
    if isinstance(labels := column.values, pd.Categorical):  # factorizing these is slow
        used = np.unique(labels.codes[labels.codes >= 0])
        codes = np.where(labels.codes < 0, -1, np.searchsorted(used, labels.codes))
        values = np.array(labels.categories.tolist(), dtype=object)[used]
    else:
        codes, values = pd.factorize(labels, sort=True)
    texts = list(map(label_text, values.tolist()))
    if (codes < 0).any():
        texts += [] if BLANK in texts else [BLANK]
        codes = np.where(codes < 0, texts.index(BLANK), codes)
    return codes, texts


def label_text(value: Any) -> str:
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)
