"""The types of what users pass to the library and get back from it.

Modules with public signatures postpone their annotations, so that `help` shows these names and
not the long unions that they stand for.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Protocol, Self, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike


class OtherDataFrame(Protocol):
    """A polars DataFrame. It is described and not imported, since polars is optional."""

    def __len__(self) -> int: ...

    def __getitem__(self, key: Any, /) -> Any: ...


class Regressor(Protocol):
    """A scikit-learn regressor or pipeline."""

    def fit(self, X: Any, y: Any) -> Self: ...

    def predict(self, X: Any) -> ArrayLike: ...


class PlainMethod(Protocol):
    """One of the library's methods, or anything else that has these two calls."""

    def predict(self, groups: np.ndarray, /) -> float: ...

    def update(self, score: float, threshold: float, groups: np.ndarray, /) -> object: ...


DataFrame: TypeAlias = pd.DataFrame | OtherDataFrame
Table: TypeAlias = DataFrame | Mapping[str, ArrayLike] | np.ndarray | None
Features: TypeAlias = DataFrame | ArrayLike
ColumnName: TypeAlias = str | int
Column: TypeAlias = str | ArrayLike  # a column's name, or one value per row
Predictions: TypeAlias = Column | tuple[Column, Column]
Probabilities: TypeAlias = Column | Sequence[str] | DataFrame
Label: TypeAlias = str | int | float | bool

Comparison: TypeAlias = tuple[ColumnName, str, object]  # as ("miles", ">", 2000)
GroupFunction: TypeAlias = Callable[[pd.DataFrame], ArrayLike]
GroupCondition: TypeAlias = str | Comparison | Sequence[Comparison] | GroupFunction
GroupEntry: TypeAlias = ColumnName | Mapping[str, GroupCondition]
Groups: TypeAlias = GroupEntry | Sequence[GroupEntry] | None
Method: TypeAlias = str | PlainMethod | Callable[..., PlainMethod] | None
