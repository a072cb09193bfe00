"""One test of one column. It means the same in the library, the command and the pages."""

import operator
import re
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Bools
from mvp_core._support.frame import BLANK
from mvp_core.errors import InputError
from mvp_core.groups import operands

Test = Literal["is", "is not", "<", "≤", ">", "≥", "is a multiple of"]
COMPARISONS = {"<": operator.lt, "≤": operator.le, ">": operator.gt, "≥": operator.ge}
_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_FEW = 100
_KINDS = {
    **dict.fromkeys(("integer", "floating", "mixed-integer-float", "boolean"), "numbers"),
    **dict.fromkeys(("datetime64", "datetime", "date"), "dates"),
    "string": "text",
}


def show(value: str | float) -> str:
    return value if isinstance(value, str) else f"{value:.15g}"


def is_date(value: object) -> bool:
    """A condition holds its dates as text, such as 2024-01-31 or 2024-01-31 18:00."""
    looks_so = isinstance(value, str) and _DAY.match(value)
    return bool(looks_so) and pd.notna(pd.to_datetime(value, format="ISO8601", errors="coerce"))


@dataclass(frozen=True)
class Condition:
    """`is` and `is not` take any number of values. The other tests take one number or date.

    A blank passes `is not` and `is (blank)`, and no other test. A day stands for all its times.
    """

    column: str
    test: Test
    values: tuple[str | float, ...]

    def __post_init__(self) -> None:
        if not self.values:
            raise InputError(f"The condition on “{self.column}” needs a value.")
        if self.test in ("is", "is not") or self.compares_dates:
            return
        number = self.values[0]
        if len(self.values) > 1 or isinstance(number, str) or not np.isfinite(number):
            raise InputError(
                f"“{self.column} {self.test} …” needs one number, or a date such as 2024-01-31."
            )
        if self.test == "is a multiple of" and number <= 0:
            raise InputError(f"“{self.column} {self.test} …” needs a number above 0.")

    @property
    def compares_dates(self) -> bool:
        return self.test in COMPARISONS and len(self.values) == 1 and is_date(self.values[0])

    def describe(self) -> str:
        test = {"is": "=", "is not": "≠"}.get(self.test, self.test)
        return f"{self.column} {test} {' or '.join(map(show, self.values))}"

    def holds(self, features: pd.DataFrame) -> Bools:
        column = operands.values(self.column, features)
        value = self.values[0]
        if self.test in ("is", "is not"):
            return self._is_listed(column) == (self.test == "is")
        if self.compares_dates:
            return _compare_dates(column, COMPARISONS[self.test], str(value))
        if self.test == "is a multiple of":
            return numbers_of(column) % float(value) == 0
        return COMPARISONS[self.test](numbers_of(column), float(value))

    def fitted_to(self, features: pd.DataFrame) -> "Condition":
        """With the column and its values as this table spells them. A misfit is refused."""
        spelled = replace(self, column=operands.spelled(self.column, features.columns))
        column = operands.values(spelled.column, features)
        if self.test not in ("is", "is not"):
            spelled.holds(features)  # raises for a column of the wrong kind
            return spelled
        values = (_as_held(value, column, features.columns) for value in self.values)
        return replace(spelled, values=tuple(values))

    def _is_listed(self, column: pd.Series) -> Bools:
        dates = [str(value) for value in self.values if is_date(value)]
        if dates and _kind_of(column) == "dates":
            matches = np.any([_compare_dates(column, operator.eq, date) for date in dates], axis=0)
        elif isinstance(labels := column.array, pd.Categorical) and len(labels.categories) < _FEW:
            # `isin` costs ten times as much, however short the column. A blank has the code −1.
            is_listed = [label in self.values for label in labels.categories.tolist()]
            matches = np.array([*is_listed, False])[labels.codes]
        else:
            matches = column.isin(self.values).to_numpy(np.bool_)
        return matches | column.isna().to_numpy() if BLANK in self.values else matches


def is_numeric(column: pd.Series) -> bool:
    return pd.api.types.is_numeric_dtype(column)


def numbers_of(column: pd.Series) -> np.ndarray:
    if _kind_of(column) == "dates":
        raise InputError(f"“{column.name}” holds dates. Write one as 2024-01-31.")
    if not is_numeric(column) and _kind_of(column) != "numbers" and column.notna().any():
        raise InputError(f"“{column.name}” holds text, so it can only be compared with “is”.")
    return column.to_numpy(dtype=np.float64, na_value=np.nan)


def _kind_of(column: pd.Series) -> str | None:
    values = column.cat.categories if column.dtype == "category" else column
    return _KINDS.get(pd.api.types.infer_dtype(values))


def _compare_dates(column: pd.Series, compare: Any, date: str) -> Bools:
    """By the column's own clock, unless both have a time zone."""
    try:
        if is_numeric(column):
            raise ValueError
        times = pd.DatetimeIndex(pd.to_datetime(column, format="ISO8601"))
    except (TypeError, ValueError):
        raise InputError(f"“{column.name}” does not hold dates such as 2024-01-31.") from None
    moment = pd.Timestamp(date)
    if not (moment.tz and times.tz):
        moment = moment.tz_localize(None)
        times = times.tz_localize(None)
    return compare(times.normalize() if _DAY.fullmatch(date) else times, moment)


def _as_held(value: Any, column: pd.Series, other_columns: pd.Index) -> Any:
    """A value of the wrong kind would match no row, and after `is not` every row."""
    kind = _kind_of(column)
    is_text = isinstance(value, str)
    if value == BLANK or kind is None or not isinstance(value, str | int | float):
        return value
    if kind == "dates" and not is_date(value):
        raise InputError(f"“{column.name}” holds dates. Write one as 2024-01-31.")
    if kind == "numbers" and is_text:
        raise InputError(
            f"“{column.name}” holds numbers, and {value!r:.40} is text. Write a number, with no "
            "quotes."
        )
    if kind != "text":
        return value
    labels = pd.Series(column.dropna().unique(), dtype=str)
    if is_text and value in other_columns and not (labels == value).any():
        raise InputError(f"“{value}” is a column. A condition compares a column with a value.")
    if is_text:
        return value
    # A label that looks like a number or a truth value is printed without quotes.
    text = str(value) if isinstance(value, bool) else show(value)
    alike = (labels.str.casefold() == text.casefold()) | (pd.to_numeric(labels, "coerce") == value)
    return labels[alike].iloc[0] if alike.sum() == 1 else text
