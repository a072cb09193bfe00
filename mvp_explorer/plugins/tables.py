"""The table that a user's function returns, as a stream.

It is played as a built-in simulation is: in the order of its rows, with no error model unless one
is asked for, and with nothing guessed about its columns.
"""

from collections.abc import Mapping
from typing import Any

import narwhals as nw
import numpy as np
import pandas as pd

from mvp_core._support.arrays import Floats
from mvp_core._support.wording import listed
from mvp_core.errors import InputError
from mvp_core.groups import Group
from mvp_core.groups.group import one_per_value
from mvp_core.scores.sets import BareScores, Intervals
from mvp_core.scores.unit_interval import MIN_WARM_UP
from mvp_explorer.data.stream import MAX_ROUNDS, Stream
from mvp_explorer.data.upload.default_groups import MOST_COLUMNS, has_few_values

_FEWEST_ROWS = 30
_LONGEST_WARM_UP = 100
_ROLES = ("actual", "predicted", "score")


def stream_of(returned: Any, name: str) -> Stream:
    table = _as_pandas(returned).rename(columns=str).reset_index(drop=True)
    if not _FEWEST_ROWS <= len(table) <= MAX_ROUNDS:
        raise InputError(
            f"its table must have {_FEWEST_ROWS} to {MAX_ROUNDS:,} rows, not {len(table):,}"
        )
    if table.columns.has_duplicates:
        raise InputError(
            f"its table has two columns “{table.columns[table.columns.duplicated()][0]}”"
        )
    sets: Intervals | BareScores
    if {"actual", "predicted"} <= set(table.columns):
        predicted = _numbers(table["predicted"])
        sets = Intervals(_numbers(table["actual"]), predicted, predicted)
    elif "score" in table:
        sets = BareScores(_numbers(table["score"]))
    else:
        raise InputError(
            "its table needs the columns actual and predicted, or score. It has "
            f"{listed(table.columns, most=8)}"
        )
    others = table.drop(columns=list(_ROLES), errors="ignore")
    times = others.select_dtypes(["datetime", "datetimetz", "timedelta"]).columns
    features = pd.DataFrame(
        {name: _feature(column) for name, column in others.drop(columns=times).items()},
        index=table.index,
    )
    notes = [f"“{time}” is not used: the rows are played in the table’s order." for time in times]
    return Stream(
        title=name,
        source=f"Your function {name}. All of its other columns are taken as known beforehand.",
        sets=sets,
        groups=_default_groups(features),
        features=features,
        unit="units of actual" if isinstance(sets, Intervals) else "2 × threshold",
        warm_up=int(np.clip(len(table) // 10, MIN_WARM_UP, _LONGEST_WARM_UP)),
        notes=tuple(notes),
    )


def _as_pandas(returned: Any) -> pd.DataFrame:
    try:
        if isinstance(returned, Mapping | pd.DataFrame):
            return pd.DataFrame(returned)
        return nw.from_native(returned, eager_only=True).to_pandas()
    except (TypeError, ValueError):
        raise InputError(
            "it must return a table, or a dict of columns of one length, and returned "
            f"{type(returned).__name__}"
        ) from None


def _numbers(column: pd.Series) -> Floats:
    numbers = pd.to_numeric(column, errors="coerce").to_numpy(
        np.float64, copy=True, na_value=np.nan
    )
    if not (is_finite := np.isfinite(numbers)).all():
        row = int(is_finite.argmin())
        raise InputError(f"its “{column.name}” at index {row} is {column[row]!s:.40}, no number")
    return numbers


def _feature(column: pd.Series) -> pd.Series:
    if pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column):
        return column.astype(np.float64)
    return column.astype(str).where(column.notna()).astype("category")


def _default_groups(features: pd.DataFrame) -> tuple[Group, ...]:
    few = [str(name) for name, column in features.items() if has_few_values(column)]
    return tuple(group for name in few[:MOST_COLUMNS] for group in one_per_value(features, name))
