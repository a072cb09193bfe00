"""What the values say. Only the earliest rows count, so that later outcomes change no guess."""

from contextlib import suppress
from functools import cached_property

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Floats
from mvp_core.errors import InputError
from mvp_core.evaluation.leaks.near_copies import is_copy
from mvp_explorer.data.reader import Table, numbers
from mvp_explorer.data.reader.text import is_text
from mvp_explorer.data.reader.time.parts import JOINER
from mvp_explorer.data.upload.detect import names

PAIRED_ROWS = 30  # the least that a file may have, so a longer file gives the same verdict
EARLY_ROWS = 300
_FIRST_COLUMNS = 200
_LAST_COLUMNS = 5


class Sample:
    """A table's earliest rows. A column is only read when it is asked about."""

    def __init__(self, table: Table, date: str | None, among: pd.Index | None = None) -> None:
        self.table = table
        self.date = date
        self._among = table.cells.index if among is None else among
        timing = [date, *date.split(JOINER)] if date else []
        self.columns = [name for name in table.columns if name not in timing]
        if {"trend", "yhat"} <= set(self.columns):  # Prophet lists the parts of its forecast
            parts = {name.removesuffix("_lower") for name in self.columns if "_lower" in name}
            parts = (parts | {"trend", "cap", "floor"}) - {"yhat", "y"}
            ends = {part + end for part in parts for end in ("", "_lower", "_upper")}
            self.columns = [name for name in self.columns if name not in ends]
        self._values: dict[str, Floats | None] = {}
        self._later: dict[tuple[str, ...], Sample] = {}

    def having(self, *columns: str) -> "Sample":
        """Later rows if none of these has all the columns, as when a log gains bounds midway."""
        if self.bounding(*columns).size:
            return self
        if columns not in self._later:
            cells = self.table.cells[list(columns)].dropna()
            for name in columns:
                if is_text(text := cells[name]):
                    cells = cells[~(numbers.is_missing(text) | numbers.is_dash(text))]
            self._later[columns] = Sample(self.table, self.date, cells.index)
        return self._later[columns]

    def named(self, *patterns: str) -> list[str]:
        """The columns of numbers whose names match."""
        return [n for n in self.columns if names.says(n, *patterns) and self.holds_numbers(n)]

    @cached_property
    def measures(self) -> list[str]:
        """The columns of numbers, less row numbers and codes."""
        tried = self.columns[:_FIRST_COLUMNS] + self.columns[_FIRST_COLUMNS:][-_LAST_COLUMNS:]
        return [n for n in tried if self.holds_numbers(n) and not self.is_id_column(n)]

    def holds_numbers(self, name: str) -> bool:
        return self._read(name) is not None

    def values(self, name: str) -> Floats:
        found = self._read(name)
        return np.full(len(self._rows), np.nan) if found is None else found

    def labels(self, name: str) -> pd.Series:
        return self.table.labels(name).loc[self._rows]

    def present(self, name: str) -> Floats:
        return self.values(name)[np.isfinite(self.values(name))]

    def paired(self, *columns: str, rows: int = PAIRED_ROWS) -> Floats:
        """The columns' values in the first rows that have them all."""
        stacked = np.array([self.values(name) for name in columns])
        return stacked[:, np.isfinite(stacked).all(axis=0)][:, :rows]

    def bounding(self, *columns: str) -> Floats:
        """As `paired`, but a value may be infinite."""
        stacked = np.array([self.values(name) for name in columns])
        return stacked[:, ~np.isnan(stacked).any(axis=0)][:, :PAIRED_ROWS]

    def is_id_column(self, name: str) -> bool:
        """Whether it numbers rows, steps or places, rather than measuring something."""
        values = self.present(name)
        if not len(values) or (values % 1).any() or names.says(name, "actuals?|^y( true)?$"):
            return False
        in_file_order = pd.Series(self.values(name), self._rows).sort_index().dropna()
        if names.is_unnamed(name) or names.says(name, names.BOOKKEEPING):
            numbered = abs(in_file_order.diff() / in_file_order.index.to_series().diff()) == 1
            if numbered.mean() > 0.8:
                return True
        if names.is_unnamed(name):  # as pandas and R write an index, also a shuffled one
            header = not all(map(names.is_unnamed, self.table.columns))
            return header and name == self.table.columns[0]
        if not names.says(name, names.BOOKKEEPING):
            return len(values) > 2 and bool((np.diff(values) == 1).all())
        if names.says(name, names.FORECAST) and 3 * len(set(values)) > len(values):
            return False  # a day-ahead forecast in whole units
        return not names.without(name, names.BOOKKEEPING, names.FORECAST, "unique|of|num|n|target")

    def gap(self, actual: str, predicted: str) -> float:
        outcomes, forecasts = self.paired(actual, predicted)
        return _trimmed_mean(np.abs(outcomes - forecasts)) if len(outcomes) else np.inf

    def follows(self, actual: str, predicted: str) -> bool:
        """Whether it beats a constant guess, or at least errs a little and to both sides."""
        outcomes, forecasts = self.paired(actual, predicted)
        both_sides = (outcomes > forecasts).any() and (outcomes < forecasts).any()
        return self.has_skill(actual, predicted) or (both_sides and self.level(actual, predicted))

    def has_skill(self, actual: str, predicted: str) -> bool:
        outcomes, _ = self.paired(actual, predicted)
        spread = _trimmed_mean(np.abs(outcomes - np.median(outcomes))) if len(outcomes) else 0
        return self.gap(actual, predicted) < 0.75 * spread

    def level(self, actual: str, predicted: str) -> bool:
        """Whether they differ by little, compared with their size."""
        outcomes, _ = self.paired(actual, predicted)
        return len(outcomes) > 0 and self.gap(actual, predicted) < 0.25 * abs(np.median(outcomes))

    def far_apart(self, actual: str, predicted: str) -> bool:
        """Whether the two are of different sizes altogether, as in other units."""
        outcomes, forecasts = np.abs(self.paired(actual, predicted))
        if not len(outcomes) or not outcomes.any():
            return False
        too_small = 3 * np.quantile(forecasts, 0.9) < np.quantile(outcomes, 0.25)
        return bool(too_small or np.quantile(forecasts, 0.25) > 3 * outcomes.max())

    def overlap(self, actual: str, predicted: str) -> bool:
        """Whether the two lie in the same range, as even a poor forecast does."""
        outcomes, forecasts = self.paired(actual, predicted)
        if not outcomes.any():
            return True
        middle = np.median(outcomes)
        near = abs(np.median(forecasts) - middle) <= abs(middle) / 2 + 2 * outcomes.std()
        return bool(near) and not self.far_apart(actual, predicted)

    def copies(self, actual: str, other: str) -> bool:
        outcomes, values = self.paired(actual, other)
        return is_copy(values, outcomes)

    def moves_gradually(self, name: str) -> bool:
        """Whether each value is near the last, as prices and levels are, and scores are not."""
        return moves_gradually(self.present(name))

    def could_be_prices(self, name: str) -> bool:
        values = self.present(name)
        moves = np.sign(np.diff(values))
        moves = moves[moves != 0]
        # A price turns at random. A daily cycle or a count keeps its direction.
        return (
            moves_gradually(values)
            and (values > 0).mean() > 0.95
            and np.diff(moves).astype(bool).mean() > 0.3
        )

    def explained(self, target: str, features: list[str]) -> float:
        """The adjusted R² of a straight-line fit."""
        complete = [name for name in features if np.isfinite(self.values(name)).mean() > 0.9]
        outcomes, *inputs = self.paired(target, *complete, rows=EARLY_ROWS)
        spare = len(outcomes) - len(inputs) - 1
        if spare < 10 or not np.ptp(outcomes):
            return 0.0
        design = np.column_stack([np.ones(len(outcomes)), *inputs])
        residuals = outcomes - design @ np.linalg.lstsq(design, outcomes)[0]
        return float(1 - (residuals**2).sum() / spare / outcomes.var(ddof=1))

    @cached_property
    def _rows(self) -> pd.Index:
        rows = self._among
        if self.date is not None:
            with suppress(InputError):  # the fault is reported when the dates are used
                rows = self.table.instants(self.date).loc[rows].dropna().nsmallest(EARLY_ROWS).index
        return rows[:EARLY_ROWS]

    def _read(self, name: str) -> Floats | None:
        if name not in self._values:
            numeric = self.table.share_of_numbers(name) > 0.5
            self._values[name] = rough_numbers(self.table, name, self._rows) if numeric else None
        return self._values[name]


