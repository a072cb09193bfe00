"""The search for weak groups in a user's own table and intervals."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from itertools import starmap
from typing import Any

import numpy as np
import pandas as pd

from mvp_core._support.arguments import Column, ColumnName, Table
from mvp_core._support.arrays import Bools, Floats, number_between
from mvp_core._support.frame import Frame
from mvp_core._support.wording import listed
from mvp_core.errors import InputError
from mvp_core.evaluation.leaks.check import Leaks, find_leaks
from mvp_core.evaluation.leaks.outcomes import Outcomes
from mvp_core.evaluation.weak.search import TOO_SHORT, Searcher, WeakGroup
from mvp_core.groups import operands
from mvp_core.groups.text import as_text
from mvp_core.timing import weekdays_of

_ROLES = ("actual", "lower", "upper", "date")
_NAMED_BY_TEXT = ("interval", "period", "decimal", "time", "timedelta", "timedelta64", "mixed")
_RESULT = {
    "condition": "str",
    "n": "int64",
    "coverage": "float64",
    "ci_low": "float64",
    "ci_high": "float64",
    "confirmed_on": "int64",
    "columns": "object",
}


def find_weak_groups(
    table: Table,
    actual: Column,
    lower: Column,
    upper: Column,
    *,
    delta: float = 0.1,
    date: Column | None = None,
    features: Sequence[ColumnName] | None = None,
) -> pd.DataFrame:
    """Finds the groups of rows in which intervals cover less often than they promise.

    It tries labels, ranges of numbers, the size of the prediction, weekday and hour, and pairs of
    these. Each group is confirmed on rows that did not choose it, so that on sound intervals at
    most 5% of calls report anything.

    Parameters
    ----------
    table : pandas or polars DataFrame
        One row per interval. Without `date`, the oldest row is first.
    actual, lower, upper : str or array-like
        The outcomes and the ends of the intervals, each a column's name or one value per row.
        An end may be infinite. Rows in which one of the three is missing are left out.
    delta : float, default 0.1
        The share of outcomes that the intervals may miss.
    date : str or array-like, optional
        Each row's date or time. Give it if rows of one date share their luck.
    features : list of str, optional
        The columns to search, beside the size of the prediction and the date. The default is all
        but those that seem to be made from the outcome.

    Returns
    -------
    pandas.DataFrame
        One row per group, the worst first, and none if nothing is found. `condition` is text for
        `Calibrator(groups=…)` and `DataFrame.query`, `columns` are those that it uses, and `n`
        rows meet it. `coverage` and its 95% interval, `ci_low` to `ci_high`, are measured on the
        `confirmed_on` rows that did not choose the group. `attrs` lists what was `searched` and
        which columns were `left_out`.

    Examples
    --------
    >>> import numpy as np, pandas as pd
    >>> from mvp_core import find_weak_groups
    >>> rng = np.random.default_rng(0)
    >>> log = pd.DataFrame({"miles": rng.uniform(0, 3000, 6000), "lower": -2.0, "upper": 2.0})
    >>> log["actual"] = rng.normal(0, np.where(log["miles"] > 2000, 2, 1))
    >>> find_weak_groups(log, "actual", "lower", "upper")["condition"].tolist()
    ['miles > 2000']
    """
    delta = number_between("delta", delta, 0, 1)
    log = _Log(Frame(table, actual), dict(zip(_ROLES, (actual, lower, upper, date), strict=True)))
    columns, left_out = log.features(features)
    if left_out:
        warnings.warn(
            f"Not searched, as seemingly made from the outcome: {listed(map(repr, left_out))}. "
            "Name a column in features= to search it all the same.",
            stacklevel=2,
        )
    computed, not_in_table = log.computed(columns)
    columns = dict(starmap(_nameable, columns.items())) | computed
    searcher = Searcher(columns | not_in_table, len(log.covered), log.dates)
    if searcher.too_short:
        warnings.warn(f"The table is too short to search: {TOO_SHORT}.", stacklevel=2)
    found = searcher.weak_groups(log.covered, delta)
    if needed := [name for name in not_in_table if any(name in g.columns for g in found)]:
        warnings.warn(
            f"Coverage depends on {listed(needed)}, for which the table has no column. Put lower, "
            "upper and date in the table to get the condition that fits best.",
            stacklevel=2,
        )
        in_table = Searcher(columns, len(log.covered), log.dates)
        found = in_table.weak_groups(log.covered, delta) or found
    if not found and (overall := searcher.weak_overall(log.covered, delta)):
        found = [overall]
    result = pd.DataFrame([log.row(group) for group in found], columns=list(_RESULT))
    result = result.astype(_RESULT)
    result.attrs = {"searched": list(map(operands.as_text, searcher.columns)), "left_out": left_out}
    return result


class _Log:
    """The rows that have an outcome and an interval, and which columns those came from."""

    def __init__(self, frame: Frame, roles: dict[str, Any]) -> None:
        self._frame = frame
        self._table = {str(name): frame.column(name) for name in frame.names}
        given = {
            role: frame.aligned(values, role, blanks=True)
            for role, values in roles.items()
            if values is not None or role != "date"
        }
        self._sources = {
            role: roles[role] if isinstance(roles[role], str) else self._column_with(values)
            for role, values in given.items()
        }
        numbers = np.array([_numbers(given[role], role) for role in _ROLES[:3]])
        self._complete: Bools = ~np.isnan(numbers).any(axis=0)
        self._actual, self._lower, self._upper = numbers[:, self._complete]
        if (self._lower > self._upper).sum() > len(self._actual) / 2:  # a few may be empty sets
            raise InputError("lower is above upper in most rows. Are the two swapped?")
        self.covered: Bools = (self._lower <= self._actual) & (self._actual <= self._upper)
        with np.errstate(invalid="ignore"):
            self._midpoint = (self._lower + self._upper) / 2
        self.dates = None
        if "date" in given:
            frame.refuse(given["date"].isna().to_numpy() & self._complete, "date is missing")
            self.dates = _dates(given["date"][self._complete])

    def features(self, asked: Sequence[Any] | None) -> tuple[dict[str, pd.Series], list[str]]:
        """The columns to search, and those that are left out as made from the outcome."""
        leaks = self._leaks()
        if asked is not None:
            names = [asked] if isinstance(asked, str) else list(asked)
            if {self._sources["actual"], *leaks.copies} & set(map(str, names)):
                raise InputError("features must be known before the outcome, so not the outcome")
            if doubtful := [repr(name) for name in names if str(name) in leaks.suspects]:
                warnings.warn(
                    f"Searched as asked, but seemingly made from the outcome: {listed(doubtful)}.",
                    stacklevel=3,
                )
            return {str(n): self._frame.column(n)[self._complete] for n in names}, []
        left_out = leaks.copies + leaks.suspects
        columns = {
            name: column[self._complete]
            for name, column in self._table.items()
            if name not in (*self._sources.values(), *left_out)
        }
        return columns, left_out

    def computed(
        self, features: dict[str, pd.Series]
    ) -> tuple[dict[str, pd.Series], dict[str, pd.Series]]:
        """The prediction's size, weekday and hour: those that the table can give, and the rest."""
        in_table: dict[str, pd.Series] = {}
        not_in_table: dict[str, pd.Series] = {}
        lower, upper, date = (self._sources.get(role) for role in _ROLES[1:])
        ends = [(lower, self._lower), (upper, self._upper)]
        bounded = [(name, pd.Series(end)) for name, end in ends if np.isfinite(end).any()]
        if len(bounded) == 1:  # one-sided intervals have no midpoint
            ((name, size),) = bounded
        else:
            name = lower and upper and operands.midpoint(lower, upper)
            size = pd.Series(self._midpoint)
        if not any(_rise_together(size, column) for column in features.values()):
            (in_table if name else not_in_table)[name or "prediction"] = size
        if self.dates is not None and self.dates.dtype.kind == "M":
            from_text = bool(date) and self._table[str(date)].dtype.kind != "M"
            for word, part, values in (
                ("weekday", operands.WEEKDAY, pd.Series(weekdays_of(self.dates))),
                ("hour", operands.HOUR, self.dates.dt.hour),
            ):
                if date and not (from_text and self.dates.dt.tz):
                    in_table[operands.date_part(date, part, from_text)] = values
                elif word not in features:
                    not_in_table[word] = values
        return in_table, not_in_table

    def row(self, group: WeakGroup) -> tuple[Any, ...]:
        sources = (name for operand in group.columns for name in operands.columns(operand))
        columns = list(dict.fromkeys(sources))
        text = as_text(group.conditions)
        return text, group.rows, group.coverage, group.low, group.high, group.confirmed_on, columns

    def _leaks(self) -> Leaks:
        with np.errstate(invalid="ignore"):
            beyond = np.maximum(self._lower - self._actual, self._actual - self._upper)
        forecast = np.where(np.isfinite(self._lower), self._lower, self._upper)
        forecast = np.where(np.isfinite(self._midpoint), self._midpoint, forecast)
        actual, lower, upper, date = (self._sources.get(role) for role in _ROLES)
        outcomes = Outcomes.of_forecast(self._actual, forecast, beyond, actual or "")
        columns = {
            name: column[self._complete].array
            for name, column in self._table.items()
            if name not in (actual, date)
        }
        table = pd.DataFrame(columns, pd.RangeIndex(len(forecast)))
        return find_leaks(table, outcomes, trusted=list(filter(None, [lower, upper])))

    def _column_with(self, values: pd.Series) -> str | None:
        """The table's column that holds exactly these values."""
        given = values.to_numpy()
        for name, column in self._table.items():
            if column.dtype.kind == values.dtype.kind and all(
                pd.Series(column.iloc[:rows].to_numpy()).equals(pd.Series(given[:rows]))
                for rows in (100, None)  # the first hundred spare most columns a full comparison
            ):
                return name
        return None


