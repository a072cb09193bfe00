"""Puts a user's rows in playing order, and says which are left out and why."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from datasets.reader import Table
from datasets.reader.layout import counted_rows
from datasets.reader.table import name_key
from datasets.stream import calendar
from mvp_core.arrays import Floats
from mvp_core.groups import MAX_GROUPS

MIN_ROWS = 30
_ERROR_NAMES = r"\b(errors?|err|resid\w*|ape|mape|mae|fehler|abweichung|covered|nonconformity)\b"


@dataclass
class Rows:
    """`order` holds the file's row numbers that are still in play."""

    table: Table
    dates: pd.Series | None = None
    notes: list[str] = field(default_factory=list)
    pending: int = 0

    def __post_init__(self) -> None:
        self.order = self.table.cells.index
        self.notes = self.table.notes + self.notes

    def leave_out(self, unusable: pd.Series, reason: str) -> None:
        dropped = unusable.loc[self.order].to_numpy()
        self.notes += counted_rows(self.order[dropped], reason)
        self.order = self.order[~dropped]

    def sort_by_date(self) -> None:
        if self.dates is None:
            raise ValueError("Date order needs a date column (--date). Choose one, or file order.")
        dates = self.dates.loc[self.order]
        if not dates.is_monotonic_increasing:
            self.notes.append(f"Rows were put in date order, by “{dates.name}”.")
            # In a newest-first file, the rows of one day are newest first as well.
            dates = dates.iloc[::-1] if dates.is_monotonic_decreasing else dates
            self.order = dates.sort_values(kind="stable").index

    def settle_outcomes(self, outcomes: pd.Series) -> None:
        """Last rows with no outcome are forecasts; other rows without one are left out."""
        missing = outcomes.loc[self.order].isna()
        last = missing.iloc[::-1].cummin().iloc[::-1]
        self.pending = int(last.sum())
        self.leave_out(missing & ~last, f"no value in “{outcomes.name}”")
        if len(self.order) - self.pending < MIN_ROWS:
            raise ValueError(
                f"Too few rows: {len(self.order) - self.pending} are complete, and at least "
                f"{MIN_ROWS} are needed. Add more history. {' '.join(self.notes)}"
            )

    def shuffle(self, seed: int) -> None:
        positions = np.arange(len(self.order))
        np.random.default_rng(seed).shuffle(positions[: len(positions) - self.pending])
        self.order = self.order[positions]

    def values(self, column: pd.Series) -> Floats:
        return column.loc[self.order].to_numpy(np.float64, copy=True)

    def outcomes(self, column: pd.Series) -> Floats:
        return self.values(column)[: len(self.order) - self.pending]

    def identity(self) -> pd.DataFrame:
        dates = {} if self.dates is None else {"date": self.dates.loc[self.order].to_numpy()}
        return pd.DataFrame({"row": self.order, **dates})

    def known(self, hidden: Iterable[str], outcome: Floats, errors: list[Floats]) -> pd.DataFrame:
        """The other columns and the calendar, less any that give away the outcome or the error."""
        hidden, columns = set(hidden), {}
        for name in self.table.columns:
            if name in hidden or (self.dates is not None and name == self.dates.name):
                continue
            column = self.table.numbers_or_labels(name).loc[self.order]
            if _gives_away(column, outcome, errors):
                self.notes.append(
                    f"“{name}” looks like the outcome or the error, so it cannot define a group."
                )
            else:
                columns[name] = column.array
                self.notes += _near_duplicates(column)
        known = pd.DataFrame(columns, index=pd.RangeIndex(len(self.order)))
        if self.dates is not None and self.dates.loc[self.order].notna().all():
            for name, column in calendar(pd.DatetimeIndex(self.dates.loc[self.order])).items():
                if not self.table.has(name):
                    known[name] = column
        return known


def _near_duplicates(column: pd.Series) -> list[str]:
    """Only the user knows whether “North” and “north.” are one place, so they are not merged."""
    if column.dtype != "category" or len(column.cat.categories) > MAX_GROUPS:
        return []
    seen: dict[str, str] = {}
    for value in column.cat.categories:
        key = " ".join(unicodedata.normalize("NFKC", value).casefold().split()).rstrip(".")
        if seen.setdefault(key, value) != value:
            return [
                f"“{column.name}” holds both “{seen[key]}” and “{value}”, which count as different "
                "values. If they mean the same, spell them alike."
            ]
    return []


def _gives_away(column: pd.Series, outcome: Floats, errors: list[Floats]) -> bool:
    if column.dtype.kind != "f":
        return False
    name = name_key(str(column.name))
    if re.search(_ERROR_NAMES, name) and not re.search(r"\b(lag\w*|prev\w*|last|yester\w*)", name):
        return True
    values = column.to_numpy()[: len(outcome)][:5000]
    for twin in (outcome, *errors):
        both = np.isfinite(values) & np.isfinite(twin[:5000])
        ours, theirs = values[both], twin[:5000][both]
        if len(ours) > 2 and np.ptp(ours) and np.ptp(theirs):
            copied = np.array_equal(ours, theirs)
            if copied or (twin is not outcome and abs(np.corrcoef(ours, theirs)[0, 1]) > 0.999):
                return True
    return False