def rough_numbers(table: Table, name: str, rows: pd.Index) -> Floats:
    """Good enough to guess by. Spoilt cells are named when the column is read in earnest."""
    column = table.cells[name].loc[rows]
    if not is_text(column):
        return column.to_numpy(np.float64, na_value=np.nan)
    bare = numbers.bare(column.fillna(""))
    fits = numbers.fitting_styles(bare)
    style = table.options.decimal
    if style == "auto":
        style = "comma" if fits["comma"].sum() > fits["point"].sum() else "point"
    values = np.full(len(column), np.nan)
    usable = fits[style].to_numpy(bool)
    values[usable] = numbers.to_floats(bare[usable], column[usable], style)
    infinities = numbers.infinities(column).to_numpy()
    finite = np.where(np.abs(values) < numbers.LARGEST, values, np.nan)
    return np.where(infinities != 0, infinities, finite)


def moves_gradually(values: Floats) -> bool:
    if len(values) < 10:
        return False
    spread = _trimmed_mean(np.abs(values - np.median(values)))
    return _trimmed_mean(np.abs(np.diff(values))) < 0.5 * spread


def _trimmed_mean(sizes: Floats) -> float:
    """Without the largest tenth, so that one typo decides nothing."""
    return float(np.sort(sizes)[: len(sizes) - len(sizes) // 10].mean())
