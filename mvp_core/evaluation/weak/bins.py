"""A column cut into a few bins, so that each condition on it is a span of bins."""

import math
import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core._support.wording import spaced_name
from mvp_core.groups import BLANK, Condition
from mvp_core.timing import WEEKDAYS

MOST_LABELS = 200  # the most frequent ones; a bin's number has to fit a byte
_FEW_VALUES = 24  # up to this many, each number has its own bin, as the hours of a day do
_CUT_WINDOWS = np.linspace(0.02, 0.98, 17)  # one cut lies between each two of these quantiles
_SAMPLE = 20_000
_THINGS = r"machine|device|sensor|meter|station|store|shop|site|branch|item|product|location|region"
_IDENTIFIER = rf"\b(id|code|no|nr|number|key|sku|ean|zip|postcode|fips)$|^id\b|^({_THINGS})( ?id)?$"
_IN_ORDER = r"\b(round|row|step|hour|day|week|month|quarter|year|period|visit|attempt|floor)\b"

Kind = Literal["labels", "ordered labels", "values", "ranges"]


@dataclass(frozen=True)
class Bins:
    """After the bins that `values` describe come one for blanks and one for rare labels."""

    column: str
    kind: Kind
    values: list[Any]  # of ranges, the upper ends
    codes: NDArray[np.uint8]

    @property
    def count(self) -> int:
        return len(self.values) + 2

    def spans(self) -> Ints:
        """Each condition's first bin, its last bin, and how many comparisons it takes to write."""
        blank = len(self.values)
        if self.kind == "labels":
            return np.array([(code, code, 1) for code in range(blank + 1)])
        spans = [(blank, blank, 1)]
        for first in range(blank):
            for last in range(first, blank):
                one_value = self.kind != "ranges" and first == last
                comparisons = 1 if one_value else (first > 0) + (last < blank - 1)
                if comparisons:
                    spans.append((first, last, comparisons))
        return np.array(spans)

    def conditions(self, first: int, last: int) -> tuple[Condition, ...]:
        if first == len(self.values):
            return (Condition(self.column, "is", (BLANK,)),)
        if self.kind == "ordered labels" or (self.kind != "ranges" and first == last):
            return (Condition(self.column, "is", tuple(self.values[first : last + 1])),)
        conditions = []
        if first > 0 and self.kind == "ranges":
            conditions.append(Condition(self.column, ">", (self.values[first - 1],)))
        elif first > 0:
            conditions.append(Condition(self.column, "≥", (self.values[first],)))
        if last < len(self.values) - 1:
            conditions.append(Condition(self.column, "≤", (self.values[last],)))
        return tuple(conditions)

    def within(self, first: int, last: int) -> Bools:
        return (self.codes >= first) & (self.codes <= last)

    def near(self, first: int, last: int) -> Bools:
        """The span and the bins next to it, where a weakness that fades out is still felt."""
        if self.kind in ("labels", "ordered labels") or first == len(self.values):
            return self.within(first, last)
        margin = len(self.values) // 6
        return self.within(max(first - margin, 0), min(last + margin, len(self.values) - 1))


def is_called_an_identifier(name: str) -> bool:
    """As `machine_id`, `StoreNo` and `zip` are, unlike `store_size` and `week_no`."""
    spaced = spaced_name(name)
    return bool(re.search(_IDENTIFIER, spaced)) and not re.search(_IN_ORDER, spaced)


def bins_of(name: str, column: pd.Series, is_identifier: bool = False) -> Bins | None:
    """None for a column that tells no rows apart, or whose values no condition can name."""
    is_number = pd.api.types.is_any_real_numeric_dtype(column)
    if is_number and not (is_identifier and (column.dropna() % 1 == 0).all()):
        bins = _number_bins(name, column)
    else:
        bins = _label_bins(name, column)
    return bins if bins and bins.codes.min() < bins.codes.max() else None


def _label_bins(name: str, column: pd.Series) -> Bins | None:
    if column.dtype == "category" and tuple(column.cat.categories) == WEEKDAYS:
        column = column.cat.as_ordered()  # so that the weekend can be one group
    ordered = getattr(column.dtype, "ordered", False) and column.nunique() <= _FEW_VALUES
    try:
        codes, labels = pd.factorize(column, sort=ordered)
    except TypeError:  # cells that hold lists
        return None
    counts = np.bincount(codes[codes >= 0], minlength=len(labels))
    frequent = np.argsort(-counts, kind="stable")[:MOST_LABELS]
    if ordered:
        frequent.sort()
    values = pd.Index(labels).take(frequent).tolist()
    if not values or not all(isinstance(value, str | int | float) for value in values):
        return None
    bin_of_label = np.full(len(labels) + 1, len(values) + 1, np.uint8)
    bin_of_label[frequent] = np.arange(len(values))
    bin_of_label[-1] = len(values)  # blanks have the code -1
    return Bins(name, "ordered labels" if ordered else "labels", values, bin_of_label[codes])


def _number_bins(name: str, column: pd.Series) -> Bins | None:
    numbers = column.to_numpy(np.float64, na_value=np.nan)
    finite = numbers[np.isfinite(numbers)]
    if not len(finite):
        return None
    sample = finite if len(finite) <= _SAMPLE else np.random.default_rng(0).choice(finite, _SAMPLE)
    values = np.unique(sample)
    if len(values) <= _FEW_VALUES:
        values = np.sort(pd.unique(numbers[~np.isnan(numbers)]))
    kind: Kind = "labels" if len(values) <= 2 else "values"
    if len(values) > _FEW_VALUES or np.isinf(values).any():
        kind = "ranges"
        values = np.append(_round_cuts(sample, column.dtype == np.float32), np.inf)
    # NaN sorts after every number, which is the bin of blanks.
    return Bins(name, kind, values.tolist(), np.searchsorted(values, numbers).astype(np.uint8))


def _round_cuts(sample: Floats, single_precision: bool) -> Floats:
    quantiles = np.quantile(sample, _CUT_WINDOWS, method="lower").tolist()
    # Where values crowd, a window is widened until it holds a round number.
    least = (quantiles[-5] - quantiles[4]) / 8
    margins = [max(least - width, 0) / 2 if width else 0 for width in np.diff(quantiles).tolist()]
    windows = zip(pairwise(quantiles), margins, strict=True)
    cuts = np.unique([roundest(low - margin, high + margin) for (low, high), margin in windows])
    if single_precision:
        # Stored this way, 0.1 is a little above 0.1, and libraries differ on which side it falls.
        stored = cuts.astype(np.float32)
        cuts = np.unique(np.where(np.isin(stored, sample), stored, cuts))
    return cuts[(cuts >= sample.min()) & (cuts < sample.max())]


def roundest(low: float, high: float) -> float:
    """The number from `low` up to, but without, `high` that a person would choose."""
    if low <= 0 < high:
        return 0.0
    if low < high:
        largest = math.floor(math.log10(max(abs(low), abs(high))))
        for exponent in range(largest, max(largest - 15, -300), -1):
            for step in (10.0**exponent, 10.0**exponent / 2):
                nearest = float(f"{round((low / 2 + high / 2) / step) * step:.15g}")
                if low <= nearest < high:
                    return nearest
    return low