def _nameable(name: str, column: pd.Series) -> tuple[str, pd.Series]:
    """A condition names other values than text and numbers, as `pd.cut` makes, by their text."""
    labels = column.cat.categories if column.dtype == "category" else column
    if pd.api.types.infer_dtype(labels) not in _NAMED_BY_TEXT:
        return name, column
    text = column.astype("str").where(column.notna())
    if getattr(column.dtype, "ordered", False):
        text = text.astype(pd.CategoricalDtype(labels.astype("str"), ordered=True))
    return operands.as_label(name), text


def _numbers(column: pd.Series, role: str) -> Floats:
    try:
        return column.to_numpy(np.float64, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(f"{role} must hold numbers: {error}") from None


def _dates(column: pd.Series) -> pd.Series:
    if column.dtype.kind in "Miuf":
        return column
    if isinstance(column.dtype, pd.PeriodDtype):
        return pd.Series(column.array.asi8)
    try:
        return pd.to_datetime(column.astype(object), format="ISO8601")
    except (TypeError, ValueError):
        raise InputError(
            "date must hold dates, numbers, or text such as 2024-01-31. Convert it with "
            "pandas.to_datetime"
        ) from None


def _rise_together(size: pd.Series, column: pd.Series) -> bool:
    """Whether the column is in effect the prediction, which it then names more plainly."""
    if not pd.api.types.is_any_real_numeric_dtype(column):
        return False
    step = len(size) // 2000 + 1
    both = pd.DataFrame({"size": size.array[::step], "column": column.array[::step]})
    return bool(both.corr("spearman").iloc[0, 1] > 0.99)
