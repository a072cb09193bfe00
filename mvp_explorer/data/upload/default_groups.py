"""The groups that a user's table gets until the user defines others."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mvp_core._support.wording import name_key
from mvp_core.groups import Condition, Group
from mvp_core.groups.group import one_per_value
from mvp_explorer.data.upload.features import HOUR, STEPS
from mvp_explorer.data.upload.rows import Rows

MOST_COLUMNS = 3
_MOST_LABELS = 12
_ROWS_PER_LABEL = 15
_DATES_PER_LABEL = 4
_SINGLE_STEPS = 8  # with more, steps ahead are grouped in ranges that double
_CALENDAR = {"year", "quarter", "month", "week", "weekday", "day of week", "day", HOUR}


def default_groups(rows: Rows, features: pd.DataFrame) -> tuple[Group, ...]:
    """The values of up to three columns that have only a few, steps ahead, and the hours."""
    columns = _label_columns(rows, features)
    groups = (group for name in columns for group in one_per_value(features, name))
    return (*groups, *by_time(rows, features))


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
            repeats = any(
                _determine(features, [name], other) and _determine(features, [other], name)
                for other in chosen
            )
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
    whole = ~(numbers.head(1000).to_numpy() % 1 > 0).any(axis=0)
    for name in numbers.columns[whole]:
        if name not in taken and name_key(name) not in _CALENDAR:
            yield name


def has_few_values(column: pd.Series) -> bool:
    return 1 < column.nunique() <= min(_MOST_LABELS, len(column) // _ROWS_PER_LABEL)


def _names_a_date(rows: Rows, column: pd.Series) -> bool:
    """As a month's name does in monthly data: a group of it would be over as soon as it began."""
    if rows.dates is None:
        return False
    table = pd.DataFrame({"date": rows.dates.loc[rows.order].array, "label": column.array})
    few_dates = table["date"].nunique() < _DATES_PER_LABEL * column.nunique()
    return few_dates and _determine(table, ["date"], "label")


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
