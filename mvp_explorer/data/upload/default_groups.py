"""The groups that a user's table gets until the user defines others."""

from collections.abc import Iterator
from itertools import compress

import numpy as np
import pandas as pd

from mvp_core._support.wording import listed, name_key, shortened
from mvp_core.groups import Condition, Group
from mvp_core.groups.group import membership_of, one_per_value
from mvp_explorer.data.upload.features import HOUR, STEPS
from mvp_explorer.data.upload.rows import Rows

MOST_COLUMNS = 3
_MOST_LABELS = 12
_ROWS_PER_LABEL = 15
_ROWS_TO_JUDGE = 56  # after a warm-up of a tenth, five misses are expected of them at δ = 0.1
_DATES_PER_LABEL = 4
_SINGLE_STEPS = 8  # with more, steps ahead are grouped in ranges that double
_CALENDAR = {"year", "quarter", "month", "week", "weekday", "day of week", "day", HOUR}


def default_groups(rows: Rows, features: pd.DataFrame) -> tuple[Group, ...]:
    """The values of up to three columns that have only a few, steps ahead, and the hours."""
    return (*by_labels(rows, features), *by_time(rows, features))


def by_labels(rows: Rows, features: pd.DataFrame) -> list[Group]:
    """A value with too few rows to judge gets no group, and a note says so."""
    groups: list[Group] = []
    rare = []
    for name in _label_columns(rows, features):
        of_values = one_per_value(features, name)
        sizes = membership_of(of_values, features).sum(axis=0)
        # In a short log no value can be judged, so only the rare ones are passed over.
        enough = sizes >= np.clip(sizes.mean() / 2, _ROWS_PER_LABEL, _ROWS_TO_JUDGE)
        groups += compress(of_values, enough)
        rare += [f"“{shortened(group.name, 40)}”" for group in compress(of_values, ~enough)]
    if rare:
        rows.notes.append(f"Too few rows for a default group: {listed(rare, most=6)}.")
    return groups


def by_time(rows: Rows, features: pd.DataFrame) -> list[Group]:
    groups = []
    if rows.delays and rows.delays.steps is not None and rows.delays.steps.nunique() > 1:
        groups += _by_steps(features[STEPS])
    if HOUR in features and not rows.table.has(HOUR):
        starts = np.unique(features[HOUR] // 6 * 6).tolist()
        # Only watched: the time of day alone is no reason to change anybody's sets.
        groups += [_range(f"{s:02}:00–{s + 5:02}:59", HOUR, s, s + 5, False) for s in starts]
    return groups


def _label_columns(rows: Rows, features: pd.DataFrame) -> list[str]:
    chosen: list[str] = []
    for name in _candidates(rows, features):
        column = features[name]
        if not has_few_values(column) or _names_a_date(rows, column):
            continue
        if column.dtype == "category":
            # A region's code says what its name says.
            repeats = any(_say_the_same(features, name, other) for other in chosen)
        else:
            # A product's price is no label of its own, and nor are the steps ahead in another unit.
            known = [*chosen, STEPS] if STEPS in features else chosen
            repeats = bool(known) and _determine(features, known, name)
        if not repeats:
            chosen.append(name)
        if len(chosen) == MOST_COLUMNS:
            break
    return chosen


def _candidates(rows: Rows, features: pd.DataFrame) -> Iterator[str]:
    """Columns of text, and then those of whole numbers, which may be codes."""
    taken = {*rows.in_roles, *rows.from_outcome, STEPS}
    for name in features.select_dtypes("category"):
        if name not in taken and name_key(str(name)) not in ("weekday", "month"):
            yield str(name)
    numbers = features.select_dtypes("number")
    whole = ~(numbers.head(1000) % 1 > 0).any().to_numpy()
    for name in numbers.columns[whole]:
        if name not in taken and name_key(name) not in _CALENDAR:
            yield name


def has_few_values(column: pd.Series) -> bool:
    return 1 < column.nunique() <= min(_MOST_LABELS, len(column) // _ROWS_PER_LABEL)


def _names_a_date(rows: Rows, column: pd.Series) -> bool:
    """As the date's own month or year does, or a label that is over as soon as it begins."""
    if rows.dates is None:
        return False
    dates = rows.dates.loc[rows.order]
    table = pd.DataFrame({"date": dates.array, "label": column.array}).drop_duplicates()
    if not _determine(table, ["date"], "label"):
        return False
    if len(table) < _DATES_PER_LABEL * column.nunique():
        return True
    for part in ("year", "quarter", "month", "day") if dates.dtype.kind == "M" else ():
        table["part"] = getattr(table["date"].dt, part)
        if _say_the_same(table, "part", "label"):
            return True
    return False


def _say_the_same(table: pd.DataFrame, first: str, second: str) -> bool:
    return _determine(table, [first], second) and _determine(table, [second], first)


def _determine(table: pd.DataFrame, known: list[str], other: str) -> bool:
    """Whether rows that agree in the `known` columns also agree in the `other`."""
    return not table[[*known, other]].drop_duplicates().duplicated(known).any()


def _by_steps(steps: pd.Series) -> list[Group]:
    present = np.unique(steps)
    reach = present if len(present) <= _SINGLE_STEPS else np.ceil(np.log2(present.clip(1)))
    groups = []
    for same in np.unique(reach):
        low, high = present[reach == same][[0, -1]].tolist()
        span = f"{low}–{high}" if high > low else f"{low}"
        noun = "step" if high == 1 else "steps"
        groups.append(_range(f"{span} {noun} ahead", STEPS, low, high, True))
    return groups


def _range(name: str, column: str, low: float, high: float, protected: bool) -> Group:
    ends = Condition(column, "≥", (float(low),)), Condition(column, "≤", (float(high),))
    return Group(name, ends, protected)
